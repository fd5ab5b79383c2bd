//! Bloom: a lens scatters a share of all light, most of it narrowly and some very widely.
//!
//! Blurs of every size are summed through a pyramid (Jimenez, 2014). No light is added and there is
//! no threshold, so an even picture stays as it is, and only what is much brighter than its
//! surroundings glows.

use crate::raster::kept::KeptView;
use crate::raster::pyramid::Pyramid;
use crate::raster::tiling::{BLOCK_SIDE, BLOCK_SIZE, LANE_X, LANE_Y, TILE_SIZE, Tile, block_start};
use crate::raster::workers::Workers;
use crate::simd::prelude::*;
use crate::simd::{Token, dispatch};
use glam::Vec4;

/// Each level keeps the rest of its own light, and takes this share from all smaller ones.
const SHARE_OF_WIDER: f32 = 0.7;

/// Levels with more rows than this add nothing, so that the glow is about as wide in a large picture.
const MOST_ROWS: u32 = 200;

#[derive(Default)]
pub(in crate::raster) struct Bloom {
    /// Its first level has a texel for each block.
    glow: Pyramid,
}

impl Bloom {
    pub fn apply(
        &mut self,
        token: Token,
        strength: f32,
        kept: &KeptView,
        workers: &mut dyn Workers,
    ) {
        let size = (kept.grid.size() + BLOCK_SIZE - 1) / BLOCK_SIZE;
        let stride = size.x as usize;
        let band_length = stride * TILE_SIZE.y as usize / BLOCK_SIDE;
        let bands = self.glow.start(size.as_uvec2()).chunks_mut(band_length);
        workers.for_each(bands.enumerate(), |(row, texels)| {
            dispatch!(token, simd => average_blocks(simd, kept, row, texels, stride));
        });

        self.glow.shrink(workers);
        for level in (0..self.glow.levels - 1).rev() {
            let is_too_fine = self.glow.size(level).y > MOST_ROWS;
            let share = if is_too_fine { 1.0 } else { SHARE_OF_WIDER };
            self.glow.mix_in_smaller(level, share, workers);
        }

        workers.for_each(kept.grid.tiles(), |tile| {
            dispatch!(token, simd => self.mix_into(simd, strength.min(1.0), kept, tile));
        });
    }

    #[simd]
    fn mix_into<S: Lanes>(&self, simd: S, strength: f32, kept: &KeptView, tile: Tile) {
        let level = self.glow.level(0);
        let colors = &mut kept.lock(tile).colors;
        let across = tent(simd, &LANE_X);
        let down = tent(simd, &LANE_Y);
        for block in tile.blocks() {
            let place = (tile.rect.min + block_start(block)) / BLOCK_SIZE;
            let x = place.x as usize;
            let left = x.saturating_sub(1);
            let right = (x + 1).min(level.size.x as usize - 1);
            let mut glow = [splat(simd, 0.0); 4];
            for y in 0..3 {
                let row = level.row(place.y + y as i32 - 1);
                for c in 0..4 {
                    let in_row = across[0] * row[left][c]
                        + across[1] * row[x][c]
                        + across[2] * row[right][c];
                    glow[c] += in_row * down[y];
                }
            }
            for sample in colors.samples_mut(block) {
                for c in 0..4 {
                    let light = sample[c].load(simd);
                    sample[c].store(light + (glow[c] - light) * strength);
                }
            }
        }
    }
}

/// For each of a block's pixels, the bilinear weights of the texel before the block's own, of that, and
/// of the one after. A pixel lies an eighth or three eighths of the way to the one on its own side.
#[inline(always)]
fn tent<S: Lanes>(simd: S, places: &Row<i32>) -> [Floats<S>; 3] {
    let offset = (to_float(places.load(simd)) - 1.5) * 0.25;
    [
        at_least(-offset, 0.0),
        1.0 - offset.abs(),
        at_least(offset, 0.0),
    ]
}

/// Writes the mean of each block in a row of tiles.
#[simd]
fn average_blocks<S: Lanes>(
    simd: S,
    view: &KeptView,
    row: usize,
    texels: &mut [Vec4],
    stride: usize,
) {
    for tile in view.grid.row_of_tiles(row) {
        let kept = view.lock(tile);
        for block in tile.blocks() {
            let is_in_view = tile.lanes_in_view(simd, block);
            let light = kept.colors.mean(simd, block);
            let mut sum = Vec4::ZERO;
            for c in 0..4 {
                // In order, since a sum across lanes rounds differently on each instruction set.
                sum[c] = is_in_view.select(light[c], splat(simd, 0.0)).iter().sum();
            }
            let start = block_start(block);
            let x = (tile.rect.min.x + start.x) as usize / BLOCK_SIDE;
            texels[start.y as usize / BLOCK_SIDE * stride + x] =
                sum / bits(is_in_view).count_ones() as f32;
        }
    }
}
