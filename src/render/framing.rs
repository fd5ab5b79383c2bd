//! Placing a camera so that it shows the whole scene.

use super::{Framebuffer, Staged};
use crate::view::Lens;
use crate::world::{Camera, Fitted, Framing, Steered, looking_at};
use bevy_ecs::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::Vec3;

const THREE_QUARTER_VIEW: Vec3 = Vec3::new(1.0, 0.7, 1.0);
const FOV: f32 = 45.0;
const MARGIN: f32 = 1.08;

/// The camera that a world without one is given. It goes when another comes.
#[derive(Component)]
pub(super) struct Understudy;

pub(super) fn frame_scene(
    cameras: Query<(Entity, Has<Framing>, Has<Understudy>), With<Camera>>,
    mut staged: ResMut<Staged>,
    frame: Res<Framebuffer>,
    mut commands: Commands,
) {
    let count = cameras.iter().len();
    if count == 0 {
        commands.spawn((Framing, Understudy));
    }
    for (entity, ..) in cameras
        .iter()
        .filter(|(.., is_understudy)| *is_understudy && count > 1)
    {
        commands.entity(entity).despawn();
    }
    if count > 0 && !cameras.iter().any(|(_, is_framing, _)| is_framing)
        || staged.stage.bounds().is_empty()
    {
        return;
    }
    let bounds = staged.stage.bounds().or_unit();
    let (center, radius) = (bounds.center(), bounds.half_size().length());
    let (rotation, tangent) = (
        looking_at(THREE_QUARTER_VIEW, Vec3::ZERO),
        (FOV.to_radians() / 2.0).tan(),
    );
    let aspect = frame.size().x as f32 / frame.size().y as f32;
    let needed = bounds.corners().map(|corner| {
        let seen = rotation.inverse() * (corner - center);
        seen.z + seen.y.abs().max(seen.x.abs() / aspect) * MARGIN / tangent
    });
    let distance = needed.into_iter().fold(radius * MARGIN, f32::max);
    let transform =
        Transform::from_translation(center + rotation * Vec3::Z * distance).with_rotation(rotation);
    let lens = Lens::Perspective {
        fov: FOV,
        near: radius / 500.0,
        far: distance + radius * 100.0,
    };
    commands.queue(move |world: &mut World| {
        let waiting: Vec<Entity> = world
            .query_filtered::<Entity, With<Framing>>()
            .iter(world)
            .collect();
        for entity in waiting {
            let mut camera = world.entity_mut(entity);
            camera.insert(Fitted { radius }).remove::<Framing>();
            if !camera.contains::<Steered>() {
                camera.insert((transform, GlobalTransform::from(transform)));
            }
            camera
                .get_mut::<Camera>()
                .into_iter()
                .for_each(|mut camera| camera.lens = lens);
        }
    });
}
