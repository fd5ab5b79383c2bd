//! The pointer of a mouse that is not captured.

use super::action::Action;
use super::button::Button;
use super::controls::Controls;
use glam::Vec2;

/// Places and distances are shares of the window, from its top left.
#[derive(bevy_ecs::resource::Resource, Default)]
pub(crate) struct Pointer {
    position: Vec2,
    held: Vec<Button>,
    /// How far it has moved since the last tick while each of these was down. A whole drag may fall
    /// between two ticks.
    drags: Vec<(Button, Vec2)>,
    /// Notches away from the user since the last tick.
    pub wheel: f32,
    pub has_double_clicked: bool,
}

/// What the pointer has asked for in one tick.
#[derive(bevy_ecs::resource::Resource, Clone, Copy, Default)]
pub(in crate::control) struct Gestures {
    pub position: Vec2,
    pub orbit: Vec2,
    pub pan: Vec2,
    pub wheel: f32,
    pub has_double_clicked: bool,
}

impl Gestures {
    pub fn any(&self) -> bool {
        self.orbit != Vec2::ZERO
            || self.pan != Vec2::ZERO
            || self.wheel != 0.0
            || self.has_double_clicked
    }
}

impl Pointer {
    pub fn set_button(&mut self, button: Button, is_down: bool) {
        self.held.retain(|held| *held != button);
        if is_down {
            self.held.push(button);
        }
    }

    /// A window that loses the focus never hears the releases.
    pub fn release_all(&mut self) {
        self.held.clear();
    }

    pub fn move_to(&mut self, position: Vec2) {
        let motion = position - std::mem::replace(&mut self.position, position);
        for &button in &self.held {
            match self
                .drags
                .iter_mut()
                .find(|(dragged, _)| *dragged == button)
            {
                Some((_, distance)) => *distance += motion,
                None => self.drags.push((button, motion)),
            }
        }
    }

    /// The button that would capture the mouse orbits; or pans, with the key for running.
    pub(super) fn take_gestures(&mut self, controls: &Controls) -> Gestures {
        let drag_of = |action: Action| {
            let is_bound =
                |button: Button| controls.buttons_of(action).any(|bound| bound == button);
            let drag = self.drags.iter().find(|(button, _)| is_bound(*button));
            drag.map(|&(_, distance)| distance)
        };
        let mut gestures = Gestures {
            position: self.position,
            orbit: drag_of(Action::CaptureMouse).unwrap_or_default(),
            pan: drag_of(Action::Pan).unwrap_or_default(),
            wheel: std::mem::take(&mut self.wheel),
            has_double_clicked: std::mem::take(&mut self.has_double_clicked),
        };
        if drag_of(Action::Run).is_some() {
            gestures.pan += std::mem::take(&mut gestures.orbit);
        }
        self.drags.clear();
        gestures
    }
}
