//! The profiles of the last few seconds. A long run keeps no more than that.

use super::timing::SharedRuns;
use crate::raster::{Counters, Phase, Renderer};
use bevy_ecs::prelude::*;
use std::time::{Duration, Instant};

/// How many frames are kept.
const HISTORY: usize = 240;

/// The times and counts of one frame.
#[derive(Clone, Debug, Default)]
pub struct FrameProfile {
    pub(crate) number: u64,
    pub(crate) total: Duration,
    /// By the systems' indices in [`Profiler::names`].
    pub(crate) systems: Vec<Duration>,
    /// For each thread, its time in each [`Phase`].
    pub(crate) threads: Vec<[Duration; Phase::ALL.len()]>,
    pub(crate) counters: Counters,
}

impl FrameProfile {
    /// The wall time of the whole tick.
    pub fn total(&self) -> Duration {
        self.total
    }

    pub(crate) fn system(&self, index: usize) -> Duration {
        self.systems.get(index).copied().unwrap_or_default()
    }

    /// The time in a phase, as the mean over the threads, so that the phases add up to wall time.
    pub(crate) fn phase(&self, phase: Phase) -> Duration {
        self.threads
            .iter()
            .map(|busy| busy[phase as usize])
            .sum::<Duration>()
            / self.threads.len().max(1) as u32
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Track {
    Frame,
    System(usize),
    Thread(usize, Phase),
}

/// One stretch of work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub track: Track,
    pub start: Instant,
    pub end: Instant,
}

/// Every system's time in each of the last frames. Nothing need be done to have a system timed.
#[derive(Resource)]
pub struct Profiler {
    pub(super) runs: SharedRuns,
    pub(crate) names: Vec<String>,
    pub(crate) is_users: Vec<bool>,
    /// The indices of the systems that have run, in the order in which they do.
    pub(crate) order: Vec<usize>,
    /// The latest frame's work.
    pub(crate) spans: Vec<Span>,
    /// A ring, with one more entry for the frame being measured.
    frames: Vec<FrameProfile>,
    finished: u64,
    started: Instant,
}

impl Default for Profiler {
    fn default() -> Self {
        let (runs, names, is_users, order) = Default::default();
        let frames = vec![FrameProfile::default(); HISTORY + 1];
        Self {
            runs,
            names,
            is_users,
            order,
            spans: Vec::with_capacity(1024),
            frames,
            finished: 0,
            started: Instant::now(),
        }
    }
}

impl Profiler {
    /// How many frames have been finished.
    pub fn frame_count(&self) -> u64 {
        self.finished
    }

    /// The last 240 frames, oldest first.
    pub fn history(&self) -> impl DoubleEndedIterator<Item = &FrameProfile> + Clone {
        (self.finished.saturating_sub(HISTORY as u64)..self.finished)
            .map(|number| &self.frames[number as usize % self.frames.len()])
    }

    /// Each system's name and its time in `frame`, in the order in which they run.
    pub fn systems<'a>(
        &'a self,
        frame: &'a FrameProfile,
    ) -> impl Iterator<Item = (&'a str, Duration)> {
        self.order
            .iter()
            .map(|&index| (self.names[index].as_str(), frame.system(index)))
    }

    fn current(&mut self) -> &mut FrameProfile {
        let slot = self.finished as usize % self.frames.len();
        &mut self.frames[slot]
    }

    pub(super) fn begin_frame(&mut self) {
        self.spans.clear();
        let frame = self.current();
        frame.counters = Counters::default();
        frame.threads.fill(Default::default());
        self.runs.lock().list.reserve(1024);
        self.started = Instant::now();
    }

    pub(crate) fn record_renderer(&mut self, renderer: &Renderer) {
        self.frames
            .iter_mut()
            .for_each(|frame| frame.threads.resize(renderer.threads(), Default::default()));
        self.current().counters = renderer.counters();
        for (thread, log) in renderer.thread_stats().enumerate() {
            self.current().threads[thread] = log.busy;
            self.spans.extend(log.spans.iter().flatten().map(
                |&crate::raster::PhaseSpan { phase, start, end }| Span {
                    track: Track::Thread(thread, phase),
                    start,
                    end,
                },
            ));
        }
    }

    pub(super) fn end_frame(&mut self) {
        let (end, shared) = (Instant::now(), self.runs.clone());
        let mut runs = shared.lock();
        if self.names.len() != runs.names.short.len() {
            self.names.clone_from(&runs.names.short);
            self.is_users.clone_from(&runs.names.is_users);
            self.frames
                .iter_mut()
                .for_each(|frame| frame.systems.resize(runs.names.short.len(), Duration::ZERO));
        }
        let (number, total) = (self.finished, end - self.started);
        let frame = self.current();
        (frame.number, frame.total) = (number, total);
        frame.systems.fill(Duration::ZERO);
        for (place, &(index, start, end)) in runs.list.iter().enumerate() {
            frame.systems[index] +=
                (end - start).saturating_sub(time_within(&runs.list[..place], start));
        }
        let mut place = 0;
        for (index, start, end) in runs.list.drain(..) {
            place = self
                .order
                .iter()
                .position(|&known| known == index)
                .unwrap_or_else(|| {
                    self.order.insert(place, index);
                    place
                })
                + 1;
            self.spans.push(Span {
                track: Track::System(index),
                start,
                end,
            });
        }
        self.spans.push(Span {
            track: Track::Frame,
            start: self.started,
            end,
        });
        self.finished += 1;
    }
}

/// The time of the systems that ran inside one that began at `start`, as `FixedUpdate`'s do inside its loop.
fn time_within(ended_before: &[(usize, Instant, Instant)], start: Instant) -> Duration {
    let (mut total, mut counted_from) = (Duration::ZERO, None);
    for &(_, inner_start, inner_end) in ended_before.iter().rev().take_while(|run| run.1 >= start) {
        if counted_from.is_none_or(|from| inner_end <= from) {
            (total, counted_from) = (total + (inner_end - inner_start), Some(inner_start));
        }
    }
    total
}
