//! The profiler's panel: a stacked graph of the last frames, over a table of times and counters.

use super::graph::{Graph, Series};
use super::paint::{Color, GREY, OPAQUE, Painter};
use super::table::{Line, Table};
use crate::control::{Action, Actions};
use crate::profile::{FrameProfile, Profiler, SystemIndex};
use glam::{IVec2, ivec2};
use std::cmp::Reverse;
use std::time::Duration;

/// In character cells.
pub(super) const COLUMNS: i32 = 58;
const GRAPH_ROWS: i32 = 6;

/// In a low window, the graph shrinks this far, and then systems go until so many are left.
const FEWEST_GRAPH_ROWS: i32 = 3;
const FEWEST_SYSTEMS: usize = 2;

/// The slowest systems each get a row and a colour; the rest are added up in grey.
const PALETTE: [Color; 8] = [
    [86, 180, 233],
    [230, 159, 0],
    [0, 178, 135],
    [240, 228, 66],
    [204, 121, 167],
    [225, 94, 40],
    [130, 130, 255],
    [170, 230, 140],
];

#[derive(Default)]
pub(super) struct ProfilerPanel {
    paused: Option<Snapshot>,
}

/// The history as it was when the panel was paused.
struct Snapshot {
    frames: Vec<FrameProfile>,
    /// The index of the one being inspected.
    selected: usize,
}

impl Snapshot {
    /// It starts at the slowest frame, which is nearly always the one of interest. `None` before any frame.
    fn of(profiler: &Profiler) -> Option<Self> {
        let frames: Vec<FrameProfile> = profiler.history().cloned().collect();
        let selected = (0..frames.len()).max_by_key(|&index| frames[index].total)?;
        Some(Self { frames, selected })
    }
}

impl ProfilerPanel {
    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    pub fn follow_actions(&mut self, actions: &Actions, profiler: &Profiler) {
        if actions.just_pressed(Action::PauseProfiler) {
            self.paused = match self.paused {
                Some(_) => None,
                None => Snapshot::of(profiler),
            };
        }
        let Some(Snapshot { frames, selected }) = &mut self.paused else {
            return;
        };
        if actions.just_pressed(Action::LaterFrame) {
            *selected += 1;
        }
        if actions.just_pressed(Action::EarlierFrame) {
            *selected = selected.saturating_sub(1);
        }
        *selected = (frames.len() - 1).min(*selected);
    }

    /// `budget` is the time that a frame may take.
    pub fn draw(
        &self,
        painter: &mut Painter<'_>,
        profiler: &Profiler,
        budget: Duration,
        footer: String,
    ) {
        let frames: Vec<&FrameProfile> = match &self.paused {
            Some(snapshot) => snapshot.frames.iter().collect(),
            None => profiler.history().collect(),
        };
        let Some(&latest) = frames.last() else {
            return;
        };
        let selected = self.paused.as_ref().map(|snapshot| snapshot.selected);
        let selected_frame = selected.map(|index| frames[index]);
        let table = Table {
            frames: &frames,
            shown: selected_frame.unwrap_or(latest),
            is_paused: self.is_paused(),
        };
        // Two rows are for the footer and the gaps.
        let room = painter.room().y - 2;
        let mut series = choose_series(profiler, &frames, selected_frame, PALETTE.len());
        let mut lines = table.lines(profiler, &series);
        while lines.len() as i32 + FEWEST_GRAPH_ROWS > room && series.len() > FEWEST_SYSTEMS {
            series = choose_series(profiler, &frames, selected_frame, series.len() - 1);
            lines = table.lines(profiler, &series);
        }
        let graph_rows = (room - lines.len() as i32).clamp(FEWEST_GRAPH_ROWS, GRAPH_ROWS);
        lines.push(Line::plain(footer, GREY));

        let cell = painter.cell();
        let top_left = IVec2::splat(painter.margin());
        // The extra row is the gaps above and below the table.
        let rows = graph_rows + lines.len() as i32 + 1;
        painter.backdrop(top_left, ivec2(COLUMNS, rows));
        let graph = Graph::new(top_left, ivec2(COLUMNS, graph_rows) * cell, &frames, budget);
        graph.draw(painter, &series, selected);
        let table_top = graph_rows * cell.y + cell.y / 2;
        draw_lines(painter, top_left + ivec2(0, table_top), &lines);
    }
}

fn draw_lines(painter: &mut Painter<'_>, top_left: IVec2, lines: &[Line]) {
    let cell = painter.cell();
    let mut pen = top_left;
    for line in lines {
        if let Some(swatch) = line.swatch {
            let size = IVec2::splat(cell.y / 2);
            painter.fill(pen + ivec2(0, cell.y / 4), size, swatch, OPAQUE);
        }
        painter.text(pen + ivec2(2 * cell.x, 0), &line.text, line.color);
        pen.y += cell.y;
    }
}

/// The systems that get a row and a colour, in the order in which they run.
fn choose_series(
    profiler: &Profiler,
    frames: &[&FrameProfile],
    selected: Option<&FrameProfile>,
    rows: usize,
) -> Vec<Series> {
    let importance = |system: SystemIndex| {
        let mut time: Duration = frames.iter().map(|frame| frame.system(system)).sum();
        // A system that made the selected spike matters as much as one that is always that slow.
        if let Some(frame) = selected {
            time += frame.system(system) * Profiler::HISTORY as u32;
        }
        time
    };
    let mut slowest_first = profiler.run_order().to_vec();
    slowest_first.sort_by_cached_key(|&system| Reverse(importance(system)));
    let chosen = worth_a_row(slowest_first, rows, |system| {
        profiler.system(system).is_users
    });

    let in_run_order = profiler
        .run_order()
        .iter()
        .filter(|system| chosen.contains(system));
    in_run_order
        .zip(PALETTE)
        .map(|(&system, color)| Series { system, color })
        .collect()
}

/// Up to half of the rows go to the slowest of the user's own systems, however quick they are.
fn worth_a_row(
    mut slowest_first: Vec<SystemIndex>,
    rows: usize,
    is_users: impl Fn(SystemIndex) -> bool,
) -> Vec<SystemIndex> {
    let users = slowest_first
        .iter()
        .copied()
        .filter(|&system| is_users(system));
    let mut chosen: Vec<SystemIndex> = users.take(rows / 2).collect();
    slowest_first.retain(|system| !chosen.contains(system));
    slowest_first.truncate(rows - chosen.len());
    chosen.extend(slowest_first);
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_systems_of_the_users_get_up_to_half_of_the_rows() {
        let rows = |first_users| worth_a_row((0..20).collect(), 8, |system| system >= first_users);
        assert_eq!(rows(19), [19, 0, 1, 2, 3, 4, 5, 6]);
        assert_eq!(rows(10), [10, 11, 12, 13, 0, 1, 2, 3]);
    }
}
