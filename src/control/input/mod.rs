//! From keys, mice and gamepads, through the user's bindings, to actions.

mod action;
mod actions;
mod button;
mod controls;
mod controls_file;
mod devices;
#[cfg(feature = "gamepad")]
mod gamepad;
mod keys;
mod pointer;
mod read;
mod shortcuts;

pub use action::{Action, AnyAction};
pub(super) use action::{MOVES, SWITCHES};
pub use actions::Actions;
pub(crate) use actions::any_action_pressed;
pub use button::Button;
pub use controls::Controls;
pub use devices::Cursor;
pub(crate) use devices::inject;
#[cfg(feature = "gamepad")]
pub(crate) use gamepad::connect_gamepads;
pub(crate) use keys::with_key_names;
pub(super) use pointer::Gestures;
pub(crate) use pointer::Pointer;
pub(super) use read::read_input;
