//! Devices → actions → walking, flying and orbiting; and replays of that.
//!
//! Each tick, `input` turns the devices into actions and pending input. Each fixed step, `steering`
//! takes an `Intent` from that or from a replay, and has `movement` advance the camera's body by it.

// Without a window there are no devices, and what only they would call is left unused.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod camera_toml;
mod controller;
mod handling;
mod input;
mod intent;
mod movement;
mod recorder;
mod replay;
mod steering;
mod switches;

pub(crate) use controller::CameraController;
pub(crate) use handling::{Grip, Handling, has_replay, reset_view};
#[cfg(feature = "gamepad")]
pub(crate) use input::connect_gamepads;
pub use input::{Action, Actions, Controls};
pub(crate) use input::{Button, Devices, any_action_pressed};
pub(crate) use intent::STEP;
pub use movement::{Intangible, Walker};
pub(crate) use recorder::Recorder;
pub(crate) use replay::Replay;

use crate::world::VedutaSystems;
use bevy_app::{App, FixedFirst, FixedUpdate, Plugin, PostUpdate, PreUpdate};
use bevy_ecs::prelude::*;
use bevy_time::{Fixed, Time};

pub(crate) struct ControlPlugin;

impl Plugin for ControlPlugin {
    fn build(&self, app: &mut App) {
        app.insert_resource(Time::<Fixed>::from_duration(STEP))
            .init_resource::<Controls>()
            .init_resource::<Devices>()
            .init_resource::<Actions>()
            .init_resource::<input::Gestures>()
            .init_resource::<Handling>()
            .init_resource::<CameraController>()
            .init_resource::<intent::PendingInput>();

        let input = (
            input::read_input,
            switches::flip_switches.run_if(any_action_pressed),
            handling::choose_grip,
            handling::notice_lost_model,
            handling::handle_view.run_if(handling::is_handled),
        );
        app.add_systems(PreUpdate, input.chain().in_set(VedutaSystems::Input));
        app.add_systems(FixedFirst, steering::begin_step);
        app.add_systems(
            FixedUpdate,
            steering::move_camera.in_set(VedutaSystems::Move),
        );
        app.add_systems(
            PostUpdate,
            steering::place_camera.before(VedutaSystems::Animate),
        );
    }
}
