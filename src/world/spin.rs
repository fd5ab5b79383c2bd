//! Turning at a steady rate.

use super::clock::SceneTime;
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{DQuat, Quat, Vec3};

/// Turns an entity steadily, starting from the rotation that it has when it is first seen.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Transform)]
pub struct Spin {
    degrees_per_second: Vec3,
    /// The rotation at time zero.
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
    // Times a rate in degrees per second, this is an angle in radians. The angle grows without
    // bound, so it is found in double precision.
    let radians_per_unit_rate = scene_time.seconds(&time).to_radians();
    // A grid's entities share one rate, so the last turn is usually the next one too.
    let mut rate = Vec3::ZERO;
    let mut turn = Quat::IDENTITY;
    for (mut spin, transform) in &mut spinners {
        if spin.degrees_per_second != rate {
            rate = spin.degrees_per_second;
            turn = DQuat::from_scaled_axis(rate.as_dvec3() * radians_per_unit_rate).as_quat();
        }
        let spin = spin.bypass_change_detection();
        let rest = *spin.rest.get_or_insert(transform.rotation);
        let mut rotation = transform.map_unchanged(|transform| &mut transform.rotation);
        rotation.set_if_neq(rest * turn);
    }
}
