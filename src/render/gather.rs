//! Keeping the renderer's stage in step with the world. Entities that have not changed are not visited.

use super::Shots;
use crate::raster::{InstanceId, LightSource, Stage};
use crate::world::{Headlight, Hidden, Light, Material, Mesh, Moved, for_each_changed, looking_at};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_transform::components::GlobalTransform;
use glam::{Affine3A, Vec3};
use std::sync::Arc;

/// Where the light of a world with no light of its own comes from: the side that it is framed from.
const DEFAULT_LIGHT_FROM: Vec3 = Vec3::new(0.5, 1.0, 0.8);

#[derive(Resource, Default)]
pub(crate) struct Staged {
    pub stage: Stage,
    /// By entity index.
    instances: Vec<Option<(Entity, InstanceId)>>,
    /// By instance.
    owners: Vec<Entity>,
    /// Entities that have gained or lost something that decides whether they are drawn, in the order of events.
    touched: Vec<Entity>,
}

impl Staged {
    /// Every drawn entity.
    pub fn entities(&self) -> impl Iterator<Item = (Entity, InstanceId)> {
        self.instances.iter().flatten().copied()
    }

    pub fn entity_of(&self, id: InstanceId) -> Entity {
        self.owners[id.0 as usize]
    }

    fn instance_of(&self, entity: Entity) -> Option<InstanceId> {
        self.instances
            .get(entity.index_u32() as usize)?
            .filter(|(owner, _)| *owner == entity)
            .map(|(_, id)| id)
    }
}

pub(super) fn watch_meshes(world: &mut World) {
    fn touch(mut world: DeferredWorld, context: HookContext) {
        if let Some(mut staged) = world.get_resource_mut::<Staged>() {
            staged.touched.push(context.entity);
        }
    }
    world
        .register_component_hooks::<Mesh>()
        .on_add(touch)
        .on_remove(touch);
    world
        .register_component_hooks::<Hidden>()
        .on_add(touch)
        .on_remove(touch);
}

pub(super) fn gather_meshes(
    mut staged: ResMut<Staged>,
    mut moved: ResMut<Moved>,
    drawn: Query<(&Mesh, &Material, &GlobalTransform), Without<Hidden>>,
    meshes: Query<(Entity, Ref<Mesh>)>,
    materials: Query<(Entity, Ref<Material>)>,
) {
    for entity in moved.drain() {
        if let Some((id, (_, _, global))) = staged
            .instance_of(entity)
            .and_then(|id| Some((id, drawn.get(entity).ok()?)))
        {
            staged.stage.set_transform(id, global.affine());
        }
    }
    let mut restyle = |entity: Entity| {
        if let Some((id, (mesh, material, _))) = staged
            .instance_of(entity)
            .and_then(|id| Some((id, drawn.get(entity).ok()?)))
        {
            staged
                .stage
                .set_look(id, Arc::clone(&mesh.0), Arc::clone(&material.0));
        }
    };
    for_each_changed(&meshes, &mut restyle);
    for_each_changed(&materials, &mut restyle);

    let Staged {
        stage,
        instances,
        owners,
        touched,
    } = &mut *staged;
    for entity in touched.drain(..) {
        let index = entity.index_u32() as usize;
        instances.resize(instances.len().max(index + 1), None);
        if let Some((_, id)) = instances[index].take_if(|(owner, _)| !drawn.contains(*owner)) {
            stage.remove(id);
        }
        if let (None, Ok((mesh, material, global))) = (instances[index], drawn.get(entity)) {
            let id = stage.insert(
                Arc::clone(&mesh.0),
                Arc::clone(&material.0),
                global.affine(),
            );
            instances[index] = Some((entity, id));
            owners.resize(owners.len().max(id.0 as usize + 1), entity);
            owners[id.0 as usize] = entity;
        }
    }
    stage.bounds();
}

pub(super) fn gather_lights(
    mut staged: ResMut<Staged>,
    lights: Query<(&Light, &GlobalTransform, Has<Headlight>)>,
    shots: Res<Shots>,
) {
    let list = &mut staged.stage.lights;
    list.clear();
    let viewer = shots
        .list
        .first()
        .map(|shot| Affine3A::from_quat(looking_at(Vec3::ZERO, shot.view.forward().as_vec3())));
    list.extend(lights.iter().map(|(light, global, is_headlight)| {
        (
            light.0,
            viewer.filter(|_| is_headlight).unwrap_or(global.affine()),
        )
    }));
    // Light is summed in this order, and sums round. Sorting makes it the same however the entities came to be.
    list.sort_unstable_by_key(|(light, pose)| {
        (
            light.kind as u8,
            pose.to_cols_array().map(f32::to_bits),
            light.intensity.to_bits(),
        )
    });
    if list.is_empty() {
        list.push((
            LightSource {
                intensity: 0.8,
                ..LightSource::default()
            },
            Affine3A::from_quat(looking_at(DEFAULT_LIGHT_FROM, Vec3::ZERO)),
        ));
    }
}
