//! Spawning a model or a prefab under an entity of the program's.

use super::model::{Lighting, spawn_model};
use super::nodes::spawn_description;
use super::shift::Shift;
use super::spawner::{Inherited, Spawner};
use crate::control::Intangible;
use crate::import::ModelInstance;
use crate::scene::description::Description;
use bevy_ecs::prelude::*;
use glam::DVec3;
use std::path::Path;

/// The light groups of what a program spawns are numbered on from here, beyond any scene's.
#[derive(Resource)]
struct LastLightGroup(u32);

const FIRST_LIGHT_GROUP: u32 = 1 << 30;

pub(in crate::scene) enum Contents<'a> {
    /// The parent itself plays its clips.
    Model(ModelInstance),
    Entities(&'a Description),
}

/// `start` is the moment of the scene from which its clips count.
pub(in crate::scene) fn spawn_part(
    world: &mut World,
    parent: Entity,
    contents: Contents<'_>,
    file: &Path,
    start: f64,
) {
    let shift = Shift {
        point: DVec3::ZERO,
        is_surveyed: false,
    };
    let mut above = Inherited::root(shift).under(parent, shift).nested();
    above.is_solid = world.get::<Intangible>(parent).is_none();
    let light_groups = world
        .get_resource_or_insert_with(|| LastLightGroup(FIRST_LIGHT_GROUP))
        .0;

    let mut spawner = Spawner::new(world, file);
    spawner.start = start;
    spawner.light_groups = light_groups;
    match contents {
        Contents::Model(instance) => {
            spawn_model(&mut spawner, &instance, None, above, Lighting::WholeScene)
        }
        Contents::Entities(description) => spawn_description(&mut spawner, description, above),
    }
    let last = LastLightGroup(spawner.light_groups);
    world.insert_resource(last);
}
