//! Moving along a list of stops.

use super::SceneTime;
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{Mat3, Quat, Vec3};

/// A place on a [`Tour`], in the parent's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// Where the entity is.
    pub position: Vec3,
    /// The point that its −Z faces.
    pub look_at: Vec3,
}

/// Moves an entity through evenly timed stops, and holds the last. A camera's ends when its user moves.
#[derive(Component, Clone, Debug, PartialEq)]
#[require(Transform)]
#[non_exhaustive]
pub struct Tour {
    /// From the first stop to the last.
    pub seconds: f32,
    /// Both points of a stop are interpolated linearly.
    pub stops: Vec<Stop>,
    /// Starts again after the last stop.
    pub repeat: bool,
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
        }
    }

    pub(crate) fn shifted(mut self, by: Vec3) -> Self {
        for stop in &mut self.stops {
            *stop = Stop {
                position: stop.position + by,
                look_at: stop.look_at + by,
            };
        }
        self
    }

    /// The position and rotation at a moment; `None` without stops.
    pub(crate) fn pose(&self, seconds: f64) -> Option<(Vec3, Quat)> {
        let (last, done) = (
            self.stops.len().checked_sub(1)?,
            seconds / f64::from(self.seconds),
        );
        let along = if self.repeat {
            done.rem_euclid(1.0)
        } else {
            done.clamp(0.0, 1.0)
        } * last as f64;
        let leg = (along as usize).min(last.saturating_sub(1));
        let (from, to, t) = (
            self.stops[leg],
            self.stops[last.min(leg + 1)],
            (along - leg as f64) as f32,
        );
        let position = from.position.lerp(to.position, t);
        Some((
            position,
            looking_at(position, from.look_at.lerp(to.look_at, t)),
        ))
    }
}

/// The rotation that turns −Z towards `target`, with +Y up. Looking straight down, the top is towards −Z.
pub(crate) fn looking_at(position: Vec3, target: Vec3) -> Quat {
    let Some(back) = (position - target).try_normalize() else {
        return Quat::IDENTITY;
    };
    let right = Vec3::Y.cross(back).try_normalize().unwrap_or(Vec3::X);
    Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back))
}

pub(super) fn follow_tours(
    mut tourists: Query<(&Tour, &mut Transform), Without<Steered>>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    for (tour, mut transform) in &mut tourists {
        if let Some((translation, rotation)) = tour.pose(scene_time.seconds(&time)) {
            transform.set_if_neq(Transform {
                translation,
                rotation,
                scale: transform.scale,
            });
        }
    }
}
