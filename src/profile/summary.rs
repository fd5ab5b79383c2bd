//! Statistics over many frames, in a fixed amount of memory.

use super::{FrameProfile, Profiler};
use crate::raster::{Counters, Phase};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::time::Duration;

/// Percentiles are exact up to this many frames. Beyond it they come from an evenly thinned sample.
const MOST_FRAME_TIMES: usize = 1 << 16;

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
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
}

/// The part of a benchmark's report that comes from the profiler.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub frame_ms: FrameTimes,
    pub systems: Vec<Timing>,
    /// The work that threads share, as the mean over the threads.
    #[serde(default)]
    pub phases: Vec<Timing>,
    /// The share of the frame for which each thread had such work.
    #[serde(default)]
    pub thread_busy: Vec<f64>,
    /// The share of the frame spent outside the systems that use every thread.
    #[serde(default)]
    pub serial_share: f64,
    /// Means over the frames.
    #[serde(default)]
    pub counters: Map<String, Value>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    total: Duration,
    worst: Duration,
}

impl Sum {
    fn add(&mut self, time: Duration) {
        (self.total, self.worst) = (self.total + time, self.worst.max(time));
    }
}

#[derive(Default)]
pub(crate) struct Tally {
    frames: u64,
    whole: Sum,
    sampled: Vec<Duration>,
    /// One frame in 2^this is sampled.
    thinning: u32,
    systems: Vec<Sum>,
    phases: [Sum; Phase::ALL.len()],
    threads: Vec<Duration>,
    counters: Counters,
}

impl Tally {
    pub fn add(&mut self, frame: &FrameProfile) {
        if self.sampled.len() == MOST_FRAME_TIMES {
            self.sampled = self.sampled.iter().copied().step_by(2).collect();
            self.thinning += 1;
        }
        self.sampled
            .extend((self.frames.trailing_zeros() >= self.thinning).then_some(frame.total));
        self.frames += 1;
        self.whole.add(frame.total);
        self.systems
            .resize(self.systems.len().max(frame.systems.len()), Sum::default());
        self.systems
            .iter_mut()
            .zip(&frame.systems)
            .for_each(|(sum, &time)| sum.add(time));
        self.phases
            .iter_mut()
            .zip(Phase::ALL)
            .for_each(|(sum, phase)| sum.add(frame.phase(phase)));
        self.threads.resize(frame.threads.len(), Duration::ZERO);
        self.threads
            .iter_mut()
            .zip(&frame.threads)
            .for_each(|(sum, busy)| *sum += busy.iter().sum());
        self.counters += frame.counters;
    }

    pub fn summary(mut self, profiler: &Profiler) -> Summary {
        self.sampled.sort_unstable();
        let frames = self.frames.max(1);
        let percentile = |share: f64| {
            let rank = (share * self.sampled.len() as f64).ceil() as usize;
            self.sampled
                .get(rank.saturating_sub(1))
                .map_or(0.0, |&time| milliseconds(time))
        };
        let timing = |name: &str, sum: Sum| Timing {
            name: name.to_owned(),
            mean_ms: milliseconds(sum.total) / frames as f64,
            max_ms: milliseconds(sum.worst),
        };
        let whole = timing("", self.whole);
        let ran = profiler.order.iter().filter_map(|&index| {
            Some((
                index,
                *self.systems.get(index).filter(|sum| !sum.total.is_zero())?,
            ))
        });
        let systems: Vec<Timing> = ran
            .map(|(index, sum)| timing(&profiler.names[index], sum))
            .collect();
        let shared: f64 = systems
            .iter()
            .filter(|system| ["clip_and_bin", "raster"].contains(&&*system.name))
            .map(|system| system.mean_ms)
            .sum();
        Summary {
            frame_ms: FrameTimes {
                mean: whole.mean_ms,
                median: percentile(0.5),
                p99: percentile(0.99),
                max: whole.max_ms,
            },
            systems,
            phases: Phase::ALL
                .map(|phase| timing(phase.name(), self.phases[phase as usize]))
                .to_vec(),
            thread_busy: self
                .threads
                .iter()
                .map(|busy| busy.div_duration_f64(self.whole.total))
                .collect(),
            serial_share: 1.0 - shared / whole.mean_ms,
            counters: self
                .counters
                .named()
                .map(|(name, count)| (name, ((count + frames / 2) / frames).into()))
                .collect(),
        }
    }
}
