//! The state of all the actions.

use super::action::{Action, AnyAction};
use arrayvec::ArrayVec;
use bevy_ecs::prelude::*;
use glam::Vec2;

/// The limit on a program's own actions.
pub(super) const MOST_OWN: usize = 64;

/// The engine's actions have the lower half of a set's bits, and the program's own the upper.
const FIRST_OWN_BIT: usize = 64;
const _: () = assert!(Action::ALL.len() <= FIRST_OWN_BIT);

/// The state of every action.
///
/// Like Bevy's `Time`, it knows where it is read: in `FixedUpdate` it is that of the step, so no press is
/// missed or seen twice. Game rules that run there play back exactly from a [`Replay`](crate::Replay).
#[derive(Resource, Clone, Copy, Debug)]
pub struct Actions {
    pub(in crate::control) held: u128,
    pub(in crate::control) pressed: u128,
    pub(in crate::control) released: u128,
    pub(in crate::control) movement: Vec2,
    pub(in crate::control) turn: Vec2,
    own_names: [&'static str; MOST_OWN],
}

impl Default for Actions {
    fn default() -> Self {
        Self::idle(&[])
    }
}

impl Actions {
    /// Whether one of its buttons is down.
    pub fn held(&self, action: impl Into<AnyAction>) -> bool {
        self.held & self.bit(action.into()) != 0
    }

    /// Whether one of its buttons has gone down since the tick or the step before.
    pub fn just_pressed(&self, action: impl Into<AnyAction>) -> bool {
        self.pressed & self.bit(action.into()) != 0
    }

    /// Whether the last of its buttons has come up since then.
    pub fn just_released(&self, action: impl Into<AnyAction>) -> bool {
        self.released & self.bit(action.into()) != 0
    }

    /// The keys and the left stick together: to the right and forward, each from −1 to 1.
    pub fn movement(&self) -> Vec2 {
        self.movement
    }

    /// The mouse, the right stick and the keys together: degrees to the left and up, in this tick or step.
    pub fn turn(&self) -> Vec2 {
        self.turn
    }

    pub(crate) fn any_just_pressed(&self) -> bool {
        self.pressed != 0
    }

    pub(super) fn idle(own_names: &[&'static str]) -> Self {
        Self {
            held: 0,
            pressed: 0,
            released: 0,
            movement: Vec2::ZERO,
            turn: Vec2::ZERO,
            own_names: std::array::from_fn(|index| own_names.get(index).copied().unwrap_or("")),
        }
    }

    /// 1, −1, or 0 for both or neither. A tap that began and ended between two ticks still counts.
    pub(super) fn axis(&self, positive: Action, negative: Action) -> f32 {
        let is_active = |action| self.held(action) || self.just_pressed(action);
        f32::from(is_active(positive)) - f32::from(is_active(negative))
    }

    /// 0 for a name that no action has.
    pub(in crate::control) fn bit(&self, action: AnyAction) -> u128 {
        match action {
            AnyAction::BuiltIn(action) => 1 << action as u32,
            AnyAction::Own(name) => self.own_bit(name),
        }
    }

    pub(in crate::control) fn own_bit(&self, name: &str) -> u128 {
        let index = self
            .own_names
            .iter()
            .position(|own| !own.is_empty() && *own == name);
        index.map_or(0, |index| 1 << (FIRST_OWN_BIT + index))
    }

    /// The bits of all of a program's own actions.
    pub(in crate::control) const OWN: u128 = u128::MAX << FIRST_OWN_BIT;

    pub(in crate::control) fn own_held(&self) -> ArrayVec<&'static str, MOST_OWN> {
        let is_held = |&index: &usize| self.held & (1 << (FIRST_OWN_BIT + index)) != 0;
        (0..MOST_OWN)
            .filter(is_held)
            .map(|index| self.own_names[index])
            .collect()
    }
}

/// A run condition, which spares most ticks the systems that only answer keys.
pub(crate) fn any_action_pressed(actions: Res<Actions>) -> bool {
    actions.any_just_pressed()
}
