//! Times and counters over many frames, as a table.

use super::frame::raster_phases;
use super::profiler::Profiler;
use super::registry::Role;
use super::summary::{Statistics, Summary};
use crate::files::printable;
use std::fmt::{self, Formatter};

/// For a system's name, or `None` for the whole frame: its time in an earlier run, and the change in percent.
type Baseline<'a> = &'a dyn Fn(Option<&str>) -> Option<[f64; 2]>;

pub(crate) struct Table<'a> {
    pub statistics: &'a Statistics,
    pub summary: &'a Summary,
    pub baseline: Option<Baseline<'a>>,
}

/// The table that `veduta bench` prints, over the frames of the history.
impl fmt::Display for Profiler {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.frame_count() == 0 {
            return writeln!(f, "no frame has been profiled");
        }
        let mut statistics = Statistics::default();
        for frame in self.history() {
            statistics.add(frame);
        }
        let table = Table {
            summary: &statistics.summary(self),
            statistics: &statistics,
            baseline: None,
        };
        table.fmt(f)
    }
}

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_times(f)?;
        writeln!(f)?;
        self.write_threads(f)?;
        writeln!(f)?;
        self.write_counters(f)
    }
}

impl Table<'_> {
    fn write_times(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:<36}{:>9}{:>9}{:>7}",
            "system", "mean ms", "max ms", "share"
        )?;
        if self.baseline.is_some() {
            write!(f, "{:>10}{:>9}", "baseline", "change")?;
        }
        writeln!(f)?;

        for system in &self.summary.systems {
            let change = self
                .baseline
                .and_then(|baseline| baseline(Some(&system.name)));
            self.write_row(f, &system.name, system.mean_ms, system.max_ms, change)?;
            if system.role == Some(Role::Raster) {
                self.write_phases(f)?;
            }
        }
        let frame = &self.summary.frame_ms;
        let change = self.baseline.and_then(|baseline| baseline(None));
        self.write_row(f, "frame", frame.mean, frame.max, change)
    }

    fn write_phases(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for phase in raster_phases() {
            let timing = &self.summary.phases[phase as usize];
            let indented = format!("  {}", timing.name);
            self.write_row(f, &indented, timing.mean_ms, timing.max_ms, None)?;
        }
        Ok(())
    }

    fn write_row(
        &self,
        f: &mut Formatter<'_>,
        name: &str,
        mean_ms: f64,
        max_ms: f64,
        change: Option<[f64; 2]>,
    ) -> fmt::Result {
        let name = printable(name);
        let share = 100.0 * mean_ms / self.summary.frame_ms.mean;
        write!(f, "{name:<36}{mean_ms:>9.3}{max_ms:>9.3}{share:>6.1}%")?;
        if let Some([baseline_ms, percent]) = change {
            write!(f, "{baseline_ms:>10.3}{percent:>+8.1}%")?;
        }
        writeln!(f)
    }

    fn write_threads(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let busy: Vec<String> = self
            .summary
            .thread_busy
            .iter()
            .map(|share| format!("{:.0}%", share * 100.0))
            .collect();
        let busy = busy.join(" ");
        let serial = self.summary.serial_share * 100.0;
        writeln!(f, "threads busy {busy}; serial share {serial:.1}%")
    }

    fn write_counters(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sums = &self.statistics.counters;
        let mean = |sum: u64| self.statistics.mean_count(sum);

        write!(f, "{:<18}", "in each frame")?;
        let [(_, first_step), ..] = sums.steps();
        for (kind, ..) in first_step.rows() {
            write!(f, "{:>14}{:>11}", format!("{kind} in"), "out")?;
        }
        writeln!(f)?;

        for (name, step) in sums.steps() {
            write!(f, "{name:<18}")?;
            for (_, input, output) in step.rows() {
                write!(f, "{:>14}{:>11}", mean(input), mean(output))?;
            }
            writeln!(f)?;
        }
        for (name, sum) in sums.totals() {
            writeln!(f, "{:<18}{:>14}", name.replace('_', " "), mean(sum))?;
        }
        for &(name, sum) in &self.statistics.own_counters {
            writeln!(f, "{:<18}{:>14}", printable(name), mean(sum))?;
        }
        Ok(())
    }
}
