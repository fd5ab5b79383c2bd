//! Ducking on stairs and ramps.
//!
//! The cylinder stands on the highest step under it, while its top reaches out over lower ones. So
//! it would not fit under a ceiling that follows the stairs, where a person has room to spare.
//! When something is in its way, its height is therefore measured from the lowest step instead.

use super::collision::{Cylinder, GroundHit, Obstacles};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// At how many points round its rim the ground is felt for.
const RIM_POINTS: u32 = 12;

/// Ground that is more than this many radii lower is a drop, and no part of the same flight.
const DEEPEST_DUCK: f32 = 2.5;

/// What is farther than this many radii only touches the body.
const TOUCHING: f32 = 0.99;

impl Obstacles {
    /// Like [`Self::nearest_obstruction`], for a body that ducks where the ground allows it.
    pub fn obstruction_after_ducking(&mut self, feet: Vec3, shape: Cylinder) -> Option<Vec2> {
        let upright = self.nearest_obstruction(feet, shape)?;
        match self.ducked(feet, shape) {
            Some(ducked) => self.nearest_obstruction(feet, ducked),
            None => Some(upright),
        }
    }

    /// Like [`Self::ground`], but a ceiling that the body ducks under is no floor that it has sunk into.
    pub fn ground_after_ducking(
        &self,
        feet: Vec3,
        shape: Cylinder,
        max_drop: f32,
    ) -> Option<GroundHit> {
        let hit = self.ground(feet, shape, max_drop)?;
        if hit.height > shape.step_height
            && let Some(ducked) = self.ducked(feet, shape)
        {
            return self.ground(feet, ducked, max_drop);
        }
        Some(hit)
    }

    /// How high above the feet the view may be, so that it stays under the ceiling as it does
    /// under the top of the head.
    pub fn highest_view(&mut self, feet: Vec3, shape: Cylinder) -> f32 {
        let under_ceiling = self.ceiling(feet, shape) - (shape.height - shape.eye_height);
        // The view ducks too, or it would go into a lintel. It is all the way down at half a radius from that.
        if let Some(offset) = self.nearest_obstruction(feet, shape)
            && offset.length() < shape.radius * TOUCHING
            && let Some(ducked) = self.ducked(feet, shape)
        {
            let share = (2.0 - 2.0 * offset.length() / shape.radius).min(1.0);
            return under_ceiling
                .min(shape.eye_height + (ducked.eye_height - shape.eye_height) * share);
        }
        under_ceiling
    }

    /// The body, less how far the ground under it falls away from where it stands. `None` if it does not,
    /// or if there is no room to stand upright even there.
    fn ducked(&self, feet: Vec3, shape: Cylinder) -> Option<Cylinder> {
        let legs = Cylinder {
            eye_height: shape.step_height.max(shape.radius),
            ..shape
        };
        let support = self.ground(feet, legs, legs.eye_height)?;
        let foothold = feet + Vec3::new(support.offset.x, support.height, support.offset.y);
        if self.ceiling(foothold, shape) < shape.height {
            return None;
        }
        let mut duck = 0.0f32;
        for index in 0..RIM_POINTS {
            let out = Vec2::from_angle(TAU * index as f32 / RIM_POINTS as f32) * shape.radius;
            let on_rim = feet + Vec3::new(out.x, support.height, out.y);
            let depth = (self.crossings(on_rim))
                .filter(|crossing| crossing.height <= shape.step_height)
                .map(|crossing| -crossing.height)
                .fold(f32::INFINITY, f32::min);
            if depth <= DEEPEST_DUCK * shape.radius {
                duck = duck.max(depth);
            }
        }
        if duck == 0.0 {
            return None;
        }
        // Feet that have just passed an edge are about to come down too.
        let duck = (duck - support.height.min(0.0)).min(shape.height / 2.0);
        Some(Cylinder {
            eye_height: shape.eye_height - duck,
            height: shape.height - duck,
            ..shape
        })
    }

    /// The height above `feet` of the lowest thing over them, from the waist up.
    fn ceiling(&self, feet: Vec3, shape: Cylinder) -> f32 {
        self.crossings(feet)
            .map(|crossing| crossing.height)
            .filter(|&height| height > shape.step_height.max(shape.height / 2.0))
            .fold(f32::INFINITY, f32::min)
    }
}
