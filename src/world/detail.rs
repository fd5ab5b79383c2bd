//! Levels of detail that a model's author has provided, as with X3D's `LOD` node.

use super::camera::Cameras;
use super::mesh::{Hidden, Mesh};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::Vec3;

/// Shows only one of an entity's children: the first whose range the camera is within, or else the
/// last.
#[derive(Component, Clone, Debug)]
pub(crate) struct LevelOfDetail {
    pub center: Vec3,
    /// Distances from the centre, in the entity's own space.
    pub ranges: Vec<f32>,
}

impl LevelOfDetail {
    fn level(&self, world_from_model: &GlobalTransform, eye: Vec3, levels: usize) -> usize {
        let model_from_world = world_from_model.affine().inverse();
        let distance = model_from_world.transform_point3(eye).distance(self.center);
        let ranges_passed = self.ranges.iter().take_while(|&&range| distance >= range);
        ranges_passed.count().min(levels.saturating_sub(1))
    }
}

/// An entity that is yet to be shown or hidden.
pub(super) struct Visit {
    entity: Entity,
    /// Whether every level of detail above it has chosen its branch.
    is_shown: bool,
}

pub(super) fn choose_detail(
    details: Query<(Entity, &LevelOfDetail, &GlobalTransform)>,
    tree: Query<(Option<&Children>, Has<Mesh>, Has<Hidden>)>,
    parents: Query<&ChildOf>,
    cameras: Cameras,
    mut commands: Commands,
    mut stack: Local<Vec<Visit>>,
) {
    let Some((_, _, world_from_camera)) = cameras.active() else {
        return;
    };
    let eye = world_from_camera.translation();

    // A nested one is reached from the one above it, which may hide all of it.
    for (entity, ..) in &details {
        let is_nested = parents
            .iter_ancestors(entity)
            .any(|ancestor| details.contains(ancestor));
        if !is_nested {
            stack.push(Visit {
                entity,
                is_shown: true,
            });
        }
    }
    while let Some(Visit { entity, is_shown }) = stack.pop() {
        let Ok((children, has_mesh, was_hidden)) = tree.get(entity) else {
            continue;
        };
        if has_mesh && is_shown && was_hidden {
            commands.entity(entity).remove::<Hidden>();
        } else if has_mesh && !is_shown && !was_hidden {
            commands.entity(entity).insert(Hidden);
        }
        let Some(children) = children else {
            continue;
        };
        let level = match details.get(entity) {
            Ok((_, detail, transform)) => Some(detail.level(transform, eye, children.len())),
            Err(_) => None,
        };
        for (index, child) in children.iter().enumerate() {
            let is_chosen = level.is_none_or(|level| level == index);
            stack.push(Visit {
                entity: child,
                is_shown: is_shown && is_chosen,
            });
        }
    }
}
