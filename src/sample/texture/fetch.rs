//! The last step of sampling: read the texels and add them up, in 16-bit fixed point.
//!
//! A pair of texels and its pair of weights each fill one 32-bit lane, so one multiply-add weighs
//! two texels for sixteen pixels. Decoded texels are about `ONE` at most and the weights add up to
//! under 2¹⁵, so a sum stays under 2³⁰.

use super::locate::{FULL_WEIGHT, Taps};
use crate::asset::texture::STRIP_WIDTH;
use crate::asset::texture::texel::{BLUE_LOWER_MASK, BLUE_LOWER_SHIFT, BLUE_UPPER_SHIFT, ONE};
use crate::simd::prefetch;
use crate::simd::prelude::*;
use fearless_simd::{i16x32, u16x32};

/// Rounding down loses 1 of each level's weight, and now and then 2. So a trilinear sample mostly
/// loses this much, and never more than twice it.
pub(super) const USUAL_WEIGHT_LOST: i32 = 2;

/// A texture's chain of one kind.
#[derive(Clone, Copy)]
pub(super) enum Texels<'a> {
    /// Colours stored as square roots.
    Roots(&'a [u32]),
    /// Colours stored as they are.
    Linear(&'a [u32]),
    Alpha(&'a [u16]),
}

/// Starts loading some of the texels that `taps` name. A row of pixels is mostly a 4 × 4 block, and
/// the cache lines under its corners and its middle hold most of the rest.
#[inline]
pub(super) fn prefetch_texels(texels: &[u32], taps: &[Taps]) {
    for taps in taps {
        let finest = &taps.finest().index.0;
        for lane in [0, 3, 12, 15] {
            prefetch(texels, finest[lane] as usize);
            prefetch(texels, finest[lane] as usize + STRIP_WIDTH);
        }
        prefetch(texels, finest[5] as usize);
        prefetch(texels, finest[10] as usize + STRIP_WIDTH);
        let coarsest = &taps.coarsest().index.0;
        for (lower, upper) in [(0, 3), (12, 15)] {
            prefetch(texels, coarsest[lower] as usize);
            prefetch(texels, coarsest[upper] as usize + STRIP_WIDTH);
        }
    }
}

/// Sums colour texels. With `ARE_ROOTS` they are squared before they are weighed.
#[simd]
pub(super) fn fetch_colors<S: Lanes, const ARE_ROOTS: bool>(
    simd: S,
    texels: &[u32],
    taps: &[Taps],
    colors: &mut [Row3],
) {
    // This allows for the loss on one level, and is within 0.02% on two.
    let scale = 1.0 / (ONE * (FULL_WEIGHT - USUAL_WEIGHT_LOST / 2) as f32);
    for (taps, color) in taps.iter().zip(colors) {
        let mut sums = [Ints::splat(simd, 0); 3];
        for level in taps.levels() {
            let pairs = simd.gather_pairs::<2>(texels, &level.index, STRIP_WIDTH);
            for pair in 0..2 {
                let [red, green] = pairs[pair];
                let blue =
                    (red << BLUE_UPPER_SHIFT) | ((green << BLUE_LOWER_SHIFT) & BLUE_LOWER_MASK);
                let stored: [u16x32<S>; 3] = [red, green, blue];
                let weights: i16x32<S> = level.weights[pair].load(simd).bitcast();
                for c in 0..3 {
                    let values = if ARE_ROOTS {
                        simd.multiply_high(stored[c], stored[c])
                    } else {
                        stored[c]
                    };
                    sums[c] += values.bitcast::<i16x32<S>>().pairwise_dot_product(weights);
                }
            }
        }
        for c in 0..3 {
            color[c].store(to_float(sums[c]) * scale);
        }
    }
}

/// Sums alpha texels.
#[simd]
pub(super) fn fetch_alpha<S: Lanes>(simd: S, texels: &[u16], taps: &[Taps], alphas: &mut [Row]) {
    // Allowing for more than the usual loss, and then clamping, keeps opaque texels within 0.01% of 1.
    let scale = 1.0 / (ONE * (FULL_WEIGHT - USUAL_WEIGHT_LOST - 1) as f32);
    for (taps, alpha) in taps.iter().zip(alphas) {
        let mut sum = Ints::splat(simd, 0);
        for level in taps.levels() {
            for pair in 0..2 {
                let values: i16x32<S> = simd
                    .gather(&texels[pair * STRIP_WIDTH..], &level.index)
                    .bitcast();
                let weights: i16x32<S> = level.weights[pair].load(simd).bitcast();
                sum += values.pairwise_dot_product(weights);
            }
        }
        alpha.store(at_most(to_float(sum) * scale, 1.0));
    }
}
