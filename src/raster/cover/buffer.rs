//! A tile's z-buffer and face buffer. They are stored as blocks of 4 × 4 pixels, one block to a SIMD vector.

use super::NO_FACE;
use crate::raster::Samples;
use crate::raster::geometry::{Rect, TILE_SIZE};
use crate::simd::prelude::*;
use glam::{IVec2, Vec2};

/// The pixel from which a tile's edges and planes are measured, which keeps their numbers small.
pub(crate) const MIDDLE: IVec2 = IVec2::new(TILE_SIZE.x / 2, TILE_SIZE.y / 2);

pub(super) const BLOCK_SIZE: IVec2 = IVec2::splat(4);
pub(crate) const BLOCKS_ACROSS: usize = TILE_SIZE.x as usize / 4;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * TILE_SIZE.y as usize / 4;

/// The column and the row of each lane within its block.
pub(super) const LANE_X: Row<i32> = Row([0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
pub(super) const LANE_Y: Row<i32> = Row([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);

/// The block that holds a pixel of the tile.
#[inline(always)]
pub(crate) fn block_at(pixel: IVec2) -> usize {
    ((pixel.y >> 2) as usize * BLOCKS_ACROSS + (pixel.x >> 2) as usize) % BLOCKS
}

#[inline(always)]
pub(crate) fn lane_at(pixel: IVec2) -> usize {
    ((pixel.y & 3) * 4 + (pixel.x & 3)) as usize
}

#[inline(always)]
pub(crate) fn block_origin(block: usize) -> IVec2 {
    IVec2::new(
        (block % BLOCKS_ACROSS) as i32,
        (block / BLOCKS_ACROSS) as i32,
    ) * BLOCK_SIZE
}

/// The first pixel of a block, counted from the tile's [`MIDDLE`].
#[inline(always)]
pub(super) fn block_corner(block: usize) -> Vec2 {
    static CORNERS: [Vec2; BLOCKS] = {
        let (mut corners, mut block) = ([Vec2::ZERO; BLOCKS], 0);
        while block < BLOCKS {
            corners[block] = Vec2::new(
                ((block % BLOCKS_ACROSS * 4) as i32 - MIDDLE.x) as f32,
                ((block / BLOCKS_ACROSS * 4) as i32 - MIDDLE.y) as f32,
            );
            block += 1;
        }
        corners
    };
    CORNERS[block % BLOCKS]
}

/// The x and y of a block's pixels, counted from the tile's [`MIDDLE`].
#[inline(always)]
pub(crate) fn pixels_of<S: Lanes>(simd: S, block: usize) -> [Floats<S>; 2] {
    let corner = block_corner(block);
    [
        LANE_X.load(simd).to_float::<Floats<S>>() + corner.x,
        LANE_Y.load(simd).to_float::<Floats<S>>() + corner.y,
    ]
}

/// Arrays that lie a multiple of 4 KiB apart fight for the same few cache lines, so each is followed by a gap.
type Gap = [Row; 7];

/// One sample of every pixel of a tile.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Layer {
    /// Larger is nearer.
    pub depth: [Row; BLOCKS],
    gap: Gap,
    pub face: [Row<i32>; BLOCKS],
    last_gap: Gap,
}

#[derive(Default)]
pub(crate) struct Visibility {
    /// One for each sample.
    pub layers: Vec<Layer>,
}

impl Visibility {
    /// Pixels beyond `size` become infinitely near, so that nothing is drawn there and no test needs to know.
    #[simd]
    pub(super) fn clear<S: Lanes>(&mut self, simd: S, size: IVec2, samples: Samples) {
        self.layers.resize_with(samples.offsets().len(), || Layer {
            depth: [Row::default(); BLOCKS],
            gap: Gap::default(),
            face: [Row::default(); BLOCKS],
            last_gap: Gap::default(),
        });
        for layer in &mut self.layers {
            for block in 0..BLOCKS {
                let [x, y] = pixels_of(simd, block);
                let within =
                    x.simd_lt((size.x - MIDDLE.x) as f32) & y.simd_lt((size.y - MIDDLE.y) as f32);
                layer.depth[block].store(
                    within.select(splat(simd, f32::NEG_INFINITY), splat(simd, f32::INFINITY)),
                );
                layer.face[block].store(Ints::splat(simd, NO_FACE));
            }
        }
    }

    /// Whether every sample of `rect` is already nearer than `depth`.
    #[inline(always)]
    pub(super) fn hides<S: Lanes>(&self, simd: S, rect: Rect, depth: f32) -> bool {
        if rect.is_empty() {
            return true;
        }
        let blocks = rect.cells(BLOCK_SIZE);
        for layer in &self.layers {
            for y in blocks.min.y..blocks.max.y {
                let first = y as usize * BLOCKS_ACROSS;
                let mut farthest = splat(simd, f32::INFINITY);
                for block in
                    &layer.depth[first + blocks.min.x as usize..first + blocks.max.x as usize]
                {
                    farthest = farthest.min(block.load(simd));
                }
                if farthest.simd_le(depth).any_true() {
                    return false;
                }
            }
        }
        true
    }
}
