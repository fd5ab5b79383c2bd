//! Reading cube maps bilinearly. One loop finds the texels, and a second fetches them.

use super::quad::Quad;
use crate::asset::sky::CubeAtlas;
use crate::simd::prelude::*;

#[derive(Default)]
pub(super) struct CubeSampler {
    footprints: PerRow<Quad>,
}

impl CubeSampler {
    /// The colour that the chosen cube shows in each direction, which may be of any length.
    #[simd]
    pub fn sample<S: Lanes>(
        &mut self,
        simd: S,
        atlas: &CubeAtlas,
        cubes: &[Row<i32>],
        directions: &[Row3],
        colors: &mut [Row3],
    ) {
        let footprints = &mut self.footprints[..directions.len()];
        for ((direction, cube), footprint) in directions.iter().zip(cubes).zip(&mut *footprints) {
            locate(
                simd,
                atlas,
                cube.load(simd),
                Vec3s::load(simd, direction),
                footprint,
            );
        }
        for (footprint, color) in footprints.iter().zip(colors) {
            footprint.light(simd, &atlas.texels).store(color);
        }
    }
}

/// A direction's longest axis chooses its face. Divided by that length, the other two axes are the
/// point on the face, from −1 to 1.
#[inline(always)]
fn locate<S: Lanes>(
    simd: S,
    atlas: &CubeAtlas,
    cube: Ints<S>,
    direction: Vec3s<S>,
    footprint: &mut Quad,
) {
    let zero = splat(simd, 0.0);
    let one = splat(simd, 1.0);
    let length = direction.abs();
    let is_x = length.x.simd_ge(length.y) & length.x.simd_ge(length.z);
    let is_y = !is_x & length.y.simd_ge(length.z);
    // Positive on the right, the top and the front, which make the atlas's first row.
    let major = is_x.select(direction.x, is_y.select(direction.y, -direction.z));
    let over_major = major.recip();
    let right = is_x.select(direction.z, direction.x) * is_y.select(over_major.abs(), over_major);
    let up = is_y.select(direction.z * over_major, direction.y * over_major.abs());
    let column = is_x.select(zero, is_y.select(one, one + one));
    let row = major.simd_lt(0.0).select(one, zero);

    // The border moves a face on by one texel, and a texel's centre is half a texel into it.
    let side = to_float(simd.look_up_16(&atlas.sides, cube));
    let cell = side + 2.0;
    let x = column * cell + saturate(right * 0.5 + 0.5) * side + 0.5;
    let y = row * cell + saturate(up * -0.5 + 0.5) * side + 0.5;
    let top = to_int(y) + simd.look_up_16(&atlas.tops, cube);
    let start = top * atlas.width as i32 + to_int(x);
    footprint.starts[0].store(start);
    footprint.starts[1].store(start + atlas.width as i32);
    footprint.across.store(x - x.floor());
    footprint.down.store(y - y.floor());
}
