//! What the user wants of one fixed step. Movement sees nothing else, so a list of these is a perfect replay.

use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use serde::Deserialize;
use std::time::Duration;

/// Movement advances in steps of this length, whatever the frame rate, unless the app changes Bevy's
/// fixed clock. Replays always do.
pub(crate) const STEP: Duration = Duration::from_nanos(16_666_667);

/// Running is this many times as fast.
pub(super) const RUN_FACTOR: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mode {
    Walk,
    Fly,
    Orbit,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Walk => "walk",
            Self::Fly => "fly",
            Self::Orbit => "orbit",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Intent {
    /// To the right, forward and up, each from −1 to 1. For a walker, up is a jump.
    pub movement: Vec3,
    pub run: bool,
    /// Degrees to the left and up.
    pub turn: Vec2,
    /// A mode to change to.
    pub mode: Option<Mode>,
}

impl Intent {
    pub fn is_idle(&self) -> bool {
        self.movement == Vec3::ZERO && self.turn == Vec2::ZERO && self.mode.is_none()
    }

    /// For forward, back, left, right, jump, down and run, whether it is as if that key were down.
    pub fn keys(&self) -> [bool; 7] {
        let Vec3 { x, y, z } = self.movement;
        [
            y == 1.0,
            y == -1.0,
            x == -1.0,
            x == 1.0,
            z == 1.0,
            z == -1.0,
            self.run,
        ]
    }

    pub fn speed_factor(&self) -> f32 {
        if self.run { RUN_FACTOR } else { 1.0 }
    }

    /// The movement without its rise, in the space of a camera: +X is to the right and −Z is forward.
    pub fn level_movement(&self) -> Vec3 {
        Vec3::new(self.movement.x, 0.0, -self.movement.y)
    }
}

/// Input that no step has used yet. Ticks fill this, and there may be many or none between two steps.
#[derive(Resource, Default)]
pub(super) struct PendingInput {
    pub movement: Vec3,
    pub run: bool,
    /// A tap is kept until a step comes, however fast the frames are.
    pub jump: bool,
    /// In degrees a second.
    pub turn_rate: Vec2,
    /// In degrees, summed over the ticks.
    pub turn: Vec2,
    pub mode: Option<Mode>,
    /// The bits of the actions that have been pressed.
    pub presses: u128,
}

impl PendingInput {
    /// The turn that has been asked for, `elapsed` after the latest step.
    pub fn turn_after(&self, elapsed: Duration) -> Vec2 {
        self.turn + self.turn_rate * elapsed.as_secs_f32()
    }

    pub fn take_step(&mut self, step: Duration) -> Intent {
        let mut intent = Intent {
            movement: self.movement,
            run: self.run,
            turn: self.turn_after(step),
            mode: self.mode,
        };
        if self.jump {
            intent.movement.z = 1.0;
        }
        // What is held carries on; what happened once is used up.
        self.jump = false;
        self.turn = Vec2::ZERO;
        self.mode = None;
        intent
    }
}
