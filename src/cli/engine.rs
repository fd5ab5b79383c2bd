//! An engine set up as the flags say. Every command that draws goes through here, so all run one schedule.

use super::exports::{Exports, export_profile};
use super::failure::{Failure, Outcome, list_problems};
use super::options::DrawOptions;
use super::progress::Progress;
use super::terminal;
use crate::app::{Error, VedutaApp, VedutaPlugin};
use crate::control::{Replay, STEP};
use crate::files::nearest_name;
use crate::profile::AfterProfiling;
use crate::raster::{Frame, Renderer};
use crate::render::{Drawing, Framebuffer, LightCache, Pipeline, Shots};
use crate::scene::{self, CustomComponents, SceneFile};
use crate::view::Preset;
use crate::world::{Camera, ChosenCamera, Notice, SceneTime};
use bevy_app::{App, Main};
use bevy_ecs::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

pub(super) struct Engine {
    pub app: App,
    /// The moment of `--time`.
    start_seconds: f64,
}

impl Engine {
    pub fn start(options: &DrawOptions, mut file: SceneFile) -> Outcome<Self> {
        // Whatever can fail quickly does so before the scene is loaded.
        let frame = Frame::new(options.size).map_err(Failure::because)?;
        let mut renderer =
            Renderer::new(options.threads, options.simd).map_err(Failure::because)?;
        let replay = match &options.replay {
            Some(path) => Some(Replay::load(path)?),
            None => None,
        };
        let exports = Exports::create(options, renderer.threads())?;
        if options.trace.is_some() {
            renderer.keep_spans();
        }

        renderer.baker.on_progress = Some(Progress::baking_callback());

        let mut app = App::new();
        // Given a renderer first, the plugin does not start the threads of a default one.
        app.insert_resource(Pipeline(renderer))
            .add_plugins(VedutaPlugin)
            .insert_resource(Framebuffer(frame))
            .insert_resource(exports)
            .insert_resource(CustomComponents::ignoring(&options.scene.keys))
            .add_systems(Main, export_profile.in_set(AfterProfiling));

        if let Some(cache) = users_light_cache().filter(|_| !options.no_cache) {
            app.insert_resource(cache);
        }

        file.is_in_studio |= options.studio;
        let scene = scene::install(app.world_mut(), file, Some(Progress::loading_callback()))?;
        if !scene.warnings.is_empty() {
            terminal::say(list_problems(&scene.warnings));
        }
        if options.studio && scene.model.is_none() {
            terminal::say("warning: --studio is for a model; a scene file keeps its own look");
        }
        if let Some(name) = &options.camera {
            let camera = find_camera(app.world_mut(), name)?;
            app.insert_resource(camera);
        }

        let mut engine = Self {
            app,
            start_seconds: options.time,
        };
        engine.start_clock(replay);
        Ok(engine)
    }

    fn start_clock(&mut self, replay: Option<Replay>) {
        // The scene is framed and measured at time zero, so that no moment depends on which was drawn first.
        self.app.insert_resource(SceneTime::held_at(0.0));
        self.without_drawing(|app| app.tick(Duration::ZERO));

        if let Some(mut replay) = replay {
            replay.start_seconds = self.start_seconds;
            // From here on, the replay's steps move the scene's time.
            self.app
                .insert_resource(SceneTime::held_at(self.start_seconds));
            self.app.insert_resource(replay);
        } else {
            self.app
                .insert_resource(SceneTime::starting_at(self.start_seconds));
        }
    }

    pub fn world(&self) -> &World {
        self.app.world()
    }

    pub fn frame(&self) -> &Frame {
        self.world().resource::<Framebuffer>()
    }

    /// How long the replay is, if there is one.
    pub fn replay_seconds(&self) -> Option<f64> {
        self.world().get_resource::<Replay>().map(Replay::seconds)
    }

    /// Moves on to `seconds` after `--time`. A replay cannot go back.
    pub fn seek(&mut self, seconds: f64) {
        let Some(mut replay) = self.replay() else {
            self.app
                .insert_resource(SceneTime::held_at(self.start_seconds + seconds));
            return;
        };
        replay.pause_after(seconds);
        self.without_drawing(|app| {
            while !app.world().resource::<Replay>().is_paused() {
                app.tick(STEP);
                say_warnings(app);
            }
        });
    }

