//! The bindings in force, and the feel of the mouse and the sticks.

use super::action::Action;
use super::button::Button;
use super::controls_file::{Binding, ControlsFile};
use crate::files::{BUILT_IN, LoadError, NonNegative};
use bevy_ecs::prelude::*;
use glam::Vec2;
use std::path::Path;

/// The bindings and the feel of the mouse and the sticks. The default is the built-in config/controls.toml.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Controls {
    pub(super) bindings: Vec<Binding>,
    pub(super) mouse: LookSettings,
    pub(super) stick: LookSettings,
    pub(super) move_dead_zone: f32,
    pub(super) look_dead_zone: f32,
}

impl Default for Controls {
    fn default() -> Self {
        let unbound = Self {
            bindings: Vec::new(),
            mouse: LookSettings::default(),
            stick: LookSettings::default(),
            move_dead_zone: 0.0,
            look_dead_zone: 0.0,
        };
        unbound
            .overridden_by(Path::new(BUILT_IN).join("config/controls.toml"))
            .expect("the built-in controls are valid")
    }
}

impl Controls {
    /// These controls, with what a binding file changes.
    /// An action in the file loses its old buttons, and a button in the file loses its old actions.
    pub fn overridden_by(mut self, path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let ControlsFile {
            mouse,
            gamepad,
            actions,
            bindings,
        } = ControlsFile::read(path.as_ref())?;

        self.mouse
            .change(mouse.sensitivity, mouse.invert_x, mouse.invert_y);
        self.stick
            .change(gamepad.sensitivity, gamepad.invert_x, gamepad.invert_y);
        if let Some(dead_zone) = gamepad.move_dead_zone {
            self.move_dead_zone = dead_zone.0;
        }
        if let Some(dead_zone) = gamepad.look_dead_zone {
            self.look_dead_zone = dead_zone.0;
        }

        self.bindings.retain(|old| {
            let is_button_taken = bindings.iter().any(|new| new.button == old.button);
            !is_button_taken && !actions.contains(&old.action)
        });
        self.bindings.extend(bindings);
        Ok(self)
    }

    pub(crate) fn is_bound(&self, button: Button) -> bool {
        self.bindings.iter().any(|binding| binding.button == button)
    }

    pub(crate) fn buttons_of(&self, action: Action) -> impl Iterator<Item = Button> {
        self.bindings
            .iter()
            .filter(move |binding| binding.action == action)
            .map(|binding| binding.button)
    }
}

/// How a mouse or a stick turns the view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct LookSettings {
    /// Degrees for each count of a mouse, or degrees a second for a stick at its limit.
    sensitivity: f32,
    inverted: glam::BVec2,
}

impl LookSettings {
    /// Degrees to the left and up, for a movement to the right and up.
    pub fn turn(self, movement: Vec2) -> Vec2 {
        let right_and_up = Vec2::select(self.inverted, -movement, movement);
        right_and_up * Vec2::new(-1.0, 1.0) * self.sensitivity
    }

    fn change(
        &mut self,
        sensitivity: Option<NonNegative>,
        invert_x: Option<bool>,
        invert_y: Option<bool>,
    ) {
        if let Some(sensitivity) = sensitivity {
            self.sensitivity = sensitivity.0;
        }
        if let Some(invert_x) = invert_x {
            self.inverted.x = invert_x;
        }
        if let Some(invert_y) = invert_y {
            self.inverted.y = invert_y;
        }
    }
}
