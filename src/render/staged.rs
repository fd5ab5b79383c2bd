//! The renderer's stage as a resource, with the map between its instances and the world's entities.
//!
//! An entity gets a number with its first mesh, and keeps it while it is off the stage. That number
//! is its id in a frame, and settles which of two coplanar faces is seen.

use crate::stage::{InstanceId, Stage, next_number};
use crate::world::{Material, Mesh};
use bevy_ecs::prelude::*;
use glam::Affine3A;
use std::num::NonZeroU32;

#[derive(Resource, Default)]
pub(crate) struct Staged {
    pub stage: Stage,
    /// By entity index. Bevy uses an index again after a despawn, so each link names its entity in full.
    links: Vec<Option<Link>>,
    /// By instance.
    owners: Vec<Entity>,
    last_number: u32,
    /// Whether a mesh has been spawned, despawned or replaced in this tick.
    pub(super) has_other_meshes: bool,
}

#[derive(Clone, Copy)]
struct Link {
    entity: Entity,
    /// `None` while it waits for a new one.
    number: Option<NonZeroU32>,
    /// `None` while it is not drawn.
    instance: Option<InstanceId>,
}

impl Staged {
    /// Every drawn entity.
    pub fn entities(&self) -> impl Iterator<Item = (Entity, InstanceId)> {
        let links = self.links.iter().flatten();
        links.filter_map(|link| Some((link.entity, link.instance?)))
    }

    pub fn entity_of(&self, instance: InstanceId) -> Entity {
        self.owners[instance.0 as usize]
    }

    pub(super) fn instance_of(&self, entity: Entity) -> Option<InstanceId> {
        self.link_of(entity)?.instance
    }

    /// Gives a living entity the next number, unless it has one.
    pub(super) fn admit(&mut self, entity: Entity) {
        if self
            .link_of(entity)
            .is_some_and(|link| link.number.is_some())
        {
            return;
        }
        let index = index_of(entity);
        if self.links.len() <= index {
            self.links.resize(index + 1, None);
        }
        if let Some(occupant) = self.links[index] {
            self.hide(occupant.entity);
        }
        self.links[index] = Some(Link {
            entity,
            number: NonZeroU32::new(next_number(&mut self.last_number)),
            instance: None,
        });
    }

    pub(super) fn forget(&mut self, entity: Entity) {
        if self.link_of(entity).is_some() {
            self.hide(entity);
            self.links[index_of(entity)] = None;
        }
    }

    /// Returns the entities that had a number, in that order. They stay on the stage until they are
    /// admitted again or forgotten.
    pub(super) fn forget_numbers(&mut self) -> Vec<Entity> {
        self.last_number = 0;
        let links = self.links.iter_mut().flatten();
        let mut numbered: Vec<(NonZeroU32, Entity)> = links
            .filter_map(|link| Some((link.number.take()?, link.entity)))
            .collect();
        numbered.sort_unstable();
        numbered.into_iter().map(|(_, entity)| entity).collect()
    }

    /// Puts an admitted entity on the stage, unless it is there.
    pub(super) fn show(
        &mut self,
        entity: Entity,
        mesh: &Mesh,
        material: Material,
        world_from_model: Affine3A,
    ) {
        let Some(link) = self.link_of(entity) else {
            return;
        };
        let (Some(number), None) = (link.number, link.instance) else {
            return;
        };
        let (geometry, world_from_geometry) = mesh.drawn(Some(&material), world_from_model);
        let instance = self.stage.insert_numbered(
            geometry.clone(),
            material.0,
            world_from_geometry,
            number.get(),
        );
        self.links[index_of(entity)] = Some(Link {
            instance: Some(instance),
            ..link
        });

        if self.owners.len() <= instance.index() {
            self.owners.resize(instance.index() + 1, entity);
        }
        self.owners[instance.index()] = entity;
    }

    /// Takes an entity off the stage, if it is there.
    pub(super) fn hide(&mut self, entity: Entity) {
        if let Some(link) = self.link_of(entity)
            && let Some(instance) = link.instance
        {
            self.stage.remove(instance);
            self.links[index_of(entity)] = Some(Link {
                instance: None,
                ..link
            });
        }
    }

    fn link_of(&self, entity: Entity) -> Option<Link> {
        let link = (*self.links.get(index_of(entity))?)?;
        (link.entity == entity).then_some(link)
    }
}

fn index_of(entity: Entity) -> usize {
    entity.index_u32() as usize
}
