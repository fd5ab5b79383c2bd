//! Devices → actions → walking, flying and orbiting; and replays of that.
//!
//! Each tick, `input` turns the devices into actions and pending input. Each fixed step, `stepping`
//! takes an `Intent` from that or from a replay, and `steering` has `movement` advance the camera's body by it.

// Without a window there are no devices, and what only they would call is left unused.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod camera_toml;
mod character;
mod controller;
mod handling;
mod input;
mod intent;
mod movement;
mod recorder;
mod replay;
mod steering;
mod stepping;
mod switches;
mod triggers;

pub use character::Character;
pub(crate) use controller::CameraController;
pub(crate) use handling::{Grip, Handling, has_replay, reset_view};
#[cfg(feature = "gamepad")]
pub(crate) use input::connect_gamepads;
pub use input::{Action, Actions, AnyAction, Button, Controls, Cursor};
pub(crate) use input::{Pointer, any_action_pressed, inject, with_key_names};
pub(crate) use intent::STEP;
pub use movement::{Intangible, Walker};
pub use recorder::Recorder;
pub use replay::Replay;
pub use triggers::{TriggerEntered, TriggerLeft, TriggerVolume};

use crate::world::VedutaSystems;
use bevy_app::{
    App, FixedFirst, FixedLast, FixedUpdate, Plugin, PostUpdate, PreUpdate, RunFixedMainLoop,
    RunFixedMainLoopSystems,
};
use bevy_ecs::prelude::*;
use bevy_input::InputSystems;
use bevy_time::{Fixed, Time};

pub(crate) struct ControlPlugin;

impl Plugin for ControlPlugin {
    fn build(&self, app: &mut App) {
        app.insert_resource(Time::<Fixed>::from_duration(STEP))
            .init_resource::<Controls>()
            .init_resource::<Pointer>()
            .init_resource::<Cursor>()
            .init_resource::<stepping::StepInput>()
            .add_message::<TriggerEntered>()
            .add_message::<TriggerLeft>()
            .init_resource::<Actions>()
            .init_resource::<input::Gestures>()
            .init_resource::<Handling>()
            .init_resource::<CameraController>()
            .init_resource::<intent::PendingInput>();

        let input = (
            input::read_input,
            stepping::keep_holding.run_if(resource_exists::<Replay>),
            switches::flip_switches.run_if(any_action_pressed),
            handling::choose_grip,
            handling::notice_lost_model,
            handling::handle_view.run_if(handling::is_handled),
        );
        app.configure_sets(PreUpdate, VedutaSystems::Input.after(InputSystems));
        app.add_systems(PreUpdate, input.chain().in_set(VedutaSystems::Input));

        let has_characters = || any_with_component::<Character>;
        let before_step = (
            stepping::begin_step,
            switches::flip_switches.run_if(stepping::replay_presses_a_switch),
            steering::choose_posing,
            steering::settle_camera.run_if(steering::is_steering),
            character::settle_characters.run_if(has_characters()),
        );
        let step = (
            (steering::move_camera, steering::settle_camera)
                .chain()
                .run_if(steering::is_steering),
            character::move_characters.run_if(has_characters()),
            triggers::watch_triggers.run_if(any_with_component::<TriggerVolume>),
        );
        app.add_systems(FixedFirst, before_step.chain());
        app.add_systems(FixedUpdate, step.chain().in_set(VedutaSystems::Move));
        app.add_systems(FixedLast, stepping::end_step);

        // Systems in `Update`, such as a camera that follows, see where characters will be drawn.
        let place = character::place_characters.run_if(has_characters());
        app.add_systems(
            RunFixedMainLoop,
            place.in_set(RunFixedMainLoopSystems::AfterFixedMainLoop),
        );
        let place = steering::place_camera.run_if(steering::is_steering);
        app.add_systems(PostUpdate, place.before(VedutaSystems::Animate));
    }
}
