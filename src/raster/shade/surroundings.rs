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
    directions: PerRow<Row3>,
}

pub(super) struct Surroundings<'a> {
    /// Over π: what each point would show if it were white and matte.
    pub irradiance: &'a PerRow<Row3>,
    /// What [`Self::mirror`] found last.
    pub mirrored: &'a mut PerRow<Row3>,
    directions: &'a mut PerRow<Row3>,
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
            directions: &mut memory.directions,
            light,
            sampler: &mut memory.sky,
        }
    }

    /// Finds the light that a surface with each normal and roughness mirrors to the eye.
    #[simd]
    pub fn mirror<S: Lanes>(
        &mut self,
        simd: S,
        normals: &[Row3],
        to_eye: &[Row3],
        roughness: &[Row],
    ) {
        for row in 0..normals.len() {
            let n = Vec3s::load(simd, &normals[row]);
            let v = Vec3s::load(simd, &to_eye[row]);
            mirror_direction(n, v, roughness[row].load(simd)).store(&mut self.directions[row]);
        }
        let directions = &self.directions[..normals.len()];
        self.sampler
            .reflection(simd, self.light, roughness, directions, self.mirrored);
    }
}

/// The middle of what a surface mirrors. The horizon cuts a wide lobe off on one side, so the
/// rougher it is, the nearer that lies to the normal.
#[inline(always)]
fn mirror_direction<S: Lanes>(n: Vec3s<S>, v: Vec3s<S>, roughness: Floats<S>) -> Vec3s<S> {
    (n * (n.dot(v) * 2.0) - v).lerp(n, roughness * roughness)
}
