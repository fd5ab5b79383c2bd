//! Turning at a steady rate.

use super::clock::SceneTime;
use super::start::{Start, Timeline};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{DQuat, Quat, Vec3};

/// Turns an entity steadily, starting from the rotation that it has when it is first seen.
///
/// It starts when it is inserted: see [`SceneTime`].
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[component(on_insert = start_spin)]
#[require(Transform)]
pub struct Spin {
    degrees_per_second: Vec3,
    /// The rotation at the start.
    rest: Option<Quat>,
    start: Start,
}

impl Spin {
    /// A spin of so many degrees per second about the local x, y and z axes.
    pub fn new(degrees_per_second: Vec3) -> Self {
        Self {
            degrees_per_second,
            rest: None,
            start: Start::default(),
        }
    }

    /// In degrees per second.
    pub(crate) fn speed(&self) -> f32 {
        self.degrees_per_second.length()
    }
}

/// A copy of a spin that is already turning keeps in step with it.
fn start_spin(mut world: DeferredWorld, context: HookContext) {
    let now = Start::now(&world);
    if let Some(mut spin) = world.get_mut::<Spin>(context.entity)
        && spin.rest.is_none()
    {
        spin.start = now;
    }
}

pub(super) fn spin(
    mut spinners: Query<(&mut Spin, &mut Transform)>,
    scene_time: Res<SceneTime>,
    timeline: Res<Timeline>,
    time: Res<Time>,
) {
    let now = scene_time.seconds(&time);
    // A grid's entities share one rate and one start, so the last turn is usually the next one too.
    let mut rate = Vec3::ZERO;
    let mut start = 0.0;
    let mut turn = Quat::IDENTITY;
    for (mut spin, transform) in &mut spinners {
        let spin = spin.bypass_change_detection();
        let own_start = spin.start.settle(&timeline);
        if spin.degrees_per_second != rate || own_start != start {
            rate = spin.degrees_per_second;
            start = own_start;
            // The angle grows without bound, so it is found in double precision.
            turn = DQuat::from_scaled_axis(rate.as_dvec3() * (now - start).to_radians()).as_quat();
        }
        let rest = *spin.rest.get_or_insert(transform.rotation);
        let mut rotation = transform.map_unchanged(|transform| &mut transform.rotation);
        rotation.set_if_neq(rest * turn);
    }
}
