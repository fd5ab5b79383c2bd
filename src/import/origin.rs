//! Keeping vertices small when a file gives them in survey coordinates.
//!
//! Meshes are stored in single precision, whose steps are half a metre at 5,000 km. So a reader
//! takes positions in double precision, subtracts a nearby origin from them, and gives that origin
//! to the mesh's node as its translation.

use glam::DVec3;

/// Nearer than this, single precision has steps of a millimetre or less.
const NEAR: f64 = 16_384.0;

/// An origin is a multiple of this, so that it is exact in single precision too.
const GRID: f64 = 256.0;

/// What to subtract from positions that lie around `point`. It is zero unless they are far away.
pub(crate) fn origin_near(point: DVec3) -> DVec3 {
    if point.is_finite() && point.abs().max_element() >= NEAR {
        (point / GRID).round() * GRID
    } else {
        DVec3::ZERO
    }
}
