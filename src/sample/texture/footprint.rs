//! The first step of sampling: where a pixel falls on the texture, and how much of it the pixel
//! covers. The mip level follows from that as OpenGL defines it.

use crate::asset::{Map, Mipmap};
use crate::simd::log2;
use crate::simd::prelude::*;
use glam::Affine2;

/// The texture coordinates of sixteen pixels, with their derivatives.
#[derive(Clone, Copy, Default)]
pub(crate) struct TexCoords {
    pub uv: [Row; 2],
    /// How much u and v change for one pixel right, and for one pixel down.
    pub right: [Row; 2],
    pub down: [Row; 2],
}

/// The points at which sixteen pixels sample a texture.
#[derive(Clone, Copy, Default)]
pub(super) struct SamplePoints {
    pub uv: [Row; 2],
    /// The mip level, between 0 and the last.
    pub level: Row,
    /// The square of the distance between samples, in texels. Above 1, the texture is minified.
    pub spacing_squared: Row,
}

/// One side of the parallelogram that a pixel covers on a texture.
#[derive(Clone, Copy)]
pub(super) struct FootprintSide<S: Lanes> {
    pub uv: [Floats<S>; 2],
    /// The square of its length in texels.
    pub length_squared: Floats<S>,
}

pub(super) struct Footprint<S: Lanes> {
    center: [Floats<S>; 2],
    pub right: FootprintSide<S>,
    pub down: FootprintSide<S>,
}

impl<S: Lanes> Footprint<S> {
    /// The map's transform is skipped unless `is_transformed`.
    #[inline(always)]
    pub fn new(simd: S, map: &Map, is_transformed: bool, pixels: &TexCoords) -> Self {
        let mut center = load_uv(simd, &pixels.uv);
        let mut right = load_uv(simd, &pixels.right);
        let mut down = load_uv(simd, &pixels.down);
        if is_transformed {
            center = transform_vector(&map.transform, center);
            center[0] += map.transform.translation.x;
            center[1] += map.transform.translation.y;
            right = transform_vector(&map.transform, right);
            down = transform_vector(&map.transform, down);
        }
        Self {
            center,
            right: FootprintSide::new(map, right),
            down: FootprintSide::new(map, down),
        }
    }

    /// Samples the footprint's centre, on the level whose texels are `spacing_squared.sqrt()` of
    /// the finest level's wide. Halving the logarithm takes that square root for nothing.
    #[inline(always)]
    pub fn store_center(
        &self,
        map: &Map,
        mipmap: Mipmap,
        spacing_squared: Floats<S>,
        points: &mut SamplePoints,
    ) {
        let last_level = (map.texture.layout().levels - 1) as f32;
        let level = at_most(log2(at_least(spacing_squared, 1.0)) * 0.5, last_level);
        points.uv[0].store(self.center[0]);
        points.uv[1].store(self.center[1]);
        points.spacing_squared.store(spacing_squared);
        points.level.store(match mipmap {
            Mipmap::None => splat(level.simd, 0.0),
            Mipmap::Nearest => (level + 0.5).floor(),
            Mipmap::Linear => level,
        });
    }
}

impl<S: Lanes> FootprintSide<S> {
    #[inline(always)]
    fn new(map: &Map, uv: [Floats<S>; 2]) -> Self {
        let size = map.texture.layout().size.as_vec2();
        let x = uv[0] * size.x;
        let y = uv[1] * size.y;
        Self {
            uv,
            length_squared: x * x + y * y,
        }
    }
}

#[inline(always)]
fn load_uv<S: Lanes>(simd: S, rows: &[Row; 2]) -> [Floats<S>; 2] {
    [rows[0].load(simd), rows[1].load(simd)]
}

#[inline(always)]
fn transform_vector<S: Lanes>(matrix: &Affine2, [u, v]: [Floats<S>; 2]) -> [Floats<S>; 2] {
    [
        u * matrix.x_axis.x + v * matrix.y_axis.x,
        u * matrix.x_axis.y + v * matrix.y_axis.y,
    ]
}

/// One sample for each pixel, at the level of log₂ of its footprint's longer side.
#[simd]
pub(super) fn find_sample_points<S: Lanes>(
    simd: S,
    map: &Map,
    mipmap: Mipmap,
    pixels: &[TexCoords],
    points: &mut [SamplePoints],
) {
    let is_transformed = map.transform != Affine2::IDENTITY;
    for (pixels, points) in pixels.iter().zip(points) {
        let footprint = Footprint::new(simd, map, is_transformed, pixels);
        let longer = at_least(
            footprint.right.length_squared,
            footprint.down.length_squared,
        );
        footprint.store_center(map, mipmap, longer, points);
    }
}
