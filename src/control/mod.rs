//! Devices → actions → walking, flying and orbiting; and replays of that.

// Without a window there are no devices, and what only they would call is left unused.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod body;
mod collision;
mod flight;
mod input;
mod intent;
mod pilot;
mod recorder;
mod replay;
mod sweep;
mod switches;
mod walk;

pub use collision::Intangible;
#[cfg(feature = "gamepad")]
pub(crate) use input::connect_gamepads;
pub use input::{Action, Actions, Controls};
pub(crate) use input::{Button, Devices, any_action_pressed};
pub(crate) use intent::STEP;
pub(crate) use pilot::Pilot;
pub(crate) use recorder::Recorder;
pub(crate) use replay::Replay;
pub use walk::Walker;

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
            .init_resource::<Pilot>()
            .init_resource::<intent::PendingInput>()
            .add_systems(
                PreUpdate,
                (
                    input::read_input,
                    switches::flip_switches.run_if(any_action_pressed),
                )
                    .chain()
                    .in_set(VedutaSystems::Input),
            )
            .add_systems(FixedFirst, pilot::begin_step)
            .add_systems(FixedUpdate, pilot::move_camera.in_set(VedutaSystems::Move))
            .add_systems(
                PostUpdate,
                pilot::place_camera.before(VedutaSystems::Animate),
            );
    }
}