    /// Draws the current moment.
    pub fn draw(&mut self) -> Outcome {
        self.draw_after(Duration::ZERO)
    }

    /// Draws the moment of `--time`, or the one at which the replay ends.
    pub fn draw_still(&mut self) -> Outcome {
        self.seek(self.replay_seconds().unwrap_or(0.0));
        self.draw()
    }

    /// Like a seek and a draw, but a replay's last step is taken in the drawn frame, so that it is profiled.
    pub fn step_to(&mut self, seconds: f64) -> Outcome {
        if self.replay_seconds().is_none() {
            self.seek(seconds);
            return self.draw();
        }
        self.seek((seconds - STEP.as_secs_f64()).max(0.0));
        let mut replay = self.app.world_mut().resource_mut::<Replay>();
        replay.pause_after(seconds);
        if replay.is_paused() {
            self.draw()
        } else {
            self.draw_after(STEP)
        }
    }

    /// Runs ticks that are left out of the trace and the CSV file.
    pub fn without_exporting(&mut self, ticks: impl FnOnce(&mut App)) {
        self.app.world_mut().resource_mut::<Exports>().is_paused = true;
        ticks(&mut self.app);
        self.app.world_mut().resource_mut::<Exports>().is_paused = false;
    }

    /// Completes the trace and the CSV file.
    pub fn finish(mut self) -> Outcome {
        let exports: Exports = self.app.world_mut().remove_resource().unwrap_or_default();
        // The process is about to end, and the system frees a million entities faster than their destructors do.
        std::mem::forget(self.app);
        exports.finish()
    }

    /// Runs ticks that draw nothing and are not exported.
    fn without_drawing(&mut self, ticks: impl FnOnce(&mut App)) {
        self.app.world_mut().resource_mut::<Drawing>().0 = false;
        self.without_exporting(ticks);
        self.app.world_mut().resource_mut::<Drawing>().0 = true;
    }

    fn draw_after(&mut self, time: Duration) -> Outcome {
        self.app.tick(time);
        self.say_warnings();
        match self.world().resource::<Shots>().error {
            Some(error) => Err(Failure::because(Error::View(error))),
            None => Ok(()),
        }
    }

    /// A window shows them as they come.
    pub fn say_warnings(&mut self) {
        say_warnings(&mut self.app);
    }

    fn replay(&mut self) -> Option<Mut<'_, Replay>> {
        self.app.world_mut().get_resource_mut()
    }
}

/// `XDG_CACHE_HOME` counts on every system, so that a test or a server can move it.
fn users_light_cache() -> Option<LightCache> {
    let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let folder = chosen
        .filter(|path| path.is_absolute())
        .or_else(dirs::cache_dir)?;
    Some(LightCache::new(folder.join("veduta").join("light")))
}

/// The scene's first camera of this name, or else the preset.
fn find_camera(world: &mut World, wanted: &str) -> Outcome<ChosenCamera> {
    let mut query = world.query::<(Entity, &Camera, &Name)>();
    let mut cameras: Vec<_> = query.iter(world).collect();
    cameras.sort_unstable_by_key(|&(entity, camera, _)| (camera.order, entity));

    let mut other_names = Vec::new();
    for (entity, _, name) in cameras {
        if name.as_str() == wanted {
            return Ok(ChosenCamera::Entity(entity));
        }
        other_names.push(name.as_str());
    }
    for (preset, name) in Preset::NAMED {
        if name == wanted {
            return Ok(ChosenCamera::Lens(preset.into()));
        }
        other_names.push(name);
    }
    let suggestion = match nearest_name(wanted, other_names.iter().copied()) {
        Some(suggestion) => suggestion + " ",
        None => String::new(),
    };
    Err(Failure::because(format_args!(
        "there is no camera or preset named `{wanted}`; {suggestion}the choices are: {}",
        other_names.join(", ")
    )))
}

/// Notices last for two ticks.
fn say_warnings(app: &mut App) {
    for notice in app.world_mut().resource_mut::<Messages<Notice>>().drain() {
        if let Notice::Warning(text) = notice {
            terminal::say(text);
        }
    }
}
