//! Where entities are, and how they move: `transform`, `grid` and `tour`.

use crate::files::{Numbers, OneOr, Positive};
use crate::scene::description::Grid;
use crate::view::looking_at;
use crate::world::{Stop, Tour};
use bevy_transform::components::Transform;
use glam::{DVec3, EulerRot, Quat, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;

/// Where an entity is, in its parent's space.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TransformTable {
    /// In metres.
    position: Option<Numbers<3, f64>>,
    /// Degrees about x, y and z, applied as Ry·Rx·Rz.
    rotation: Option<Numbers<3>>,
    /// In place of `rotation`: the point that its −Z faces, with +Y up.
    look_at: Option<Numbers<3, f64>>,
    /// One number, or three.
    scale: Option<OneOr<f32, Numbers<3>>>,
}

impl TransformTable {
    pub fn position(&self) -> DVec3 {
        self.position.map_or(DVec3::ZERO, |it| it.0.into())
    }

    /// With `origin` subtracted from its position.
    pub fn transform(self, origin: DVec3) -> Result<Transform, &'static str> {
        let translation = (self.position() - origin).as_vec3();
        let rotation = match (self.rotation, self.look_at) {
            (Some(_), Some(_)) => {
                return Err("a transform takes `rotation` or `look_at`, not both");
            }
            (Some(degrees), None) => {
                let [x, y, z] = degrees.0.map(f32::to_radians);
                Quat::from_euler(EulerRot::YXZ, y, x, z)
            }
            (None, Some(target)) => {
                let target = (DVec3::from(target.0) - origin).as_vec3();
                if target == translation {
                    return Err("`look_at` is the entity's own position, so it gives no direction");
                }
                looking_at(translation, target)
            }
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
        let counts = self.count.0;
        if counts.contains(&0) {
            return Err("each of a grid's three counts must be at least 1");
        }
        // A count too large for 32 bits is still past the limit on entities, which reports it.
        let counts = counts.map(|count| u32::try_from(count).unwrap_or(u32::MAX));
        Ok(Grid {
            count: counts.into(),
            step: self.step.0.into(),
        })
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
    position: Numbers<3, f64>,
    look_at: Numbers<3, f64>,
}

impl TourTable {
    pub fn start(&self) -> Option<DVec3> {
        Some(self.stops.first()?.position.0.into())
    }

    /// With `origin` subtracted from its stops.
    pub fn tour(self, origin: DVec3) -> Result<Tour, &'static str> {
        if self.stops.is_empty() {
            return Err("a tour needs at least one stop");
        }
        let stops = self.stops.iter().map(|stop| Stop {
            position: (DVec3::from(stop.position.0) - origin).as_vec3(),
            look_at: (DVec3::from(stop.look_at.0) - origin).as_vec3(),
        });
        let mut tour = Tour::new(self.seconds.0, stops.collect());
        tour.repeat = self.repeat.unwrap_or(false);
        Ok(tour)
    }
}
