//! A set of entities that keeps their order, and its memory.

use bevy_ecs::prelude::*;

/// A sparse set: a list of the members, and a table by entity index that says who is in the list.
#[derive(Default)]
pub(super) struct EntitySet {
    members: Vec<Entity>,
    /// Bevy reuses the index of a despawned entity, so a slot holds the whole id, not a flag.
    slots: Vec<Option<Entity>>,
}

impl EntitySet {
    pub fn contains(&self, entity: Entity) -> bool {
        self.slots.get(slot_of(entity)) == Some(&Some(entity))
    }

    pub fn insert(&mut self, entity: Entity) {
        if self.contains(entity) {
            return;
        }
        let slot = slot_of(entity);
        if slot >= self.slots.len() {
            self.slots.resize(slot + 1, None);
        }
        self.slots[slot] = Some(entity);
        self.members.push(entity);
    }

    /// In the order of insertion.
    pub fn members(&self) -> &[Entity] {
        &self.members
    }

    /// Empties the set, and yields its members in the order of insertion.
    pub fn drain(&mut self) -> std::vec::Drain<'_, Entity> {
        for &entity in &self.members {
            self.slots[slot_of(entity)] = None;
        }
        self.members.drain(..)
    }

    pub fn clear(&mut self) {
        self.drain();
    }
}

fn slot_of(entity: Entity) -> usize {
    entity.index_u32() as usize
}
