//! Every file format → one scene description → entities.

mod convert;
mod custom;
pub(crate) mod description;
pub(crate) mod load;
mod reload;
mod size;
mod spawn;
mod toml;

pub(crate) use self::toml::schema;
pub(crate) use crate::import::assets::{Assets, Progress};
pub(crate) use crate::import::pictures::read_picture;
pub(crate) use custom::CustomComponents;
pub use load::SceneFile;
pub(crate) use load::{LoadedScene, load};
pub(crate) use reload::{CurrentScene, ReloadError, install};

use bevy_app::{App, First, Plugin};

pub(crate) struct ScenePlugin;

impl Plugin for ScenePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<CustomComponents>()
            .init_resource::<ReloadError>()
            .add_systems(First, reload::reload_scene);
    }
}
