//! The renderer's stage as a resource, with the map between its instances and the world's entities.

use crate::stage::{InstanceId, Stage};
use crate::world::{Material, Mesh};
use bevy_ecs::prelude::*;
use glam::Affine3A;
use std::sync::Arc;

#[derive(Resource, Default)]
pub(crate) struct Staged {
    pub stage: Stage,
    /// By entity index. Bevy uses an index again after a despawn, so each link names its entity in full.
    links: Vec<Option<Link>>,
    /// By instance.
    owners: Vec<Entity>,
    /// Entities that have gained or lost something that decides whether they are drawn, in the order of events.
    pub(super) touched: Vec<Entity>,
}

#[derive(Clone, Copy)]
struct Link {
    entity: Entity,
    instance: InstanceId,
}

impl Staged {
    /// Every drawn entity.
    pub fn entities(&self) -> impl Iterator<Item = (Entity, InstanceId)> {
        self.links
            .iter()
            .flatten()
            .map(|link| (link.entity, link.instance))
    }

    pub fn entity_of(&self, instance: InstanceId) -> Entity {
        self.owners[instance.0 as usize]
    }

    pub(super) fn instance_of(&self, entity: Entity) -> Option<InstanceId> {
        let link = self.link_at(entity)?;
        (link.entity == entity).then_some(link.instance)
    }

    /// The staged entity that has this one's index: itself, or one from before or after its time.
    pub(super) fn occupant(&self, entity: Entity) -> Option<Entity> {
        self.link_at(entity).map(|link| link.entity)
    }

    /// The entity's index must have no occupant.
    pub(super) fn insert(
        &mut self,
        entity: Entity,
        mesh: &Mesh,
        material: &Material,
        world_from_model: Affine3A,
    ) {
        let instance = self.stage.insert(
            Arc::clone(&mesh.0),
            Arc::clone(&material.0),
            mesh.world_from_geometry(world_from_model),
        );

        let entity_index = entity.index_u32() as usize;
        if self.links.len() <= entity_index {
            self.links.resize(entity_index + 1, None);
        }
        self.links[entity_index] = Some(Link { entity, instance });

        let instance_index = instance.0 as usize;
        if self.owners.len() <= instance_index {
            self.owners.resize(instance_index + 1, entity);
        }
        self.owners[instance_index] = entity;
    }

    pub(super) fn remove(&mut self, entity: Entity) {
        if let Some(instance) = self.instance_of(entity) {
            self.stage.remove(instance);
            self.links[entity.index_u32() as usize] = None;
        }
    }

    fn link_at(&self, entity: Entity) -> Option<Link> {
        *self.links.get(entity.index_u32() as usize)?
    }
}
