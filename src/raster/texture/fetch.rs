//! The last step of sampling: read the texels and add them up, in 16-bit fixed point.

use super::locate::{FULL_WEIGHT, Taps};
use super::texel::ONE;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use fearless_simd::{i16x32, u16x32};

/// Rounding down the eight weights loses at most this much of their sum.
const MOST_WEIGHT_LOST: i32 = 4;

/// Starts loading the texels at the corners and the middle of each block, whose cache lines hold most of the rest.
#[inline]
pub(super) fn prefetch_texels<T>(texels: &[T], taps: &[Taps]) {
    for taps in taps {
        for (pair, lane) in [
            (0, 0),
            (1, 0),
            (0, 3),
            (1, 3),
            (0, 5),
            (1, 10),
            (0, 12),
            (1, 12),
            (0, 15),
            (1, 15),
        ] {
            prefetch(texels, taps.levels[0].index[pair].0[lane] as usize);
        }
        for (pair, lane) in [(0, 0), (1, 3), (0, 12), (1, 15)] {
            prefetch(
                texels,
                taps.levels[usize::from(taps.blends_levels)].index[pair].0[lane] as usize,
            );
        }
    }
}

/// Sums colour texels. With `SQUARED` they hold square roots, which are squared before they are weighed.
#[simd]
pub(super) fn fetch_colors<S: Lanes, const SQUARED: bool>(
    simd: S,
    texels: &[u32],
    taps: &[Taps],
    colors: &mut [[Row; 3]],
) {
    let scale = 1.0 / (ONE * (FULL_WEIGHT - MOST_WEIGHT_LOST / 2) as f32);
    for (taps, color) in taps.iter().zip(colors) {
        let mut sums = [Ints::splat(simd, 0); 3];
        for quads in taps.levels() {
            for pair in 0..2 {
                let [red, green] = simd.gather_pairs(texels, &quads.index[pair]);
                let channels: [u16x32<S>; 3] = [red, green, (red << 11) | ((green << 6) & 0x07c0)];
                let weights: i16x32<S> = quads.weights[pair].load(simd).bitcast();
                for (sum, stored) in sums.iter_mut().zip(channels) {
                    let value = if SQUARED {
                        simd.multiply_high(stored, stored)
                    } else {
                        stored
                    };
                    *sum += value.bitcast::<i16x32<S>>().pairwise_dot_product(weights);
                }
            }
        }
        for (channel, sum) in color.iter_mut().zip(sums) {
            channel.store(sum.to_float::<Floats<S>>() * scale);
        }
    }
}

/// Sums alpha texels. Opaque texels give exactly 1.
#[simd]
pub(super) fn fetch_alpha<S: Lanes>(
    simd: S,
    texels: &[u16],
    taps: &[Taps],
    alphas: &mut [[Row; 1]],
) {
    let scale = 1.0 / (ONE * (FULL_WEIGHT - MOST_WEIGHT_LOST - 1) as f32);
    for (taps, [alpha]) in taps.iter().zip(alphas) {
        let mut sum = Ints::splat(simd, 0);
        for quads in taps.levels() {
            for pair in 0..2 {
                let values: i16x32<S> = simd.gather(texels, &quads.index[pair]).bitcast();
                sum += values
                    .pairwise_dot_product(quads.weights[pair].load(simd).bitcast::<i16x32<S>>());
            }
        }
        alpha.store(at_most(sum.to_float::<Floats<S>>() * scale, 1.0));
    }
}
