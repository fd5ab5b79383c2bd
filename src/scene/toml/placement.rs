//! Where entities are, and how they move: `transform`, `grid` and `tour`.

use crate::files::{Numbers, OneOr, Positive};
use crate::scene::description::Grid;
use crate::world::{Stop, Tour, looking_at};
use bevy_transform::components::Transform;
use glam::{EulerRot, Quat, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;

/// Where an entity is, in its parent's space.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TransformTable {
    /// In metres.
    position: Option<Numbers<3>>,
    /// Degrees about x, y and z, applied as Ry·Rx·Rz.
    rotation: Option<Numbers<3>>,
    /// In place of `rotation`: the point that its −Z faces, with +Y up.
    look_at: Option<Numbers<3>>,
    /// One number, or three.
    scale: Option<OneOr<f32, Numbers<3>>>,
}

impl TransformTable {
    pub fn transform(self) -> Result<Transform, &'static str> {
        let translation = self
            .position
            .map_or(Vec3::ZERO, |position| position.0.into());
        let rotation = match (
            self.rotation,
            self.look_at.map(|target| Vec3::from(target.0)),
        ) {
            (Some(_), Some(_)) => {
                return Err("a transform takes `rotation` or `look_at`, not both");
            }
            (None, Some(target)) if target == translation => {
                return Err("`look_at` is the entity's own position, so it gives no direction");
            }
            (None, Some(target)) => looking_at(translation, target),
            (Some(Numbers([x, y, z])), None) => Quat::from_euler(
                EulerRot::YXZ,
                y.to_radians(),
                x.to_radians(),
                z.to_radians(),
            ),
            (None, None) => Quat::IDENTITY,
        };
        Ok(Transform {
            translation,
            rotation,
            scale: self.scale.map_or(Vec3::ONE, |scale| scale.spread().into()),
        })
    }
}

/// Copies of an entity, with all its children.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct GridTable {
    /// How many along x, y and z.
    count: Numbers<3, u64>,
    /// From one to the next, in the parent's space.
    step: Numbers<3>,
}

impl GridTable {
    pub fn grid(self) -> Result<Grid, &'static str> {
        // A count too large for 32 bits is still too large for the limit on entities, which reports it.
        let grid = Grid {
            count: self
                .count
                .0
                .map(|count| u32::try_from(count).unwrap_or(u32::MAX))
                .into(),
            step: self.step.0.into(),
        };
        if grid.count.min_element() > 0 {
            Ok(grid)
        } else {
            Err("each of a grid's three counts must be at least 1")
        }
    }
}

/// A path through evenly timed stops.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TourTable {
    /// From the first stop to the last.
    seconds: Positive,
    /// The stops.
    stops: Vec<StopTable>,
    /// Starts again after the last stop, instead of holding it.
    repeat: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct StopTable {
    position: Numbers<3>,
    look_at: Numbers<3>,
}

impl TourTable {
    pub fn tour(self) -> Result<Tour, &'static str> {
        let stops: Vec<Stop> = self
            .stops
            .iter()
            .map(|stop| Stop {
                position: stop.position.0.into(),
                look_at: stop.look_at.0.into(),
            })
            .collect();
        match stops.is_empty() {
            true => Err("a tour needs at least one stop"),
            false => Ok(Tour {
                repeat: self.repeat.unwrap_or(false),
                ..Tour::new(self.seconds.0, stops)
            }),
        }
    }
}
