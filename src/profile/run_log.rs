//! When each system ran in the current frame. The systems' stopwatches write this, and the profiler reads it.

use super::registry::{Registry, SystemIndex};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// One run of one system.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub system: SystemIndex,
    pub start: Instant,
    pub end: Instant,
}

#[derive(Debug, Default)]
pub(super) struct RunLog {
    pub registry: Registry,
    /// In the order in which they ended, so a run comes after those that are nested in it.
    pub runs: Vec<Run>,
    /// A program's own counters, with their sums in this frame.
    pub counters: Vec<(&'static str, u64)>,
}

impl RunLog {
    /// The self time of `runs[place]`: its length, less that of the systems that ran inside it, as
    /// `FixedUpdate`'s do inside its loop. Self times add up to no more than the frame's.
    pub fn self_time(&self, place: usize) -> Duration {
        let outer = self.runs[place];
        let mut nested = Duration::ZERO;
        let mut counted_from = None;
        for inner in self.runs[..place].iter().rev() {
            if inner.start < outer.start {
                break;
            }
            // A run that ends later than this lies within one that has been counted.
            if counted_from.is_none_or(|from| inner.end <= from) {
                nested += inner.end - inner.start;
                counted_from = Some(inner.start);
            }
        }
        (outer.end - outer.start).saturating_sub(nested)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct SharedRunLog(Arc<Mutex<RunLog>>);

impl SharedRunLog {
    pub fn lock(&self) -> MutexGuard<'_, RunLog> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_in_nested_systems_is_counted_once() {
        let origin = Instant::now();
        let run = |(start, end)| Run {
            system: 0,
            start: origin + Duration::from_secs(start),
            end: origin + Duration::from_secs(end),
        };
        // The last run holds the three before it, of which the second holds the first.
        let log = RunLog {
            runs: [(0, 5), (12, 13), (11, 15), (16, 18), (10, 20)]
                .map(run)
                .into(),
            ..RunLog::default()
        };
        let self_times = [0, 1, 2, 3, 4].map(|place| log.self_time(place).as_secs());
        assert_eq!(self_times, [5, 1, 3, 2, 4]);
    }
}
