//! A tile's visibility buffer. It is stored in blocks of 4 × 4 pixels, one block to a SIMD row.

use super::triangle_id::TriangleId;
use crate::raster::rect::Rect;
use crate::raster::settings::Samples;
use crate::raster::tiling::{BLOCK_SIZE, BLOCKS, BLOCKS_ACROSS, TILE_MIDDLE, block_pixels};
use crate::simd::prelude::*;
use glam::IVec2;

/// Arrays that lie a multiple of 4 KiB apart fight for the same few cache lines, so each is
/// followed by this.
type CachePadding = [Row; 7];

/// One sample of every pixel of a tile.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct SampleBuffer {
    /// Larger is nearer.
    pub depth: [Row; BLOCKS],
    after_depth: CachePadding,
    /// [`TriangleId`]s.
    pub ids: [Row<i32>; BLOCKS],
    after_ids: CachePadding,
}

#[derive(Default)]
pub(crate) struct VisibilityBuffer {
    /// One for each sample.
    pub samples: Vec<SampleBuffer>,
}

impl VisibilityBuffer {
    /// Pixels beyond `size` become infinitely near. Then nothing is drawn there, and no test needs
    /// to know where the viewport ends.
    #[simd]
    pub(super) fn clear<S: Lanes>(&mut self, simd: S, size: IVec2, samples: Samples) {
        self.samples
            .resize_with(samples.offsets().len(), || SampleBuffer {
                depth: [Row::default(); BLOCKS],
                after_depth: CachePadding::default(),
                ids: [Row::default(); BLOCKS],
                after_ids: CachePadding::default(),
            });
        let end = (size - TILE_MIDDLE).as_vec2();
        let farthest = splat(simd, f32::NEG_INFINITY);
        let nearest = splat(simd, f32::INFINITY);
        for buffer in &mut self.samples {
            for block in 0..BLOCKS {
                let [x, y] = block_pixels(simd, block);
                let is_in_viewport = x.simd_lt(end.x) & y.simd_lt(end.y);
                buffer.depth[block].store(is_in_viewport.select(farthest, nearest));
                buffer.ids[block].store(Ints::splat(simd, TriangleId::NONE.0));
            }
        }
    }

    /// The occlusion test: whether every sample of `rect` is already nearer than `depth`. Nearer is
    /// larger, so the farthest sample is the least.
    ///
    /// It reads the depths themselves, where a GPU would keep a hierarchical depth buffer. They are
    /// in the cache, and a node that shows mostly says so on its first row of blocks.
    #[inline(always)]
    pub(super) fn hides<S: Lanes>(&self, simd: S, rect: Rect, depth: f32) -> bool {
        if rect.is_empty() {
            return true;
        }
        let blocks = rect.cells(BLOCK_SIZE);
        for buffer in &self.samples {
            for y in blocks.min.y..blocks.max.y {
                let first = y as usize * BLOCKS_ACROSS;
                let mut farthest = splat(simd, f32::INFINITY);
                for block in
                    &buffer.depth[first + blocks.min.x as usize..first + blocks.max.x as usize]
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
