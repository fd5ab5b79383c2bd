//! Scene files → one description → entities, and again whenever a file changes.

mod custom;
mod description;
mod file;
mod install;
mod load;
mod members;
mod models;
mod playback;
mod reload;
mod spawn;
mod studio;
mod toml;
mod watch;

pub(crate) use self::toml::schema;
pub(crate) use custom::CustomComponents;
pub use file::SceneFile;
pub(crate) use install::{CurrentScene, ReloadError, install};
pub(crate) use load::{LoadedScene, load};
pub(crate) use models::Library;
pub use models::{Model, ModelFailed, ModelReady};
#[cfg(feature = "window")]
pub(crate) use reload::{Loading, open_dropped_file};

use crate::control::any_action_pressed;
use crate::world::VedutaSystems;
use bevy_app::{App, First, FixedPostUpdate, Plugin, PostUpdate, PreUpdate};
use bevy_ecs::prelude::*;

pub(crate) struct ScenePlugin;

impl Plugin for ScenePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<CustomComponents>()
            .init_resource::<ReloadError>()
            .init_resource::<Library>()
            .init_resource::<reload::Loading>()
            .add_systems(First, reload::reload_scene);
        let spawn = models::spawn_models.run_if(models::has_models);
        app.add_systems(PostUpdate, spawn.before(VedutaSystems::Animate));
        let spawn = models::spawn_models.run_if(models::has_models);
        app.add_systems(FixedPostUpdate, spawn.run_if(models::is_in_lockstep));
        let keys = playback::follow_playback_keys.run_if(any_action_pressed);
        app.add_systems(PreUpdate, keys.after(VedutaSystems::Input));
    }
}
