//! The profiler's panel: a stacked graph of the last frames, a table of times, and the counters.

use super::paint::{Color, GREY, Painter, WHITE};
use crate::control::{Action, Actions};
use crate::profile::{FrameProfile, Profiler, Role, SystemIndex, milliseconds};
use crate::raster::Phase;
use glam::{IVec2, ivec2};
use std::time::Duration;

const COLUMNS: i32 = 58;
const GRAPH_ROWS: i32 = 6;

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
pub(super) struct Panel {
    /// The frames as they were when it was paused, and the one being inspected.
    paused: Option<(Vec<FrameProfile>, usize)>,
}

struct Line {
    swatch: Option<Color>,
    text: String,
    color: Color,
}

impl Panel {
    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    /// Pausing goes straight to the slowest frame, which is nearly always the one of interest.
    pub fn update(&mut self, actions: &Actions, profiler: &Profiler) {
        if actions.just_pressed(Action::PauseProfiler) {
            let slowest = profiler
                .history()
                .enumerate()
                .max_by_key(|(_, frame)| frame.total)
                .filter(|_| self.paused.is_none());
            self.paused = slowest.map(|(index, _)| (profiler.history().cloned().collect(), index));
        }
        if let Some((frames, index)) = &mut self.paused {
            *index = (*index + usize::from(actions.just_pressed(Action::LaterFrame)))
                .saturating_sub(actions.just_pressed(Action::EarlierFrame).into());
            *index = (frames.len() - 1).min(*index);
        }
    }

    pub fn draw(
        &self,
        painter: &mut Painter<'_>,
        profiler: &Profiler,
        budget: Duration,
        setup: &str,
    ) {
        let frames: Vec<&FrameProfile> = self.paused.as_ref().map_or_else(
            || profiler.history().collect(),
            |(frames, _)| frames.iter().collect(),
        );
        let selected = self.paused.as_ref().map(|(_, index)| *index);
        let Some(&shown) = selected.map_or(frames.last(), |index| frames.get(index)) else {
            return;
        };

        // A system that made one spike matters as much as one that is always slow.
        let mut systems = profiler.run_order().to_vec();
        systems.sort_by_cached_key(|&index| {
            std::cmp::Reverse(
                frames
                    .iter()
                    .map(|frame| frame.system(index))
                    .sum::<Duration>()
                    + shown.system(index) * selected.map_or(0, |_| 240),
            )
        });
        let systems = worth_a_row(systems, |index| profiler.system(index).is_users);
        let colored: Vec<(usize, Color)> = profiler
            .run_order()
            .iter()
            .filter(|index| systems.contains(index))
            .copied()
            .zip(PALETTE)
            .collect();

        let state = selected.map_or_else(|| "last".to_owned(), |_| format!("#{}", shown.number));
        let mut lines = vec![Line {
            swatch: None,
            text: format!(
                "{:<28}{state:>9}{:>9}{:>9}",
                if self.is_paused() {
                    "ms (paused)"
                } else {
                    "ms"
                },
                "mean",
                "worst"
            ),
            color: GREY,
        }];
        lines.extend(time_lines(&frames, shown, &colored, profiler));
        lines.extend(
            count_lines(shown)
                .into_iter()
                .chain([setup.to_owned()])
                .map(|text| Line {
                    swatch: None,
                    text,
                    color: GREY,
                }),
        );

        let cell = painter.cell();
        let first = IVec2::splat(2 * cell.x);
        painter.backdrop(
            first,
            ivec2(COLUMNS, GRAPH_ROWS + lines.len() as i32) + ivec2(0, 1),
        );
        Graph {
            first,
            size: ivec2(COLUMNS, GRAPH_ROWS) * cell,
            budget,
        }
        .draw(painter, &frames, &colored, selected);
        for (
            row,
            Line {
                swatch,
                text,
                color,
            },
        ) in (GRAPH_ROWS..).zip(lines)
        {
            let at = first + ivec2(0, row * cell.y + cell.y / 2);
            swatch.into_iter().for_each(|swatch| {
                painter.fill(
                    at + ivec2(0, cell.y / 4),
                    IVec2::splat(cell.y / 2),
                    swatch,
                    255,
                )
            });
            painter.text(at + ivec2(2 * cell.x, 0), &text, color);
        }
    }
}

/// The slowest of the user's own systems have a row however quick they are.
fn worth_a_row(
    mut slowest_first: Vec<SystemIndex>,
    is_users: impl Fn(SystemIndex) -> bool,
) -> Vec<usize> {
    let mut rows: Vec<usize> = slowest_first
        .extract_if(.., |index| is_users(*index))
        .take(PALETTE.len() / 2)
        .collect();
    rows.extend(slowest_first.into_iter().take(PALETTE.len() - rows.len()));
    rows
}

