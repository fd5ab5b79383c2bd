//! Keeping the renderer's stage in step with the world. Entities that have not changed are not visited.

use super::staged::Staged;
use super::views::Shots;
use crate::asset::LightSource;
use crate::view::looking_at;
use crate::world::{Headlight, Hidden, Light, Material, Mesh, Moved, for_each_changed};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_transform::components::GlobalTransform;
use glam::{Affine3A, Vec3};
use std::sync::Arc;

/// Where the light of a world with no light of its own comes from: the side that it is framed from.
const DEFAULT_LIGHT_FROM: Vec3 = Vec3::new(0.5, 1.0, 0.8);
const DEFAULT_LIGHT_INTENSITY: f32 = 0.8;

/// The entities that belong on the stage.
type Drawn<'w, 's> =
    Query<'w, 's, (&'static Mesh, &'static Material, &'static GlobalTransform), Without<Hidden>>;

/// Has the world note each entity that gains or loses a [`Mesh`] or a [`Hidden`].
pub(super) fn watch_meshes(world: &mut World) {
    world
        .register_component_hooks::<Mesh>()
        .on_add(touch)
        .on_remove(touch);
    world
        .register_component_hooks::<Hidden>()
        .on_add(touch)
        .on_remove(touch);
}

fn touch(mut world: DeferredWorld, context: HookContext) {
    if let Some(mut staged) = world.get_resource_mut::<Staged>() {
        staged.touched.push(context.entity);
    }
}

pub(super) fn gather_meshes(
    mut staged: ResMut<Staged>,
    mut moved: ResMut<Moved>,
    drawn: Drawn,
    meshes: Query<(Entity, Ref<Mesh>)>,
    materials: Query<(Entity, Ref<Material>)>,
) {
    for entity in moved.drain() {
        update_transform(&mut staged, &drawn, entity);
    }
    for_each_changed(&meshes, |entity| {
        update_look(&mut staged, &drawn, entity);
        // A mesh may have a scale of its own.
        update_transform(&mut staged, &drawn, entity);
    });
    for_each_changed(&materials, |entity| {
        update_look(&mut staged, &drawn, entity)
    });
    for index in 0..staged.touched.len() {
        let entity = staged.touched[index];
        add_or_remove(&mut staged, &drawn, entity);
    }
    staged.touched.clear();
    // Asking refits the bounding hierarchy, which collisions then read without a mutable borrow.
    staged.stage.bounds();
}

fn update_transform(staged: &mut Staged, drawn: &Drawn, entity: Entity) {
    if let Some(instance) = staged.instance_of(entity)
        && let Ok((mesh, _, transform)) = drawn.get(entity)
    {
        let world_from_geometry = mesh.world_from_geometry(transform.affine());
        staged.stage.set_transform(instance, world_from_geometry);
    }
}

fn update_look(staged: &mut Staged, drawn: &Drawn, entity: Entity) {
    if let Some(instance) = staged.instance_of(entity)
        && let Ok((mesh, material, _)) = drawn.get(entity)
    {
        staged
            .stage
            .set_look(instance, Arc::clone(&mesh.0), Arc::clone(&material.0));
    }
}

fn add_or_remove(staged: &mut Staged, drawn: &Drawn, entity: Entity) {
    if let Some(occupant) = staged.occupant(entity) {
        if drawn.contains(occupant) {
            return;
        }
        staged.remove(occupant);
    }
    if let Ok((mesh, material, transform)) = drawn.get(entity) {
        staged.insert(entity, mesh, material, transform.affine());
    }
}

pub(super) fn gather_lights(
    mut staged: ResMut<Staged>,
    lights: Query<(&Light, &GlobalTransform, Has<Headlight>)>,
    shots: Res<Shots>,
) {
    let headlight_pose = shots
        .active_view()
        .map(|view| Affine3A::from_quat(looking_at(Vec3::ZERO, view.forward().as_vec3())));
    let gathered = &mut staged.stage.lights;
    gathered.clear();
    for (light, transform, is_headlight) in &lights {
        let pose = match headlight_pose {
            Some(pose) if is_headlight => pose,
            _ => transform.affine(),
        };
        gathered.push((light.0, pose));
    }
    // Light is summed in this order, and sums round. Sorting makes it the same however the entities came to be.
    gathered.sort_unstable_by_key(|(light, pose)| {
        let pose_bits = pose.to_cols_array().map(f32::to_bits);
        (light.kind as u8, pose_bits, light.intensity.to_bits())
    });
    if gathered.is_empty() {
        let light = LightSource {
            intensity: DEFAULT_LIGHT_INTENSITY,
            ..LightSource::default()
        };
        let pose = Affine3A::from_quat(looking_at(DEFAULT_LIGHT_FROM, Vec3::ZERO));
        gathered.push((light, pose));
    }
}
