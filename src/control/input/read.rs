//! From the state of the devices to actions and pending input, once a tick.

use super::action::{Action, Actions};
use super::controls::Controls;
use super::devices::{Devices, Sticks};
use super::pointer::Gestures;
use crate::control::intent::{Mode, PendingInput};
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};

/// How fast the turning keys turn, in degrees a second.
const KEY_TURN_RATE: f32 = 120.0;

pub(in crate::control) fn read_input(
    mut devices: ResMut<Devices>,
    controls: Res<Controls>,
    mut actions: ResMut<Actions>,
    mut pending: ResMut<PendingInput>,
    mut gestures: ResMut<Gestures>,
) {
    *actions = bound_actions(&devices, &controls);
    devices.pressed.clear();
    *gestures = devices.pointer.take_gestures(&controls);
    let sticks = combined_sticks(&devices, &controls);

    let keys = Vec3::new(
        actions.axis(Action::Right, Action::Left),
        actions.axis(Action::Forward, Action::Back),
        actions.axis(Action::Jump, Action::Down),
    );
    pending.movement = (keys + sticks.left.extend(0.0)).clamp(Vec3::NEG_ONE, Vec3::ONE);
    pending.run = actions.held(Action::Run);
    pending.jump |= actions.just_pressed(Action::Jump);

    // A stick or a key asks for a rate of turn, and a mouse for an amount.
    let stick_rate = controls.stick.turn(sticks.right.clamp_length_max(1.0));
    let key_rate = Vec2::X * actions.axis(Action::TurnLeft, Action::TurnRight) * KEY_TURN_RATE;
    pending.turn_rate = stick_rate + key_rate;
    pending.turn += controls.mouse.turn(std::mem::take(&mut devices.mouse));

    if actions.just_pressed(Action::Walk) {
        pending.mode = Some(Mode::Walk);
    } else if actions.just_pressed(Action::Fly) {
        pending.mode = Some(Mode::Fly);
    } else if actions.just_pressed(Action::Orbit) {
        pending.mode = Some(Mode::Orbit);
    }
}

fn bound_actions(devices: &Devices, controls: &Controls) -> Actions {
    let mut actions = Actions::default();
    for binding in &controls.bindings {
        if devices.held.contains(&binding.button) {
            actions.hold(binding.action);
        }
        if devices.pressed.contains(&binding.button) {
            actions.press(binding.action);
        }
    }
    actions
}

/// The sum over all the gamepads, so that any of them works.
fn combined_sticks(devices: &Devices, controls: &Controls) -> Sticks {
    let mut sum = Sticks::default();
    for sticks in &devices.sticks {
        sum.left += past_dead_zone(sticks.left, controls.move_dead_zone);
        sum.right += past_dead_zone(sticks.right, controls.look_dead_zone);
    }
    sum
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
    use super::super::button::Button;
    use super::*;
    use crate::control::STEP;
    use bevy_ecs::system::RunSystemOnce;

    #[test]
    fn the_dead_zone_is_round_and_rescaled() {
        assert_eq!(past_dead_zone(Vec2::new(0.14, 0.14), 0.2), Vec2::ZERO);
        assert_ne!(past_dead_zone(Vec2::new(0.15, 0.15), 0.2), Vec2::ZERO);
        assert!(past_dead_zone(Vec2::new(0.0, 0.6), 0.2).abs_diff_eq(Vec2::new(0.0, 0.5), 1e-6));
        assert!(past_dead_zone(Vec2::ONE, 0.2).abs_diff_eq(Vec2::ONE.normalize(), 1e-6));
    }

    /// The default controls, with this binding file laid over them.
    fn world_with(file: &str) -> World {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("controls.toml");
        std::fs::write(&path, file).unwrap();
        let mut world = World::new();
        world.insert_resource(Controls::default().overridden_by(path).unwrap());
        world.init_resource::<Devices>();
        world.init_resource::<Actions>();
        world.init_resource::<Gestures>();
        world.init_resource::<PendingInput>();
        world
    }

    fn tap(world: &mut World, button: Button) -> Actions {
        world.resource_mut::<Devices>().set(button, true);
        world.resource_mut::<Devices>().set(button, false);
        world.run_system_once(read_input).unwrap();
        *world.resource::<Actions>()
    }

    #[test]
    fn a_binding_file_takes_over_both_its_actions_and_its_buttons() {
        let mut world = world_with("[bindings]\njump = 'w'\nhelp = []");
        let w = tap(&mut world, Button::KeyW);
        assert!(w.just_pressed(Action::Jump));
        assert!(!w.just_pressed(Action::Forward));
        assert!(!tap(&mut world, Button::Space).any_just_pressed());
        assert!(!tap(&mut world, Button::F1).any_just_pressed());
        assert!(tap(&mut world, Button::KeyS).just_pressed(Action::Back));
    }

    #[test]
    fn a_tapped_jump_waits_for_the_next_step_and_is_used_once() {
        let mut world = world_with("");
        tap(&mut world, Button::Space);
        world.run_system_once(read_input).unwrap();
        let mut pending = world.resource_mut::<PendingInput>();
        assert_eq!(pending.take_step(STEP).movement, Vec3::Z);
        assert_eq!(pending.take_step(STEP).movement, Vec3::ZERO);
    }

    #[test]
    fn the_mouse_turns_by_its_sensitivity_and_can_be_inverted() {
        let mut world = world_with("[mouse]\nsensitivity = 2\ninvert_y = true");
        world.resource_mut::<Devices>().mouse = Vec2::new(3.0, 5.0);
        world.run_system_once(read_input).unwrap();
        assert_eq!(
            world.resource::<PendingInput>().turn,
            Vec2::new(-6.0, -10.0)
        );
    }
}
