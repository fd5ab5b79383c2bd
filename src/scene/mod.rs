//! Scene files → one description → entities, and again whenever a file changes.

mod custom;
mod description;
mod file;
mod install;
mod load;
mod members;
mod reload;
mod spawn;
mod toml;
mod watch;

pub(crate) use self::toml::schema;
pub(crate) use custom::CustomComponents;
pub use file::SceneFile;
pub(crate) use install::{CurrentScene, ReloadError, install};
pub(crate) use load::{LoadedScene, load};

use bevy_app::{App, First, Plugin};

pub(crate) struct ScenePlugin;

impl Plugin for ScenePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<CustomComponents>()
            .init_resource::<ReloadError>()
            .add_systems(First, reload::reload_scene);
    }
}
