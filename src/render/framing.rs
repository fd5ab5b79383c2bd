//! Placing a camera so that it shows the whole scene.

use super::resources::Framebuffer;
use super::staged::Staged;
use crate::view::looking_at;
use crate::view::{Aabb, Lens};
use crate::world::{Camera, Fitted, Framing, Steered};
use bevy_ecs::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::Vec3;

/// The direction from the scene's centre to the camera.
const THREE_QUARTER_VIEW: Vec3 = Vec3::new(1.0, 0.7, 1.0);
const FOV: f32 = 45.0;

/// How much larger than the scene the picture is.
const MARGIN: f32 = 1.08;

/// The camera that a world without one is given. It goes when another comes.
#[derive(Component)]
pub(super) struct DefaultCamera;

pub(super) fn frame_scene(
    cameras: Query<(Entity, Has<Framing>, Has<DefaultCamera>), With<Camera>>,
    mut staged: ResMut<Staged>,
    frame: Res<Framebuffer>,
    mut commands: Commands,
) {
    let camera_count = cameras.iter().len();
    let mut needs_framing = false;
    if camera_count == 0 {
        commands.spawn((Framing, DefaultCamera));
        needs_framing = true;
    }
    for (entity, is_framing, is_default) in &cameras {
        needs_framing |= is_framing;
        if is_default && camera_count > 1 {
            commands.entity(entity).despawn();
        }
    }
    if !needs_framing {
        return;
    }

    let bounds = staged.stage.bounds();
    if bounds.is_empty() {
        return;
    }
    let aspect = frame.size().x as f32 / frame.size().y as f32;
    let fit = Fit::new(bounds.or_unit(), aspect);
    // As a command, it also reaches a default camera that was spawned above.
    commands.queue(move |world: &mut World| fit.apply(world));
}

/// A pose and a lens that show all of a box.
struct Fit {
    transform: Transform,
    lens: Lens,
    /// Of the box's bounding sphere.
    radius: f32,
}

impl Fit {
    /// Backs away from the centre until every corner is in the frustum. A corner that is h off the view
    /// axis is in it once the eye is h / tan(fov / 2) behind that corner.
    fn new(bounds: Aabb, aspect: f32) -> Self {
        let center = bounds.center();
        let radius = bounds.half_size().length();
        let rotation = looking_at(THREE_QUARTER_VIEW, Vec3::ZERO);
        let fov_tangent = (FOV.to_radians() / 2.0).tan();

        let mut distance = radius * MARGIN;
        for corner in bounds.corners() {
            let in_view = rotation.inverse() * (corner - center);
            let off_axis = in_view.y.abs().max(in_view.x.abs() / aspect);
            distance = distance.max(in_view.z + off_axis * MARGIN / fov_tangent);
        }
        let eye = center + rotation * Vec3::Z * distance;
        Self {
            transform: Transform::from_translation(eye).with_rotation(rotation),
            lens: Lens::Perspective {
                fov: FOV,
                near: radius / 500.0,
                far: distance + radius * 100.0,
            },
            radius,
        }
    }

    /// Fits every camera that is waiting to be framed.
    fn apply(&self, world: &mut World) {
        let waiting: Vec<Entity> = world
            .query_filtered::<Entity, With<Framing>>()
            .iter(world)
            .collect();
        for entity in waiting {
            let mut entity = world.entity_mut(entity);
            entity.insert(Fitted {
                radius: self.radius,
            });
            entity.remove::<Framing>();
            if !entity.contains::<Steered>() {
                entity.insert((self.transform, GlobalTransform::from(self.transform)));
            }
            if let Some(mut camera) = entity.get_mut::<Camera>() {
                camera.lens = self.lens;
            }
        }
    }
}
