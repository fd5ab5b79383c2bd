//! Putting a scene into the world, in place of the one before.

use super::custom::CustomComponents;
use super::file::SceneFile;
use super::load::{LoadedScene, load};
use super::members::Members;
use super::spawn::spawn_scene;
use super::watch::Watcher;
use crate::control::reset_view;
use crate::files::LoadError;
use crate::import::{Assets, Model, Progress, Size};
use crate::render::{RenderSettings, stage_new_scene};
use crate::world::Timeline;
use bevy_ecs::prelude::*;
use std::sync::Arc;

/// The scene that is in the world.
#[derive(Resource, Default)]
pub(crate) struct CurrentScene {
    /// `None` until the first has been loaded.
    pub file: Option<SceneFile>,
    /// If the file is a model.
    pub(super) model: Option<Arc<Model>>,
    members: Members,
    pub size: Size,
    pub(super) watcher: Option<Watcher>,
}

/// Why the latest save could not be loaded. The last good scene stays.
#[derive(Resource, Default)]
#[cfg_attr(
    not(feature = "window"),
    expect(dead_code, reason = "only a window shows it")
)]
pub(crate) struct ReloadError(pub Option<LoadError>);

/// Loads a scene and starts it afresh. On an error the world is left as it was.
pub(crate) fn install(
    world: &mut World,
    file: SceneFile,
    progress: Option<Progress>,
) -> Result<LoadedScene, LoadError> {
    let custom = world.resource::<CustomComponents>().clone();
    let mut assets = Assets::default();
    assets.progress = progress;
    let scene = load(&file, &custom, &mut assets)?;
    // Reloads happen in the background, and report no progress.
    assets.progress = None;

    reset_view(world);
    replace_scene(world, &scene, &file);
    let watcher = if file.watched {
        Some(Watcher::start(file, custom, assets))
    } else {
        None
    };
    world.resource_mut::<CurrentScene>().watcher = watcher;
    Ok(scene)
}

/// Swaps the entities and the settings. The watcher carries on.
pub(super) fn replace_scene(world: &mut World, scene: &LoadedScene, file: &SceneFile) {
    let mut current = world.remove_resource::<CurrentScene>().unwrap_or_default();
    let is_same_file = current
        .file
        .as_ref()
        .is_some_and(|old| old.path == file.path);
    let orphans = current.members.despawn(world);
    world.resource_mut::<Timeline>().is_spawning_scene = true;
    let roots = stage_new_scene(world, |world| {
        spawn_scene(world, &scene.description, &file.path)
    });
    world.resource_mut::<Timeline>().is_spawning_scene = false;
    current.members = Members::under(world, &roots);
    current.members.adopt(world, orphans, is_same_file);
    current.file = Some(file.clone());
    current.model.clone_from(&scene.model);
    current.size = scene.description.size;
    world.insert_resource(current);
    world.insert_resource(RenderSettings(scene.settings.clone()));
    world.insert_resource(ReloadError(None));
}
