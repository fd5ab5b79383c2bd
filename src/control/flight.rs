//! Flying and orbiting. Neither collides.

use super::STEP;
use super::body::Body;
use super::intent::Intent;
use glam::{Vec2, Vec3};

pub(super) const RUN_FACTOR: f32 = 2.0;

/// How fast keys swing an orbit, in degrees a second, and how many times a second they double its radius.
const ORBIT_RATE: f32 = 90.0;
const ORBIT_DOUBLINGS: f32 = 1.5;

/// The seconds in a step, or more while running.
fn effort(intent: &Intent) -> f32 {
    STEP.as_secs_f32() * if intent.run { RUN_FACTOR } else { 1.0 }
}

/// Forward is the way that the camera looks; up is the world's.
pub(super) fn fly(body: Body, intent: &Intent, speed: f32) -> Body {
    let (body, wish) = (body.turned(intent.turn), intent.movement);
    let direction = body.rotation() * Vec3::new(wish.x, 0.0, -wish.y) + Vec3::Y * wish.z;
    Body {
        eye: body.eye + direction.clamp_length_max(1.0) * speed * effort(intent),
        ..body
    }
}

/// The camera keeps facing the point `radius` ahead of it.
pub(super) fn orbit(body: Body, intent: &Intent, radius: &mut f32) -> Body {
    let center = body.eye - body.rotation() * Vec3::Z * *radius;
    let body = body.turned(
        intent.turn
            + Vec2::new(intent.movement.x, -intent.movement.z) * ORBIT_RATE * effort(intent),
    );
    *radius = (*radius * (-intent.movement.y * ORBIT_DOUBLINGS * effort(intent)).exp2())
        .clamp(1e-9, 1e12);
    Body {
        eye: center + body.rotation() * Vec3::Z * *radius,
        ..body
    }
}
