//! Reading a sky by direction: as it is seen, as a glossy surface reflects it, and as it lights a
//! matte one.

use super::texture::{SamplerMemory, SamplerOverrides, TexCoords, TextureSampler};
use crate::asset::sky::{BLURRED_LEVELS, Backdrop, CubeAtlas, Gradient, SkyLight};
use crate::asset::{Encoding, Sky};
use crate::simd::prelude::*;
use std::f32::consts::FRAC_PI_2;

/// A sky whose texels are smaller than this share of a pixel would sparkle.
const SMALLEST_TEXEL: f32 = 0.6;

/// One thread's working memory for reading skies.
#[derive(Default)]
pub(crate) struct SkySampler {
    atlas: AtlasSampler,
    /// For each direction, the cube to read.
    cubes: PerRow<Row<i32>>,
    rougher: PerRow<Row3>,
}

impl SkySampler {
    /// The colour seen along each unit direction, by pixels `pixel_angle` radians wide.
    pub fn backdrop<S: Lanes>(
        &mut self,
        simd: S,
        sky: &Sky,
        encoding: Encoding,
        pixel_angle: f32,
        directions: &[Row3],
        colors: &mut [Row3],
    ) {
        match sky.backdrop() {
            Backdrop::Gradient(gradient) => sample_gradient(simd, gradient, directions, colors),
            Backdrop::Pictures { mip_levels, .. } => {
                const FIRST_CUBE: &PerRow<Row<i32>> = &[Row([0; LANES]); BATCH_ROWS];
                let atlas = mip_level_for(mip_levels, pixel_angle);
                self.atlas
                    .sample(simd, atlas, encoding, FIRST_CUBE, directions, colors);
            }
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
            atlas,
            cubes,
            rougher,
        } = self;
        let rows = directions.len();
        for row in 0..rows {
            let level = roughness[row].load(simd) * BLURRED_LEVELS as f32;
            cubes[row].store(to_int(level).max(0).min(BLURRED_LEVELS as i32 - 1) + 1);
        }
        atlas.sample(
            simd,
            &sky.reflections,
            sky.encoding,
            cubes,
            directions,
            rougher,
        );
        for cube in &mut cubes[..rows] {
            cube.store(cube.load(simd) - 1);
        }
        atlas.sample(
            simd,
            &sky.reflections,
            sky.encoding,
            cubes,
            directions,
            colors,
        );
        for row in 0..rows {
            let level = roughness[row].load(simd) * BLURRED_LEVELS as f32;
            let blend = level - to_float(cubes[row].load(simd));
            let smoother = Vec3s::load(simd, &colors[row]);
            smoother
                .lerp(Vec3s::load(simd, &rougher[row]), blend)
                .store(&mut colors[row]);
        }
    }
}

/// The sky's irradiance over π, from its spherical harmonics. That is what a white matte surface
/// with this normal shows.
#[inline(always)]
pub(crate) fn irradiance_over_pi<S: Lanes>(sky: &SkyLight, normal: Vec3s<S>) -> Vec3s<S> {
    let Vec3s { x, y, z } = normal;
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
    let mut sum = Vec3s::splat(x.simd, sky.harmonics[0]);
    for k in 0..8 {
        sum = sum + Vec3s::gray(polynomials[k]) * sky.harmonics[k + 1];
    }
    // So few harmonics can ring below zero opposite a bright patch.
    Vec3s::new(
        at_least(sum.x, 0.0),
        at_least(sum.y, 0.0),
        at_least(sum.z, 0.0),
    )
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

#[derive(Default)]
struct AtlasSampler {
    coordinates: PerRow<TexCoords>,
    memory: SamplerMemory,
}

impl AtlasSampler {
    /// The colour that the chosen cube shows in each direction.
    fn sample<S: Lanes>(
        &mut self,
        simd: S,
        atlas: &CubeAtlas,
        encoding: Encoding,
        cubes: &[Row<i32>],
        directions: &[Row3],
        colors: &mut [Row3],
    ) {
        let coordinates = &mut self.coordinates[..directions.len()];
        find_atlas_uvs(simd, atlas, cubes, directions, coordinates);
        TextureSampler::new(
            &mut self.memory,
            [&*coordinates; 2],
            SamplerOverrides::default(),
        )
        .colors(simd, &atlas.map, encoding, colors);
    }
}

/// A direction's longest axis chooses its face. Divided by that length, the other two axes are the
/// point on the face, from −1 to 1.
#[simd]
fn find_atlas_uvs<S: Lanes>(
    simd: S,
    atlas: &CubeAtlas,
    cubes: &[Row<i32>],
    directions: &[Row3],
    coordinates: &mut [TexCoords],
) {
    let size = atlas.map.texture.size().as_vec2();
    let zero = splat(simd, 0.0);
    let one = splat(simd, 1.0);
    for ((direction, cube), coordinates) in directions.iter().zip(cubes).zip(coordinates) {
        let direction = Vec3s::load(simd, direction);
        let length = direction.abs();
        let is_x = length.x.simd_ge(length.y) & length.x.simd_ge(length.z);
        let is_y = !is_x & length.y.simd_ge(length.z);
        // Positive on the right, the top and the front, which make the atlas's first row.
        let major = is_x.select(direction.x, is_y.select(direction.y, -direction.z));
        let right = is_x.select(
            direction.z / major,
            direction.x / is_y.select(length.y, major),
        );
        let up = is_y.select(direction.z, direction.y) / is_y.select(major, major.abs());
        let column = is_x.select(zero, is_y.select(one, one + one));
        let row = major.simd_lt(0.0).select(one, zero);

        let side = to_float(simd.look_up_16(&atlas.sides, cube.load(simd)));
        let top = to_float(simd.look_up_16(&atlas.tops, cube.load(simd)));
        let cell = side + 2.0;
        let x = column * cell + (right * 0.5 + 0.5) * side + 1.0;
        let y = top + row * cell + (up * -0.5 + 0.5) * side + 1.0;
        // v runs up the texture, and y down it.
        coordinates.uv[0].store(x * (1.0 / size.x));
        coordinates.uv[1].store(y * (-1.0 / size.y) + 1.0);
    }
}
