//! The state of the camera that the user steers. The systems that drive it are in steering.rs.

use super::intent::{Intent, Mode};
use super::movement::Body;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::{Quat, Vec3};

#[derive(Resource, Default)]
pub(crate) struct CameraController {
    /// What is wanted of the current step; `None` while a replay is paused.
    pub(super) intent: Option<Intent>,
    /// `None` until the user, or gravity, first moves the camera.
    pub(super) controlled: Option<ControlledCamera>,
}

impl CameraController {
    /// Leaves the camera where it is, and starts afresh with whichever is then active.
    pub fn let_go(&mut self) {
        self.controlled = None;
    }

    pub fn mode(&self) -> Option<Mode> {
        self.controlled.as_ref().map(|camera| camera.mode)
    }
}

pub(super) struct ControlledCamera {
    pub entity: Entity,
    pub mode: Mode,
    /// Where it starts again after falling out of the world.
    pub spawn: Body,
    /// The same, while it walks from a floor that was found for it.
    pub landing: Option<Body>,
    /// Before the latest step, and after it.
    pub previous: Body,
    pub current: Body,
    pub orbit_radius: f32,
    /// Whether the user has done anything, as opposed to gravity.
    pub is_steered: bool,
    /// What was last written to the entity. Anything else found there was put by someone else.
    pub last_written: Option<Transform>,
}

impl ControlledCamera {
    pub fn new(entity: Entity, body: Body, mode: Mode) -> Self {
        Self {
            entity,
            mode,
            spawn: body,
            landing: None,
            previous: body,
            current: body,
            orbit_radius: 1.0,
            is_steered: false,
            last_written: None,
        }
    }

    /// An orbit's pivot is on the view axis, as far ahead as the scene's centre is.
    pub fn switch_to(&mut self, mode: Mode, scene: Aabb) {
        let forward = self.current.rotation() * Vec3::NEG_Z;
        let to_center = (scene.center() - self.current.eye).dot(forward);
        self.orbit_radius = to_center.max(scene.half_size().length() / 10.0);
        self.mode = mode;
        self.current.stop();
    }

    /// Moves with nothing shown in between.
    pub fn teleport(&mut self, body: Body) {
        self.previous = body;
        self.current = body;
    }

    /// The viewpoint at `fraction` of the way from the previous step to the current one.
    pub fn position_at(&self, fraction: f32) -> Vec3 {
        let from = self.previous.viewpoint();
        let to = self.current.viewpoint();
        // The end is given exactly, so that a replay's last picture is the same at any frame rate.
        if fraction == 1.0 {
            to
        } else {
            from + (to - from) * fraction
        }
    }

    pub fn rotation_at(&self, fraction: f32) -> Quat {
        let to = self.current.rotation();
        if fraction == 1.0 || self.previous.look == self.current.look {
            to
        } else {
            self.previous.rotation().slerp(to, fraction)
        }
    }
}