fn time_lines(
    frames: &[&FrameProfile],
    shown: &FrameProfile,
    colored: &[(usize, Color)],
    profiler: &Profiler,
) -> Vec<Line> {
    let line = |swatch: Option<Color>,
                name: &str,
                color: Color,
                time: &dyn Fn(&FrameProfile) -> Duration| {
        let times = frames.iter().map(|frame| milliseconds(time(frame)));
        let (mean, worst) = (
            times.clone().sum::<f64>() / frames.len() as f64,
            times.fold(0.0, f64::max),
        );
        Line {
            swatch,
            text: format!(
                "{name:<28.27}{:>9.2}{mean:>9.2}{worst:>9.2}",
                milliseconds(time(shown))
            ),
            color,
        }
    };
    let mut lines = vec![line(None, "frame", WHITE, &|frame| frame.total)];
    for &(index, color) in colored {
        lines.push(line(
            Some(color),
            &profiler.system(index).name,
            WHITE,
            &|frame| frame.system(index),
        ));
        if profiler.system(index).role == Some(Role::Raster) {
            lines.extend(Phase::ALL[1..].iter().map(|&phase| {
                line(None, &format!("  {}", phase.name()), GREY, &|frame| {
                    frame.phase(phase)
                })
            }));
        }
    }
    let rest = |frame: &FrameProfile| {
        frame
            .total
            .saturating_sub(colored.iter().map(|&(index, _)| frame.system(index)).sum())
    };
    lines.push(line(Some(GREY), "all others", WHITE, &rest));
    lines
}

fn count_lines(frame: &FrameProfile) -> Vec<String> {
    let short = |count: u64| match count {
        ..10_000 => count.to_string(),
        10_000..10_000_000 => format!("{}k", count / 1000),
        _ => format!("{}M", count / 1_000_000),
    };
    let busy = frame
        .busy_times()
        .take(8)
        .map(|busy| format!(" {:.0}%", 100.0 * busy.div_duration_f64(frame.total)));
    let mut lines = vec![
        format!("threads busy{}", busy.collect::<String>()),
        format!(
            "{:<13}{:>14}{:>14}{:>14}",
            "in > out", "entities", "clusters", "triangles"
        ),
    ];
    for (name, step) in frame.counters.steps() {
        lines.push(format!(
            "{name:<13}{}",
            step.rows()
                .map(|(_, input, output)| format!(
                    "{:>14}",
                    format!("{} > {}", short(input), short(output))
                ))
                .concat()
        ));
    }
    let totals = frame.counters.totals().map(|(name, count)| {
        format!(
            "{:<28}",
            format!("{} {}", name.replace('_', " "), short(count))
        )
    });
    lines.extend(totals.chunks(2).map(<[String]>::concat));
    lines
}

struct Graph {
    first: IVec2,
    size: IVec2,
    budget: Duration,
}

impl Graph {
    fn draw(
        &self,
        painter: &mut Painter<'_>,
        frames: &[&FrameProfile],
        colored: &[(usize, Color)],
        selected: Option<usize>,
    ) {
        // The scale follows the typical frame, so one spike runs off the top instead of flattening the rest.
        let mean = frames.iter().map(|frame| frame.total).sum::<Duration>() / frames.len() as u32;
        let top = self.budget.max(mean).mul_f32(1.6);
        let y_of = |time: Duration| {
            self.first.y + self.size.y
                - (time.div_duration_f32(top).min(1.0) * self.size.y as f32).round() as i32
        };
        let x_of = |index: usize| {
            self.first.x + self.size.x - (frames.len() - index) as i32 * self.size.x / 240
        };
        for (index, frame) in frames.iter().enumerate() {
            let (left, width, mut below) =
                (x_of(index), x_of(index + 1) - x_of(index), Duration::ZERO);
            if selected == Some(index) {
                painter.fill(
                    ivec2(left - 1, self.first.y),
                    ivec2(width + 2, self.size.y),
                    WHITE,
                    255,
                );
            }
            for (time, color) in colored
                .iter()
                .map(|&(system, color)| (frame.system(system), color))
                .chain([(frame.total, GREY)])
            {
                let above = frame.total.min(below + time);
                painter.fill(
                    ivec2(left, y_of(above)),
                    ivec2(width, y_of(below) - y_of(above)),
                    color,
                    255,
                );
                below = above;
            }
        }
        let (line, cell) = (ivec2(self.first.x, y_of(self.budget)), painter.cell());
        painter.fill(line, ivec2(self.size.x, (cell.y / 16).max(1)), WHITE, 220);
        painter.text(
            line - ivec2(0, cell.y),
            &format!("budget {:.1} ms", milliseconds(self.budget)),
            WHITE,
        );
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_quick_system_of_the_users_is_not_lost_among_the_others() {
        let is_users: Vec<bool> = (0..20).map(|index| index == 19).collect();
        assert_eq!(
            super::worth_a_row((0..20).collect(), |index| is_users[index]),
            [19, 0, 1, 2, 3, 4, 5, 6]
        );
    }
}
