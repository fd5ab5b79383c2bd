//! Reading a sky by direction: as it is seen, as a glossy surface reflects it, and as it lights a
//! matte one.

use super::cube_map::CubeSampler;
use crate::asset::sky::{BLURRED_LEVELS, Backdrop, CubeAtlas, Gradient, Harmonics, SkyLight};
use crate::simd::prelude::*;
use std::f32::consts::FRAC_PI_2;

/// A sky whose texels are smaller than this share of a pixel would sparkle.
const SMALLEST_TEXEL: f32 = 0.6;

const FIRST_CUBE: &PerRow<Row<i32>> = &[Row([0; LANES]); BATCH_ROWS];
const MATTE_CUBE: &PerRow<Row<i32>> = &[Row([BLURRED_LEVELS as i32; LANES]); BATCH_ROWS];

/// One thread's working memory for reading skies.
#[derive(Default)]
pub(crate) struct SkySampler {
    cube_maps: CubeSampler,
    /// For each direction, the cube to read.
    cubes: PerRow<Row<i32>>,
    rougher: PerRow<Row3>,
}

impl SkySampler {
    /// The colour seen along each unit direction, by pixels `pixel_angle` radians wide.
    pub fn backdrop<S: Lanes>(
        &mut self,
        simd: S,
        backdrop: &Backdrop,
        pixel_angle: f32,
        directions: &[Row3],
        colors: &mut [Row3],
    ) {
        match backdrop {
            Backdrop::Gradient(gradient) => sample_gradient(simd, gradient, directions, colors),
            Backdrop::Pictures(mip_levels) => {
                let atlas = mip_level_for(mip_levels, pixel_angle);
                self.cube_maps
                    .sample(simd, atlas, FIRST_CUBE, directions, colors);
            }
        }
    }

    /// The sky's irradiance over π. That is what a white matte surface with each normal shows.
    pub fn irradiance<S: Lanes>(
        &mut self,
        simd: S,
        sky: &SkyLight,
        normals: &[Row3],
        colors: &mut [Row3],
    ) {
        match &sky.harmonics {
            Some(harmonics) => sum_harmonics(simd, harmonics, normals, colors),
            None => self
                .cube_maps
                .sample(simd, &sky.reflections, MATTE_CUBE, normals, colors),
        }
    }

    /// The light that a surface of each roughness gathers around each direction: a blend of the two
    /// blurred cubes that the roughness lies between.
    #[simd]
    pub fn reflection<S: Lanes>(
        &mut self,
        simd: S,
        sky: &SkyLight,
        roughness: &[Row],
        directions: &[Row3],
        colors: &mut [Row3],
    ) {
        let Self {
            cube_maps,
            cubes,
            rougher,
        } = self;
        let rows = directions.len();
        for row in 0..rows {
            let level = saturate(roughness[row].load(simd)) * BLURRED_LEVELS as f32;
            cubes[row].store(to_int(level).min(BLURRED_LEVELS as i32 - 1) + 1);
        }
        cube_maps.sample(simd, &sky.reflections, cubes, directions, rougher);
        for cube in &mut cubes[..rows] {
            cube.store(cube.load(simd) - 1);
        }
        cube_maps.sample(simd, &sky.reflections, cubes, directions, colors);
        for row in 0..rows {
            let level = saturate(roughness[row].load(simd)) * BLURRED_LEVELS as f32;
            // A lobe's width is the square of the roughness, so near 0 the blur sets in slowly.
            let blend = (level - to_float(cubes[row].load(simd))) * at_most(level, 1.0);
            let smoother = Vec3s::load(simd, &colors[row]);
            smoother
                .lerp(Vec3s::load(simd, &rougher[row]), blend)
                .store(&mut colors[row]);
        }
    }
}

#[simd]
fn sum_harmonics<S: Lanes>(simd: S, harmonics: &Harmonics, normals: &[Row3], colors: &mut [Row3]) {
    for (normal, color) in normals.iter().zip(colors) {
        let Vec3s { x, y, z } = Vec3s::load(simd, normal);
        let polynomials = [
            x,
            y,
            z,
            x * y,
            y * z,
            x * z,
            z * z * 3.0 - 1.0,
            x * x - y * y,
        ];
        let mut sum = Vec3s::splat(simd, harmonics.0[0]);
        for k in 0..8 {
            sum = sum + Vec3s::gray(polynomials[k]) * harmonics.0[k + 1];
        }
        sum.store(color);
    }
}

/// The colour at the nearer pole, mixed with (1 − |height|)³ of the horizon's.
#[simd]
fn sample_gradient<S: Lanes>(
    simd: S,
    gradient: &Gradient,
    directions: &[Row3],
    colors: &mut [Row3],
) {
    let ground = Vec3s::splat(simd, gradient.ground);
    let zenith = Vec3s::splat(simd, gradient.zenith);
    let horizon = Vec3s::splat(simd, gradient.horizon);
    for ([_, height, _], color) in directions.iter().zip(colors) {
        let height = height.load(simd);
        let is_up = height
            .simd_gt(0.0)
            .select(splat(simd, 1.0), splat(simd, 0.0));
        let level = 1.0 - height.abs();
        ground
            .lerp(zenith, is_up)
            .lerp(horizon, level * level * level)
            .store(color);
    }
}

/// The largest level whose texels are not much smaller than a pixel.
fn mip_level_for(mip_levels: &[CubeAtlas], pixel_angle: f32) -> &CubeAtlas {
    for atlas in mip_levels {
        let texel_angle = FRAC_PI_2 / atlas.side() as f32;
        if texel_angle >= pixel_angle * SMALLEST_TEXEL {
            return atlas;
        }
    }
    &mip_levels[mip_levels.len() - 1]
}
