//! Gamepads, through gilrs. Their state is polled, so pads that were there at the start or that come later
//! need no special care, and one that is unplugged simply stops counting.

use super::button::Button;
use super::devices::{Devices, Sticks};
use crate::world::{Notice, VedutaSystems};
use bevy_app::{App, PreUpdate};
use bevy_ecs::prelude::*;
use gilrs::ev::filter::axis_dpad_to_button;
use gilrs::{Axis, EventType, Filter, Gilrs, GilrsBuilder};
use glam::Vec2;

const BUTTONS: [(gilrs::Button, Button); 16] = [
    (gilrs::Button::South, Button::PadSouth),
    (gilrs::Button::East, Button::PadEast),
    (gilrs::Button::West, Button::PadWest),
    (gilrs::Button::North, Button::PadNorth),
    (gilrs::Button::LeftTrigger, Button::PadLeftBumper),
    (gilrs::Button::RightTrigger, Button::PadRightBumper),
    (gilrs::Button::LeftTrigger2, Button::PadLeftTrigger),
    (gilrs::Button::RightTrigger2, Button::PadRightTrigger),
    (gilrs::Button::LeftThumb, Button::PadLeftStick),
    (gilrs::Button::RightThumb, Button::PadRightStick),
    (gilrs::Button::Select, Button::PadSelect),
    (gilrs::Button::Start, Button::PadStart),
    (gilrs::Button::DPadUp, Button::PadUp),
    (gilrs::Button::DPadDown, Button::PadDown),
    (gilrs::Button::DPadLeft, Button::PadLeft),
    (gilrs::Button::DPadRight, Button::PadRight),
];

struct Gamepads(Gilrs);

pub(crate) fn connect_gamepads(app: &mut App) {
    // gilrs's own dead zone is left out, because ours is applied to the raw stick.
    let builder = GilrsBuilder::new()
        .with_default_filters(false)
        .with_force_feedback(false)
        .set_update_state(false);
    match builder.build() {
        Ok(gilrs) => {
            app.insert_non_send(Gamepads(gilrs));
            app.add_systems(PreUpdate, poll_gamepads.before(VedutaSystems::Input));
        }
        Err(error) => {
            let warning = format!("warning: gamepads will not work: {error}");
            app.world_mut().write_message(Notice::Warning(warning));
        }
    }
}

fn poll_gamepads(mut gamepads: NonSendMut<Gamepads>, mut devices: ResMut<Devices>) {
    let gilrs = &mut gamepads.0;
    while let Some(event) = gilrs.next_event().filter_ev(&axis_dpad_to_button, gilrs) {
        gilrs.update(&event);
        // A press and its release can both fall between two polls.
        if let EventType::ButtonPressed(pressed, _) = event.event
            && let Some(&(_, button)) = BUTTONS.iter().find(|(theirs, _)| *theirs == pressed)
        {
            devices.set(button, true);
        }
    }
    for (theirs, button) in BUTTONS {
        let is_down = gilrs.gamepads().any(|(_, pad)| pad.is_pressed(theirs));
        devices.set(button, is_down);
    }
    devices.sticks.clear();
    for (_, pad) in gilrs.gamepads() {
        devices.sticks.push(Sticks {
            left: Vec2::new(pad.value(Axis::LeftStickX), pad.value(Axis::LeftStickY)),
            right: Vec2::new(pad.value(Axis::RightStickX), pad.value(Axis::RightStickY)),
        });
    }
}
