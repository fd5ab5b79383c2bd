//! The state of the keyboard, the mouse and the gamepads, as bevy_input keeps it.

use super::button::Button;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_input::gamepad::{Gamepad, RawGamepadButtonChangedEvent, RawGamepadEvent};
use bevy_input::keyboard::{Key, KeyCode, KeyboardInput, NativeKey};
use bevy_input::mouse::{AccumulatedMouseMotion, MouseButton, MouseButtonInput};
use bevy_input::{ButtonInput, ButtonState};
use glam::Vec2;

/// The mouse's pointer.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cursor {
    /// In pixels of the picture, from its top left. `None` outside the window. While the mouse is
    /// captured it is the picture's middle.
    pub position: Option<Vec2>,
    /// Whether the pointer is hidden, and the mouse turns the camera. Set it to capture or free the mouse.
    pub is_captured: bool,
}

#[derive(SystemParam)]
pub(in crate::control) struct Devices<'w, 's> {
    keys: Res<'w, ButtonInput<KeyCode>>,
    mouse: Res<'w, ButtonInput<MouseButton>>,
    motion: Res<'w, AccumulatedMouseMotion>,
    cursor: Res<'w, Cursor>,
    pub(super) pads: Query<'w, 's, &'static Gamepad>,
}

impl Devices<'_, '_> {
    pub(super) fn is_held(&self, button: Button) -> bool {
        match button {
            Button::Key(key) => self.keys.pressed(key),
            Button::Mouse(button) => self.mouse.pressed(button),
            Button::Pad(button) => self.pads.iter().any(|pad| pad.pressed(button)),
        }
    }

    /// Whether it has gone down since the last tick, even if it has come up again.
    pub(super) fn was_pressed(&self, button: Button) -> bool {
        match button {
            Button::Key(key) => self.keys.just_pressed(key),
            Button::Mouse(button) => self.mouse.just_pressed(button),
            Button::Pad(button) => self.pads.iter().any(|pad| pad.just_pressed(button)),
        }
    }

    /// A captured mouse's counts, to the right and up.
    pub(super) fn look(&self) -> Vec2 {
        if self.cursor.is_captured {
            self.motion.delta * Vec2::new(1.0, -1.0)
        } else {
            Vec2::ZERO
        }
    }
}

/// The gamepad on which a program presses buttons.
#[derive(Component)]
struct InjectedPad;

/// Sends the message that a device would.
pub(crate) fn inject(world: &mut World, button: Button, state: ButtonState) {
    let window = Entity::PLACEHOLDER;
    match button {
        Button::Key(key_code) => {
            world.write_message(KeyboardInput {
                key_code,
                logical_key: Key::Unidentified(NativeKey::Unidentified),
                state,
                text: None,
                repeat: false,
                window,
            });
        }
        Button::Mouse(button) => {
            world.write_message(MouseButtonInput {
                button,
                state,
                window,
            });
        }
        Button::Pad(button) => {
            let mut pads = world.query_filtered::<Entity, With<InjectedPad>>();
            let pad = match pads.iter(world).next() {
                Some(pad) => pad,
                None => world.spawn((InjectedPad, Gamepad::default())).id(),
            };
            let change =
                RawGamepadButtonChangedEvent::new(pad, button, f32::from(state.is_pressed()));
            world.write_message(RawGamepadEvent::Button(change));
        }
    }
}
