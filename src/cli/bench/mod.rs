//! `veduta bench`

use super::engine::Engine;
use super::failure::{Failure, Outcome};
use super::options::{DrawOptions, not_negative};
use super::terminal;
use crate::VedutaApp;
use crate::files::{LoadError, Problem, Source, printable};
use crate::profile::{Profiler, Role, Statistics, Summary};
use crate::render::Pipeline;
use crate::world::{Cameras, Tour};
use bevy_ecs::prelude::*;
use bevy_ecs::system::RunSystemOnce;
use std::fmt::Write;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

const WARM_UP_FRAMES: u32 = 6;

/// A system that slows by less than this many milliseconds has not regressed, whatever the percentage.
const NOISE_MS: f64 = 0.1;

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

#[derive(serde::Serialize)]
struct Report {
    frames: u32,
    size: glam::UVec2,
    threads: usize,
    simd: &'static str,
    #[serde(flatten)]
    summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<Change>>,
}

#[derive(serde::Serialize)]
struct Change {
    name: String,
    baseline_ms: f64,
    mean_ms: f64,
    percent: f64,
}

impl Bench {
    pub fn run(self) -> Outcome {
        let baseline = self.baseline.as_deref().map(read_baseline).transpose()?;
        let mut engine = Engine::start(&self.draw, self.draw.scene.file())?;
        let summary = self.measure(&mut engine)?;
        let pipeline = engine.app.world().resource::<Pipeline>();
        let changes = baseline.map(|baseline| changes(&baseline, &summary));
        let report = Report {
            frames: self.frames.get(),
            size: self.draw.size,
            threads: pipeline.threads(),
            simd: pipeline.simd().name(),
            summary,
            changes,
        };
        engine.finish()?;
        if self.draw.scene.json {
            terminal::print_json(&report)
        } else {
            terminal::print(report.table().map_err(Failure::because)?)
        }?;

        let is_regression = |change: &&Change| {
            self.threshold.is_some_and(|most| change.percent > most)
                && (change.name == "frame" || change.mean_ms - change.baseline_ms > NOISE_MS)
        };
        let slower: Vec<String> = report
            .changes
            .iter()
            .flatten()
            .filter(is_regression)
            .map(|change| format!("{} by {:.0}%", change.name, change.percent))
            .collect();
        if slower.is_empty() {
            Ok(())
        } else {
            Err(Failure::because(format_args!(
                "slower than the baseline: {}",
                slower.join(", ")
            )))
        }
    }

    fn measure(&self, engine: &mut Engine) -> Outcome<Summary> {
        let tour = |cameras: Cameras, tours: Query<&Tour>| {
            Some(f64::from(tours.get(cameras.active()?.0).ok()?.seconds))
        };
        let (frames, replay) = (self.frames.get(), engine.replay_seconds());
        let toured = engine
            .app
            .world_mut()
            .run_system_once(tour)
            .ok()
            .flatten()
            .map(|seconds| (seconds - self.draw.time).max(0.0));
        let seconds = replay.or(toured).unwrap_or(f64::from(frames - 1) / 60.0);
        // The warm-up runs backwards, to end on the first frame. A replay cannot, and warms up standing still.
        for frame in (0..WARM_UP_FRAMES).rev() {
            engine.seek(if replay.is_some() {
                0.0
            } else {
                seconds * f64::from(frame) / f64::from(WARM_UP_FRAMES - 1)
            });
            engine.without_exporting(|app| app.tick(Duration::ZERO));
        }
        let mut tally = Statistics::default();
        for frame in 0..frames {
            engine.step_to(seconds * f64::from(frame) / f64::from(frames.max(2) - 1))?;
            engine
                .app
                .world()
                .resource::<Profiler>()
                .history()
                .next_back()
                .into_iter()
                .for_each(|profile| tally.add(profile));
        }
        Ok(tally.summary(engine.app.world().resource()))
    }
}

