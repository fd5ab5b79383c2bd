//! `veduta bench`

mod baseline;
mod report;

use super::engine::Engine;
use super::failure::{Failure, Outcome};
use super::options::{DrawOptions, not_negative};
use super::terminal;
use crate::app::VedutaApp;
use crate::profile::{Profiler, Statistics};
use crate::render::Pipeline;
use crate::world::{Cameras, Tour};
use baseline::{Changes, read_baseline};
use bevy_ecs::prelude::*;
use bevy_ecs::system::RunSystemOnce;
use report::BenchReport;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

const WARM_UP_FRAMES: u32 = 6;

/// With no tour or replay to follow, the scene's time runs as it would at this many frames a second.
const DEFAULT_FRAME_RATE: f64 = 60.0;

#[derive(clap::Args)]
pub(super) struct Bench {
    /// How many frames to time, spread evenly over the tour or the replay
    #[arg(long, value_name = "N", default_value = "120")]
    frames: NonZeroU32,
    /// Show the change from an earlier run's --json report
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Exit with status 1 if the frame or a system is this much slower than the baseline
    #[arg(long, value_name = "PERCENT", value_parser = not_negative, requires = "baseline")]
    threshold: Option<f64>,
    #[command(flatten)]
    draw: DrawOptions,
}

impl Bench {
    pub fn run(self) -> Outcome {
        let baseline = self.baseline.as_deref().map(read_baseline).transpose()?;
        let mut engine = Engine::start(&self.draw, self.draw.scene.file())?;
        let seconds = self.scene_seconds(&mut engine);
        warm_up(&mut engine, seconds);
        let statistics = measure(&mut engine, seconds, self.frames.get())?;

        let summary = statistics.summary(engine.world().resource::<Profiler>());
        let changes = baseline.map(|baseline| Changes::between(&baseline, &summary));
        let pipeline = engine.world().resource::<Pipeline>();
        let report = BenchReport {
            frames: self.frames.get(),
            size: self.draw.size,
            threads: pipeline.threads(),
            simd: pipeline.simd().name(),
            summary,
            changes,
            statistics,
        };
        engine.finish()?;
        if self.draw.scene.json {
            terminal::print_json(&report)?;
        } else {
            terminal::print(report.to_string())?;
        }
        if let Some(changes) = &report.changes
            && let Some(threshold) = self.threshold
        {
            refuse_regressions(changes, threshold)?;
        }
        Ok(())
    }

    /// How much of the scene's time the frames are spread over.
    fn scene_seconds(&self, engine: &mut Engine) -> f64 {
        if let Some(seconds) = engine.replay_seconds() {
            return seconds;
        }
        if let Ok(Some(seconds)) = engine.app.world_mut().run_system_once(tour_seconds) {
            return (seconds - self.draw.time).max(0.0);
        }
        f64::from(self.frames.get() - 1) / DEFAULT_FRAME_RATE
    }
}

/// The length of the active camera's tour.
fn tour_seconds(cameras: Cameras, tours: Query<&Tour>) -> Option<f64> {
    let (camera, ..) = cameras.active()?;
    let tour = tours.get(camera).ok()?;
    Some(f64::from(tour.seconds))
}

/// This runs backwards, to end on the first frame. A replay cannot, and warms up standing still.
fn warm_up(engine: &mut Engine, seconds: f64) {
    let seconds = if engine.replay_seconds().is_some() {
        0.0
    } else {
        seconds
    };
    for frame in (0..WARM_UP_FRAMES).rev() {
        engine.seek(moment_of(frame, WARM_UP_FRAMES, seconds));
        engine.without_exporting(|app| app.tick(Duration::ZERO));
        engine.say_warnings();
    }
}

fn measure(engine: &mut Engine, seconds: f64, frames: u32) -> Outcome<Statistics> {
    let mut statistics = Statistics::default();
    for frame in 0..frames {
        engine.step_to(moment_of(frame, frames, seconds))?;
        if let Some(profile) = engine.world().resource::<Profiler>().latest() {
            statistics.add(profile);
        }
    }
    Ok(statistics)
}

/// Spreads frames evenly, with the first at 0 and the last at `seconds`.
fn moment_of(frame: u32, frames: u32, seconds: f64) -> f64 {
    seconds * f64::from(frame) / f64::from(frames.max(2) - 1)
}

fn refuse_regressions(changes: &Changes, threshold: f64) -> Outcome {
    let slower: Vec<String> = changes
        .regressions(threshold)
        .iter()
        .map(|change| format!("{} by {:.0}%", change.name, change.percent))
        .collect();
    if slower.is_empty() {
        return Ok(());
    }
    Err(Failure::because(format_args!(
        "slower than the baseline: {}",
        slower.join(", ")
    )))
}
