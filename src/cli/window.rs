//! `veduta [SCENE]`

use super::engine::{Engine, Report};
use super::options::{DrawOptions, finite, not_negative};
use super::{Failure, Outcome, WINDOW_IS_OPEN, WITHOUT_A_WINDOW, terminal};
use crate::control::{Recorder, Replay};
use crate::files::printable;
use crate::window::Screen;
use crate::{
    Controls, Error, Notice, Presenter, Profiler, RenderScale, VedutaApp, WindowError,
    WindowOptions,
};
use bevy_app::{AppExit, Last};
use bevy_ecs::prelude::*;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Window {
    #[command(flatten)]
    draw: DrawOptions,
    /// Close the window after this long
    #[arg(long, value_name = "SECONDS", value_parser = not_negative)]
    quit_after: Option<f64>,
    /// How the picture reaches the window
    #[arg(long, value_enum, default_value_t)]
    presenter: Presenter,
    /// Draw at this share of the window's size, from 0.25 to 1, or `auto` to hold the frame rate
    #[arg(long, value_name = "SHARE|auto", default_value = "1", value_parser = scale)]
    scale: RenderScale,
    /// Record the input as a replay file
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Bindings to lay over the defaults [default: veduta/controls.toml in your configuration folder]
    #[arg(long, value_name = "FILE")]
    controls: Option<PathBuf>,
}

fn scale(text: &str) -> Result<RenderScale, &'static str> {
    let fixed = finite(text)
        .ok()
        .filter(|share| (0.25..=1.0).contains(share))
        .map(|share| RenderScale::Fixed(share as f32));
    fixed
        .or((text == "auto").then_some(RenderScale::Auto))
        .ok_or("expected a number from 0.25 to 1, or auto")
}

#[derive(serde::Serialize)]
struct WindowReport {
    #[serde(flatten)]
    report: Report,
    presenter: &'static str,
    size: glam::UVec2,
}

impl Window {
    pub fn run(self) -> Outcome {
        let draw = self.draw;
        let own_controls = self.controls.or_else(|| {
            Some(dirs::config_dir()?.join("veduta/controls.toml")).filter(|path| path.exists())
        });
        let controls = own_controls
            .into_iter()
            .try_fold(Controls::default(), Controls::overridden_by)?;
        let mut engine = Engine::start(&draw, draw.scene.file().watched())?;
        if let Some(path) = &self.record {
            engine
                .app
                .insert_resource(Recorder::create(path).map_err(Failure::writing(path))?);
        }
        let wants_json = draw.scene.json;
        engine
            .app
            .insert_resource(controls)
            .insert_resource(WantsJson(wants_json))
            .add_systems(Last, (print_notices, close_when_done));

        let name = draw
            .scene
            .scene
            .as_ref()
            .and_then(|path| path.file_name())
            .map(|name| format!("{} - ", printable(&name.to_string_lossy())));
        let options = WindowOptions {
            title: format!("{}Veduta", name.unwrap_or_default()),
            size: draw.size,
            presenter: self.presenter,
            scale: self.scale,
            quit_after: self
                .quit_after
                .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
        };
        let ticks_before = engine.app.world().resource::<Profiler>().frame_count();
        WINDOW_IS_OPEN.store(true, Ordering::SeqCst);
        engine
            .app
            .run_in_window(options)
            .map_err(|error| match error {
                Error::Window(WindowError::NoDisplay(_)) => {
                    Failure::Failed(format!("error: {error}\nhelp: {WITHOUT_A_WINDOW}"))
                }
                _ => Failure::because(error),
            })?;

        let (world, size) = (engine.app.world(), engine.frame().size());
        let report = engine.report(world.resource::<Profiler>().frame_count() - ticks_before);
        let report = WindowReport {
            report,
            presenter: world.resource::<Screen>().presenter.name(),
            size,
        };
        if let (Some(recorder), Some(path)) = (
            engine.app.world_mut().remove_resource::<Recorder>(),
            &self.record,
        ) {
            recorder.finish().map_err(Failure::writing(path))?;
        }
        engine.finish()?;
        if wants_json {
            terminal::print_json(&report)
        } else {
            Ok(())
        }
    }
}

fn close_when_done(replay: Option<Res<Replay>>, mut exit: MessageWriter<AppExit>) {
    if replay.is_some_and(|replay| replay.is_paused()) || !WINDOW_IS_OPEN.load(Ordering::SeqCst) {
        exit.write(AppExit::Success);
    }
}

/// Standard output is then kept for the report.
#[derive(Resource)]
struct WantsJson(bool);

fn print_notices(wants_json: Res<WantsJson>, mut notices: MessageReader<Notice>) {
    for notice in notices.read() {
        match notice {
            Notice::Report(text) if !wants_json.0 => _ = terminal::print(format!("{text}\n")),
            Notice::Report(text) | Notice::Warning(text) => terminal::say(text),
            Notice::Status(text) => terminal::say(printable(text)),
        }
    }
}
