//! Sixteen-lane arithmetic that gives the same bits on every instruction set.
//!
//! A *kernel* is a function that is generic over [`Lanes`] and marked `#[simd]`, so that it is
//! compiled once for each instruction set. Its helpers are `#[inline(always)]`, or they would be
//! compiled without that instruction set.
//!
//! To keep the bits equal, kernels use no fused multiply-add and no approximate reciprocal, and
//! they bound a value with [`at_least`] and [`at_most`] wherever it may be NaN.

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod aabb;
mod boxes;
mod lanes;
mod level;
mod math;
mod row;
mod table;
mod vec3s;

pub use aabb::Aabb;
pub(crate) use boxes::{Boxes, Frustum, LoadedBoxes};
pub(crate) use lanes::{Lanes, prefetch, prefetch_all};
pub use level::{SimdLevel, UnsupportedSimd};
pub(crate) use level::{Token, dispatch};
pub(crate) use math::{acos, atan2, cos, exp, exp2, log2, polynomial, power, power_of_two};
pub(crate) use row::{LANES, Row, Row3, set_bits};
pub(crate) use table::Table;

/// What every kernel's file imports.
pub(crate) mod prelude {
    pub(crate) use super::lanes::Lanes;
    pub(crate) use super::math::{at_least, at_most, clamp, saturate};
    pub(crate) use super::row::{
        ALL_LANES, BATCH_ROWS, Floats, Ints, LANES, Mask, PerRow, Row, Row3, bits, first_lanes,
        mask, rows_with_lanes, set_bits, splat, to_float, to_int,
    };
    pub(crate) use super::vec3s::Vec3s;
    pub(crate) use fearless_simd::prelude::*;
    pub(crate) use fearless_simd_macros::simd;
}
