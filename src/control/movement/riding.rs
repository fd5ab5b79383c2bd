//! Being carried by moving ground, and keeping its motion after leaving it.

use super::body::{Body, Drift, Ground};
use super::collision::Cylinder;
use super::gait::usual_steps;
use crate::stage::Stage;
use glam::Vec3;

/// Turns and lifts the body as its ground has moved in a step of so many seconds, and returns how
/// far it is carried besides. That part is left to the substeps, so that walls still stop it.
pub(super) fn ride(body: &mut Body, stage: &Stage, shape: Cylinder, step: f32) -> Vec3 {
    let Some(ground) = body.ground else {
        body.look.x += body.drift.turn_rate * step;
        return body.drift.velocity * step;
    };
    let feet = shape.feet_below(body.eye);
    let (shift, turn) = match ground.motion_at(feet, stage) {
        // Ground that jumps, as at the end of a looping tour, leaves its rider behind.
        Some((shift, turn)) if shift.length() < shape.eye_height * usual_steps(step).max(1.0) => {
            (shift, turn)
        }
        _ => (Vec3::ZERO, 0.0),
    };
    body.drift = Drift {
        velocity: shift / step,
        turn_rate: turn / step,
    };
    body.look.x += turn;
    body.eye.y += shift.y;
    shift.with_y(0.0)
}

impl Ground {
    /// How far it has moved the point `feet` since it was stood on, and how many degrees it has
    /// turned to the left. `None` if it is still.
    fn motion_at(self, feet: Vec3, stage: &Stage) -> Option<(Vec3, f32)> {
        let world_from_model = stage.transform(self.instance?)?;
        if world_from_model == self.world_from_model {
            return None;
        }
        let motion = world_from_model * self.world_from_model.inverse();
        let yaw = motion.z_axis.x.atan2(motion.z_axis.z);
        Some((motion.transform_point3(feet) - feet, yaw.to_degrees()))
    }
}
