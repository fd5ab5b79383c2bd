//! Every file format → one scene description → entities.

mod assets;
mod custom;
mod description;
mod gltf;
mod limits;
mod load;
mod lookup;
mod obj;
mod pictures;
mod polygons;
mod reload;
mod spawn;
mod toml;
mod x3d;

pub(crate) use self::toml::schema;
pub(crate) use assets::{Assets, Progress};
pub(crate) use custom::CustomComponents;
pub use load::SceneFile;
pub(crate) use load::{LoadedScene, load};
pub(crate) use pictures::read_picture;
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
