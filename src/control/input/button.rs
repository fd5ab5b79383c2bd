//! The keys and buttons that can be bound. Keys are named for their places, not their letters.

use super::keys::with_key_names;
use bevy_input::gamepad::GamepadButton;
use bevy_input::keyboard::KeyCode;
use bevy_input::mouse::MouseButton;

/// A key, a mouse button or a gamepad button. Each of those converts into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Button {
    /// On the keyboard.
    Key(KeyCode),
    /// On the mouse.
    Mouse(MouseButton),
    /// On any gamepad.
    Pad(GamepadButton),
}

macro_rules! named_keys {
    ($($key:ident)*) => {
        &[$((Button::Key(KeyCode::$key), stringify!($key)),)*]
    };
}

const KEYS: &[(Button, &str)] = with_key_names!(named_keys);

const OTHERS: &[(Button, &str)] = &[
    (Button::Mouse(MouseButton::Left), "MouseLeft"),
    (Button::Mouse(MouseButton::Right), "MouseRight"),
    (Button::Mouse(MouseButton::Middle), "MouseMiddle"),
    (Button::Mouse(MouseButton::Back), "MouseBack"),
    (Button::Mouse(MouseButton::Forward), "MouseForward"),
    (Button::Pad(GamepadButton::South), "PadSouth"),
    (Button::Pad(GamepadButton::East), "PadEast"),
    (Button::Pad(GamepadButton::West), "PadWest"),
    (Button::Pad(GamepadButton::North), "PadNorth"),
    (Button::Pad(GamepadButton::LeftTrigger), "PadLeftBumper"),
    (Button::Pad(GamepadButton::RightTrigger), "PadRightBumper"),
    (Button::Pad(GamepadButton::LeftTrigger2), "PadLeftTrigger"),
    (Button::Pad(GamepadButton::RightTrigger2), "PadRightTrigger"),
    (Button::Pad(GamepadButton::LeftThumb), "PadLeftStick"),
    (Button::Pad(GamepadButton::RightThumb), "PadRightStick"),
    (Button::Pad(GamepadButton::Select), "PadSelect"),
    (Button::Pad(GamepadButton::Start), "PadStart"),
    (Button::Pad(GamepadButton::Mode), "PadMode"),
    (Button::Pad(GamepadButton::DPadUp), "PadUp"),
    (Button::Pad(GamepadButton::DPadDown), "PadDown"),
    (Button::Pad(GamepadButton::DPadLeft), "PadLeft"),
    (Button::Pad(GamepadButton::DPadRight), "PadRight"),
];

impl Button {
    /// Those that binding files can name, with their names.
    pub(crate) fn all() -> impl Iterator<Item = (Self, &'static str)> {
        KEYS.iter().chain(OTHERS).copied()
    }

    /// The button with this name or label, in any letter case.
    pub(crate) fn named(wanted: &str) -> Option<Self> {
        let is_it = |name: &str| {
            name.eq_ignore_ascii_case(wanted) || shortened(name).eq_ignore_ascii_case(wanted)
        };
        Self::all()
            .find(|(_, name)| is_it(name))
            .map(|(button, _)| button)
    }

    /// Its name for short: "W" for "KeyW", "1" for "Digit1" and "Up" for "ArrowUp".
    pub fn label(self) -> &'static str {
        let entry = Self::all().find(|&(button, _)| button == self);
        entry.map_or("?", |(_, name)| shortened(name))
    }
}

fn shortened(name: &str) -> &str {
    let mut prefixes = ["Key", "Digit", "Arrow"].into_iter();
    prefixes
        .find_map(|prefix| name.strip_prefix(prefix))
        .unwrap_or(name)
}

impl From<KeyCode> for Button {
    fn from(key: KeyCode) -> Self {
        Self::Key(key)
    }
}

impl From<MouseButton> for Button {
    fn from(button: MouseButton) -> Self {
        Self::Mouse(button)
    }
}

impl From<GamepadButton> for Button {
    fn from(button: GamepadButton) -> Self {
        Self::Pad(button)
    }
}
