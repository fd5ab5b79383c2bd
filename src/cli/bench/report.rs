//! A benchmark's result, as JSON and as a table.

use super::baseline::Changes;
use crate::profile::{Statistics, Summary, Table};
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
        let baseline = |system: Option<&str>| {
            let changes = self.changes.as_ref()?;
            let change = system.map_or(Some(&changes.frame), |name| changes.of_system(name))?;
            Some([change.baseline_ms, change.percent])
        };
        let table = Table {
            statistics: &self.statistics,
            summary: &self.summary,
            baseline: self.changes.is_some().then_some(&baseline),
        };
        table.fmt(f)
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
}
