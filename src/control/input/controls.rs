//! The bindings in force, and the feel of the mouse and the sticks.

use super::action::{Action, AnyAction};
use super::actions::MOST_OWN;
use super::button::Button;
use super::controls_file::{Binding, ControlsFile};
use crate::files::{BUILT_IN, LoadError, NonNegative};
use bevy_ecs::prelude::*;
use glam::Vec2;
use std::path::Path;

/// The bindings and the feel of the mouse and the sticks. The default is the built-in config/controls.toml.
///
/// ```
/// # use veduta::prelude::*;
/// let controls = Controls::default()
///     .without_debug_keys()
///     .bind("use", KeyCode::KeyE)
///     .bind("use", GamepadButton::West);
/// let mut app = App::new();
/// app.insert_resource(controls).press(KeyCode::KeyE).tick(std::time::Duration::ZERO);
/// assert!(app.world().resource::<Actions>().just_pressed("use"));
/// ```
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Controls {
    pub(super) bindings: Vec<Binding>,
    own_actions: Vec<&'static str>,
    pub(in crate::control) steers_camera: bool,
    pub(super) mouse: LookSettings,
    pub(super) stick: LookSettings,
    pub(super) move_dead_zone: f32,
    pub(super) look_dead_zone: f32,
}

impl Default for Controls {
    fn default() -> Self {
        let unbound = Self {
            bindings: Vec::new(),
            own_actions: Vec::new(),
            steers_camera: true,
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
    /// These controls, with what a binding file changes. It may name the actions that you have bound so far.
    /// An action in the file loses its old buttons, and a button in the file loses its old actions.
    pub fn overridden_by(mut self, path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let ControlsFile {
            mouse,
            gamepad,
            actions,
            bindings,
        } = ControlsFile::read(path.as_ref(), &self.own_actions)?;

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
            !actions.contains(&old.action) && !bindings.iter().any(|new| new.displaces(old))
        });
        self.bindings.extend(bindings);
        Ok(self)
    }

    /// Gives an action one more button, which loses the engine's other actions, but for capturing and
    /// freeing the mouse. A new name makes an action of your own.
    ///
    /// # Panics
    /// If that makes more than 64.
    pub fn bind(mut self, action: impl Into<AnyAction>, button: impl Into<Button>) -> Self {
        let new = Binding {
            action: action.into(),
            button: button.into(),
        };
        if let AnyAction::Own(name) = new.action
            && !self.own_actions.contains(&name)
        {
            assert!(
                self.own_actions.len() < MOST_OWN,
                "a program can have only {MOST_OWN} actions of its own"
            );
            self.own_actions.push(name);
        }
        self.bindings.retain(|old| {
            *old != new && !(new.displaces(old) && matches!(old.action, AnyAction::BuiltIn(_)))
        });
        self.bindings.push(new);
        self
    }

    /// Takes all of an action's buttons away.
    pub fn unbind(mut self, action: impl Into<AnyAction>) -> Self {
        let action = action.into();
        self.bindings.retain(|binding| binding.action != action);
        self
    }

    /// Unbinds flying, the cameras, the settings, the probe and the profiler. Walking, looking, the help,
    /// full screen and screenshots stay.
    pub fn without_debug_keys(mut self) -> Self {
        self.bindings.retain(|binding| match binding.action {
            AnyAction::BuiltIn(action) => action.is_for_players(),
            AnyAction::Own(_) => true,
        });
        self
    }

    /// Leaves the camera to your own systems, which can follow [`Actions::movement`](super::Actions::movement)
    /// and [`Actions::turn`](super::Actions::turn).
    pub fn without_steering(self) -> Self {
        Self {
            steers_camera: false,
            ..self
        }
    }

    /// An action's buttons, to name in a prompt.
    pub fn buttons_of(&self, action: impl Into<AnyAction>) -> impl Iterator<Item = Button> {
        let action = action.into();
        let bindings = self
            .bindings
            .iter()
            .filter(move |binding| binding.action == action);
        bindings.map(|binding| binding.button)
    }

    pub(crate) fn own_actions(&self) -> &[&'static str] {
        &self.own_actions
    }

    pub(super) fn is_bound(&self, button: Button) -> bool {
        self.bindings.iter().any(|binding| binding.button == button)
    }
}

impl Binding {
    /// A click that fires must still capture the mouse, and an Escape that pauses must still free it.
    fn displaces(&self, old: &Self) -> bool {
        let is_kept = matches!(self.action, AnyAction::Own(_))
            && matches!(
                old.action,
                AnyAction::BuiltIn(Action::CaptureMouse | Action::FreeMouse)
            );
        self.button == old.button && !is_kept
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
