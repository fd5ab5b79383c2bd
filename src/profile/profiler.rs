//! The profiles of the last few seconds. A long run keeps no more than that.

use super::frame::FrameProfile;
use super::registry::{Role, SystemIndex, SystemInfo};
use super::run_log::{Run, RunLog, SharedRunLog};
use crate::raster::{Counters, Phase, PhaseSpan, Renderer};
use bevy_ecs::prelude::*;
use std::time::{Duration, Instant};

/// Room for this many runs and spans is taken ahead, so that a steady frame allocates nothing.
const RESERVED_SPANS: usize = 1024;

/// One stretch of work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub kind: SpanKind,
    pub start: Instant,
    pub end: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SpanKind {
    Frame,
    System(SystemIndex),
    Phase { thread: usize, phase: Phase },
}

/// Every system's time in each of the last frames. Nothing need be done to have a system timed.
#[derive(Resource)]
pub struct Profiler {
    pub(super) log: SharedRunLog,
    /// A copy of the registry's list, which can be read without the lock.
    systems: Vec<SystemInfo>,
    /// The systems that have run, in the order in which they do.
    run_order: Vec<SystemIndex>,
    /// The latest frame's work. The last span is the whole frame.
    pub(super) spans: Vec<Span>,
    /// A ring buffer of the history, with one more entry for the frame being measured.
    frames: Vec<FrameProfile>,
    frame_count: u64,
    frame_start: Instant,
}

impl Default for Profiler {
    fn default() -> Self {
        Self {
            log: SharedRunLog::default(),
            systems: Vec::new(),
            run_order: Vec::new(),
            spans: Vec::with_capacity(RESERVED_SPANS),
            frames: vec![FrameProfile::default(); Self::HISTORY + 1],
            frame_count: 0,
            frame_start: Instant::now(),
        }
    }
}

impl Profiler {
    /// How many frames are kept.
    pub(crate) const HISTORY: usize = 240;

    /// How many frames have been finished.
    pub fn frame_count(&self) -> u64 {
        self.frame_count
    }

    /// The last 240 frames, oldest first.
    pub fn history(&self) -> impl DoubleEndedIterator<Item = &FrameProfile> + Clone {
        let oldest = self.frame_count.saturating_sub(Self::HISTORY as u64);
        (oldest..self.frame_count).map(|number| &self.frames[self.slot(number)])
    }

    /// Each system's name and its time in `frame`, in the order in which they run.
    pub fn systems<'a>(
        &'a self,
        frame: &'a FrameProfile,
    ) -> impl Iterator<Item = (&'a str, Duration)> {
        self.run_order
            .iter()
            .map(|&index| (self.systems[index].name.as_str(), frame.system(index)))
    }

    pub(crate) fn latest(&self) -> Option<&FrameProfile> {
        self.history().next_back()
    }

    pub(crate) fn run_order(&self) -> &[SystemIndex] {
        &self.run_order
    }

    pub(crate) fn system(&self, index: SystemIndex) -> &SystemInfo {
        &self.systems[index]
    }

    /// Gives a system its role. Call this when adding the system, before it has run.
    pub(crate) fn assign_role<Marker>(
        &mut self,
        system: impl IntoSystem<(), (), Marker>,
        role: Role,
    ) {
        let type_id = IntoSystem::into_system(system).system_type();
        self.log.lock().registry.assign_role(type_id, role);
    }

    /// The time in `frame` of the system that has this role.
    #[cfg(feature = "window")]
    pub(crate) fn time_of(&self, role: Role, frame: &FrameProfile) -> Duration {
        match self.systems.iter().position(|it| it.role == Some(role)) {
            Some(index) => frame.system(index),
            None => Duration::ZERO,
        }
    }

    /// Takes the counters, and each thread's times, from a renderer that has just drawn.
    pub(crate) fn record_renderer(&mut self, renderer: &Renderer) {
        // The whole ring grows at once, so that later frames find their room ready.
        for frame in &mut self.frames {
            frame.threads.resize(renderer.threads(), Default::default());
        }
        self.current_frame().counters = renderer.counters();
        self.current_frame().parallel = std::mem::take(&mut renderer.pool.lock().parallel_time);
        for (thread, stats) in renderer.thread_stats().enumerate() {
            self.current_frame().threads[thread] = stats.busy;
            for &PhaseSpan { phase, start, end } in stats.spans.iter().flatten() {
                let kind = SpanKind::Phase { thread, phase };
                self.spans.push(Span { kind, start, end });
            }
        }
    }

    fn slot(&self, frame_number: u64) -> usize {
        frame_number as usize % self.frames.len()
    }

    fn current_frame(&mut self) -> &mut FrameProfile {
        let slot = self.slot(self.frame_count);
        &mut self.frames[slot]
    }

    fn learn_new_systems(&mut self, log: &RunLog) {
        let registered = &log.registry.systems;
        if self.systems.len() == registered.len() {
            return;
        }
        self.systems.clone_from(registered);
        for frame in &mut self.frames {
            frame.systems.resize(registered.len(), Duration::ZERO);
        }
    }

    /// Puts each system that has run for the first time just after the one that ran before it.
    fn learn_run_order(&mut self, runs: &[Run]) {
        let mut next_place = 0;
        for run in runs {
            if let Some(place) = self.run_order.iter().position(|&it| it == run.system) {
                next_place = place + 1;
            } else {
                self.run_order.insert(next_place, run.system);
                next_place += 1;
            }
        }
    }

    fn record_times(&mut self, log: &RunLog, frame_end: Instant) {
        let number = self.frame_count;
        let total = frame_end - self.frame_start;
        let frame = self.current_frame();
        frame.number = number;
        frame.total = total;
        frame.systems.fill(Duration::ZERO);
        frame.own_counters.clone_from(&log.counters);
        for (place, run) in log.runs.iter().enumerate() {
            frame.systems[run.system] += log.self_time(place);
        }
    }

    fn record_spans(&mut self, runs: &[Run], frame_end: Instant) {
        for &Run { system, start, end } in runs {
            let kind = SpanKind::System(system);
            self.spans.push(Span { kind, start, end });
        }
        self.spans.push(Span {
            kind: SpanKind::Frame,
            start: self.frame_start,
            end: frame_end,
        });
    }
}

pub(super) fn begin_frame(mut profiler: ResMut<Profiler>) {
    profiler.spans.clear();
    // A tick that draws nothing records no renderer, and must not show what the slot held before.
    let frame = profiler.current_frame();
    frame.counters = Counters::default();
    frame.parallel = Duration::ZERO;
    frame.threads.fill(Default::default());
    profiler.log.lock().runs.reserve(RESERVED_SPANS);
    profiler.frame_start = Instant::now();
}

pub(super) fn end_frame(mut profiler: ResMut<Profiler>) {
    let frame_end = Instant::now();
    let shared_log = profiler.log.clone();
    let mut log = shared_log.lock();
    profiler.learn_new_systems(&log);
    profiler.learn_run_order(&log.runs);
    profiler.record_times(&log, frame_end);
    profiler.record_spans(&log.runs, frame_end);
    log.runs.clear();
    for (_, sum) in &mut log.counters {
        *sum = 0;
    }
    profiler.frame_count += 1;
}
