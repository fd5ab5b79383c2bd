//! The blocks that have passed the rough test, and wait for the exact one.
//!
//! Testing each as it is found would take many short loops, and the end of each would be a
//! mispredicted branch. So up to 64 are gathered, and one long loop tests them.

use crate::raster::tiling::{BLOCK_SHIFT, BLOCKS, BLOCKS_ACROSS};
use crate::simd::prelude::*;

const ROWS: usize = 4;
const CAPACITY: usize = ROWS * LANES;

/// Sixteen blocks, with a triangle's values at the first pixel of each.
pub(super) struct SixteenBlocks<S: Lanes> {
    pub column: Ints<S>,
    pub row: Ints<S>,
    pub edges: [Ints<S>; 3],
    pub depth: Floats<S>,
}

/// One of those.
pub(super) struct Candidate {
    pub block: usize,
    pub edges: [i32; 3],
    pub depth: f32,
}

/// The memory of [`Candidates`], which a thread keeps.
#[derive(Default)]
pub(super) struct CandidateRows {
    block: [Row<i32>; ROWS],
    edges: [[Row<i32>; ROWS]; 3],
    depth: [Row; ROWS],
}

/// Rows are stored whole, so a candidate keeps the lane in which it was found.
pub(super) struct Candidates<'a> {
    rows: &'a mut CandidateRows,
    rows_used: usize,
    /// One bit for each place that holds a candidate.
    occupied: u64,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    pub fn new(rows: &'a mut CandidateRows) -> Self {
        Self {
            rows,
            rows_used: 0,
            occupied: 0,
        }
    }

    /// Adds the chosen lanes. It never branches: a row with none is stored too, and overwritten by
    /// the next.
    #[inline(always)]
    pub fn push<S: Lanes>(&mut self, lanes: u16, blocks: SixteenBlocks<S>) {
        let slot = self.rows_used % ROWS;
        self.rows.block[slot].store(blocks.row * BLOCKS_ACROSS as i32 + blocks.column);
        for k in 0..3 {
            self.rows.edges[k][slot].store(blocks.edges[k]);
        }
        self.rows.depth[slot].store(blocks.depth);
        self.occupied |= u64::from(lanes) << (slot * LANES);
        self.rows_used += usize::from(lanes != 0);
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.rows_used == ROWS
    }

    /// Empties the list, and returns the set of its places. They can be read until the next push.
    #[inline(always)]
    pub fn take_places(&mut self) -> u64 {
        self.rows_used = 0;
        std::mem::take(&mut self.occupied)
    }

    /// The remainders change nothing, but spare the compiler its bounds checks.
    #[inline(always)]
    pub fn get(&self, place: usize) -> Candidate {
        let place = place % CAPACITY;
        let blocks: &[i32; CAPACITY] = bytemuck::cast_ref(&self.rows.block);
        let edges: &[[i32; CAPACITY]; 3] = bytemuck::cast_ref(&self.rows.edges);
        let depths: &[f32; CAPACITY] = bytemuck::cast_ref(&self.rows.depth);
        Candidate {
            block: blocks[place] as usize % BLOCKS,
            edges: [edges[0][place], edges[1][place], edges[2][place]],
            depth: depths[place],
        }
    }
}

/// Along one axis, where sixteen blocks start, in pixels from the tile's middle.
#[inline(always)]
pub(super) fn starts_from_middle<S: Lanes>(block: Ints<S>, middle: i32) -> Ints<S> {
    (block << BLOCK_SHIFT) - middle
}
