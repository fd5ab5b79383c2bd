//! A walker's own motion: speeding up and slowing down, jumping and falling.

use super::body::Body;
use super::walker::Walker;
use crate::control::intent::{Intent, RUN_FACTOR, STEP};
use glam::{Quat, Vec3};

/// For a walker of the default height, in metres and seconds. They scale with it. Games fall faster than life.
const GRAVITY: f32 = 15.0;
const JUMP_SPEED: f32 = 5.2;
const TERMINAL_SPEED: f32 = 50.0;

/// The seconds that it takes to reach full speed, on the ground and in the air.
const GROUND_RESPONSE: f32 = 0.06;
const AIR_RESPONSE: f32 = 0.4;

/// How many steps of the usual length a step of so many seconds is worth.
pub(super) fn usual_steps(step: f32) -> f32 {
    step / STEP.as_secs_f32()
}

/// Steers the level velocity towards what is wanted, and starts a jump or applies gravity. Returns
/// how far that takes the body in a step of so many seconds.
pub(super) fn accelerate(body: &mut Body, intent: &Intent, walker: &Walker, step: f32) -> Vec3 {
    let is_standing = body.ground.is_some();

    let heading = Quat::from_rotation_y(body.look.x.to_radians());
    let speed = walker.speed * intent.speed_factor();
    let wanted = heading * intent.level_movement().clamp_length_max(1.0) * speed;
    let response = if is_standing {
        GROUND_RESPONSE
    } else {
        AIR_RESPONSE
    };
    let most_change = walker.speed * RUN_FACTOR * step / response;
    let level_before = body.velocity.with_y(0.0);
    let level = level_before.move_towards(wanted, most_change);
    let level_change = level - level_before;
    let changing_seconds = step * (level_change.length() / most_change).min(1.0);

    let gravity = GRAVITY * walker.scale();
    let mut rise_change = -gravity * step;
    let mut rise = body.velocity.y + rise_change;
    if is_standing && intent.movement.z > 0.0 {
        body.ground = None;
        // A jump has its full speed for one usual step.
        rise = JUMP_SPEED * walker.scale() - gravity * (step - STEP.as_secs_f32());
    } else if rise < -TERMINAL_SPEED * walker.scale() {
        rise = -TERMINAL_SPEED * walker.scale();
        rise_change = 0.0;
    }
    body.velocity = level.with_y(rise);

    body.velocity * step
        + level_change * lead(changing_seconds, step)
        + Vec3::Y * rise_change * lead(step, step)
}

/// The velocity changes before the position does: semi-implicit Euler integration. That runs ahead
/// of the true path by each change times half of the time that it took. Adding the change times
/// this brings the lead to that of the usual step, so a body takes one path at any rate.
fn lead(changing_seconds: f32, step: f32) -> f32 {
    let usual = STEP.as_secs_f32();
    (usual - changing_seconds.max(step.min(usual))) / 2.0
}

#[cfg(test)]
mod tests {
    use super::super::body::Ground;
    use super::*;
    use glam::Affine3A;

    /// How far a body that starts at rest on the ground goes in half a second.
    fn travel(movement: Vec3, steps: u32) -> Vec3 {
        let mut body = Body::new(Affine3A::IDENTITY);
        body.ground = Some(Ground {
            instance: None,
            world_from_model: Affine3A::IDENTITY,
        });
        let intent = Intent {
            movement,
            ..Intent::default()
        };
        let step = 0.5 / steps as f32;
        (0..steps)
            .map(|_| accelerate(&mut body, &intent, &Walker::default(), step))
            .sum()
    }

    #[test]
    fn a_stride_and_a_jump_go_as_far_at_any_rate() {
        for steps in [5, 15, 30, 60, 250] {
            let stride = travel(Vec3::Y, steps).z;
            let jump = travel(Vec3::Z, steps).y;
            assert!((stride + 1.48).abs() < 0.005, "{stride} in {steps} steps");
            assert!((jump - 0.7875).abs() < 0.001, "{jump} in {steps} steps");
        }
    }
}
