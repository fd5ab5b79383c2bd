//! Bounds on a page's depths, by which most points need no filter.
//!
//! Away from a shadow's edge, all sixteen taps agree. In shadow, the least depth around them shows that.
//! In light, the greatest depth would not, since a slope is higher at one tap than it is at the next. So
//! the upper bound is a plane, tilted like the surface under it.

use super::lookup::Lookup;
use super::pages::FILTER_SIDE;
use crate::raster::tiling::{BLOCK_SHIFT, BLOCK_SIDE, BLOCKS, BLOCKS_ACROSS, LANE_X, LANE_Y};
use crate::simd::prelude::*;
use bytemuck::{Pod, Zeroable};

/// How many texels the last tap is from the first.
const LAST_TAP: f32 = (FILTER_SIDE - 1) as f32;

/// The bounds of all the taps that start in one block: they lie in it, and in the three blocks after it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cell {
    floor: f32,
    /// At x texels right of the block's first and y down, no depth is above `ceiling` + (x, y) · `slope`.
    ceiling: f32,
    slope: [f32; 2],
}

/// The lanes whose taps all agree.
pub(super) struct Settled<S: Lanes> {
    pub is_lit: Mask<S>,
    pub is_dark: Mask<S>,
}

#[simd]
pub(super) fn find_cells<S: Lanes>(simd: S, depths: &[Row; BLOCKS], cells: &mut Vec<Cell>) {
    const SIDE: f32 = BLOCK_SIDE as f32;
    cells.resize(BLOCKS, Cell::zeroed());
    let [x, y] = [to_float(LANE_X.load(simd)), to_float(LANE_Y.load(simd))];
    for (block, cell) in cells.iter_mut().enumerate().take(BLOCKS) {
        // Any plane is right once it is raised enough. A texel that nothing covers is infinitely deep.
        let own = &depths[block].0;
        let slope_to = |texel: usize| {
            let slope = own[texel] - own[0];
            if slope.is_finite() { slope } else { 0.0 }
        };
        let slope = [slope_to(1), slope_to(BLOCK_SIDE)];
        let plane = x * slope[0] + y * slope[1];

        // At the page's far sides no tap leaves its block, so it does no harm to read any other.
        let mut floor = splat(simd, f32::INFINITY);
        let mut ceiling = splat(simd, f32::NEG_INFINITY);
        for down in 0..2 {
            for right in 0..2 {
                let depth = depths[(block + down * BLOCKS_ACROSS + right) % BLOCKS].load(simd);
                let rise = (right as f32 * slope[0] + down as f32 * slope[1]) * SIDE;
                floor = floor.min(depth);
                ceiling = ceiling.max(depth - plane - rise);
            }
        }
        *cell = Cell {
            floor: floor.reduce_min(),
            ceiling: ceiling.reduce_max(),
            slope,
        };
    }
}

#[inline(always)]
pub(super) fn settle<S: Lanes>(simd: S, cells: &[Cell], lookup: &Lookup<S>) -> Settled<S> {
    let [column, row] = lookup.first;
    let block = (row >> BLOCK_SHIFT) * BLOCKS_ACROSS as i32 + (column >> BLOCK_SHIFT);
    let [[floor, mut ceiling, right, down]] =
        simd.gather_quads::<1>(bytemuck::cast_slice(cells), &Row(*(block << 2)), 0);

    // Both the receiver and the ceiling are planes, so the worst tap is one of the corners.
    let mut highest = lookup.depth;
    for axis in 0..2 {
        let slope = [right, down][axis];
        let within_block = to_float(lookup.first[axis] & (BLOCK_SIDE as i32 - 1));
        ceiling += slope * within_block + at_least(slope - lookup.slope[axis], 0.0) * LAST_TAP;
        highest += at_least(lookup.slope[axis], 0.0) * LAST_TAP;
    }
    Settled {
        is_lit: ceiling.simd_le(lookup.depth),
        is_dark: floor.simd_gt(highest),
    }
}
