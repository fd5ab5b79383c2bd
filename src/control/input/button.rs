//! The keys and buttons that can be bound. Keys have the names of the W3C's `code` values: places, not letters.

macro_rules! buttons {
    ($($variant:ident)*) => {
        /// A key, a mouse button or a gamepad button.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Button {
            $($variant,)*
        }

        impl Button {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in binding files, which is the variant's own.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($variant),)*
                }
            }
        }
    };
}

buttons! {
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

    MouseLeft MouseRight MouseMiddle MouseBack MouseForward

    PadSouth PadEast PadWest PadNorth
    PadLeftBumper PadRightBumper PadLeftTrigger PadRightTrigger PadLeftStick PadRightStick
    PadSelect PadStart PadUp PadDown PadLeft PadRight
}

impl Button {
    /// The button with this name or label, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|button| {
            button.name().eq_ignore_ascii_case(name) || button.label().eq_ignore_ascii_case(name)
        })
    }

    /// Its name for short: "W" for "KeyW", "1" for "Digit1" and "Up" for "ArrowUp".
    pub fn label(self) -> &'static str {
        for prefix in ["Key", "Digit", "Arrow"] {
            if let Some(label) = self.name().strip_prefix(prefix) {
                return label;
            }
        }
        self.name()
    }
}
