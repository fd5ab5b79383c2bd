//! The two by two texels around a point, in a picture of light.

use crate::asset::sky::texel::weigh;
use crate::simd::prelude::*;

/// For each of sixteen points.
#[derive(Clone, Copy, Default)]
pub(super) struct Quad {
    /// The indices of the upper left texel, and of the lower left.
    pub starts: [Row<i32>; 2],
    /// The shares of the right column and of the lower row.
    pub across: Row,
    pub down: Row,
}

impl Quad {
    /// Interpolates texels that are packed as a sky's are.
    #[inline(always)]
    pub fn light<S: Lanes>(&self, simd: S, texels: &[u32]) -> Vec3s<S> {
        self.blend(
            simd,
            texels,
            #[inline(always)]
            |texels, weight| weigh(texels, weight),
        )
    }

    /// `decode` gives sixteen texels' values times a weight. Mark it `#[inline(always)]`.
    #[inline(always)]
    pub fn blend<S: Lanes>(
        &self,
        simd: S,
        texels: &[u32],
        decode: impl Fn(Ints<S>, Floats<S>) -> Vec3s<S>,
    ) -> Vec3s<S> {
        let across = self.across.load(simd);
        let down = self.down.load(simd);
        let weights = [1.0 - down, down];
        let mut rows = [Vec3s::gray(down); 2];
        for row in 0..2 {
            // One load brings both, sorted into their low halves and their high halves.
            let [[lows, highs]] = simd.gather_pairs(texels, &self.starts[row], 0);
            let lows: Ints<S> = lows.bitcast();
            let highs: Ints<S> = highs.bitcast();
            let left = (lows & 0xffff) | (highs << 16);
            let right = ((lows >> 16) & 0xffff) | (highs & !0xffff);
            let weight = weights[row];
            rows[row] = decode(left, weight - weight * across) + decode(right, weight * across);
        }
        rows[0] + rows[1]
    }
}
