//! Telling a key from a shortcut, such as Ctrl+R, which is meant for something else.

use super::button::Button;
use super::controls::Controls;
use super::devices::Devices;
use bevy_input::keyboard::{KeyCode, KeyboardInput};

const MODIFIERS: [[KeyCode; 2]; 3] = [
    [KeyCode::ControlLeft, KeyCode::ControlRight],
    [KeyCode::AltLeft, KeyCode::AltRight],
    [KeyCode::SuperLeft, KeyCode::SuperRight],
];

#[derive(Default)]
pub(super) struct Shortcuts {
    modifiers_down: Vec<Button>,
    /// The keys that went down with a modifier, until the tick after they come up.
    keys: Vec<Button>,
}

impl Shortcuts {
    pub fn contains(&self, button: Button) -> bool {
        self.keys.contains(&button)
    }

    /// A slow tick may hold both Ctrl+R and a plain R, so its messages are taken in order.
    pub fn follow<'a>(
        &mut self,
        messages: impl Iterator<Item = &'a KeyboardInput>,
        devices: &Devices,
        controls: &Controls,
    ) {
        self.keys.retain(|&key| devices.is_held(key));
        let mut plain_keys = Vec::new();
        for message in messages.filter(|message| !message.repeat) {
            let key = Button::Key(message.key_code);
            if is_free_modifier(message.key_code, controls) {
                self.modifiers_down.retain(|&other| other != key);
                if message.state.is_pressed() {
                    self.modifiers_down.push(key);
                }
            } else if message.state.is_pressed() {
                self.keys.retain(|&other| other != key);
                if self.modifiers_down.is_empty() {
                    plain_keys.push(key);
                } else if !plain_keys.contains(&key) {
                    self.keys.push(key);
                }
            }
        }
        // Losing the focus releases keys without a message.
        self.modifiers_down.retain(|&key| devices.is_held(key));
    }
}

/// A modifier that is bound to an action is just a key.
fn is_free_modifier(key: KeyCode, controls: &Controls) -> bool {
    MODIFIERS.iter().any(|pair| {
        pair.contains(&key) && !pair.iter().any(|&key| controls.is_bound(Button::Key(key)))
    })
}
