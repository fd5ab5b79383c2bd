//! Where the texels of a mip level are, sixteen lanes at a time.

use crate::asset::texture::{MipLayout, STRIP_STEP, STRIP_WIDTH};
use crate::simd::prelude::*;

/// One mip level for each lane.
pub(super) struct MipLevel<S: Lanes> {
    /// Its width and height, without the border.
    pub size: [Ints<S>; 2],
    start: Ints<S>,
}

impl<S: Lanes> MipLevel<S> {
    #[inline(always)]
    pub fn new(simd: S, layout: &MipLayout, level: Ints<S>) -> Self {
        let width = Ints::splat(simd, layout.size.x as i32);
        let height = Ints::splat(simd, layout.size.y as i32);
        Self {
            size: [(width >> level).max(1), (height >> level).max(1)],
            start: simd.look_up_16(&layout.starts, level),
        }
    }

    /// The index of a texel, with the border as column 0 and row 0. The texel after it is in its strip.
    #[inline(always)]
    pub fn index(&self, column: Ints<S>, row: Ints<S>) -> Ints<S> {
        let strip = (column - 1).max(0) >> STRIP_STEP.ilog2();
        let rows_before = strip * (self.size[1] + 2) + row;
        self.start + rows_before * STRIP_WIDTH as i32 + (column - (strip << STRIP_STEP.ilog2()))
    }
}
