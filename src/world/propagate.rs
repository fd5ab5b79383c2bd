//! From local transforms to world transforms, down the scene graph:
//!
//! ```text
//! world_from_model = world_from_parent * parent_from_model
//! ```
//!
//! This is the dirty-flag method. Entities whose transform or parent has changed are marked, and
//! the subtree under each topmost mark is walked once. So the cost follows what has moved, not the
//! size of the scene. Those subtrees share no entity, so threads walk them side by side.

use super::changes::for_each_changed;
use super::entity_set::EntitySet;
use super::threads::{Claimant, Claims, FrameThreads};
use super::visibility::Visibility;
use bevy_ecs::entity::Entities;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};

/// No chain of parents is followed farther than this, so a cycle cannot hang the engine.
const MOST_ANCESTORS: usize = 1 << 16;

/// A thread takes this many marked entities at a time.
const MARKS_PER_JOB: usize = 512;

/// The entities whose world transform has changed since the renderer last looked.
#[derive(Resource, Default)]
pub(crate) struct Moved(EntitySet);

impl Moved {
    pub fn drain(&mut self) -> impl Iterator<Item = Entity> {
        self.0.drain()
    }
}

/// What places an entity, and the entities that hang from it.
type Node = (
    &'static Transform,
    &'static mut GlobalTransform,
    Option<&'static Children>,
);

#[derive(SystemParam)]
pub(super) struct SceneGraph<'w, 's> {
    transforms: Query<'w, 's, (Entity, Ref<'static, Transform>)>,
    parents: Query<'w, 's, (Entity, Ref<'static, ChildOf>)>,
    orphans: RemovedComponents<'w, 's, ChildOf>,
    unplaced: RemovedComponents<'w, 's, Transform>,
    children: Query<'w, 's, &'static Children>,
    nodes: Query<'w, 's, Node>,
}

/// An entity that waits for its world transform.
struct Visit {
    entity: Entity,
    world_from_parent: GlobalTransform,
}

/// Working memory, which can grow as large as the scene. Several schedules propagate, and they share it.
#[derive(Resource, Default)]
pub(super) struct PropagationMemory {
    dirty: EntitySet,
    walks: Vec<Walk>,
    claims: Claims,
}

/// One job's share of the subtrees. The alignment keeps two off one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Walk {
    stack: Vec<Visit>,
    visited: Vec<Entity>,
}

pub(super) fn propagate_transforms(
    mut graph: SceneGraph,
    entities: &Entities,
    threads: Res<FrameThreads>,
    mut moved: ResMut<Moved>,
    mut visibility: ResMut<Visibility>,
    mut memory: ResMut<PropagationMemory>,
) {
    let PropagationMemory {
        dirty,
        walks,
        claims,
    } = &mut *memory;
    graph.mark_changed(dirty, &mut visibility);
    let jobs = dirty.members().chunks(MARKS_PER_JOB);
    walks.resize_with(walks.len().max(jobs.len()), Walk::default);
    let walks = &mut walks[..jobs.len()];

    // 1. Find the topmost marks.
    threads.for_each(jobs.zip(&mut *walks), |(marked, walk)| {
        for &entity in marked {
            let parent = graph.parent_of(entity);
            if !graph.is_under_dirty_node(parent, dirty) {
                let world_from_parent = graph.world_transform(parent);
                walk.stack.push(Visit {
                    entity,
                    world_from_parent,
                });
            }
        }
        // The first is on top, so that entities are visited in the order in which they lie in memory.
        walk.stack.reverse();
    });

    // 2. Walk down from them.
    let nodes = claims.share(&mut graph.nodes, entities);
    threads.for_each(walks.iter_mut(), |walk| {
        walk.update_subtrees(nodes.claimant())
    });
    for entity in walks.iter_mut().flat_map(|walk| walk.visited.drain(..)) {
        moved.0.insert(entity);
    }
    dirty.clear();
}

impl SceneGraph<'_, '_> {
    /// An entity with another parent may also inherit another visibility.
    fn mark_changed(&mut self, dirty: &mut EntitySet, visibility: &mut Visibility) {
        for_each_changed(&self.transforms, |entity| dirty.insert(entity));
        for_each_changed(&self.parents, |entity| {
            dirty.insert(entity);
            visibility.mark_stale(entity);
        });
        for orphan in self.orphans.read() {
            visibility.mark_stale(orphan);
            if self.nodes.contains(orphan) {
                dirty.insert(orphan);
            }
        }
        for parent in self.unplaced.read() {
            for &child in self.children.get(parent).into_iter().flatten() {
                dirty.insert(child);
            }
        }
    }

    fn parent_of(&self, entity: Entity) -> Option<Entity> {
        let (_, child_of) = self.parents.get(entity).ok()?;
        Some(child_of.parent())
    }

    /// Whether the walk from a dirty ancestor will reach a child of `parent`. It stops at any
    /// entity that has no transform.
    fn is_under_dirty_node(&self, parent: Option<Entity>, dirty: &EntitySet) -> bool {
        std::iter::successors(parent, |&ancestor| self.parent_of(ancestor))
            .take(MOST_ANCESTORS)
            .take_while(|&ancestor| self.nodes.contains(ancestor))
            .any(|ancestor| dirty.contains(ancestor))
    }

    /// The identity for no entity, or for one without a transform.
    fn world_transform(&self, entity: Option<Entity>) -> GlobalTransform {
        if let Some(entity) = entity
            && let Ok((_, world_from_model, _)) = self.nodes.get(entity)
        {
            return *world_from_model;
        }
        GlobalTransform::IDENTITY
    }
}

impl Walk {
    /// Walks depth first from the entities on the stack, until it is empty.
    fn update_subtrees(&mut self, mut nodes: Claimant<Node>) {
        let Self { stack, visited } = self;
        while let Some(Visit {
            entity,
            world_from_parent,
        }) = stack.pop()
        {
            let Some((parent_from_model, mut global, children)) = nodes.get_mut(entity) else {
                continue;
            };
            let world_from_model = world_from_parent.mul_transform(*parent_from_model);
            global.set_if_neq(world_from_model);
            visited.push(entity);
            if let Some(children) = children {
                stack.extend(children.iter().map(|child| Visit {
                    entity: child,
                    world_from_parent: world_from_model,
                }));
            }
        }
    }
}
