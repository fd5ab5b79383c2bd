//! Sets of entities that keep their memory.

use bevy_ecs::prelude::*;

/// A table by entity index that says who is a member.
#[derive(Default)]
pub(super) struct EntityFlags {
    /// Bevy reuses the index of a despawned entity, so a slot holds the whole id, not a bit.
    slots: Vec<Option<Entity>>,
}

impl EntityFlags {
    pub fn contains(&self, entity: Entity) -> bool {
        self.slots.get(slot_of(entity)) == Some(&Some(entity))
    }

    pub fn set(&mut self, entity: Entity, is_member: bool) {
        let slot = slot_of(entity);
        if slot >= self.slots.len() {
            self.slots.resize(slot + 1, None);
        }
        self.slots[slot] = is_member.then_some(entity);
    }
}

/// A sparse set: such a table, and a list that keeps the members' order.
#[derive(Default)]
pub(super) struct EntitySet {
    members: Vec<Entity>,
    flags: EntityFlags,
}

impl EntitySet {
    pub fn contains(&self, entity: Entity) -> bool {
        self.flags.contains(entity)
    }

    pub fn insert(&mut self, entity: Entity) {
        if !self.contains(entity) {
            self.flags.set(entity, true);
            self.members.push(entity);
        }
    }

    /// In the order of insertion.
    pub fn members(&self) -> &[Entity] {
        &self.members
    }

    /// Empties the set, and yields its members in the order of insertion.
    pub fn drain(&mut self) -> std::vec::Drain<'_, Entity> {
        for &entity in &self.members {
            self.flags.set(entity, false);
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
