//! Making a scene that has just been loaded look as it would in a fresh engine.

use super::staged::Staged;
use super::studio::measure_outline;
use crate::world::{MeshEvents, SceneTime};
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleLabel;
use bevy_time::Time;

/// Poses the world, frames it and measures it. It is run with the scene's time at zero.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct MeasureAtStart;

#[derive(Resource, Default)]
pub(super) struct NewScene {
    /// The program's own meshes that were there before the first scene; `None` until that comes.
    earlier_meshes: Option<EntityHashSet>,
    is_unmeasured: bool,
}

/// Has `spawn` put a scene where the last one was in the order of meshes, and numbers them all from 1
/// again. So a reload changes neither ids, nor which of two coplanar faces is seen.
pub(crate) fn stage_new_scene<T>(world: &mut World, spawn: impl FnOnce(&mut World) -> T) -> T {
    let mut meshes = world.resource_mut::<Staged>().forget_numbers();
    meshes.append(&mut world.resource_mut::<MeshEvents>().0);

    let mut scene = world.resource_mut::<NewScene>();
    scene.is_unmeasured = true;
    let earlier_meshes = scene
        .earlier_meshes
        .get_or_insert_with(|| meshes.iter().copied().collect());
    let (earlier, later): (Vec<Entity>, Vec<Entity>) = meshes
        .into_iter()
        .partition(|entity| earlier_meshes.contains(entity));

    world.resource_mut::<MeshEvents>().0 = earlier;
    let spawned = spawn(world);
    world.resource_mut::<MeshEvents>().0.extend(later);
    let stage = &mut world.resource_mut::<Staged>().stage;
    stage.reset_first_bounds();
    stage.floor_shadow = None;
    spawned
}

/// A scene is framed as it is at time zero, so that no moment depends on which was drawn first.
pub(super) fn measure_new_scene(world: &mut World) {
    let is_unmeasured = std::mem::take(&mut world.resource_mut::<NewScene>().is_unmeasured);
    if !is_unmeasured {
        return;
    }
    measure_outline(world);
    let scene_time = *world.resource::<SceneTime>();
    if scene_time.seconds(world.resource::<Time>()) != 0.0 {
        world.insert_resource(SceneTime::held_at(0.0));
        world.run_schedule(MeasureAtStart);
        world.resource_mut::<Staged>().stage.commit();
        world.insert_resource(scene_time);
    }
}
