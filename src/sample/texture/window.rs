//! Reading all the taps of a row of pixels from one square of 8 × 8 texels.
//!
//! A row is mostly a block of 4 × 4 pixels, and on its mip level their texels are at most two apart. So
//! eight plain loads bring every texel that it needs, and permutes deal them out. Gathering the same
//! texels takes 32 loads, 32 more for their indices, and as many shuffles.

use crate::asset::texture::{MipLayout, STRIP_WIDTH};
use crate::simd::prefetch;
use crate::simd::prelude::*;
use fearless_simd::{i16x32, u16x32};

const SIDE: usize = 8;

/// How many texels of a chain lie between its first and its last, both included.
const SPAN: usize = (SIDE - 1) * STRIP_WIDTH + SIDE;

/// Times this, a small number is in both halves of a lane.
const BOTH_HALVES: i32 = 0x1_0001;

/// No chain has this index.
const CLOSED: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The index of its first texel.
    first: usize,
    /// How far along the chain the window below it on the screen is likely to be.
    ahead: isize,
    /// Where each lane's lower pair is within it, as two 16-bit numbers.
    places: Row<i32>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            first: CLOSED,
            ahead: 0,
            places: Row::default(),
        }
    }
}

impl Window {
    /// Whether it holds all the taps.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.first != CLOSED
    }

    /// Tries to put it around sixteen taps. A place has a tap's column in its low 16 bits, and its row above.
    #[inline(always)]
    pub fn fit<S: Lanes>(
        &mut self,
        simd: S,
        layout: &MipLayout,
        levels: &Row<i32>,
        places: &Row<i32>,
    ) {
        // The first and the last pixel are a block's opposite corners, and the middle lies between them.
        let ends = places.0[0] as usize + places.0[LANES - 1] as usize;
        let column = ((ends & 0xffff) / 2).saturating_sub(SIDE / 2 - 1);
        let row = ((ends >> 16) / 2).saturating_sub(SIDE / 2 - 1);
        let within = places.load(simd) - (column | (row << 16)) as i32;

        // A tap reads the next column and row too. A number that is negative has its high bits set.
        let outside = (within | (within + BOTH_HALVES)) & !((SIDE as i32 - 1) * BOTH_HALVES);
        let other_level = levels.load(simd) ^ levels.0[0];
        let first = layout.bordered_index(levels.0[0] as usize, column, row);
        // At the end of a chain, its last rows would lie outside.
        let fits = (outside | other_level).simd_eq(0).all_true() && first + SPAN <= layout.len;
        self.first = if fits { first } else { CLOSED };
        self.ahead = step_down(places);

        let steps: i16x32<S> = Ints::splat(simd, 1 | ((SIDE as i32) << 16)).bitcast();
        let left = within.bitcast::<i16x32<S>>().pairwise_dot_product(steps);
        self.places.store(left | ((left + 1) << 16));
    }

    /// Starts loading the middle of each row of the window below. Those beside it ask for the rest.
    #[inline(always)]
    pub fn prefetch(&self, texels: &[u32]) {
        let middle = (self.first + SIDE / 2).wrapping_add_signed(self.ahead);
        for row in 0..SIDE {
            prefetch(texels, middle.wrapping_add(row * STRIP_WIDTH));
        }
    }

    /// The lower and the upper pairs of colour texels, each as [`Lanes::gather_pairs`] gives them.
    #[inline(always)]
    pub fn color_pairs<S: Lanes>(&self, simd: S, texels: &[u32]) -> Option<[[u16x32<S>; 2]; 2]> {
        let [a, b, c, d]: [[u16; 32]; 4] = bytemuck::cast(self.read::<S, u32>(texels)?);
        let [a, b] = [u16x32::load_array(simd, a), u16x32::load_array(simd, b)];
        let [c, d] = [u16x32::load_array(simd, c), u16x32::load_array(simd, d)];
        let lows = self.deal(simd, [a.unzip_low(b), c.unzip_low(d)]);
        let highs = self.deal(simd, [a.unzip_high(b), c.unzip_high(d)]);
        Some([[lows[0], highs[0]], [lows[1], highs[1]]])
    }

    /// The lower and the upper pairs of alpha texels.
    #[inline(always)]
    pub fn alpha_pairs<S: Lanes>(&self, simd: S, texels: &[u16]) -> Option<[u16x32<S>; 2]> {
        let [a, b]: [[u16; 32]; 2] = bytemuck::cast(self.read::<S, u16>(texels)?);
        Some(self.deal(
            simd,
            [u16x32::load_array(simd, a), u16x32::load_array(simd, b)],
        ))
    }

    /// `None` if it is closed.
    #[inline(always)]
    fn read<S: Lanes, T: bytemuck::Pod>(&self, texels: &[T]) -> Option<[[T; SIDE]; SIDE]> {
        if !S::HAS_WIDE_PERMUTE || !self.is_open() {
            return None;
        }
        let texels = &texels[self.first..][..SPAN];
        let mut rows = [[T::zeroed(); SIDE]; SIDE];
        for row in 0..SIDE {
            rows[row].copy_from_slice(&texels[row * STRIP_WIDTH..][..SIDE]);
        }
        Some(rows)
    }

    #[inline(always)]
    fn deal<S: Lanes>(&self, simd: S, table: [u16x32<S>; 2]) -> [u16x32<S>; 2] {
        let lower: u16x32<S> = self.places.load(simd).bitcast();
        [
            simd.look_up_halves(table, lower),
            simd.look_up_halves(table, lower + SIDE as u16),
        ]
    }
}

/// How far along a chain the taps move from one block of pixels to the one below, at a guess: half as
/// far again as from the block's top row to its bottom row.
#[inline(always)]
fn step_down(places: &Row<i32>) -> isize {
    let [top, bottom] = [places.0[0], places.0[LANES - 4]];
    let rows = ((bottom >> 16) - (top >> 16)) * 3 / 2;
    let columns = ((bottom & 0xffff) - (top & 0xffff)) * 3 / 2;
    (rows * STRIP_WIDTH as i32 + columns) as isize
}