fn read_baseline(path: &Path) -> Result<Summary, LoadError> {
    let source = Source::read(path)?;
    Ok(serde_json::from_str(&source.text).map_err(|error| {
        Problem::in_json(
            &source,
            &error,
            "this is not a report of `veduta bench --json`",
        )
    })?)
}

fn changes(baseline: &Summary, now: &Summary) -> Vec<Change> {
    let change = |name: &str, baseline_ms: f64, mean_ms: f64| Change {
        name: name.to_owned(),
        baseline_ms,
        mean_ms,
        percent: (mean_ms / baseline_ms - 1.0) * 100.0,
    };
    let of_system = |index: usize| {
        let system = &now.systems[index];
        Some(change(
            &system.name,
            baseline
                .systems
                .iter()
                .find(|old| old.name == system.name)?
                .mean_ms,
            system.mean_ms,
        ))
    };
    std::iter::once(change("frame", baseline.frame_ms.mean, now.frame_ms.mean))
        .chain((0..now.systems.len()).filter_map(of_system))
        .collect()
}

impl Report {
    fn table(&self) -> Result<String, std::fmt::Error> {
        let Self {
            frames,
            size,
            threads,
            simd,
            summary,
            changes,
        } = self;
        let (times, mut out) = (&summary.frame_ms, String::new());
        writeln!(
            out,
            "{frames} frames at {}x{}, {threads} threads, {simd}",
            size.x, size.y
        )?;
        writeln!(
            out,
            "{:.1} frames a second; median {:.2} ms, 99th percentile {:.2} ms\n",
            1e3 / times.mean,
            times.median,
            times.p99
        )?;
        writeln!(
            out,
            "{:<36}{:>9}{:>9}{:>7}{}",
            "system",
            "mean ms",
            "max ms",
            "share",
            if changes.is_some() {
                "  baseline   change"
            } else {
                ""
            }
        )?;
        let mut row = |name: &str, mean: f64, max: f64| {
            let change = changes
                .iter()
                .flatten()
                .find(|change| change.name == name)
                .map(|it| format!("{:>10.3}{:>+8.1}%", it.baseline_ms, it.percent));
            writeln!(
                out,
                "{:<36}{mean:>9.3}{max:>9.3}{:>6.1}%{}",
                printable(name),
                100.0 * mean / times.mean,
                change.unwrap_or_default()
            )
        };
        for system in &summary.systems {
            row(&system.name, system.mean_ms, system.max_ms)?;
            for phase in summary
                .phases
                .iter()
                .skip(1)
                .filter(|_| system.role == Some(Role::Raster))
            {
                row(&format!("  {}", phase.name), phase.mean_ms, phase.max_ms)?;
            }
        }
        row("frame", times.mean, times.max)?;
        let busy: Vec<String> = summary
            .thread_busy
            .iter()
            .map(|share| format!("{:.0}%", share * 100.0))
            .collect();
        writeln!(
            out,
            "\nthreads busy {}; serial share {:.1}%\n",
            busy.join(" "),
            summary.serial_share * 100.0
        )?;

        let count = |name: String| {
            summary
                .counters
                .get(&name)
                .and_then(serde_json::Value::as_u64)
                .unwrap_or(0)
        };
        let (layout, kinds) = (
            crate::raster::Counters::default(),
            ["entities", "clusters", "triangles"],
        );
        writeln!(
            out,
            "{:<18}{}",
            "in each frame",
            kinds
                .map(|kind| format!("{:>14}{:>11}", format!("{kind} in"), "out"))
                .concat()
        )?;
        for (step, _) in layout.steps() {
            writeln!(
                out,
                "{step:<18}{}",
                kinds
                    .map(|kind| format!(
                        "{:>14}{:>11}",
                        count(format!("{step}_{kind}_in")),
                        count(format!("{step}_{kind}_out"))
                    ))
                    .concat()
            )?;
        }
        layout.totals().iter().try_for_each(|(name, _)| {
            writeln!(
                out,
                "{:<18}{:>14}",
                name.replace('_', " "),
                count((*name).to_owned())
            )
        })?;
        Ok(out)
    }
}
