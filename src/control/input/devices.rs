//! The state of the keyboard, the mouse and the gamepads.

use super::button::Button;
use super::pointer::Pointer;
use bevy_ecs::prelude::*;
use glam::Vec2;

/// What the window and the gamepads report.
#[derive(Resource, Default)]
pub(crate) struct Devices {
    pub(super) held: Vec<Button>,
    /// Those that have gone down since the last tick, even if they have come up again.
    pub(super) pressed: Vec<Button>,
    /// Counts to the right and up since the last tick.
    pub mouse: Vec2,
    pub pointer: Pointer,
    /// For each gamepad.
    pub(super) sticks: Vec<Sticks>,
}

/// A gamepad's two sticks, each from −1 to 1 to the right and up.
#[derive(Clone, Copy, Default)]
pub(super) struct Sticks {
    pub left: Vec2,
    pub right: Vec2,
}

impl Devices {
    /// A key that repeats while it is held counts as one press.
    pub fn set(&mut self, button: Button, is_down: bool) {
        if !is_down {
            self.held.retain(|held| *held != button);
        } else if !self.held.contains(&button) {
            self.held.push(button);
            self.pressed.push(button);
        }
    }

    /// `position` is in shares of the window, from its top left.
    pub fn move_pointer(&mut self, position: Vec2) {
        self.pointer.move_to(position, &self.held);
    }

    /// A window that loses the focus never hears the releases.
    pub fn release_all(&mut self) {
        self.held.clear();
    }
}
