//! The moment of tours, spins and clips.

use bevy_ecs::prelude::*;
use bevy_time::Time;

/// Tours, spins and clips are functions of this time alone, so any moment can be drawn without
/// those before it.
///
/// What a scene file holds counts from zero, and so does all that is spawned before the first tick. A
/// tour or a spin that a program inserts later counts from the moment of its insertion.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub struct SceneTime {
    start: f64,
    held: bool,
}

impl SceneTime {
    /// A scene that stands still at `seconds`.
    pub fn held_at(seconds: f64) -> Self {
        Self {
            start: seconds,
            held: true,
        }
    }

    /// A scene that is at `seconds` when the app starts, and plays on.
    pub fn starting_at(seconds: f64) -> Self {
        Self {
            start: seconds,
            held: false,
        }
    }

    pub(crate) fn is_held(&self) -> bool {
        self.held
    }

    /// One that is now at `seconds`, and is held only if this is.
    pub(crate) fn moved_to(&self, seconds: f64, time: &Time) -> Self {
        if self.held {
            Self::held_at(seconds)
        } else {
            Self::starting_at(seconds - time.elapsed_secs_f64())
        }
    }

    /// The moment, given the app's clock.
    pub fn seconds(&self, time: &Time) -> f64 {
        if self.held {
            self.start
        } else {
            self.start + time.elapsed_secs_f64()
        }
    }
}
