//! Elementary functions from adds and multiplies, so that no library's rounding shows in a picture.

use super::{F, I, splat};
use fearless_simd::prelude::*;

/// `max`, with NaN taken to the bound on every instruction set.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(x: F<S>, bound: impl SimdInto<F<S>, S>) -> F<S> {
    let bound = bound.simd_into(x.simd);
    // x86's own maximum already returns its second operand for NaN.
    if cfg!(target_arch = "x86_64") {
        x.max(bound)
    } else {
        x.simd_gt(bound).select(x, bound)
    }
}

/// `min`, with NaN taken to the bound on every instruction set.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(x: F<S>, bound: impl SimdInto<F<S>, S>) -> F<S> {
    let bound = bound.simd_into(x.simd);
    if cfg!(target_arch = "x86_64") {
        x.min(bound)
    } else {
        x.simd_lt(bound).select(x, bound)
    }
}

/// Clamps to [0, 1], with NaN taken to 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(x: F<S>) -> F<S> {
    at_most(at_least(x, 0.0), 1.0)
}

/// Horner's rule, with the highest power's coefficient first.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const N: usize>(x: F<S>, coefficients: [f32; N]) -> F<S> {
    let mut sum = splat(x.simd, coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// The angle of a cosine from 0 to 1, within 7e-5 (Abramowitz and Stegun, 4.4.45).
#[inline(always)]
pub(crate) fn acos<S: Simd>(x: F<S>) -> F<S> {
    (-x + 1.0).sqrt()
        * polynomial(
            x,
            [
                -0.018_729_3,
                0.074_261,
                -0.212_114_4,
                std::f32::consts::FRAC_PI_2,
            ],
        )
}

/// log₂ of a positive number: exact at powers of two, and within 2.2e-5 between them.
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: F<S>) -> F<S> {
    let bits: I<S> = x.bitcast();
    let exponent: F<S> = ((bits >> 23) - 127).to_float();
    let m = ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast::<F<S>>() - 1.0;
    exponent
        + m
        + (m - m * m) * polynomial(m, [-0.044_004_69, 0.146_314_34, -0.266_029_9, 0.441_740_3])
}

/// 2ˣ: exact at whole numbers, and within a relative 6e-6 between them.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: F<S>) -> F<S> {
    // Stopping well short of the smallest float keeps later products away from slow subnormals.
    let x = at_most(at_least(x, -60.0), 127.0);
    let whole = x.floor();
    let m = x - whole;
    let power: F<S> = ((whole.to_int::<I<S>>() + 127) << 23).bitcast();
    power * (m + 1.0 + (m - m * m) * polynomial(m, [-0.013_686_47, -0.065_438_75, -0.307_004_34]))
}
