//! Where the camera is and how it is moving, in the world.

use crate::raster::InstanceId;
use glam::{Affine3A, EulerRot, Quat, Vec2, Vec3};

/// Looking straight up or down would leave no way to tell forward.
const STEEPEST_LOOK: f32 = 89.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Body {
    pub eye: Vec3,
    /// Degrees to the left and up.
    pub look: Vec2,
    pub roll: f32,
    pub velocity: Vec3,
    /// What it stands on, and where that was.
    pub ground: Option<(InstanceId, Affine3A)>,
    /// How far the view trails above the eye, so that a step is a glide and not a jolt.
    pub lag: f32,
}

impl Body {
    pub fn new(world_from_camera: Affine3A) -> Self {
        let (_, rotation, eye) = world_from_camera.to_scale_rotation_translation();
        let (yaw, pitch, roll) = rotation.normalize().to_euler(EulerRot::YXZ);
        Self {
            eye,
            look: Vec2::new(yaw.to_degrees(), pitch.to_degrees()),
            roll,
            velocity: Vec3::ZERO,
            ground: None,
            lag: 0.0,
        }
    }

    pub fn turned(self, by: Vec2) -> Self {
        let steepest = STEEPEST_LOOK.max(self.look.y.abs());
        Self {
            look: Vec2::new(
                (self.look.x + by.x) % 360.0,
                (self.look.y + by.y).clamp(-steepest, steepest),
            ),
            ..self
        }
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_euler(
            EulerRot::YXZ,
            self.look.x.to_radians(),
            self.look.y.to_radians(),
            self.roll,
        )
    }

    /// Where the picture is taken from.
    pub fn viewpoint(&self) -> Vec3 {
        self.eye + Vec3::Y * self.lag
    }
}
