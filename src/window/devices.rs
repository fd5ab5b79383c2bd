//! From winit's keys and mouse to bevy_input's messages.

use crate::control::with_key_names;
use bevy_ecs::entity::Entity;
use bevy_input::ButtonState;
use bevy_input::keyboard::{Key, KeyCode, KeyboardInput, NativeKey, NativeKeyCode};
use bevy_input::mouse::{MouseButton, MouseScrollUnit, MouseWheel};
use bevy_input::touch::TouchPhase;
use winit::event::{ElementState, KeyEvent, MouseScrollDelta};
use winit::keyboard::{self, NamedKey, PhysicalKey};

/// There is one window, and it is no entity.
const WINDOW: Entity = Entity::PLACEHOLDER;

pub(super) fn state_of(state: ElementState) -> ButtonState {
    match state {
        ElementState::Pressed => ButtonState::Pressed,
        ElementState::Released => ButtonState::Released,
    }
}

pub(super) fn key_message(event: &KeyEvent) -> KeyboardInput {
    KeyboardInput {
        key_code: key_code(event.physical_key),
        logical_key: logical_key(&event.logical_key),
        state: state_of(event.state),
        text: event.text.as_deref().map(Into::into),
        repeat: event.repeat,
        window: WINDOW,
    }
}

fn key_code(key: PhysicalKey) -> KeyCode {
    macro_rules! by_same_name {
        ($($key:ident)*) => {
            match key {
                $(PhysicalKey::Code(keyboard::KeyCode::$key) => KeyCode::$key,)*
                _ => KeyCode::Unidentified(NativeKeyCode::Unidentified),
            }
        };
    }
    with_key_names!(by_same_name)
}

/// Characters, and the keys that edit text. The others are known by their `KeyCode`.
fn logical_key(key: &keyboard::Key) -> Key {
    macro_rules! by_same_name {
        ($($key:ident)*) => {
            match key {
                keyboard::Key::Character(text) => Key::Character(text.as_str().into()),
                $(keyboard::Key::Named(NamedKey::$key) => Key::$key,)*
                _ => Key::Unidentified(NativeKey::Unidentified),
            }
        };
    }
    by_same_name! {
        Space Enter Tab Escape Backspace Delete Insert Home End PageUp PageDown
        ArrowUp ArrowDown ArrowLeft ArrowRight Shift Control Alt Super
    }
}

pub(super) fn mouse_button(button: winit::event::MouseButton) -> MouseButton {
    match button {
        winit::event::MouseButton::Left => MouseButton::Left,
        winit::event::MouseButton::Right => MouseButton::Right,
        winit::event::MouseButton::Middle => MouseButton::Middle,
        winit::event::MouseButton::Back => MouseButton::Back,
        winit::event::MouseButton::Forward => MouseButton::Forward,
        winit::event::MouseButton::Other(number) => MouseButton::Other(number),
    }
}

pub(super) fn wheel_message(delta: MouseScrollDelta) -> MouseWheel {
    let (unit, x, y) = match delta {
        MouseScrollDelta::LineDelta(x, y) => (MouseScrollUnit::Line, x, y),
        MouseScrollDelta::PixelDelta(pixels) => {
            (MouseScrollUnit::Pixel, pixels.x as f32, pixels.y as f32)
        }
    };
    MouseWheel {
        unit,
        x,
        y,
        window: WINDOW,
        phase: TouchPhase::Moved,
    }
}

/// Away from the user. A touchpad counts pixels instead.
pub(super) fn notches(wheel: &MouseWheel) -> f32 {
    const PIXELS_PER_NOTCH: f32 = 40.0;
    match wheel.unit {
        MouseScrollUnit::Line => wheel.y,
        MouseScrollUnit::Pixel => wheel.y / PIXELS_PER_NOTCH,
    }
}
