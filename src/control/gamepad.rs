//! Gamepads, through gilrs. Their state is polled, so pads that were there at the start or that come later
//! need no special care, and one that is unplugged simply stops counting.

use super::{Button, Devices};
use crate::world::{Notice, VedutaSystems};
use bevy_app::{App, PreUpdate};
use bevy_ecs::prelude::*;
use gilrs::{Axis, Button as Pad, EventType, Filter, Gilrs, GilrsBuilder};
use glam::Vec2;

const BUTTONS: [(Pad, &str); 16] = [
    (Pad::South, "PadSouth"),
    (Pad::East, "PadEast"),
    (Pad::West, "PadWest"),
    (Pad::North, "PadNorth"),
    (Pad::LeftTrigger, "PadLeftBumper"),
    (Pad::RightTrigger, "PadRightBumper"),
    (Pad::LeftTrigger2, "PadLeftTrigger"),
    (Pad::RightTrigger2, "PadRightTrigger"),
    (Pad::LeftThumb, "PadLeftStick"),
    (Pad::RightThumb, "PadRightStick"),
    (Pad::Select, "PadSelect"),
    (Pad::Start, "PadStart"),
    (Pad::DPadUp, "PadUp"),
    (Pad::DPadDown, "PadDown"),
    (Pad::DPadLeft, "PadLeft"),
    (Pad::DPadRight, "PadRight"),
];

struct Gamepads(Gilrs);

pub(crate) fn connect_gamepads(app: &mut App) {
    // gilrs's own dead zone is left out, because ours is applied to the raw stick.
    match GilrsBuilder::new()
        .with_default_filters(false)
        .with_force_feedback(false)
        .set_update_state(false)
        .build()
    {
        Ok(gilrs) => {
            _ = app
                .insert_non_send(Gamepads(gilrs))
                .add_systems(PreUpdate, poll_gamepads.before(VedutaSystems::Input))
        }
        Err(error) => {
            _ = app.world_mut().write_message(Notice::Warning(format!(
                "warning: gamepads will not work: {error}"
            )))
        }
    }
}

fn poll_gamepads(mut gamepads: NonSendMut<Gamepads>, mut devices: ResMut<Devices>) {
    let gilrs = &mut gamepads.0;
    while let Some(event) = gilrs
        .next_event()
        .filter_ev(&gilrs::ev::filter::axis_dpad_to_button, gilrs)
    {
        gilrs.update(&event);
        // A press and its release can both fall between two polls.
        if let EventType::ButtonPressed(pressed, _) = event.event {
            BUTTONS
                .iter()
                .filter(|(button, _)| *button == pressed)
                .for_each(|(_, name)| devices.set(Button(name), true));
        }
    }
    for (button, name) in BUTTONS {
        devices.set(
            Button(name),
            gilrs.gamepads().any(|(_, pad)| pad.is_pressed(button)),
        );
    }
    let sticks = [
        [Axis::LeftStickX, Axis::LeftStickY],
        [Axis::RightStickX, Axis::RightStickY],
    ];
    devices.sticks.clear();
    devices.sticks.extend(
        gilrs
            .gamepads()
            .map(|(_, pad)| sticks.map(|axes| Vec2::from(axes.map(|axis| pad.value(axis))))),
    );
}
