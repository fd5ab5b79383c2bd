//! Which entities are hidden: by themselves, by an ancestor, or by a level of detail.
//!
//! As with transforms, only what has changed is visited, and its children only if it turns out to differ.

use super::detail::ChosenLevel;
use super::entity_set::EntityFlags;
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;

/// Hides this entity and all that is under it. Hidden meshes are not drawn, cast no shadow and do not
/// stop a walker, and hidden lights are off. Cameras and animations carry on.
#[derive(Component, Clone, Copy, Debug, Default)]
#[component(on_add = mark_stale, on_remove = mark_stale)]
pub struct Hidden;

fn mark_stale(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    if let Some(mut visibility) = world.get_resource_mut::<Visibility>() {
        visibility.mark_stale(entity);
    } else {
        // The plugin is yet to be added.
        world.commands().queue(move |world: &mut World| {
            world
                .get_resource_or_init::<Visibility>()
                .mark_stale(entity);
        });
    }
}

#[derive(Resource, Default)]
pub(crate) struct Visibility {
    hidden: EntityFlags,
    /// Those whose flag may have become wrong.
    stale: Vec<Entity>,
    /// Those that have been hidden, shown, disabled or enabled since the renderer last looked.
    changed: Vec<Entity>,
}

impl Visibility {
    pub fn is_hidden(&self, entity: Entity) -> bool {
        self.hidden.contains(entity)
    }

    pub fn next_change(&mut self) -> Option<Entity> {
        self.changed.pop()
    }

    pub(super) fn mark_stale(&mut self, entity: Entity) {
        self.stale.push(entity);
    }

    pub(super) fn note_change(&mut self, entity: Entity) {
        self.changed.push(entity);
    }
}

/// The order does not matter: a child that is visited before its parent changes is visited again.
pub(crate) fn inherit_visibility(
    mut visibility: ResMut<Visibility>,
    nodes: Query<(Has<Hidden>, Option<&ChildOf>, Option<&Children>)>,
    details: Query<(&ChosenLevel, &Children)>,
) {
    while let Some(entity) = visibility.stale.pop() {
        let Ok((mut is_hidden, child_of, children)) = nodes.get(entity) else {
            continue;
        };
        if let Some(&ChildOf(parent)) = child_of {
            is_hidden |= visibility.is_hidden(parent);
            if let Ok((level, levels)) = details.get(parent) {
                is_hidden |= levels.get(level.0) != Some(&entity);
            }
        }
        if is_hidden != visibility.is_hidden(entity) {
            visibility.hidden.set(entity, is_hidden);
            visibility.note_change(entity);
            visibility.stale.extend(children.into_iter().flatten());
        }
    }
}
