//! From gilrs's gamepads to bevy_input's, each of which is an entity.

use crate::world::Notice;
use bevy_app::{App, PreUpdate};
use bevy_ecs::prelude::*;
use bevy_input::InputSystems;
use bevy_input::gamepad::{
    GamepadAxis, GamepadButton, GamepadConnection, GamepadConnectionEvent,
    RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent, RawGamepadEvent,
};
use gilrs::ev::filter::axis_dpad_to_button;
use gilrs::{EventType, Filter, GamepadId, Gilrs, GilrsBuilder};
use std::collections::HashMap;

struct Gamepads {
    gilrs: Gilrs,
    /// A pad that is plugged in again gets its old entity.
    entities: HashMap<GamepadId, Entity>,
}

pub(crate) fn connect_gamepads(app: &mut App) {
    // gilrs's own dead zone is left out, because ours is applied to the raw stick.
    let builder = GilrsBuilder::new()
        .with_default_filters(false)
        .with_force_feedback(false)
        .set_update_state(false);
    let gilrs = match builder.build() {
        Ok(gilrs) => gilrs,
        Err(error) => {
            let warning = format!("warning: gamepads will not work: {error}");
            app.world_mut().write_message(Notice::Warning(warning));
            return;
        }
    };
    let world = app.world_mut();
    let mut entities = HashMap::new();
    // Those that are there from the start send no event.
    for (id, pad) in gilrs.gamepads() {
        let entity = world.spawn_empty().id();
        entities.insert(id, entity);
        world.write_message(connection(entity, &pad));
        world.write_message(RawGamepadEvent::Connection(connection(entity, &pad)));
    }
    app.insert_non_send(Gamepads { gilrs, entities });
    app.add_systems(PreUpdate, poll_gamepads.before(InputSystems));
}

fn poll_gamepads(
    mut gamepads: NonSendMut<Gamepads>,
    mut connections: MessageWriter<GamepadConnectionEvent>,
    mut changes: MessageWriter<RawGamepadEvent>,
    mut commands: Commands,
) {
    let Gamepads { gilrs, entities } = &mut *gamepads;
    while let Some(event) = gilrs.next_event().filter_ev(&axis_dpad_to_button, gilrs) {
        gilrs.update(&event);
        let entity = *entities
            .entry(event.id)
            .or_insert_with(|| commands.spawn_empty().id());
        let change = match event.event {
            EventType::Connected | EventType::Disconnected => {
                let connection = connection(entity, &gilrs.gamepad(event.id));
                connections.write(connection.clone());
                Some(RawGamepadEvent::Connection(connection))
            }
            EventType::ButtonChanged(button, value, _) => to_button(button)
                .map(|button| RawGamepadButtonChangedEvent::new(entity, button, value).into()),
            EventType::AxisChanged(axis, value, _) => to_axis(axis)
                .map(|axis| RawGamepadAxisChangedEvent::new(entity, axis, value).into()),
            _ => None,
        };
        changes.write_batch(change);
    }
}

fn connection(entity: Entity, pad: &gilrs::Gamepad<'_>) -> GamepadConnectionEvent {
    let state = if pad.is_connected() {
        GamepadConnection::Connected {
            name: pad.name().to_owned(),
            vendor_id: pad.vendor_id(),
            product_id: pad.product_id(),
        }
    } else {
        GamepadConnection::Disconnected
    };
    GamepadConnectionEvent::new(entity, state)
}

macro_rules! by_same_name {
    ($value:expr, $from:ident => $to:ident: $($name:ident)*) => {
        match $value {
            $(gilrs::$from::$name => Some($to::$name),)*
            _ => None,
        }
    };
}

fn to_button(button: gilrs::Button) -> Option<GamepadButton> {
    by_same_name! { button, Button => GamepadButton:
        South East North West C Z LeftTrigger LeftTrigger2 RightTrigger RightTrigger2
        Select Start Mode LeftThumb RightThumb DPadUp DPadDown DPadLeft DPadRight
    }
}

fn to_axis(axis: gilrs::Axis) -> Option<GamepadAxis> {
    by_same_name! { axis, Axis => GamepadAxis: LeftStickX LeftStickY LeftZ RightStickX RightStickY RightZ }
}
