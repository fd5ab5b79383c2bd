//! Moving along a list of stops.

use super::clock::SceneTime;
use super::start::{Start, Timeline};
use crate::builders::builders;
use crate::view::looking_at;
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{Quat, Vec3};

/// A place on a [`Tour`], in the parent's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// Where the entity is.
    pub position: Vec3,
    /// The point that its −Z faces.
    pub look_at: Vec3,
}

/// Moves an entity through evenly timed stops, and holds the last. A camera's ends when its user
/// moves.
///
/// It starts when it is inserted: see [`SceneTime`].
#[derive(Component, Clone, Debug, PartialEq)]
#[component(on_insert = start_tour)]
#[require(Transform)]
#[non_exhaustive]
pub struct Tour {
    /// From the first stop to the last.
    pub seconds: f32,
    /// Both points of a stop are interpolated linearly.
    pub stops: Vec<Stop>,
    /// Starts again after the last stop.
    pub repeat: bool,
    start: Start,
}

/// The user has taken this camera over, so neither a tour nor framing may move it.
#[derive(Component)]
pub(crate) struct Steered;

impl Tour {
    /// A tour that plays once.
    pub fn new(seconds: f32, stops: Vec<Stop>) -> Self {
        Self {
            seconds,
            stops,
            repeat: false,
            start: Start::default(),
        }
    }

    /// The same tour, with every point moved.
    pub(crate) fn shifted(mut self, offset: Vec3) -> Self {
        for stop in &mut self.stops {
            stop.position += offset;
            stop.look_at += offset;
        }
        self
    }

    /// The position and rotation at a moment of the scene; `None` without stops.
    pub(crate) fn pose(&self, seconds: f64) -> Option<(Vec3, Quat)> {
        let last_stop = self.stops.len().checked_sub(1)?;
        let laps = (seconds - self.start.0.unwrap_or(0.0)) / f64::from(self.seconds);
        let progress = if self.repeat {
            laps.rem_euclid(1.0)
        } else {
            laps.clamp(0.0, 1.0)
        };

        // A leg runs from one stop to the next. The very end still belongs to the last leg.
        let legs_done = progress * last_stop as f64;
        let leg = (legs_done as usize).min(last_stop.saturating_sub(1));
        let t = (legs_done - leg as f64) as f32;
        let from = self.stops[leg];
        let to = self.stops[last_stop.min(leg + 1)];

        let position = from.position.lerp(to.position, t);
        let target = from.look_at.lerp(to.look_at, t);
        Some((position, looking_at(position, target)))
    }
}

fn start_tour(mut world: DeferredWorld, context: HookContext) {
    let now = Start::now(&world);
    if let Some(mut tour) = world.get_mut::<Tour>(context.entity) {
        tour.start = now;
    }
}

pub(super) fn follow_tours(
    mut tours: Query<(&mut Tour, &mut Transform), Without<Steered>>,
    scene_time: Res<SceneTime>,
    timeline: Res<Timeline>,
    time: Res<Time>,
) {
    for (mut tour, mut transform) in &mut tours {
        tour.bypass_change_detection().start.settle(&timeline);
        if let Some((translation, rotation)) = tour.pose(scene_time.seconds(&time)) {
            transform.set_if_neq(Transform {
                translation,
                rotation,
                scale: transform.scale,
            });
        }
    }
}

builders! { Tour {
    with_repeat(repeat: bool),
}}
