//! KHR_materials_transmission and KHR_materials_volume: how much light gets through glass.
//! `glass.rs`, beside the lobes, finds where that light comes from.

use crate::asset::Surface;
use crate::raster::shade::lobes::lobe::LobeInputs;
use crate::raster::shade::maps::Channel;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::power;
use crate::simd::prelude::*;

#[derive(Default)]
pub(super) struct Volume {
    /// The share of the base that is glass.
    pub transmission: PerRow<Row>,
}

impl Volume {
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &mut LobeInputs<'_, '_>,
        points: &SurfacePoints,
    ) {
        let LobeInputs { surface, maps, .. } = inputs;
        let map = surface.transmission_map.as_ref();
        let shares = &mut self.transmission[points.rows()];
        maps.share(simd, surface.transmission, map, Channel::Red, shares);
    }

    /// The base colour tints the light as it enters, and the Beer-Lambert law dims it on its way.
    #[inline(always)]
    pub fn tint<S: Lanes>(
        &self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        row: usize,
    ) -> Vec3s<S> {
        let tint = Vec3s::load(simd, &points.base_color[row]) * self.transmission[row].load(simd);
        if surface.thickness <= 0.0 {
            return tint;
        }
        let lengths = points.thickness[row].load(simd) * surface.attenuation_distance.recip();
        let color = Vec3s::splat(simd, surface.attenuation_color);
        tint * Vec3s::new(
            power(color.x, lengths),
            power(color.y, lengths),
            power(color.z, lengths),
        )
    }
}
