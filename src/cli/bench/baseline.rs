//! Comparing a run with the report of an earlier one.

use crate::files::{LoadError, Problem, Source};
use crate::profile::Summary;
use serde::{Serialize, Serializer};
use std::path::Path;

/// A system that slows by less than this many milliseconds has not regressed, whatever the percentage.
const NOISE_MS: f64 = 0.1;

pub(super) fn read_baseline(path: &Path) -> Result<Summary, LoadError> {
    let source = Source::read(path)?;
    serde_json::from_str(&source.text).map_err(|error| {
        let what = "this is not a report of `veduta bench --json`";
        Problem::in_json(&source, &error, what).into()
    })
}

#[derive(Serialize)]
pub(super) struct Change {
    pub name: String,
    pub baseline_ms: f64,
    mean_ms: f64,
    pub percent: f64,
}

impl Change {
    fn new(name: &str, baseline_ms: f64, mean_ms: f64) -> Self {
        Self {
            name: name.to_owned(),
            baseline_ms,
            mean_ms,
            percent: (mean_ms / baseline_ms - 1.0) * 100.0,
        }
    }
}

pub(super) struct Changes {
    pub frame: Change,
    /// Of those that ran both times. Only their names last from one run to another.
    systems: Vec<Change>,
}

impl Changes {
    pub fn between(baseline: &Summary, now: &Summary) -> Self {
        let mut systems = Vec::new();
        for system in &now.systems {
            if let Some(old) = baseline.systems.iter().find(|old| old.name == system.name) {
                systems.push(Change::new(&system.name, old.mean_ms, system.mean_ms));
            }
        }
        Self {
            frame: Change::new("frame", baseline.frame_ms.mean, now.frame_ms.mean),
            systems,
        }
    }

    pub fn of_system(&self, name: &str) -> Option<&Change> {
        self.systems.iter().find(|change| change.name == name)
    }

    /// Whatever has slowed by more than this percentage.
    pub fn regressions(&self, threshold: f64) -> Vec<&Change> {
        let mut regressions = Vec::new();
        if self.frame.percent > threshold {
            regressions.push(&self.frame);
        }
        for system in &self.systems {
            if system.percent > threshold && system.mean_ms - system.baseline_ms > NOISE_MS {
                regressions.push(system);
            }
        }
        regressions
    }
}

/// As one list, with the frame's first.
impl Serialize for Changes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(std::iter::once(&self.frame).chain(&self.systems))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_regression_must_pass_the_threshold_and_a_systems_also_the_noise() {
        let changes = Changes {
            frame: Change::new("frame", 0.01, 0.02),
            systems: vec![
                Change::new("tiny", 0.01, 0.02),
                Change::new("steady", 10.0, 10.5),
                Change::new("slow", 10.0, 11.5),
            ],
        };
        let regressions = changes.regressions(10.0);
        let names: Vec<&str> = regressions.iter().map(|change| &*change.name).collect();
        assert_eq!(names, ["frame", "slow"]);
    }
}
