//! From the state of the devices to actions, once a tick.

use super::intent::{Mode, PendingInput};
use super::{Action, Actions, Button, Controls};
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};

/// How fast the turning keys turn, in degrees a second.
const KEY_TURN_RATE: f32 = 120.0;

/// What the window and the gamepads report.
#[derive(Resource, Default)]
pub(crate) struct Devices {
    held: Vec<Button>,
    pressed: Vec<Button>,
    /// Counts to the right and up since the last tick.
    pub mouse: Vec2,
    /// The left and the right stick of each gamepad.
    pub sticks: Vec<[Vec2; 2]>,
}

impl Devices {
    pub fn set(&mut self, button: Button, is_down: bool) {
        match (self.held.contains(&button), is_down) {
            (false, true) => [&mut self.held, &mut self.pressed]
                .into_iter()
                .for_each(|list| list.push(button)),
            (true, false) => self.held.retain(|held| *held != button),
            _ => {}
        }
    }

    /// A window that loses the focus never hears the releases.
    pub fn release_all(&mut self) {
        self.held.clear();
    }
}

/// Nothing within the dead zone; beyond it, a length that grows from 0 to 1 in the stick's own direction.
fn past_dead_zone(stick: Vec2, dead_zone: f32) -> Vec2 {
    if stick.length() <= dead_zone {
        Vec2::ZERO
    } else {
        stick.normalize() * ((stick.length() - dead_zone) / (1.0 - dead_zone)).min(1.0)
    }
}

pub(super) fn read_input(
    mut devices: ResMut<Devices>,
    controls: Res<Controls>,
    mut actions: ResMut<Actions>,
    mut pending: ResMut<PendingInput>,
) {
    let bound_to = |buttons: &[Button]| {
        controls
            .bindings
            .iter()
            .filter(|(button, _)| buttons.contains(button))
            .fold(0, |bits, (_, action)| bits | action.bit())
    };
    *actions = Actions {
        held: bound_to(&devices.held),
        pressed: bound_to(&devices.pressed),
    };
    devices.pressed.clear();

    let axis = |positive: Action, negative: Action| {
        f32::from(actions.held_or_tapped(positive)) - f32::from(actions.held_or_tapped(negative))
    };
    let stick = |side: usize, dead_zone: f32| {
        devices
            .sticks
            .iter()
            .map(|sticks| past_dead_zone(sticks[side], dead_zone))
            .sum::<Vec2>()
    };
    let (walking, looking) = (
        stick(0, controls.move_dead_zone),
        stick(1, controls.look_dead_zone),
    );
    let keys = Vec3::new(
        axis(Action::Right, Action::Left),
        axis(Action::Forward, Action::Back),
        axis(Action::Jump, Action::Down),
    );
    pending.movement = (keys + walking.extend(0.0)).clamp(Vec3::NEG_ONE, Vec3::ONE);
    pending.run = actions.held(Action::Run);
    pending.jump |= actions.just_pressed(Action::Jump);
    pending.turn_rate = controls.stick.turn(looking.clamp_length_max(1.0))
        + Vec2::X * axis(Action::TurnLeft, Action::TurnRight) * KEY_TURN_RATE;
    pending.turn += controls.mouse.turn(std::mem::take(&mut devices.mouse));
    let modes = [
        (Action::Walk, Mode::Walk),
        (Action::Fly, Mode::Fly),
        (Action::Orbit, Mode::Orbit),
    ];
    pending.mode = modes
        .into_iter()
        .find(|(action, _)| actions.just_pressed(*action))
        .map(|(_, mode)| mode)
        .or(pending.mode);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dead_zone_is_round_and_rescaled() {
        assert_eq!(past_dead_zone(Vec2::new(0.14, 0.14), 0.2), Vec2::ZERO);
        assert!(past_dead_zone(Vec2::new(0.0, 0.6), 0.2).abs_diff_eq(Vec2::new(0.0, 0.5), 1e-6));
        assert!(past_dead_zone(Vec2::ONE, 0.2).abs_diff_eq(Vec2::ONE.normalize(), 1e-6));
    }
}
