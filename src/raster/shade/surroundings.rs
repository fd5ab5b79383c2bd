//! The light that reaches a batch's points from all round.

use crate::asset::sky::SkyLight;
use crate::sample::SkySampler;
use crate::simd::prelude::*;

/// What one thread needs for it.
#[derive(Default)]
pub(super) struct SurroundingsMemory {
    pub sky: SkySampler,
    irradiance: PerRow<Row3>,
    mirrored: PerRow<Row3>,
}

pub(super) struct Surroundings<'a> {
    /// Over π: what each point would show if it were white and matte.
    pub irradiance: &'a PerRow<Row3>,
    /// What [`Self::mirror`] found last.
    pub mirrored: &'a mut PerRow<Row3>,
    light: &'a SkyLight,
    sampler: &'a mut SkySampler,
}

impl<'a> Surroundings<'a> {
    pub fn new<S: Lanes>(
        simd: S,
        light: &'a SkyLight,
        normals: &[Row3],
        memory: &'a mut SurroundingsMemory,
    ) -> Self {
        memory
            .sky
            .irradiance(simd, light, normals, &mut memory.irradiance);
        Self {
            irradiance: &memory.irradiance,
            mirrored: &mut memory.mirrored,
            light,
            sampler: &mut memory.sky,
        }
    }

    /// Finds the light around each direction, blurred as a surface of each roughness blurs it.
    pub fn mirror<S: Lanes>(&mut self, simd: S, roughness: &[Row], directions: &[Row3]) {
        self.sampler
            .reflection(simd, self.light, roughness, directions, self.mirrored);
    }
}
