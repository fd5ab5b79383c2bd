//! The soft shadow under a model that stands on no floor.

use crate::simd::Table;
use glam::Vec3;

/// A level square, which darkens the sky that is seen through it from above.
#[derive(Clone)]
pub(crate) struct FloorShadow {
    /// The corner with the least x and z.
    pub corner: Vec3,
    pub side: f32,
    /// The share of the light that reaches each point, by x and z.
    pub light: Table,
}
