//! The system that takes what the watcher has loaded into the world.

use super::install::{CurrentScene, ReloadError, replace_scene};
use super::load::LoadedScene;
use crate::world::{Camera, ChosenCamera, Notice};
use bevy_ecs::prelude::*;

pub(super) fn reload_scene(world: &mut World) {
    let current = world.get_resource::<CurrentScene>();
    let Some(watcher) = current.and_then(|scene| scene.watcher.as_ref()) else {
        return;
    };
    match watcher.take_load() {
        None => {}
        Some(Ok(scene)) => swap_in(world, &scene),
        Some(Err(error)) => {
            world.write_message(Notice::Warning(error.to_string()));
            world.insert_resource(ReloadError(Some(error)));
        }
    }
}

fn swap_in(world: &mut World, scene: &LoadedScene) {
    // Every entity is new afterwards, so the viewer's camera is found again by its name.
    let camera_name = chosen_camera_name(world);
    replace_scene(world, scene, true);
    if let Some(name) = camera_name
        && let Some(camera) = camera_named(world, &name)
    {
        world.insert_resource(ChosenCamera::Entity(camera));
    }
    for warning in &scene.warnings {
        world.write_message(Notice::Warning(warning.to_string()));
    }
    world.write_message(Notice::Status("reloaded the scene".to_owned()));
}

fn chosen_camera_name(world: &World) -> Option<Name> {
    match *world.resource::<ChosenCamera>() {
        ChosenCamera::Entity(camera) => world.get::<Name>(camera).cloned(),
        _ => None,
    }
}

fn camera_named(world: &mut World, wanted: &Name) -> Option<Entity> {
    let mut cameras = world.query_filtered::<(Entity, &Name), With<Camera>>();
    let (camera, _) = cameras.iter(world).find(|(_, name)| *name == wanted)?;
    Some(camera)
}
