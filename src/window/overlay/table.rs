//! The text of the profiler's panel: times, then counters.

use super::graph::Series;
use super::paint::{Color, GREY, WHITE};
use crate::profile::{FrameProfile, Profiler, Role, milliseconds, raster_phases};
use std::time::Duration;

/// No more than this fit on a line.
const MOST_THREADS_SHOWN: usize = 8;

pub(super) struct Line {
    /// The colour that stands for this line in the graph.
    pub swatch: Option<Color>,
    pub text: String,
    pub color: Color,
}

impl Line {
    pub fn plain(text: String, color: Color) -> Self {
        Self {
            swatch: None,
            text,
            color,
        }
    }

    fn with_swatch(text: String, swatch: Color) -> Self {
        Self {
            swatch: Some(swatch),
            text,
            color: WHITE,
        }
    }
}

pub(super) struct Table<'a> {
    /// Those that the mean and the worst are taken over.
    pub frames: &'a [&'a FrameProfile],
    /// The one whose own times and counters are given.
    pub shown: &'a FrameProfile,
    pub is_paused: bool,
}

impl Table<'_> {
    pub fn lines(&self, profiler: &Profiler, series: &[Series]) -> Vec<Line> {
        let mut lines = vec![Line::plain(self.heading(), GREY)];
        lines.extend(self.time_lines(profiler, series));
        lines.push(Line::plain(self.thread_loads(), GREY));
        for text in self.counters() {
            lines.push(Line::plain(text, GREY));
        }
        lines
    }

    fn heading(&self) -> String {
        let title = if self.is_paused { "ms (paused)" } else { "ms" };
        let which = if self.is_paused {
            format!("#{}", self.shown.number)
        } else {
            "last".to_owned()
        };
        format!("{title:<28}{which:>9}{:>9}{:>9}", "mean", "worst")
    }

    fn time_lines(&self, profiler: &Profiler, series: &[Series]) -> Vec<Line> {
        let mut lines = vec![Line::plain(self.times("frame", FrameProfile::total), WHITE)];
        for &Series { system, color } in series {
            let info = profiler.system(system);
            let text = self.times(&info.name, |frame| frame.system(system));
            lines.push(Line::with_swatch(text, color));
            if info.role == Some(Role::Raster) {
                for phase in raster_phases() {
                    let text =
                        self.times(&format!("  {}", phase.name()), |frame| frame.phase(phase));
                    lines.push(Line::plain(text, GREY));
                }
            }
        }
        let others = self.times("all others", |frame| {
            let listed = series.iter().map(|it| frame.system(it.system)).sum();
            frame.total.saturating_sub(listed)
        });
        lines.push(Line::with_swatch(others, GREY));
        lines
    }

    /// A row of the shown frame's time, the mean and the worst.
    fn times(&self, name: &str, time_in: impl Fn(&FrameProfile) -> Duration) -> String {
        let mut total = 0.0;
        let mut worst: f64 = 0.0;
        for frame in self.frames {
            let time = milliseconds(time_in(frame));
            total += time;
            worst = worst.max(time);
        }
        let mean = total / self.frames.len() as f64;
        let shown = milliseconds(time_in(self.shown));
        format!("{name:<28.27}{shown:>9.2}{mean:>9.2}{worst:>9.2}")
    }

    fn thread_loads(&self) -> String {
        let mut text = "threads busy".to_owned();
        for busy in self.shown.busy_times().take(MOST_THREADS_SHOWN) {
            let percent = 100.0 * busy.div_duration_f64(self.shown.total);
            text += &format!(" {percent:.0}%");
        }
        text
    }

    /// What went into and came out of each step, and then the other counts, two to a line.
    fn counters(&self) -> Vec<String> {
        let counters = &self.shown.counters;
        let mut lines = vec![format!(
            "{:<13}{:>14}{:>14}{:>14}",
            "in > out", "entities", "clusters", "triangles"
        )];
        for (name, step) in counters.steps() {
            let mut line = format!("{name:<13}");
            for (_, input, output) in step.rows() {
                let flow = format!("{} > {}", abbreviated(input), abbreviated(output));
                line += &format!("{flow:>14}");
            }
            lines.push(line);
        }
        let totals: Vec<_> = counters
            .totals()
            .into_iter()
            .chain(self.shown.own_counters())
            .collect();
        for pair in totals.chunks(2) {
            let mut line = String::new();
            for &(name, count) in pair {
                let entry = format!("{} {}", name.replace('_', " "), abbreviated(count));
                line += &format!("{entry:<28}");
            }
            lines.push(line);
        }
        lines
    }
}

fn abbreviated(count: u64) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..10_000_000 => format!("{}k", count / 1000),
        _ => format!("{}M", count / 1_000_000),
    }
}
