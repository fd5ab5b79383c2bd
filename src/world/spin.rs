//! Turning at a steady rate.

use super::SceneTime;
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{DQuat, Quat, Vec3};

/// Turns an entity steadily, starting from the rotation that it has when it is first seen.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Transform)]
pub struct Spin {
    degrees_per_second: Vec3,
    rest: Option<Quat>,
}

impl Spin {
    /// A spin of so many degrees per second about the local x, y and z axes.
    pub fn new(degrees_per_second: Vec3) -> Self {
        Self {
            degrees_per_second,
            rest: None,
        }
    }
}

pub(super) fn spin(
    mut spinners: Query<(&mut Spin, &mut Transform)>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    let radians_for_a_degree = scene_time.seconds(&time).to_radians();
    // A grid's entities share one rate, so the last turn is usually the next one too.
    let mut last = (Vec3::ZERO, Quat::IDENTITY);
    for (mut spin, mut transform) in &mut spinners {
        let rate = spin.degrees_per_second;
        if rate != last.0 {
            last = (
                rate,
                DQuat::from_scaled_axis(rate.as_dvec3() * radians_for_a_degree).as_quat(),
            );
        }
        let rotation = *spin
            .bypass_change_detection()
            .rest
            .get_or_insert(transform.rotation)
            * last.1;
        transform
            .reborrow()
            .map_unchanged(|transform| &mut transform.rotation)
            .set_if_neq(rotation);
    }
}
