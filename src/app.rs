//! The plugin that makes a Bevy `App` an engine, and the few methods that drive it.

use crate::control::{Button, ControlPlugin, inject};
use crate::files::{LoadError, Problem};
use crate::hud::HudPlugin;
use crate::import::{CustomImporter, ModelImport};
use crate::profile::ProfilePlugin;
use crate::raster::{
    FrameSizeError, MeshError, PostEffect, SkyError, TextureError, UnsupportedSimd,
};
use crate::render::{Drawing, Framebuffer, PostEffects, RenderPlugin, SceneQuery, Shots};
use crate::scene::{self, CustomComponents, Library, SceneFile, ScenePlugin};
use crate::view::ViewError;
use crate::world::{UnknownClip, WorldPlugin};
use bevy_app::{App, AppLabel, Plugin, PluginsState, SubApp};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemState;
use bevy_input::{ButtonState, InputPlugin};
use bevy_time::{Real, Time, TimePlugin, TimeUpdateStrategy, Virtual};
use glam::UVec2;
use image::RgbaImage;
use serde::de::DeserializeOwned;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// The whole engine, short of a window.
#[derive(Clone, Copy, Debug, Default)]
pub struct VedutaPlugin;

impl Plugin for VedutaPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<TimePlugin>() {
            app.add_plugins(TimePlugin);
        }
        if !app.is_plugin_added::<InputPlugin>() {
            app.add_plugins(InputPlugin);
        }
        app.add_plugins((
            WorldPlugin,
            ProfilePlugin,
            RenderPlugin,
            HudPlugin,
            ControlPlugin,
            ScenePlugin,
        ));
    }
}

/// Why the engine could not do what was asked.
#[derive(thiserror::Error)]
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

