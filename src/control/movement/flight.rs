//! Flying and orbiting. Neither collides. A `step` is in seconds.

use super::body::Body;
use crate::control::intent::Intent;
use glam::{Vec2, Vec3};

/// How fast keys swing an orbit, in degrees a second.
const ORBIT_RATE: f32 = 90.0;

/// How many times a second keys double an orbit's radius. Multiplying feels the same at every scale.
const ORBIT_DOUBLINGS: f32 = 1.5;

/// Forward is the way that the camera looks; up is the world's.
pub(in crate::control) fn fly(body: &mut Body, intent: &Intent, speed: f32, step: f32) {
    body.turn(intent.turn);
    let direction = body.rotation() * intent.level_movement() + Vec3::Y * intent.movement.z;
    body.eye += direction.clamp_length_max(1.0) * speed * (step * intent.speed_factor());
}

/// The camera keeps facing the pivot, which is `radius` ahead of it. Moving forward shrinks the radius.
pub(in crate::control) fn orbit(body: &mut Body, intent: &Intent, radius: &mut f32, step: f32) {
    let seconds = step * intent.speed_factor();
    let pivot = body.eye - body.rotation() * Vec3::Z * *radius;

    // To go right round the pivot is to turn left, and to rise is to look down.
    let swing = Vec2::new(intent.movement.x, -intent.movement.z) * ORBIT_RATE * seconds;
    body.turn(intent.turn + swing);
    let doublings = -intent.movement.y * ORBIT_DOUBLINGS * seconds;
    *radius = (*radius * doublings.exp2()).clamp(1e-9, 1e12);

    body.eye = pivot + body.rotation() * Vec3::Z * *radius;
}
