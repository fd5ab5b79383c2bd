//! Turning entities to face the viewer, as X3D's `Billboard` node does.

use super::camera::Cameras;
use crate::view::looking_at;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::{Affine3A, Mat3, Quat, Vec3};

/// Turns an entity's +Z towards the active camera.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Billboard {
    /// What it turns about, in its parent's space. With zero it turns freely, upright on the screen.
    pub axis: Vec3,
}

impl Billboard {
    /// `to_eye` and `up` are the camera's, in the parent's space.
    fn rotation(self, to_eye: Vec3, up: Vec3) -> Quat {
        let Some(axis) = self.axis.try_normalize() else {
            let z = to_eye.normalize_or(Vec3::Z);
            return match up.cross(z).try_normalize() {
                Some(x) => Quat::from_mat3(&Mat3::from_cols(x, z.cross(x), z)),
                None => looking_at(z, Vec3::ZERO),
            };
        };
        // Seen along the axis, this is the angle from +Z to the eye.
        let from = Vec3::Z.reject_from_normalized(axis);
        let to = to_eye.reject_from_normalized(axis);
        let angle = from.cross(to).dot(axis).atan2(from.dot(to));
        Quat::from_axis_angle(axis, angle)
    }
}

/// This runs before transforms are propagated, so it multiplies out the few that it needs.
pub(super) fn turn_billboards(
    billboards: Query<(Entity, &Billboard)>,
    parents: Query<&ChildOf>,
    cameras: Cameras,
    mut transforms: Query<&mut Transform>,
    mut outermost_first: Local<Vec<(usize, Entity, Billboard)>>,
) {
    let Some((camera, ..)) = cameras.active().filter(|_| !billboards.is_empty()) else {
        return;
    };
    let world_from_parent = |entity: Entity, transforms: &Query<&mut Transform>| {
        let above = parents.iter_ancestors(entity);
        let above = above.map_while(|ancestor| transforms.get(ancestor).ok());
        above.fold(Affine3A::IDENTITY, |inner, outer| {
            outer.compute_affine() * inner
        })
    };
    let Ok(parent_from_camera) = transforms.get(camera).map(Transform::compute_affine) else {
        return;
    };
    let world_from_camera = world_from_parent(camera, &transforms) * parent_from_camera;

    // One billboard may stand on another.
    let depth_of = |entity: Entity| parents.iter_ancestors(entity).count();
    outermost_first.clear();
    for (entity, &billboard) in &billboards {
        outermost_first.push((depth_of(entity), entity, billboard));
    }
    outermost_first.sort_unstable_by_key(|&(depth, ..)| depth);

    for &(_, entity, billboard) in &outermost_first {
        let eye = world_from_parent(entity, &transforms).inverse() * world_from_camera;
        if let Ok(mut transform) = transforms.get_mut(entity) {
            let to_eye = Vec3::from(eye.translation) - transform.translation;
            let rotation = billboard.rotation(to_eye, eye.y_axis.into());
            if rotation.is_finite() && rotation != transform.rotation {
                transform.rotation = rotation;
            }
        }
    }
}
