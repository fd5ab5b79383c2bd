//! `veduta [SCENE]`

use super::engine::Engine;
use super::failure::{Failure, Outcome};
use super::options::{DrawOptions, finite, not_negative};
use super::report::Report;
use super::{interrupt, terminal};
use crate::app::{Error, VedutaApp};
use crate::control::{Controls, Recorder, Replay};
use crate::files::printable;
use crate::profile::Profiler;
use crate::window::{Presenter, RenderScale, Screen, WindowError, WindowOptions};
use crate::world::Notice;
use bevy_app::{AppExit, Last};
use bevy_ecs::prelude::*;
use std::path::PathBuf;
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
    /// Draw at this share of the window's size, from 0.25 to 1, or `auto` to hold the frame rate [default: auto for the town, else 1]
    #[arg(long, value_name = "SHARE|auto", value_parser = scale)]
    scale: Option<RenderScale>,
    /// Show a model as `render` does, on black [default with --record and --replay]
    #[arg(long, conflicts_with = "studio")]
    plain: bool,
    /// Record the input as a replay file
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Bindings to lay over the defaults [default: veduta/controls.toml in your configuration folder]
    #[arg(long, value_name = "FILE")]
    controls: Option<PathBuf>,
}

fn scale(text: &str) -> Result<RenderScale, &'static str> {
    if text == "auto" {
        return Ok(RenderScale::Auto);
    }
    match finite(text) {
        Ok(share) if (0.25..=1.0).contains(&share) => Ok(RenderScale::Fixed(share as f32)),
        _ => Err("expected a number from 0.25 to 1, or auto"),
    }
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
        let mut engine = self.start_engine()?;
        let frame_count = |engine: &Engine| engine.world().resource::<Profiler>().frame_count();
        let frames_before = frame_count(&engine);

        interrupt::defer_to_window();
        match engine.app.run_in_window(self.window_options()) {
            Ok(()) => {}
            Err(error @ Error::Window(WindowError::NoDisplay(_))) => {
                return Err(Failure::no_window(error));
            }
            Err(error) => return Err(Failure::because(error)),
        }

        let report = WindowReport {
            report: Report::new(engine.world(), frame_count(&engine) - frames_before),
            presenter: engine.world().resource::<Screen>().presenter.name(),
            size: engine.frame().size(),
        };
        if let Some(path) = &self.record
            && let Some(recorder) = engine.app.world_mut().remove_resource::<Recorder>()
        {
            recorder.finish().map_err(Failure::writing(path))?;
        }
        engine.finish()?;
        if self.draw.scene.json {
            terminal::print_json(&report)?;
        }
        Ok(())
    }

    fn start_engine(&self) -> Outcome<Engine> {
        let mut controls = Controls::default();
        if let Some(path) = self.controls.clone().or_else(users_controls_file) {
            controls = controls.overridden_by(path)?;
        }
        let mut file = self.draw.scene.file().watched();
        // A replay must start from the same place in every command.
        file.is_in_studio = !self.plain && !self.has_replay();
        let mut engine = Engine::start(&self.draw, file)?;
        if let Some(path) = &self.record {
            let recorder = Recorder::create(path).map_err(Failure::writing(path))?;
            engine.app.insert_resource(recorder);
        }
        engine
            .app
            .insert_resource(controls)
            .insert_resource(WantsJson(self.draw.scene.json))
            .add_systems(Last, (print_notices, close_when_done));
        Ok(engine)
    }

    fn has_replay(&self) -> bool {
        self.record.is_some() || self.draw.replay.is_some()
    }

    /// The town is a first impression, on any machine. A scene of the user's own is there to be inspected.
    fn chosen_scale(&self) -> RenderScale {
        self.scale.unwrap_or(match self.draw.scene.scene {
            None => RenderScale::Auto,
            Some(_) => RenderScale::Fixed(1.0),
        })
    }

    fn window_options(&self) -> WindowOptions {
        let title = match self
            .draw
            .scene
            .scene
            .as_ref()
            .and_then(|path| path.file_name())
        {
            Some(name) => format!("{} - Veduta", printable(&name.to_string_lossy())),
            None => "Veduta".to_owned(),
        };
        // A time too long for a `Duration` is as good as none.
        let quit_after = self
            .quit_after
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        WindowOptions {
            title,
            size: self.draw.size,
            presenter: self.presenter,
            scale: self.chosen_scale(),
            quit_after,
            shows_hints: self.draw.replay.is_none(),
            opens_dropped_files: !self.has_replay(),
        }
    }
}

fn users_controls_file() -> Option<PathBuf> {
    let path = dirs::config_dir()?.join("veduta/controls.toml");
    path.exists().then_some(path)
}

fn close_when_done(replay: Option<Res<Replay>>, mut exit: MessageWriter<AppExit>) {
    let has_replay_ended = replay.is_some_and(|replay| replay.is_paused());
    if has_replay_ended || interrupt::window_must_close() {
        exit.write(AppExit::Success);
    }
}

/// Standard output is then kept for the report.
#[derive(Resource)]
struct WantsJson(bool);

fn print_notices(wants_json: Res<WantsJson>, mut notices: MessageReader<Notice>) {
    for notice in notices.read() {
        match notice {
            Notice::Report(text) if !wants_json.0 => {
                // A closed pipe is no reason to close the window.
                let _ = terminal::print(format!("{text}\n"));
            }
            Notice::Report(text) | Notice::Warning(text) => terminal::say(text),
            Notice::Status(text) => terminal::say(printable(text)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Args, FromArgMatches};

    #[test]
    fn only_the_town_scales_itself_unasked() {
        let scale_of = |line: &str| {
            let command = Window::augment_args(clap::Command::new("veduta"));
            let matches = command.get_matches_from(line.split(' '));
            Window::from_arg_matches(&matches).unwrap().chosen_scale()
        };
        assert_eq!(scale_of("veduta"), RenderScale::Auto);
        assert_eq!(scale_of("veduta --scale 1"), RenderScale::Fixed(1.0));
        assert_eq!(scale_of("veduta room.toml"), RenderScale::Fixed(1.0));
        assert_eq!(scale_of("veduta room.toml --scale auto"), RenderScale::Auto);
    }
}
