//! The picture that refracting glass looks at: the view without its nearest layer of such glass.

use super::kept::{Band, KeptView};
use super::pyramid::Pyramid;
use super::tiling::{TILE_SIZE, block_start};
use super::workers::Workers;
use crate::simd::prelude::*;
use crate::simd::{Token, dispatch};

/// What is in front of all glass cannot be seen through it. Its weight keeps it out of the blur,
/// unless there is nothing else to see.
const FOREGROUND_WEIGHT: f32 = 1e-3;

/// Fills `picture` from the tiles. Returns false, and does nothing, if none of them shows such glass.
pub(super) fn picture_behind_glass(
    token: Token,
    kept: &KeptView,
    picture: &mut Pyramid,
    workers: &mut dyn Workers,
) -> bool {
    let depths = kept
        .grid
        .tiles()
        .filter_map(|tile| kept.lock(tile).nearest_glass);
    let Some(nearest_glass) = depths.reduce(f32::max) else {
        return false;
    };
    let size = kept.grid.size().as_uvec2();
    let stride = size.x as usize;
    let bands = picture
        .start(size)
        .chunks_mut(stride * TILE_SIZE.y as usize);
    workers.for_each(bands.enumerate(), |(row, texels)| {
        let mut band = Band {
            texels,
            stride,
            left: 0,
        };
        dispatch!(token, simd => copy_weighted(simd, kept, row, nearest_glass, &mut band));
    });
    picture.shrink(workers);
    true
}

#[simd]
fn copy_weighted<S: Lanes>(
    simd: S,
    view: &KeptView,
    row: usize,
    nearest_glass: f32,
    band: &mut Band<'_>,
) {
    for tile in view.grid.row_of_tiles(row) {
        let kept = view.lock(tile);
        for block in tile.blocks() {
            let mut weight = splat(simd, 1.0);
            if let Some(depth) = kept.depth.get(block) {
                let is_in_front = depth.load(simd).simd_gt(nearest_glass);
                weight = is_in_front.select(splat(simd, FOREGROUND_WEIGHT), weight);
            }
            let [red, green, blue, _] = kept.colors.mean(simd, block);
            band.write(
                tile,
                block_start(block),
                [red * weight, green * weight, blue * weight, weight],
            );
        }
    }
}
