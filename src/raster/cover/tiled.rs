//! The fast rasteriser: integer edge functions (Pineda, 1988), first for sixteen blocks at once to find
//! those that the triangle may touch, then for the sixteen pixels of each.

use super::buffer::{BLOCK_SIZE, BLOCKS, BLOCKS_ACROSS, LANE_X, LANE_Y};
use crate::raster::geometry::{Rect, SUBPIXELS, ScreenTriangle};
use crate::raster::simd::prelude::*;
use glam::IVec2;

/// A triangle within this many sub-pixels of a point has edge values there that fit 32 bits with room to spare.
const SMALL: i32 = 1 << 18;

/// An edge function, divided by the sub-pixels in a pixel and rounded down, which keeps its sign.
/// A sample is inside the edge when `value + x·step.x + y·step.y ≥ 0`, with x and y in whole pixels.
#[derive(Clone, Copy, Default)]
struct Edge {
    step: IVec2,
    value: i32,
}

/// The three edges, measured from the sample at `first`, for `size` pixels. `None` if one excludes them all.
#[inline(always)]
fn edges(triangle: &ScreenTriangle, first: IVec2, size: IVec2) -> Option<[Edge; 3]> {
    let [a, b, c] =
        [triangle.corners[0].at - first, triangle.corners[1].at - first, triangle.corners[2].at - first];
    let is_small = a.abs().max(b.abs()).max(c.abs()).max_element() < SMALL;
    let winding = if triangle.doubled_area() > 0 { 1 } else { -1 };
    let mut edges = [Edge::default(); 3];
    for (edge, (from, to)) in edges.iter_mut().zip([(a, b), (b, c), (c, a)]) {
        // The step points into the triangle: to the right from a left edge, and down from a top edge.
        let step = (to - from).perp() * winding;
        let is_top_or_left = (step.x > 0) | ((step.x == 0) & (step.y > 0));
        let value = (i64::from(is_top_or_left) - 1 - step.as_i64vec2().dot(from.as_i64vec2())) >> 8;
        if !is_small {
            // An edge that crosses these pixels changes by less than 2³¹ over them. Any other is decided here.
            let change = step.as_i64vec2() * (size - 1).as_i64vec2();
            if value + change.x.max(0) + change.y.max(0) < 0 {
                return None;
            } else if value + change.x.min(0) + change.y.min(0) >= 0 {
                continue;
            }
        }
        *edge = Edge { step, value: value as i32 };
    }
    Some(edges)
}

/// Calls `visit` with each block of `pixels` that the triangle may touch, and the samples that it covers.
/// `first_sample` is the sample of the tile's first pixel, in sub-pixels.
#[inline(always)]
pub(super) fn cover<S: Lanes>(
    simd: S,
    triangle: &ScreenTriangle,
    first_sample: IVec2,
    pixels: Rect,
    mut visit: impl FnMut(usize, M<S>),
) {
    let blocks = pixels.cells(BLOCK_SIZE);
    let first = first_sample + blocks.min * BLOCK_SIZE * SUBPIXELS;
    let Some(edges) = edges(triangle, first, blocks.size() * BLOCK_SIZE) else { return };
    let mut within_block = [I::splat(simd, 0); 3];
    let mut most_within_block = [0; 3];
    for k in 0..3 {
        within_block[k] = LANE_X.load(simd) * edges[k].step.x + LANE_Y.load(simd) * edges[k].step.y;
        most_within_block[k] = 3 * edges[k].step.max(IVec2::ZERO).element_sum();
    }
    let (mut left, mut top) = (0, 0);
    while top < blocks.size().y {
        // Here a lane is a block, in a square of 4 × 4 blocks.
        let mut at_block = [Row::<i32>::default(); 3];
        let mut outside = I::splat(simd, 0);
        for k in 0..3 {
            let Edge { step, value } = edges[k];
            let values =
                (within_block[k] << 2) + value.wrapping_add((step.x * left + step.y * top).wrapping_mul(4));
            at_block[k].store(values);
            outside |= values + most_within_block[k];
        }
        let in_range = LANE_X.load(simd).simd_lt(blocks.size().x - left)
            & LANE_Y.load(simd).simd_lt(blocks.size().y - top);
        let first_block = (blocks.min.y + top) as usize * BLOCKS_ACROSS + (blocks.min.x + left) as usize;
        for lane in set_bits(bits(outside.simd_ge(0) & in_range)) {
            let [a, b, c] = [at_block[0].0[lane], at_block[1].0[lane], at_block[2].0[lane]];
            let signs = (within_block[0] + a) | (within_block[1] + b) | (within_block[2] + c);
            visit((first_block + lane / 4 * BLOCKS_ACROSS + lane % 4) % BLOCKS, signs.simd_ge(0));
        }
        (left, top) = if left + 4 < blocks.size().x { (left + 4, top) } else { (0, top + 4) };
    }
}
