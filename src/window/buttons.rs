//! From winit's keys and mouse buttons to the engine's own, which exist in a build without winit too.

use crate::control::{Button, Controls};
use winit::event::{MouseButton, MouseScrollDelta};
use winit::keyboard::{KeyCode, ModifiersState};

/// `None` for a key that cannot be bound.
pub(super) fn from_key(code: KeyCode) -> Option<Button> {
    // Both enums take their names from the W3C's `code` values.
    macro_rules! by_same_name {
        ($($key:ident)*) => {
            match code {
                $(KeyCode::$key => Some(Button::$key),)*
                _ => None,
            }
        };
    }
    by_same_name! {
        KeyA KeyB KeyC KeyD KeyE KeyF KeyG KeyH KeyI KeyJ KeyK KeyL KeyM
        KeyN KeyO KeyP KeyQ KeyR KeyS KeyT KeyU KeyV KeyW KeyX KeyY KeyZ
        Digit0 Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9
        F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12
        ArrowUp ArrowDown ArrowLeft ArrowRight
        Space Enter Tab Escape Backspace Insert Delete Home End PageUp PageDown CapsLock
        ShiftLeft ShiftRight ControlLeft ControlRight AltLeft AltRight PrintScreen Pause
        Backquote Minus Equal BracketLeft BracketRight Backslash IntlBackslash
        Semicolon Quote Comma Period Slash
        Numpad0 Numpad1 Numpad2 Numpad3 Numpad4 Numpad5 Numpad6 Numpad7 Numpad8 Numpad9
        NumpadAdd NumpadSubtract NumpadMultiply NumpadDivide NumpadDecimal NumpadEnter
    }
}

pub(super) fn from_mouse(button: MouseButton) -> Option<Button> {
    match button {
        MouseButton::Left => Some(Button::MouseLeft),
        MouseButton::Right => Some(Button::MouseRight),
        MouseButton::Middle => Some(Button::MouseMiddle),
        MouseButton::Back => Some(Button::MouseBack),
        MouseButton::Forward => Some(Button::MouseForward),
        MouseButton::Other(_) => None,
    }
}

/// Away from the user. A touchpad counts pixels instead.
pub(super) fn notches(delta: MouseScrollDelta) -> f32 {
    const PIXELS_PER_NOTCH: f32 = 40.0;
    match delta {
        MouseScrollDelta::LineDelta(_, lines) => lines,
        MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
    }
}

/// Whether a key that is pressed now is meant for something else, as Ctrl+R is. A modifier that is
/// bound to an action is just a key.
pub(super) fn make_a_shortcut(held: ModifiersState, controls: &Controls) -> bool {
    let is_free = |keys: [Button; 2]| !keys.into_iter().any(|key| controls.is_bound(key));
    held.super_key()
        || (held.control_key() && is_free([Button::ControlLeft, Button::ControlRight]))
        || (held.alt_key() && is_free([Button::AltLeft, Button::AltRight]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_that_can_be_bound_can_be_pressed() {
        let keys = Button::ALL
            .iter()
            .take_while(|&&button| button != Button::MouseLeft);
        for &key in keys {
            let code: KeyCode = serde_json::from_value(key.name().into()).unwrap();
            assert_eq!(from_key(code), Some(key));
        }
    }
}
