//! Statistics over many frames, in a fixed amount of memory.

use super::frame::{FrameProfile, milliseconds};
use super::profiler::Profiler;
use super::registry::Role;
use crate::raster::{Counters, Phase};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::time::Duration;

/// Percentiles are exact up to this many frames. Beyond it they come from an evenly thinned sample.
const MOST_FRAME_TIMES: usize = 1 << 16;

/// The part of a benchmark's report that comes from the profiler. A baseline is one that is read back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub frame_ms: FrameTimes,
    pub systems: Vec<Timing>,
    /// The work that threads share, as the mean over the threads, in the order of [`Phase::ALL`].
    #[serde(default)]
    pub phases: Vec<Timing>,
    /// The share of the frame for which each thread had such work.
    #[serde(default)]
    pub thread_busy: Vec<f64>,
    /// The share of the frame spent on work that threads cannot share.
    #[serde(default)]
    pub serial_share: f64,
    /// Means over the frames.
    #[serde(default)]
    pub counters: Map<String, Value>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FrameTimes {
    pub mean: f64,
    #[serde(default)]
    pub median: f64,
    #[serde(default)]
    pub p99: f64,
    #[serde(default)]
    pub max: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub name: String,
    pub mean_ms: f64,
    #[serde(default)]
    pub max_ms: f64,
    #[serde(skip)]
    pub role: Option<Role>,
}

/// Running sums over frames, from which a [`Summary`] is made.
#[derive(Default)]
pub(crate) struct Statistics {
    frames: u64,
    whole_frame: Accumulator,
    frame_times: ThinnedSample,
    systems: Vec<Accumulator>,
    phases: [Accumulator; Phase::ALL.len()],
    busy_times: Vec<Duration>,
    parallel_time: Duration,
    /// Summed over the frames.
    pub counters: Counters,
    pub own_counters: Vec<(&'static str, u64)>,
}

impl Statistics {
    pub fn add(&mut self, frame: &FrameProfile) {
        self.frames += 1;
        self.whole_frame.add(frame.total);
        self.frame_times.add(frame.total);
        self.counters += frame.counters;
        self.parallel_time += frame.parallel;
        // A later frame has all the counters of an earlier one, in the same order.
        for (index, (name, count)) in frame.own_counters().enumerate() {
            match self.own_counters.get_mut(index) {
                Some((_, sum)) => *sum = sum.saturating_add(count),
                None => self.own_counters.push((name, count)),
            }
        }

        if self.systems.len() < frame.systems.len() {
            self.systems
                .resize(frame.systems.len(), Accumulator::default());
        }
        for (accumulator, &time) in self.systems.iter_mut().zip(&frame.systems) {
            accumulator.add(time);
        }
        for phase in Phase::ALL {
            self.phases[phase as usize].add(frame.phase(phase));
        }
        self.busy_times
            .resize(frame.busy_times().len(), Duration::ZERO);
        for (total, busy) in self.busy_times.iter_mut().zip(frame.busy_times()) {
            *total += busy;
        }
    }

    /// The mean for a frame, to the nearest whole number, of one of the sums in `counters`.
    pub fn mean_count(&self, sum: u64) -> u64 {
        let frames = self.frames.max(1);
        sum.saturating_add(frames / 2) / frames
    }

    pub fn summary(&self, profiler: &Profiler) -> Summary {
        let frame_ms = self.frame_ms();
        let systems = self.system_timings(profiler);
        let serial_share = 1.0 - self.parallel_time.div_duration_f64(self.whole_frame.total);
        let phases = Phase::ALL.map(|phase| self.timing(phase.name(), self.phases[phase as usize]));
        let thread_busy = self
            .busy_times
            .iter()
            .map(|busy| busy.div_duration_f64(self.whole_frame.total))
            .collect();
        let counters = self
            .counters
            .named()
            .map(|(name, sum)| (name, self.mean_count(sum).into()))
            .collect();
        Summary {
            frame_ms,
            systems,
            phases: phases.to_vec(),
            thread_busy,
            serial_share,
            counters,
        }
    }

    fn frame_ms(&self) -> FrameTimes {
        let mut sorted = self.frame_times.kept.clone();
        sorted.sort_unstable();
        FrameTimes {
            mean: self.mean_ms(self.whole_frame),
            median: milliseconds(percentile(&sorted, 0.5)),
            p99: milliseconds(percentile(&sorted, 0.99)),
            max: milliseconds(self.whole_frame.max),
        }
    }

    /// Of the systems that ran in these frames, in the order in which they run.
    fn system_timings(&self, profiler: &Profiler) -> Vec<Timing> {
        let mut timings = Vec::new();
        for &index in profiler.run_order() {
            if let Some(&times) = self.systems.get(index)
                && !times.total.is_zero()
            {
                let system = profiler.system(index);
                timings.push(Timing {
                    role: system.role,
                    ..self.timing(&system.name, times)
                });
            }
        }
        timings
    }

    fn timing(&self, name: &str, times: Accumulator) -> Timing {
        Timing {
            name: name.to_owned(),
            mean_ms: self.mean_ms(times),
            max_ms: milliseconds(times.max),
            role: None,
        }
    }

    fn mean_ms(&self, times: Accumulator) -> f64 {
        milliseconds(times.total) / self.frames.max(1) as f64
    }
}

#[derive(Clone, Copy, Default)]
struct Accumulator {
    total: Duration,
    max: Duration,
}

impl Accumulator {
    fn add(&mut self, time: Duration) {
        self.total += time;
        self.max = self.max.max(time);
    }
}

/// Keeps every time until it is full, then every second one, then every fourth, and so on.
#[derive(Default)]
struct ThinnedSample {
    kept: Vec<Duration>,
    seen: u64,
    halvings: u32,
}

impl ThinnedSample {
    fn add(&mut self, time: Duration) {
        if self.kept.len() == MOST_FRAME_TIMES {
            self.kept = self.kept.iter().copied().step_by(2).collect();
            self.halvings += 1;
        }
        if self.seen.is_multiple_of(1 << self.halvings) {
            self.kept.push(time);
        }
        self.seen += 1;
    }
}

/// By the nearest-rank method: the least of the times that at least `share` of them do not exceed.
fn percentile(sorted: &[Duration], share: f64) -> Duration {
    let rank = (share * sorted.len() as f64).ceil() as usize;
    sorted
        .get(rank.saturating_sub(1))
        .copied()
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame_ms(seconds: impl IntoIterator<Item = u64>) -> FrameTimes {
        let mut statistics = Statistics::default();
        for seconds in seconds {
            statistics.add(&FrameProfile {
                total: Duration::from_secs(seconds),
                ..FrameProfile::default()
            });
        }
        statistics.frame_ms()
    }

    #[test]
    fn percentiles_are_by_nearest_rank_whatever_the_order() {
        let times = frame_ms((1..=201).rev());
        assert_eq!(
            [times.mean, times.median, times.p99, times.max],
            [101e3, 101e3, 199e3, 201e3]
        );
    }

    #[test]
    fn thinning_favours_neither_early_frames_nor_late_ones() {
        let times = frame_ms(0..300_000);
        assert!((times.median - 150_000e3).abs() < 10e3, "{times:?}");
    }
}
