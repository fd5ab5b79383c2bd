//! The large-triangle path: hierarchical rasterisation, as in Abrash's "Rasterization on Larrabee"
//! (2009).
//!
//! The triangle's bounding box is walked in patches of 4 × 4 blocks. The rough test tries all
//! sixteen blocks of a patch at once, just as the exact test tries the sixteen pixels of a block.

use super::block_test::BlockTest;
use super::candidates::{CandidateRows, Candidates, SixteenBlocks, starts_from_middle};
use super::job::Sink;
use crate::raster::tiling::{LANE_X, LANE_Y, TILE_MIDDLE};
use crate::simd::prelude::*;
use glam::IVec2;

/// How many blocks wide and high a patch is.
const PATCH_SIDE: i32 = 4;

/// Rasterises one triangle, whose box runs from block `first` to block `last`.
#[inline(always)]
pub(super) fn rasterize_large<S: Lanes, const SAMPLES: usize>(
    simd: S,
    test: &BlockTest<'_, SAMPLES>,
    triangle: usize,
    first: IVec2,
    last: IVec2,
    candidates: &mut CandidateRows,
    sink: &mut impl Sink<S>,
) {
    let edges = &test.job.edges.functions;
    let depth = test.job.depth;

    // The change from a block's first pixel to each of the sixteen is the same in every block, so
    // it is worked out once, and the exact test only adds.
    let mut steps = [IVec2::ZERO; 3];
    let mut edges_across_block = [Ints::splat(simd, 0); 3];
    for k in 0..3 {
        steps[k] = IVec2::new(edges[k].right.0[triangle], edges[k].down.0[triangle]);
        edges_across_block[k] = LANE_X.load(simd) * steps[k].x + LANE_Y.load(simd) * steps[k].y;
    }
    let depth_across_block = depth.across_block(simd, triangle);

    let mut candidates = Candidates::new(candidates);
    let mut patch = first;
    while patch.y <= last.y {
        // The rough test. The lanes are the patch's blocks, of which some may lie beyond the box.
        let column = LANE_X.load(simd) + patch.x;
        let row = LANE_Y.load(simd) + patch.y;
        let x = starts_from_middle(column, TILE_MIDDLE.x);
        let y = starts_from_middle(row, TILE_MIDDLE.y);
        let mut values = [Ints::splat(simd, 0); 3];
        let mut negative_if_outside = (last.x - column) | (last.y - row);
        for k in 0..3 {
            values[k] = x * steps[k].x + y * steps[k].y + edges[k].middle.0[triangle];
            negative_if_outside |= values[k] + test.max_gain[k].0[triangle];
        }
        let found = SixteenBlocks {
            column,
            row,
            edges: values,
            depth: depth.of_one_at(triangle, to_float(x), to_float(y)),
        };
        candidates.push(bits(negative_if_outside.simd_ge(0)), found);

        patch.x += PATCH_SIDE;
        if patch.x > last.x {
            patch = IVec2::new(first.x, patch.y + PATCH_SIDE);
        }

        // The exact test. Now the lanes are the pixels of one block.
        if candidates.is_full() || patch.y > last.y {
            for place in set_bits(candidates.take_places()) {
                let candidate = candidates.get(place);
                let mut at_pixels = edges_across_block;
                for k in 0..3 {
                    at_pixels[k] += candidate.edges[k];
                }
                let depths = depth_across_block + candidate.depth;
                test.cover(simd, triangle, candidate.block, at_pixels, depths, sink);
            }
        }
    }
}
