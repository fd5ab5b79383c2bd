//! Spans and counters that a program adds.

use super::frame::FrameProfile;
use super::profiler::Profiler;
use super::registry::SystemIndex;
use super::run_log::{Run, SharedRunLog};
use std::time::Instant;

/// Times the code that runs until it is dropped. [`Profiler::span`] makes one.
#[must_use = "a span ends when it is dropped"]
pub struct ProfileSpan {
    log: SharedRunLog,
    index: SystemIndex,
    start: Instant,
}

impl Drop for ProfileSpan {
    fn drop(&mut self) {
        let end = Instant::now();
        self.log.lock().runs.push(Run {
            system: self.index,
            start: self.start,
            end,
        });
    }
}

impl Profiler {
    /// Starts a span, which is listed among the systems. Its time is taken out of its system's, or of the
    /// span's around it.
    ///
    /// ```
    /// # use veduta::prelude::*;
    /// fn think(profiler: Res<Profiler>, people: Query<&Character>) {
    ///     let _span = profiler.span("find paths");
    ///     profiler.count("paths", people.count() as u64);
    /// }
    /// ```
    pub fn span(&self, name: &'static str) -> ProfileSpan {
        let index = self.log.lock().registry.register_span(name);
        ProfileSpan {
            log: self.log.clone(),
            index,
            start: Instant::now(),
        }
    }

    /// Adds to a counter, which starts from 0 in each frame.
    pub fn count(&self, name: &'static str, amount: u64) {
        let counters = &mut self.log.lock().counters;
        match counters.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum = sum.saturating_add(amount),
            None => counters.push((name, amount)),
        }
    }
}

impl FrameProfile {
    /// The counters of [`Profiler::count`], in the order in which they were first used.
    pub fn own_counters(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.own_counters.iter().copied()
    }
}
