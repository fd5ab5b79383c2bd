//! From local transforms to world transforms. Only what has moved, and what hangs from it, is visited.

use super::for_each_changed;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};

/// No chain of parents is followed farther than this, so a cycle cannot hang the engine.
const MOST_ANCESTORS: usize = 1 << 16;

/// The entities whose world transform has changed since the renderer last looked.
#[derive(Resource, Default)]
pub(crate) struct Moved {
    entities: Vec<Entity>,
    listed: Marks,
}

impl Moved {
    pub fn drain(&mut self) -> impl Iterator<Item = Entity> {
        self.entities
            .drain(..)
            .inspect(|&entity| _ = self.listed.set(entity, false))
    }
}

/// A set of entities.
#[derive(Default)]
pub(super) struct Marks(Vec<Option<Entity>>);

impl Marks {
    fn has(&self, entity: Entity) -> bool {
        self.0.get(entity.index_u32() as usize) == Some(&Some(entity))
    }

    /// Says whether anything changed.
    fn set(&mut self, entity: Entity, marked: bool) -> bool {
        let (index, was) = (entity.index_u32() as usize, self.has(entity));
        self.0.resize(self.0.len().max(index + 1), None);
        self.0[index] = marked.then_some(entity);
        was != marked
    }
}

#[derive(SystemParam)]
pub(super) struct Changes<'w, 's> {
    transforms: Query<'w, 's, (Entity, Ref<'static, Transform>)>,
    parents: Query<'w, 's, (Entity, Ref<'static, ChildOf>)>,
    orphans: RemovedComponents<'w, 's, ChildOf>,
}

#[derive(Default)]
pub(super) struct Scratch {
    dirty: Vec<Entity>,
    marks: Marks,
    stack: Vec<(Entity, GlobalTransform)>,
}

pub(super) fn propagate_transforms(
    mut changes: Changes,
    mut nodes: Query<(&Transform, &mut GlobalTransform, Option<&Children>)>,
    mut moved: ResMut<Moved>,
    mut scratch: Local<Scratch>,
) {
    let Scratch {
        dirty,
        marks,
        stack,
    } = &mut *scratch;
    let mut mark = |entity: Entity| dirty.extend(marks.set(entity, true).then_some(entity));
    for_each_changed(&changes.transforms, &mut mark);
    for_each_changed(&changes.parents, &mut mark);
    changes
        .orphans
        .read()
        .filter(|&orphan| nodes.contains(orphan))
        .for_each(&mut mark);

    let parent_of = |entity: Entity| {
        changes
            .parents
            .get(entity)
            .ok()
            .map(|(_, child_of)| child_of.parent())
    };
    for &top in dirty.iter() {
        let parent = parent_of(top);
        // A dirty ancestor will reach this entity on its own way down, unless one between has no transform.
        let ancestors =
            std::iter::successors(parent, |&entity| parent_of(entity)).take(MOST_ANCESTORS);
        if ancestors
            .take_while(|&ancestor| nodes.contains(ancestor))
            .any(|ancestor| marks.has(ancestor))
        {
            continue;
        }
        stack.push((
            top,
            parent
                .and_then(|parent| nodes.get(parent).ok())
                .map_or(GlobalTransform::IDENTITY, |(_, global, _)| *global),
        ));
        while let Some((entity, world_from_parent)) = stack.pop() {
            let Ok((local, mut global, children)) = nodes.get_mut(entity) else {
                continue;
            };
            let world_from_model = world_from_parent.mul_transform(*local);
            global.set_if_neq(world_from_model);
            if moved.listed.set(entity, true) {
                moved.entities.push(entity);
            }
            stack.extend(
                children
                    .into_iter()
                    .flatten()
                    .map(|&child| (child, world_from_model)),
            );
        }
    }
    dirty
        .drain(..)
        .for_each(|entity| _ = marks.set(entity, false));
}
