//! Which entities are a scene's, and what becomes of a program's own children of them when it is replaced.
//!
//! Such a child moves to the entity that has its parent's *path* in the new scene: the same names
//! from a root down, and the same place among siblings of one name or of none.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// A scene's entities as they were spawned, each after its parent.
#[derive(Default)]
pub(super) struct Members(Vec<Member>);

struct Member {
    entity: Entity,
    /// An index into the members.
    parent: Option<u32>,
    /// The hash of its name, cut short since there can be millions of members.
    name: Option<u32>,
}

/// The hash of a path.
type Path = u64;

/// An entity of the program's own, whose parent has been despawned.
pub(super) struct Orphan {
    entity: Entity,
    parent_path: Path,
    parent_had_name: bool,
    /// Its place in the world, if it has one.
    pose: Option<Transform>,
}

impl Members {
    /// All that is under `roots`. What hooks and observers have added is made again with each load,
    /// and so counts as the scene's.
    pub fn under(world: &World, roots: &[Entity]) -> Self {
        let member = |entity: Entity, parent| Member {
            entity,
            parent,
            name: world.get::<Name>(entity).map(|name| hash_of(name) as u32),
        };
        let mut members: Vec<Member> = roots.iter().map(|&root| member(root, None)).collect();
        let mut next = 0;
        while next < members.len() {
            let children = children_of(world, members[next].entity);
            members.extend(
                children
                    .iter()
                    .map(|&child| member(child, Some(next as u32))),
            );
            next += 1;
        }
        Self(members)
    }

    /// Despawns every member, wherever it has been moved to, and nothing else.
    pub fn despawn(self, world: &mut World) -> Vec<Orphan> {
        let orphans = self.foreign_children(world);
        for orphan in &orphans {
            world.entity_mut(orphan.entity).remove::<ChildOf>();
        }
        for member in &self.0 {
            // It may have gone with its parent, or by the program's own doing.
            if let Ok(entity) = world.get_entity_mut(member.entity) {
                entity.despawn();
            }
        }
        orphans
    }

    /// Gives each orphan its parent's successor, or else leaves it where it was in the world. Entities
    /// of different files have nothing to do with each other, unless they have one name.
    pub fn adopt(&self, world: &mut World, orphans: Vec<Orphan>, is_same_file: bool) {
        if orphans.is_empty() {
            return;
        }
        let entities = self.0.iter().map(|member| member.entity);
        let by_path: HashMap<Path, Entity> = self.paths().into_iter().zip(entities).collect();
        for orphan in orphans {
            let Ok(mut entity) = world.get_entity_mut(orphan.entity) else {
                continue;
            };
            if let Some(&parent) = by_path.get(&orphan.parent_path)
                && (is_same_file || orphan.parent_had_name)
            {
                entity.insert(ChildOf(parent));
            } else if let Some(pose) = orphan.pose {
                entity.insert(pose);
            }
        }
    }

    fn foreign_children(&self, world: &World) -> Vec<Orphan> {
        let own: EntityHashSet = self.0.iter().map(|member| member.entity).collect();
        let mut paths = None;
        let mut orphans = Vec::new();
        for (index, member) in self.0.iter().enumerate() {
            for &child in children_of(world, member.entity) {
                if !own.contains(&child) {
                    orphans.push(Orphan {
                        entity: child,
                        parent_path: paths.get_or_insert_with(|| self.paths())[index],
                        parent_had_name: member.name.is_some(),
                        pose: pose_in_world(world, child),
                    });
                }
            }
        }
        orphans
    }

    fn paths(&self) -> Vec<Path> {
        let mut namesakes_so_far = HashMap::new();
        let mut paths: Vec<Path> = Vec::with_capacity(self.0.len());
        for member in &self.0 {
            let parent_path = member.parent.map(|parent| paths[parent as usize]);
            let place: &mut u32 = namesakes_so_far
                .entry((member.parent, member.name))
                .or_default();
            paths.push(hash_of((parent_path, member.name, *place)));
            *place += 1;
        }
        paths
    }
}

fn children_of(world: &World, entity: Entity) -> &[Entity] {
    world
        .get::<Children>(entity)
        .map_or(&[], |children| children)
}

/// Its own `GlobalTransform` is as old as the last tick, if there has been one.
fn pose_in_world(world: &World, entity: Entity) -> Option<Transform> {
    let mut pose = GlobalTransform::from(*world.get::<Transform>(entity)?);
    let mut visited = EntityHashSet::new();
    let mut below = entity;
    while let Some(&ChildOf(parent)) = world.get(below)
        && let Some(&transform) = world.get::<Transform>(parent)
        && visited.insert(parent)
    {
        pose = transform * pose;
        below = parent;
    }
    Some(pose.compute_transform())
}

fn hash_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
