//! Dither. A slow gradient, rounded to bytes, shows bands. Rounded at a different threshold in each
//! pixel, it has the right mean everywhere.

use crate::simd::prelude::*;

/// Bayer's matrix (1973), which is just the size of a block.
const BAYER: Row = Row([
    0.0, 8.0, 2.0, 10.0, 12.0, 4.0, 14.0, 6.0, 3.0, 11.0, 1.0, 9.0, 15.0, 7.0, 13.0, 5.0,
]);

/// What to add to each of a block's codes before rounding down. They keep 0.06 clear of 0 and 1, which
/// is more than the sRGB curve's error, so that a colour that has a code of its own gets no pattern.
#[inline(always)]
pub(super) fn thresholds<S: Lanes>(simd: S) -> Floats<S> {
    (BAYER.load(simd) - 7.5) * (0.88 / 15.0) + 0.5
}
