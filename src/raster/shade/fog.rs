//! Fog: how much of a surface's light gets through to the eye.

use crate::raster::settings::{Fog, FogCurve};
use crate::simd::exp2;
use crate::simd::prelude::*;
use std::f32::consts::LOG2_E;

/// Also writes the share of each point that the fog hides.
#[simd]
pub(super) fn add_fog<S: Lanes>(
    simd: S,
    fog: Fog,
    positions: &[Row3],
    haze: &mut PerRow<Row>,
    radiance: &mut [Row3],
) {
    for (row, (position, radiance)) in positions.iter().zip(radiance).enumerate() {
        let distance = Vec3s::load(simd, position).length_squared().sqrt();
        // The share of the visibility range that lies beyond the surface.
        let left = saturate(1.0 - distance * fog.density);
        let transmitted = match fog.curve {
            FogCurve::Exponential => exp2(distance * (-fog.density * LOG2_E)),
            FogCurve::Linear => left,
            // e^(−d / (range − d)), which is nothing long before `left` is as small as this.
            FogCurve::BoundedExponential => exp2((left - 1.0) * LOG2_E / at_least(left, 0.02)),
        };
        haze[row].store(1.0 - transmitted);
        Vec3s::splat(simd, fog.color)
            .lerp(Vec3s::load(simd, radiance), transmitted)
            .store(radiance);
    }
}
