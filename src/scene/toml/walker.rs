//! Walkers and their triggers in scene files.

use crate::control::{TriggerVolume, Walker};
use crate::files::{NonNegative, Numbers, Positive};
use schemars::JsonSchema;
use serde::Deserialize;

/// A body, with gravity and collisions.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct WalkerTable {
    /// In metres a second; running doubles it.
    speed: Option<NonNegative>,
    /// From the ground to the eye.
    eye_height: Option<Positive>,
    /// Half of the body's width.
    radius: Option<Positive>,
    /// The highest step that it climbs without jumping.
    step_height: Option<NonNegative>,
}

impl WalkerTable {
    pub fn walker(self) -> Result<Walker, String> {
        let base = Walker::default();
        let eye_height = self.eye_height.map_or(base.eye_height, |height| height.0);
        // A short walker could not climb the usual step.
        let usual_step = base.step_height.min(eye_height / 2.0);
        let walker = Walker {
            speed: self.speed.map_or(base.speed, |speed| speed.0),
            eye_height,
            radius: self.radius.map_or(base.radius, |radius| radius.0),
            step_height: self.step_height.map_or(usual_step, |height| height.0),
        };
        if walker.step_height >= walker.eye_height {
            return Err("`step_height` must be below `eye_height`".to_owned());
        }
        Ok(walker)
    }
}

/// A box or a ball.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TriggerTable {
    /// A box's width, height and depth.
    size: Option<Numbers<3, NonNegative>>,
    /// A ball's radius.
    radius: Option<Positive>,
}

impl TriggerTable {
    pub fn volume(self) -> Result<TriggerVolume, &'static str> {
        match (self.size, self.radius) {
            (Some(size), None) => Ok(TriggerVolume::cuboid(size.0.map(|side| side.0).into())),
            (None, Some(radius)) => Ok(TriggerVolume::sphere(radius.0)),
            _ => Err("a trigger takes either a `size` or a `radius`"),
        }
    }
}
