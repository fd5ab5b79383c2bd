//! The plugin that makes a Bevy `App` an engine, and the few methods that drive it.

use crate::control::ControlPlugin;
use crate::files::{LoadError, Problem};
use crate::profile::ProfilePlugin;
use crate::raster::FrameSizeError;
use crate::render::{Framebuffer, RenderPlugin, Shots};
use crate::scene::{self, CustomComponents, SceneFile, ScenePlugin};
use crate::view::ViewError;
use crate::world::WorldPlugin;
use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_time::{Real, Time, TimePlugin, TimeUpdateStrategy, Virtual};
use image::RgbaImage;
use serde::de::DeserializeOwned;
use std::time::Duration;

/// The whole engine, short of a window. Add it before spawning any mesh.
#[derive(Clone, Copy, Debug, Default)]
pub struct VedutaPlugin;

impl Plugin for VedutaPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<TimePlugin>() {
            app.add_plugins(TimePlugin);
        }
        app.add_plugins((
            WorldPlugin,
            ProfilePlugin,
            RenderPlugin,
            ControlPlugin,
            ScenePlugin,
        ));
    }
}

/// Why the engine could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is wrong.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The picture's size is.
    #[error(transparent)]
    Size(#[from] FrameSizeError),
    /// A camera is degenerate.
    #[error("a camera cannot be drawn: {0}")]
    View(#[from] ViewError),
    /// No window could be opened, or shown in.
    #[cfg(feature = "window")]
    #[error(transparent)]
    Window(#[from] crate::window::WindowError),
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for bevy_app::App {}
}

/// What an `App` can do as an engine. Each method adds the [`VedutaPlugin`] if it is not there yet.
pub trait VedutaApp: sealed::Sealed {
    /// Loads a scene file or a model in place of the one loaded before, and returns its warnings.
    /// Entities that you spawned yourself stay. On an error, nothing changes.
    fn load_scene(&mut self, file: impl Into<SceneFile>) -> Result<Vec<Problem>, LoadError>;

    /// Lets the entities of scene files that are loaded from now on have a `key` whose value is a `T`.
    fn register_scene_component<T: Component + Clone + DeserializeOwned>(
        &mut self,
        key: &str,
    ) -> &mut Self;

    /// Runs one tick in which exactly `time` passes, whatever the clock on the wall says.
    fn tick(&mut self, time: Duration);

    /// Runs one tick in which no time passes, and returns its picture.
    fn render_image(&mut self, width: u32, height: u32) -> Result<RgbaImage, Error>;

    /// Opens a window and runs ticks until it is closed or an `AppExit` message is written.
    /// Call it from the main thread, and once in a process.
    #[cfg(feature = "window")]
    fn run_in_window(&mut self, options: crate::window::WindowOptions) -> Result<(), Error>;
}

/// The app, with the engine in it.
pub(crate) fn engine(app: &mut App) -> &mut App {
    if app.is_plugin_added::<VedutaPlugin>() {
        app
    } else {
        app.add_plugins(VedutaPlugin)
    }
}

impl VedutaApp for App {
    fn load_scene(&mut self, file: impl Into<SceneFile>) -> Result<Vec<Problem>, LoadError> {
        scene::install(engine(self).world_mut(), file.into(), None).map(|scene| scene.warnings)
    }

    fn register_scene_component<T: Component + Clone + DeserializeOwned>(
        &mut self,
        key: &str,
    ) -> &mut Self {
        engine(self)
            .world_mut()
            .resource_mut::<CustomComponents>()
            .register::<T>(key);
        self
    }

    fn tick(&mut self, time: Duration) {
        let world = engine(self).world_mut();
        let strategy = std::mem::replace(
            &mut *world.resource_mut(),
            TimeUpdateStrategy::ManualDuration(time),
        );
        // Bevy's clock spends its first update learning when it began, and cuts a long tick short.
        let mut real = world.resource_mut::<Time<Real>>();
        if real.last_update().is_none() {
            real.update_with_duration(Duration::ZERO);
        }
        let mut clock = world.resource_mut::<Time<Virtual>>();
        let longest = clock.max_delta();
        clock.set_max_delta(longest.max(time));
        self.update();
        self.world_mut()
            .resource_mut::<Time<Virtual>>()
            .set_max_delta(longest);
        *self.world_mut().resource_mut() = strategy;
    }

    fn render_image(&mut self, width: u32, height: u32) -> Result<RgbaImage, Error> {
        engine(self)
            .world_mut()
            .resource_mut::<Framebuffer>()
            .resize([width, height].into())?;
        self.tick(Duration::ZERO);
        self.world().resource::<Shots>().error.map_or(Ok(()), Err)?;
        Ok(self.world().resource::<Framebuffer>().to_image())
    }

    #[cfg(feature = "window")]
    fn run_in_window(&mut self, options: crate::window::WindowOptions) -> Result<(), Error> {
        // This stands in for `App::run`, which would let plugins finish setting up.
        if engine(self).plugins_state() == bevy_app::PluginsState::Ready {
            self.finish();
            self.cleanup();
        }
        Ok(crate::window::run(self, options)?)
    }
}
