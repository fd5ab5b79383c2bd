//! A benchmark's result, as JSON and as a table.

use super::baseline::{Change, Changes};
use crate::files::printable;
use crate::profile::{Role, Statistics, Summary, raster_phases};
use glam::UVec2;
use std::fmt::{self, Formatter};

#[derive(serde::Serialize)]
pub(super) struct BenchReport {
    pub frames: u32,
    pub size: UVec2,
    pub threads: usize,
    pub simd: &'static str,
    #[serde(flatten)]
    pub summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// What the summary was made from.
    #[serde(skip)]
    pub statistics: Statistics,
}

impl fmt::Display for BenchReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_headline(f)?;
        writeln!(f)?;
        self.write_times(f)?;
        writeln!(f)?;
        self.write_threads(f)?;
        writeln!(f)?;
        self.write_counters(f)
    }
}

impl BenchReport {
    fn write_headline(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} frames at {}x{}, {} threads, {}",
            self.frames, self.size.x, self.size.y, self.threads, self.simd
        )?;
        let times = &self.summary.frame_ms;
        writeln!(
            f,
            "{:.1} frames a second; median {:.2} ms, 99th percentile {:.2} ms",
            1e3 / times.mean,
            times.median,
            times.p99
        )
    }

    fn write_times(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let changes = self.changes.as_ref();
        write!(
            f,
            "{:<36}{:>9}{:>9}{:>7}",
            "system", "mean ms", "max ms", "share"
        )?;
        if changes.is_some() {
            write!(f, "{:>10}{:>9}", "baseline", "change")?;
        }
        writeln!(f)?;

        for system in &self.summary.systems {
            let change = changes.and_then(|changes| changes.of_system(&system.name));
            self.write_row(f, &system.name, system.mean_ms, system.max_ms, change)?;
            if system.role == Some(Role::Raster) {
                self.write_phases(f)?;
            }
        }
        let frame = &self.summary.frame_ms;
        let change = changes.map(|changes| &changes.frame);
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
        change: Option<&Change>,
    ) -> fmt::Result {
        let name = printable(name);
        let share = 100.0 * mean_ms / self.summary.frame_ms.mean;
        write!(f, "{name:<36}{mean_ms:>9.3}{max_ms:>9.3}{share:>6.1}%")?;
        if let Some(change) = change {
            write!(f, "{:>10.3}{:>+8.1}%", change.baseline_ms, change.percent)?;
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
        Ok(())
    }
}
