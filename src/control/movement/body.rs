//! Where the camera is and how it is moving, in the world.

use crate::stage::InstanceId;
use glam::{Affine3A, EulerRot, Quat, Vec2, Vec3};

/// In degrees. Looking straight up or down would leave no way to tell forward.
const STEEPEST_PITCH: f32 = 89.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) struct Body {
    pub eye: Vec3,
    /// Yaw and pitch: degrees to the left and up.
    pub look: Vec2,
    /// In radians. No input changes it.
    roll: f32,
    /// Its own, apart from the `drift`.
    pub(super) velocity: Vec3,
    pub(super) drift: Drift,
    /// What it stands on.
    pub(super) ground: Option<Ground>,
    /// How far the view trails above the eye, so that a stair is a glide and not a jolt.
    pub(super) view_lag: f32,
    /// The height of an endless, unseen floor, which it is lent beside a model that has none.
    pub(super) lent_floor: Option<f32>,
}

/// How the ground moves that a body stands on. In the air, it is how the last did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Drift {
    pub velocity: Vec3,
    /// In degrees a second, to the left.
    pub turn_rate: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ground {
    /// `None` for a lent floor.
    pub instance: Option<InstanceId>,
    /// Where that was when it was stood on, which tells how far it has moved since.
    pub world_from_model: Affine3A,
}

impl Body {
    /// A body at rest.
    pub fn new(world_from_camera: Affine3A) -> Self {
        let (_, rotation, eye) = world_from_camera.to_scale_rotation_translation();
        let (yaw, pitch, roll) = rotation.normalize().to_euler(EulerRot::YXZ);
        Self {
            eye,
            look: Vec2::new(yaw.to_degrees(), pitch.to_degrees()),
            roll,
            velocity: Vec3::ZERO,
            drift: Drift::default(),
            ground: None,
            view_lag: 0.0,
            lent_floor: None,
        }
    }

    /// Turns by so many degrees to the left and up.
    pub fn turn(&mut self, by: Vec2) {
        // A camera that was placed to look straight down is not jerked up.
        let steepest = STEEPEST_PITCH.max(self.look.y.abs());
        self.look.x = (self.look.x + by.x) % 360.0;
        self.look.y = (self.look.y + by.y).clamp(-steepest, steepest);
    }

    /// Comes to rest, in the air, where the picture is now taken from.
    pub fn stop(&mut self) {
        self.eye = self.viewpoint();
        self.velocity = Vec3::ZERO;
        self.drift = Drift::default();
        self.view_lag = 0.0;
        self.forget_ground();
    }

    pub fn is_standing(&self) -> bool {
        self.ground.is_some()
    }

    pub fn forget_ground(&mut self) {
        self.ground = None;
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
        self.eye + Vec3::Y * self.view_lag
    }
}
