//! From the state of the devices to actions and pending input, once a tick.

use super::action::Action;
use super::actions::Actions;
use super::controls::Controls;
use super::devices::Devices;
use super::pointer::{Gestures, Pointer};
use super::shortcuts::Shortcuts;
use crate::control::intent::{Mode, PendingInput};
use bevy_ecs::prelude::*;
use bevy_input::keyboard::KeyboardInput;
use bevy_time::Time;
use glam::{Vec2, Vec3};

/// How fast the turning keys turn, in degrees a second.
const KEY_TURN_RATE: f32 = 120.0;

/// What is remembered from the tick before.
#[derive(Default)]
pub(in crate::control) struct LastTick {
    held: u128,
    shortcuts: Shortcuts,
}

pub(in crate::control) fn read_input(
    (devices, mut typed): (Devices, MessageReader<KeyboardInput>),
    controls: Res<Controls>,
    mut actions: ResMut<Actions>,
    mut pending: ResMut<PendingInput>,
    (mut pointer, mut gestures): (ResMut<Pointer>, ResMut<Gestures>),
    time: Res<Time>,
    mut last: Local<LastTick>,
) {
    last.shortcuts.follow(typed.read(), &devices, &controls);
    *actions = bound_actions(&devices, &controls, &mut last);
    *gestures = pointer.take_gestures(&controls);

    // The sum over all the gamepads, so that any of them works.
    let mut left_stick = Vec2::ZERO;
    let mut right_stick = Vec2::ZERO;
    for pad in &devices.pads {
        left_stick += past_dead_zone(pad.left_stick(), controls.move_dead_zone);
        right_stick += past_dead_zone(pad.right_stick(), controls.look_dead_zone);
    }

    let keys = Vec3::new(
        actions.axis(Action::Right, Action::Left),
        actions.axis(Action::Forward, Action::Back),
        actions.axis(Action::Jump, Action::Down),
    );
    pending.movement = (keys + left_stick.extend(0.0)).clamp(Vec3::NEG_ONE, Vec3::ONE);
    pending.run = actions.held(Action::Run);
    pending.jump |= actions.just_pressed(Action::Jump);
    pending.presses |= actions.pressed;

    // A stick or a key asks for a rate of turn, and a mouse for an amount.
    let stick_rate = controls.stick.turn(right_stick.clamp_length_max(1.0));
    let key_rate = Vec2::X * actions.axis(Action::TurnLeft, Action::TurnRight) * KEY_TURN_RATE;
    let mouse_turn = controls.mouse.turn(devices.look());
    pending.turn_rate = stick_rate + key_rate;
    pending.turn += mouse_turn;
    actions.movement = pending.movement.truncate();
    actions.turn = mouse_turn + pending.turn_rate * time.delta_secs();

    if actions.just_pressed(Action::Walk) {
        pending.mode = Some(Mode::Walk);
    } else if actions.just_pressed(Action::Fly) {
        pending.mode = Some(Mode::Fly);
    } else if actions.just_pressed(Action::Orbit) {
        pending.mode = Some(Mode::Orbit);
    }
}

fn bound_actions(devices: &Devices, controls: &Controls, last: &mut LastTick) -> Actions {
    let mut actions = Actions::idle(controls.own_actions());
    for binding in &controls.bindings {
        if last.shortcuts.contains(binding.button) {
            continue;
        }
        let bit = actions.bit(binding.action);
        if devices.is_held(binding.button) {
            actions.held |= bit;
        }
        if devices.was_pressed(binding.button) {
            actions.pressed |= bit;
        }
    }
    // Bevy forgets that a key was just pressed if a test does that to `ButtonInput` between two ticks.
    actions.pressed |= actions.held & !last.held;
    actions.released = (last.held | actions.pressed) & !actions.held;
    last.held = actions.held;
    actions
}

/// A scaled radial dead zone: nothing within a circle, and beyond it a length that grows from 0 to 1
/// in the stick's own direction. A dead zone on each axis would pull the stick towards the axes,
/// and without the scaling no slow movement could be asked for.
fn past_dead_zone(stick: Vec2, dead_zone: f32) -> Vec2 {
    let length = stick.length();
    if length <= dead_zone {
        return Vec2::ZERO;
    }
    let scaled_length = (length - dead_zone) / (1.0 - dead_zone);
    stick.normalize() * scaled_length.min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dead_zone_is_round_and_rescaled() {
        assert_eq!(past_dead_zone(Vec2::new(0.14, 0.14), 0.2), Vec2::ZERO);
        assert_ne!(past_dead_zone(Vec2::new(0.15, 0.15), 0.2), Vec2::ZERO);
        assert!(past_dead_zone(Vec2::new(0.0, 0.6), 0.2).abs_diff_eq(Vec2::new(0.0, 0.5), 1e-6));
        assert!(past_dead_zone(Vec2::ONE, 0.2).abs_diff_eq(Vec2::ONE.normalize(), 1e-6));
    }
}
