//! What the user wants of one fixed step. Movement sees nothing else, so a list of these is a perfect replay.

use super::STEP;
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mode {
    Walk,
    Fly,
    Orbit,
}

impl Mode {
    pub fn name(self) -> &'static str {
        ["walk", "fly", "orbit"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Intent {
    /// To the right, forward and up, each from −1 to 1. For a walker, up is a jump.
    pub movement: Vec3,
    pub run: bool,
    /// Degrees to the left and up.
    pub turn: Vec2,
    pub mode: Option<Mode>,
}

impl Intent {
    pub fn is_idle(&self) -> bool {
        self.movement == Vec3::ZERO && self.turn == Vec2::ZERO && self.mode.is_none()
    }
}

/// Input that no step has used yet.
#[derive(Resource, Default)]
pub(super) struct Pending {
    pub movement: Vec3,
    pub run: bool,
    /// A tap is kept until a step comes, however fast the frames are.
    pub jump: bool,
    /// In degrees a second.
    pub turn_rate: Vec2,
    pub turn: Vec2,
    pub mode: Option<Mode>,
}

impl Pending {
    pub fn take_step(&mut self) -> Intent {
        let movement = if std::mem::take(&mut self.jump) {
            self.movement.with_z(1.0)
        } else {
            self.movement
        };
        Intent {
            movement,
            run: self.run,
            turn: std::mem::take(&mut self.turn) + self.turn_rate * STEP.as_secs_f32(),
            mode: self.mode.take(),
        }
    }
}
