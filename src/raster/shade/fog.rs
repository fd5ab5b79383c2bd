//! Exponential fog: by the Beer-Lambert law, e^(−density × distance) of the light gets through.

use crate::raster::settings::Fog;
use crate::simd::exp2;
use crate::simd::prelude::*;
use std::f32::consts::LOG2_E;

#[simd]
pub(super) fn add_fog<S: Lanes>(simd: S, fog: Fog, positions: &[Row3], radiance: &mut [Row3]) {
    for (position, radiance) in positions.iter().zip(radiance) {
        let distance = Vec3s::load(simd, position).length_squared().sqrt();
        let transmitted = exp2(distance * (-fog.density * LOG2_E));
        Vec3s::splat(simd, fog.color)
            .lerp(Vec3s::load(simd, radiance), transmitted)
            .store(radiance);
    }
}
