//! From keys, mice and gamepads, through the user's bindings, to actions.

mod action;
mod button;
mod controls;
mod controls_file;
mod devices;
#[cfg(feature = "gamepad")]
mod gamepad;
mod pointer;
mod read;

pub(crate) use action::any_action_pressed;
pub use action::{Action, Actions};
pub(crate) use button::Button;
pub use controls::Controls;
pub(crate) use devices::Devices;
#[cfg(feature = "gamepad")]
pub(crate) use gamepad::connect_gamepads;
pub(super) use pointer::Gestures;
pub(super) use read::read_input;
