//! The small-triangle path. Most triangles touch only a block or two, so a rough test of sixteen
//! blocks of one triangle would waste nearly every lane.
//!
//! Here each lane is a different triangle. All sixteen step through their own bounding boxes
//! together: each tries its first block, then the one to the right of that, and so on. A triangle
//! whose box has ended sits out the remaining steps.

use super::block_test::BlockTest;
use super::candidates::{CandidateRows, Candidates, SixteenBlocks, starts_from_middle};
use super::edges::Edges;
use super::job::Sink;
use crate::raster::tiling::{LANE_X, LANE_Y, TILE_MIDDLE};
use crate::simd::prelude::*;
use fearless_simd::i16x32;

/// A small triangle's box is at most this many blocks wide and high, so that no lane keeps the
/// others waiting for long.
const MAX_BLOCKS: i32 = 4;

/// Its edge functions' steps are under this, so that they fit 16 bits. That means edges shorter
/// than 128 pixels, which a triangle that only pokes into the tile may not have.
const MAX_STEP: i32 = 1 << 15;

/// For sixteen triangles, the column and the row of the first and the last block of each one's
/// bounding box, within the tile.
pub(super) struct BlockBounds<S: Lanes> {
    pub first: [Ints<S>; 2],
    pub last: [Ints<S>; 2],
}

#[inline(always)]
pub(super) fn is_small<S: Lanes>(simd: S, edges: &Edges, blocks: &BlockBounds<S>) -> Mask<S> {
    // Numbers are all under a power of two exactly when their OR is.
    let mut steps = Ints::splat(simd, 0);
    for edge in &edges.functions {
        steps |= edge.right.load(simd).abs() | edge.down.load(simd).abs();
    }
    let width = blocks.last[0] - blocks.first[0] + 1;
    let height = blocks.last[1] - blocks.first[1] + 1;
    width.max(height).simd_le(MAX_BLOCKS) & steps.simd_lt(MAX_STEP)
}

/// Rasterises the triangles in the lanes of `small`.
#[inline(always)]
pub(super) fn rasterize_small<S: Lanes, const SAMPLES: usize>(
    simd: S,
    test: &BlockTest<'_, SAMPLES>,
    small: u16,
    blocks: &BlockBounds<S>,
    candidates: &mut CandidateRows,
    sink: &mut impl Sink<S>,
) {
    let edges = &test.job.edges.functions;
    let depth = test.job.depth;

    // From a block's first pixel to pixel (x, y), an edge function grows by x × right + y × down.
    // The next candidate is of another triangle, so that must be worked out for each. All four
    // numbers fit 16 bits, so with (x, y) and (right, down) packed as pairs, one multiply-add serves
    // all sixteen pixels, in place of two slow 32-bit multiplies. It widens the products to 32 bits,
    // and with x and y at most 3, their sum is under 2¹⁸.
    let pixel_pairs: i16x32<S> = pack_pair(LANE_X.load(simd), LANE_Y.load(simd)).bitcast();
    let mut step_pairs = [Row::<i32>::default(); 3];
    for k in 0..3 {
        step_pairs[k].store(pack_pair(
            edges[k].right.load(simd),
            edges[k].down.load(simd),
        ));
    }

    let mut candidates = Candidates::new(candidates);
    let mut cursor = Cursor::new(blocks, small);
    while !cursor.is_done() {
        // The rough test. The lanes are triangles, each at the first pixel of its current block.
        let x = starts_from_middle(cursor.column, TILE_MIDDLE.x);
        let y = starts_from_middle(cursor.row, TILE_MIDDLE.y);
        let mut values = [Ints::splat(simd, 0); 3];
        let mut negative_if_outside = Ints::splat(simd, 0);
        for k in 0..3 {
            values[k] = edges[k].middle.load(simd)
                + edges[k].right.load(simd) * x
                + edges[k].down.load(simd) * y;
            negative_if_outside |= values[k] + test.max_gain[k].load(simd);
        }
        let touched = cursor.active & bits(negative_if_outside.simd_ge(0));
        let found = SixteenBlocks {
            column: cursor.column,
            row: cursor.row,
            edges: values,
            depth: depth.of_each_at(simd, to_float(x), to_float(y)),
        };
        candidates.push(touched, found);
        cursor.advance(blocks);

        // The exact test. Now the lanes are the pixels of one block, against one triangle.
        if candidates.is_full() || cursor.is_done() {
            for place in set_bits(candidates.take_places()) {
                let triangle = place % LANES;
                let candidate = candidates.get(place);
                let mut at_pixels = [Ints::splat(simd, 0); 3];
                for k in 0..3 {
                    let steps: i16x32<S> = Ints::splat(simd, step_pairs[k].0[triangle]).bitcast();
                    at_pixels[k] = pixel_pairs.pairwise_dot_product(steps) + candidate.edges[k];
                }
                let depths = depth.across_block(simd, triangle) + candidate.depth;
                test.cover(simd, triangle, candidate.block, at_pixels, depths, sink);
            }
        }
    }
}

/// Two signed 16-bit numbers in each lane.
#[inline(always)]
fn pack_pair<S: Lanes>(low: Ints<S>, high: Ints<S>) -> Ints<S> {
    (low & 0xffff) | (high << 16)
}

/// Each triangle's current block. They all move in step, in reading order.
struct Cursor<S: Lanes> {
    column: Ints<S>,
    row: Ints<S>,
    /// The triangles whose box has the current row.
    unfinished: u16,
    /// Those whose box has the current column as well.
    active: u16,
}

impl<S: Lanes> Cursor<S> {
    #[inline(always)]
    fn new(blocks: &BlockBounds<S>, triangles: u16) -> Self {
        Self {
            column: blocks.first[0],
            row: blocks.first[1],
            unfinished: triangles,
            active: triangles,
        }
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.unfinished == 0
    }

    /// Moves right, or to the start of the next row once even the widest box has ended.
    #[inline(always)]
    fn advance(&mut self, blocks: &BlockBounds<S>) {
        self.column += 1;
        self.active &= bits(self.column.simd_le(blocks.last[0]));
        if self.active == 0 {
            self.column = blocks.first[0];
            self.row += 1;
            self.unfinished &= bits(self.row.simd_le(blocks.last[1]));
            self.active = self.unfinished;
        }
    }
}
