//! What is kept of one frame.

use super::registry::SystemIndex;
use crate::raster::{Counters, Phase};
use std::time::Duration;

/// One thread's time in each [`Phase`].
type PhaseTimes = [Duration; Phase::ALL.len()];

/// The times and counts of one frame.
#[derive(Clone, Debug, Default)]
pub struct FrameProfile {
    pub(crate) number: u64,
    pub(crate) total: Duration,
    /// Each system's self time, by [`SystemIndex`].
    pub(super) systems: Vec<Duration>,
    pub(super) threads: Vec<PhaseTimes>,
    /// The wall time of all the work that threads could share.
    pub(super) parallel: Duration,
    pub(crate) counters: Counters,
    pub(super) own_counters: Vec<(&'static str, u64)>,
}

impl FrameProfile {
    /// The wall time of the whole tick.
    pub fn total(&self) -> Duration {
        self.total
    }

    pub(crate) fn system(&self, index: SystemIndex) -> Duration {
        self.systems.get(index).copied().unwrap_or_default()
    }

    /// The time in a phase, as the mean over the threads, so that the phases add up to wall time.
    pub(crate) fn phase(&self, phase: Phase) -> Duration {
        let total: Duration = self.threads.iter().map(|times| times[phase as usize]).sum();
        total / self.threads.len().max(1) as u32
    }

    /// Each thread's time in all the phases together.
    pub(crate) fn busy_times(&self) -> impl ExactSizeIterator<Item = Duration> {
        self.threads.iter().map(|times| times.iter().sum())
    }
}

pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// The phases that the raster system's time is broken down into. Binning is a system of its own.
pub(crate) fn raster_phases() -> impl Iterator<Item = Phase> {
    Phase::ALL.into_iter().filter(|&phase| phase != Phase::Bin)
}
