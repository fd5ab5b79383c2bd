//! KHR_materials_ior and KHR_materials_specular: how much a dielectric reflects.

use crate::asset::Surface;
use crate::raster::shade::lobes::lobe::LobeInputs;
use crate::raster::shade::maps::Channel;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::prelude::*;
use glam::Vec3;

pub(super) fn is_used(surface: &Surface) -> bool {
    surface.ior != 1.5
        || surface.specular_strength != 1.0
        || surface.specular_tint != Vec3::ONE
        || surface.specular_strength_map.is_some()
        || surface.specular_tint_map.is_some()
}

/// The reflectance head on, and at grazing angles.
#[derive(Default)]
pub(super) struct Specular {
    pub f0: PerRow<Row3>,
    pub f90: PerRow<Row>,
}

impl Specular {
    #[simd]
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &mut LobeInputs<'_, '_>,
        points: &SurfacePoints,
    ) {
        let LobeInputs { surface, maps, .. } = inputs;
        let amplitude = (surface.ior - 1.0) / (surface.ior + 1.0);
        let tinted = surface.specular_tint * (amplitude * amplitude);
        let map = surface.specular_tint_map.as_ref();
        maps.color(simd, tinted, map, &mut self.f0[points.rows()]);
        let map = surface.specular_strength_map.as_ref();
        let f90 = &mut self.f90[points.rows()];
        maps.share(simd, surface.specular_strength, map, Channel::Alpha, f90);

        for row in points.rows() {
            for channel in &mut self.f0[row] {
                channel.store(saturate(channel.load(simd)) * self.f90[row].load(simd));
            }
        }
    }
}
