//! The two steps that reading a mask adds to those of any other chain.

use super::footprint::SamplePoints;
use crate::asset::texture::MaskChain;
use crate::simd::prelude::*;

/// Keeps the points off the levels beyond `last_level`.
#[simd]
pub(super) fn limit_levels<S: Lanes>(simd: S, points: &mut [SamplePoints], last_level: usize) {
    for points in points {
        let level = points.level.load(simd);
        points.level.store(at_most(level, last_level as f32));
    }
}

/// Adds the margin that blending two levels has lost: all of the mask's bias half-way between them,
/// and none on either.
#[simd]
pub(super) fn add_blend_bias<S: Lanes>(
    simd: S,
    mask: &MaskChain,
    points: &[SamplePoints],
    stored: &mut [Row],
) {
    for (points, stored) in points.iter().zip(stored) {
        let level = points.level.load(simd);
        let fraction = level - level.floor();
        let bias: Floats<S> = simd.look_up_16(&mask.blend_bias, to_int(level)).bitcast();
        // The parabola 4f(1 − f) peaks at 1, and a margin is stored halved.
        stored.store(stored.load(simd) + bias * fraction * (1.0 - fraction) * 2.0);
    }
}
