//! Keeping the renderer's stage in step with the world. Entities that have not changed are not visited.

use super::staged::Staged;
use crate::world::{
    Deformer, Material, Mesh, MeshEvents, Moved, Visibility, for_each_changed, is_disabled,
};
use bevy_ecs::archetype::Archetype;
use bevy_ecs::entity_disabling::DefaultQueryFilters;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::GlobalTransform;
use glam::Affine3A;

/// An entity whose material has been removed is drawn with the default one.
type Look = (&'static Mesh, Option<&'static Material>, Has<Deformer>);

/// What is read of the world. The system must be one that includes disabled entities.
#[derive(SystemParam)]
pub(super) struct MeshLookup<'w, 's> {
    looks: Query<'w, 's, Look>,
    transforms: Query<'w, 's, &'static GlobalTransform>,
    archetypes: Query<'w, 's, &'static Archetype>,
    filters: Option<Res<'w, DefaultQueryFilters>>,
}

/// What has happened in the world.
#[derive(SystemParam)]
pub(super) struct MeshChanges<'w, 's> {
    moved: ResMut<'w, Moved>,
    events: ResMut<'w, MeshEvents>,
    visibility: ResMut<'w, Visibility>,
    meshes: Query<'w, 's, (Entity, Ref<'static, Mesh>)>,
    materials: Query<'w, 's, (Entity, Ref<'static, Material>)>,
    removed_materials: RemovedComponents<'w, 's, Material>,
}

pub(super) fn gather_meshes(
    mut staged: ResMut<Staged>,
    mut changes: MeshChanges,
    world: MeshLookup,
) {
    let staged = &mut *staged;
    for entity in changes.moved.drain() {
        world.update_transform(staged, entity);
    }
    for_each_changed(&changes.meshes, |entity| world.update_look(staged, entity));
    for_each_changed(&changes.materials, |entity| {
        world.update_look(staged, entity)
    });
    for entity in changes.removed_materials.read() {
        world.update_look(staged, entity);
    }
    for entity in changes.events.0.drain(..) {
        staged.has_other_meshes = true;
        if world.archetypes.contains(entity) {
            staged.admit(entity);
            world.show_or_hide(staged, &changes.visibility, entity);
        } else {
            staged.forget(entity);
        }
    }
    while let Some(entity) = changes.visibility.next_change() {
        world.show_or_hide(staged, &changes.visibility, entity);
    }
    // Asking refits the bounding hierarchy, which collisions then read without a mutable borrow.
    staged.stage.bounds();
}

impl MeshLookup<'_, '_> {
    fn update_transform(&self, staged: &mut Staged, entity: Entity) {
        if let Some(instance) = staged.instance_of(entity)
            && let Ok((mesh, material, _)) = self.looks.get(entity)
            && let Ok(transform) = self.transforms.get(entity)
        {
            let (_, world_from_geometry) = mesh.drawn(material, transform.affine());
            staged.stage.set_transform(instance, world_from_geometry);
        }
    }

    fn update_look(&self, staged: &mut Staged, entity: Entity) {
        if let Some(instance) = staged.instance_of(entity)
            && let Ok((mesh, material, is_deformed)) = self.looks.get(entity)
        {
            let (geometry, _) = mesh.drawn(material, Affine3A::IDENTITY);
            let is_replaced = !staged.stage.instance(instance).geometry.is_same(geometry);
            staged.has_other_meshes |= is_replaced && !is_deformed;
            let surface = material.cloned().unwrap_or_default().0;
            staged
                .stage
                .set_shared_look(instance, geometry.clone(), surface);
        }
        // What is drawn may have a scale of its own.
        self.update_transform(staged, entity);
    }

    fn show_or_hide(&self, staged: &mut Staged, visibility: &Visibility, entity: Entity) {
        if let Ok((mesh, material, _)) = self.looks.get(entity)
            && let Ok(transform) = self.transforms.get(entity)
            && let Ok(archetype) = self.archetypes.get(entity)
            && !is_disabled(archetype, self.filters.as_deref())
            && !visibility.is_hidden(entity)
        {
            let material = material.cloned().unwrap_or_default();
            staged.show(entity, mesh, material, transform.affine());
        } else {
            staged.hide(entity);
        }
    }
}
