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

/// Each has three values times a weight, and then that weight.
#[derive(Default)]
pub(crate) struct BehindGlass {
    pub light: Pyramid,
    /// It is made only for a transparent background.
    pub alpha: Pyramid,
}

impl BehindGlass {
    /// Takes the pictures from the tiles. Returns false, and does nothing, if none of them shows such glass.
    pub(super) fn fill(
        &mut self,
        token: Token,
        kept: &KeptView,
        keeps_alpha: bool,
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
        let mut fill = |picture: &mut Pyramid, channels: [usize; 3]| {
            let bands = picture
                .start(size)
                .chunks_mut(stride * TILE_SIZE.y as usize);
            workers.for_each(bands.enumerate(), |(row, texels)| {
                let mut band = Band { texels, stride, left: 0 };
                dispatch!(token, simd => copy_weighted(simd, kept, row, nearest_glass, channels, &mut band));
            });
            picture.shrink(workers);
        };
        fill(&mut self.light, [0, 1, 2]);
        if keeps_alpha {
            fill(&mut self.alpha, [3; 3]);
        }
        true
    }
}

#[simd]
fn copy_weighted<S: Lanes>(
    simd: S,
    view: &KeptView,
    row: usize,
    nearest_glass: f32,
    channels: [usize; 3],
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
            let mean = kept.colors.mean(simd, block);
            let mut weighted = [weight; 4];
            for k in 0..3 {
                weighted[k] = mean[channels[k]] * weight;
            }
            band.write(tile, block_start(block), weighted);
        }
    }
}