/// An error that `main` returns is printed with `Debug`, so for every public error that is its message.
macro_rules! debug_as_display {
    ($($error:ty),*) => {$(
        impl fmt::Debug for $error {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_display!(Error, LoadError, FrameSizeError, UnknownClip, ViewError);
debug_as_display!(MeshError, SkyError, TextureError, UnsupportedSimd);
#[cfg(feature = "window")]
debug_as_display!(crate::window::WindowError);

/// No other crate can implement [`VedutaApp`], so methods can be added to it.
mod sealed {
    pub trait Sealed {}
    impl Sealed for bevy_app::App {}
}

/// What an `App` can do as an engine. Each method adds the [`VedutaPlugin`] if it is not there yet.
pub trait VedutaApp: sealed::Sealed {
    /// Loads a scene file or a model in place of the one loaded before, and returns its warnings.
    /// On an error, nothing changes.
    ///
    /// Entities that you spawned yourself stay. One whose parent was the old scene's moves to the new
    /// scene's entity of the same names from the root down; if there is none, it keeps its place in the world.
    fn load_scene(&mut self, file: impl Into<SceneFile>) -> Result<Vec<Problem>, LoadError>;

    /// Lets the entities of scene files that are loaded from now on have a `key` whose value is a `T`.
    fn register_scene_component<T: Component + Clone + DeserializeOwned>(
        &mut self,
        key: &str,
    ) -> &mut Self;

    /// Lets scenes and [`Model`](crate::Model)s that are loaded from now on use files with this extension.
    /// An error that `import` returns is reported with the file's name.
    ///
    /// ```
    /// # use veduta::{prelude::*, raster::Topology};
    /// App::new().register_importer("xyz", |file| {
    ///     let text = String::from_utf8(file.bytes()?)?;
    ///     let numbers = text.split_whitespace().map(str::parse).collect::<Result<Vec<f32>, _>>()?;
    ///     let points = numbers.chunks_exact(3).map(Vec3::from_slice).collect();
    ///     let cloud = MeshData::new(points, Vec::new()).with_topology(Topology::Points);
    ///     Ok(file.add("cloud", cloud, Surface::default())?)
    /// });
    /// ```
    fn register_importer(
        &mut self,
        extension: &'static str,
        import: impl Fn(&mut ModelImport<'_>) -> Result<(), Box<dyn std::error::Error>>
        + Send
        + Sync
        + 'static,
    ) -> &mut Self;

    /// Adds an effect after those before. It is a resource, so systems can change it, or remove it to turn it off.
    ///
    /// ```
    /// # use veduta::{prelude::*, raster::{LightPicture, PostEffect}};
    /// #[derive(Resource, Clone)]
    /// struct Tint(Vec3);
    ///
    /// impl PostEffect for Tint {
    ///     fn apply(&self, picture: &mut LightPicture) {
    ///         for light in picture.light_mut() {
    ///             *light *= self.0.extend(1.0);
    ///         }
    ///     }
    /// }
    /// App::new().add_post_effect(Tint(Vec3::new(1.0, 0.8, 0.6)));
    /// ```
    fn add_post_effect<E: PostEffect + Resource + Clone>(&mut self, effect: E) -> &mut Self;

    /// Runs one tick in which exactly `time` passes, whatever the clock on the wall says.
    ///
    /// As `App::run` does, the first tick waits until the plugins are ready, and finishes them. A plugin
    /// that is added later is only built.
    fn tick(&mut self, time: Duration);

    /// The same, but nothing is drawn or baked. The framebuffer keeps its picture, and rays still work.
    fn tick_without_drawing(&mut self, time: Duration);

    /// Holds a key, a mouse button or a gamepad button down from the next tick on, as a device would.
    fn press(&mut self, button: impl Into<Button>) -> &mut Self;

    /// Lets it go.
    fn release(&mut self, button: impl Into<Button>) -> &mut Self;

    /// Runs one tick in which no time passes, and returns its picture. It waits for models and for bounced light.
    fn render_image(&mut self, width: u32, height: u32) -> Result<RgbaImage, Error>;

    /// Asks about the scene as it was in the last tick.
    fn ask<T>(&mut self, question: impl FnOnce(&SceneQuery) -> T) -> T;

    /// Opens a window and runs ticks until it is closed or an `AppExit` message is written.
    /// Call it from the main thread, and once in a process.
    #[cfg(feature = "window")]
    fn run_in_window(&mut self, options: crate::window::WindowOptions) -> Result<(), Error>;
}

impl VedutaApp for App {
    fn load_scene(&mut self, file: impl Into<SceneFile>) -> Result<Vec<Problem>, LoadError> {
        ensure_plugin(self);
        let scene = scene::install(self.world_mut(), file.into(), None)?;
        Ok(scene.warnings)
    }

    fn register_scene_component<T: Component + Clone + DeserializeOwned>(
        &mut self,
        key: &str,
    ) -> &mut Self {
        ensure_plugin(self);
        let mut components = self.world_mut().resource_mut::<CustomComponents>();
        components.register::<T>(key);
        self
    }

    fn register_importer(
        &mut self,
        extension: &'static str,
        import: impl Fn(&mut ModelImport<'_>) -> Result<(), Box<dyn std::error::Error>>
        + Send
        + Sync
        + 'static,
    ) -> &mut Self {
        ensure_plugin(self);
        let importer = CustomImporter {
            extension: [extension.trim_start_matches('.')],
            import: Arc::new(import),
        };
        self.world_mut()
            .resource_mut::<CustomComponents>()
            .importers
            .push(importer);
        self
    }

    fn add_post_effect<E: PostEffect + Resource + Clone>(&mut self, effect: E) -> &mut Self {
        ensure_plugin(self);
        self.world_mut().resource_mut::<PostEffects>().add::<E>();
        self.insert_resource(effect)
    }

    fn tick_without_drawing(&mut self, time: Duration) {
        finish_plugins(self);
        self.insert_resource(Drawing(false)).tick(time);
        self.insert_resource(Drawing(true));
    }

    fn tick(&mut self, time: Duration) {
        finish_plugins(self);
        let usual = ClockSettings::override_for(self.world_mut(), time);
        self.update();
        usual.restore(self.world_mut());
    }

    fn press(&mut self, button: impl Into<Button>) -> &mut Self {
        ensure_plugin(self);
        inject(self.world_mut(), button.into(), ButtonState::Pressed);
        self
    }

    fn release(&mut self, button: impl Into<Button>) -> &mut Self {
        ensure_plugin(self);
        inject(self.world_mut(), button.into(), ButtonState::Released);
        self
    }

    fn render_image(&mut self, width: u32, height: u32) -> Result<RgbaImage, Error> {
        finish_plugins(self);
        let mut frame = self.world_mut().resource_mut::<Framebuffer>();
        frame.resize(UVec2::new(width, height))?;
        self.world_mut().resource_mut::<Library>().is_patient = true;
        self.tick(Duration::ZERO);
        self.world_mut().resource_mut::<Library>().is_patient = false;
        if let Some(error) = self.world().resource::<Shots>().error {
            return Err(error.into());
        }
        Ok(self.world().resource::<Framebuffer>().to_image())
    }

    fn ask<T>(&mut self, question: impl FnOnce(&SceneQuery) -> T) -> T {
        ensure_plugin(self);
        let mut state = SystemState::<SceneQuery>::new(self.world_mut());
        question(
            &state
                .get(self.world())
                .expect("the plugin has inserted its resources"),
        )
    }

    #[cfg(feature = "window")]
    fn run_in_window(&mut self, options: crate::window::WindowOptions) -> Result<(), Error> {
        finish_plugins(self);
        Ok(crate::window::run(self, options)?)
    }
}

fn ensure_plugin(app: &mut App) {
    if !app.is_plugin_added::<VedutaPlugin>() {
        app.add_plugins(VedutaPlugin);
    }
}

/// An empty sub-app that is never finished. Bevy refuses to add a plugin once every sub-app has been,
/// and a program may add one between two ticks.
#[derive(AppLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct OpenToPlugins;

/// Does what `App::run` would before the first update, unless it has been done.
fn finish_plugins(app: &mut App) {
    ensure_plugin(app);
    if app.get_sub_app(OpenToPlugins).is_some() {
        return;
    }
    while app.plugins_state() == PluginsState::Adding {
        std::thread::yield_now();
    }
    match app.plugins_state() {
        PluginsState::Ready => {
            app.finish();
            app.cleanup();
            app.insert_sub_app(OpenToPlugins, SubApp::new());
        }
        PluginsState::Finished => app.cleanup(),
        PluginsState::Adding | PluginsState::Cleaned => {}
    }
}

/// What an exact tick changes in Bevy's clock, as it was before.
struct ClockSettings {
    strategy: TimeUpdateStrategy,
    max_delta: Duration,
}

impl ClockSettings {
    /// Makes exactly `time` pass in the next update, and returns what to restore after it.
    fn override_for(world: &mut World, time: Duration) -> Self {
        let manual = TimeUpdateStrategy::ManualDuration(time);
        let strategy = std::mem::replace(&mut *world.resource_mut(), manual);

        // The real clock would spend its first update learning when it began.
        let mut real_clock = world.resource_mut::<Time<Real>>();
        if real_clock.last_update().is_none() {
            real_clock.update_with_duration(Duration::ZERO);
        }

        // The virtual clock would cut a long tick short.
        let mut virtual_clock = world.resource_mut::<Time<Virtual>>();
        let max_delta = virtual_clock.max_delta();
        virtual_clock.set_max_delta(max_delta.max(time));
        Self {
            strategy,
            max_delta,
        }
    }

    fn restore(self, world: &mut World) {
        world
            .resource_mut::<Time<Virtual>>()
            .set_max_delta(self.max_delta);
        *world.resource_mut() = self.strategy;
    }
}

/// A test has no desktop to drop a file from, so this starts where the window hands it over.
#[cfg(all(test, feature = "window"))]
mod tests {
    use super::*;
    use crate::render::RenderSettings;
    use crate::scene::{CurrentScene, Loading, open_dropped_file};
    use std::path::Path;

    fn drop_on(app: &mut App, path: &Path) {
        open_dropped_file(app.world_mut(), path);
        app.tick(Duration::ZERO);
        while !app.world().resource::<Loading>().0.is_empty() {
            app.tick(Duration::ZERO);
        }
    }

    #[test]
    fn a_dropped_sky_stays_for_the_next_model_and_a_broken_file_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, bytes: &[u8]| {
            std::fs::write(folder.path().join(name), bytes).unwrap();
            folder.path().join(name)
        };
        let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\n";
        let mut app = App::new();
        app.load_scene(SceneFile::new(write("a.obj", triangle.as_bytes())).watched())
            .unwrap();
        let state = |app: &App| {
            let has_sky = app.world().resource::<RenderSettings>().sky.is_some();
            (
                app.world().resource::<CurrentScene>().size.triangles,
                has_sky,
            )
        };

        drop_on(
            &mut app,
            &write("it's.hdr", b"#?RADIANCE\n\n-Y 1 +X 1\n\x80\x80\x80\x82"),
        );
        assert_eq!(state(&app), (1, true));
        drop_on(
            &mut app,
            &write("b.obj", format!("{triangle}f 2 4 3").as_bytes()),
        );
        assert_eq!(state(&app), (2, true));
        drop_on(&mut app, &write("c.glb", b"broken"));
        assert_eq!(state(&app), (2, true));
        drop_on(&mut app, &write("d.toml", b"[[entity]]\nmesh = 'cube'"));
        assert_eq!(state(&app), (12, false));
    }
}
