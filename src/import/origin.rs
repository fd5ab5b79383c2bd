//! Keeping vertices small when a file gives them in survey coordinates.
//!
//! Meshes are stored in single precision, whose steps are half a metre at 5,000 km. So a reader
//! takes positions in double precision, subtracts a nearby origin from them, and gives that origin
//! to the mesh's node as its translation.

use glam::{DVec3, Vec3};

/// Nearer than this, single precision has steps of a millimetre or less.
const NEAR: f64 = 16_384.0;

/// An origin is a multiple of this. So it is exact in single precision too, and a scene that was moved
/// by a round distance comes back to just where it was.
const GRID: f64 = 100.0;

/// So many positions stand for all in the choice of an origin.
const POSITIONS_SAMPLED: usize = 1001;

/// A model is moved only if it is this many times farther away than it is wide. One that is merely
/// large, or in millimetres, would gain no precision.
const FAR_FOR_ITS_SIZE: f64 = 8.0;

/// What to subtract from positions that lie around `point`. It is zero unless they are far away.
pub(crate) fn origin_near(point: DVec3) -> DVec3 {
    if point.is_finite() && point.abs().max_element() >= NEAR {
        (point / GRID).round() * GRID
    } else {
        DVec3::ZERO
    }
}

/// An origin for a file's positions, and those positions as seen from it.
pub(super) fn recentre(positions: Vec<DVec3>) -> (DVec3, Vec<Vec3>) {
    let origin = origin_for(positions.len(), |index| positions[index]);
    let offsets = positions
        .iter()
        .map(|&position| (position - origin).as_vec3());
    (origin, offsets.collect())
}

/// An origin for so many positions. It goes by medians, since scans often have a few stray vertices.
pub(crate) fn origin_for(count: usize, position: impl Fn(usize) -> DVec3) -> DVec3 {
    let stride = count.div_ceil(POSITIONS_SAMPLED).max(1);
    let sample = (0..count).step_by(stride).map(position);
    let sample: Vec<DVec3> = sample.filter(|position| position.is_finite()).collect();
    if sample.is_empty() {
        return DVec3::ZERO;
    }
    let middle = DVec3::from([0, 1, 2].map(|axis| median(sample.iter().map(|point| point[axis]))));
    let radius = median(sample.iter().map(|point| point.distance(middle)));
    // Single precision must be able to hold the origin too.
    if middle.length() > FAR_FOR_ITS_SIZE * radius && middle.as_vec3().is_finite() {
        origin_near(middle)
    } else {
        DVec3::ZERO
    }
}

/// There must be at least one.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
