//! Elementary functions from adds and multiplies, which round alike on every instruction set.

use super::row::{Floats, Ints, splat, to_float, to_int};
use fearless_simd::prelude::*;
use std::f32::consts::{FRAC_PI_2, LOG2_E, PI, TAU};

/// An `f32` is 1.m × 2^(e − 127), stored as a sign bit, 8 bits of e and 23 bits of m.
const MANTISSA_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;

/// `max`, with NaN taken to the bound on every instruction set.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(x: Floats<S>, bound: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    let bound = bound.simd_into(x.simd);
    if cfg!(target_arch = "x86_64") {
        // x86's own maximum already returns its second operand for NaN.
        x.max(bound)
    } else {
        x.simd_gt(bound).select(x, bound)
    }
}

/// `min`, with NaN taken to the bound on every instruction set.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(x: Floats<S>, bound: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    let bound = bound.simd_into(x.simd);
    if cfg!(target_arch = "x86_64") {
        x.min(bound)
    } else {
        x.simd_lt(bound).select(x, bound)
    }
}

/// Clamps, with NaN taken to `low`.
#[inline(always)]
pub(crate) fn clamp<S: Simd>(
    x: Floats<S>,
    low: impl SimdInto<Floats<S>, S>,
    high: impl SimdInto<Floats<S>, S>,
) -> Floats<S> {
    at_most(at_least(x, low), high)
}

/// Clamps to [0, 1], with NaN taken to 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(x: Floats<S>) -> Floats<S> {
    clamp(x, 0.0, 1.0)
}

/// Horner's rule, with the highest power's coefficient first.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const N: usize>(
    x: Floats<S>,
    coefficients: [f32; N],
) -> Floats<S> {
    let mut sum = splat(x.simd, coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// The angle of a cosine from 0 to 1, within 1.3e-4. It is Abramowitz and Stegun's 4.4.45, moved so
/// that it is exact at both ends.
#[inline(always)]
pub(crate) fn acos<S: Simd>(x: Floats<S>) -> Floats<S> {
    const FIT: [f32; 4] = [-0.018_729_3, 0.074_261, -0.212_114_4, FRAC_PI_2];
    (1.0 - x).sqrt() * polynomial(x, FIT)
}

/// The angle of the point (x, y), within 5e-7, and 0 at the origin. Symmetry brings it into the first
/// octant, where Abramowitz and Stegun's 4.4.49 holds.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Floats<S>, x: Floats<S>) -> Floats<S> {
    const FIT: [f32; 9] = [
        0.002_866_225_7,
        -0.016_165_737,
        0.042_909_615,
        -0.075_289_64,
        0.106_562_64,
        -0.142_089,
        0.199_935_51,
        -0.333_331_46,
        1.0,
    ];
    let tangent = x.abs().min(y.abs()) / at_least(x.abs().max(y.abs()), f32::MIN_POSITIVE);
    let in_octant = tangent * polynomial(tangent * tangent, FIT);
    let is_steep = y.abs().simd_gt(x.abs());
    let in_quadrant = is_steep.select(FRAC_PI_2 - in_octant, in_octant);
    let in_half = x.simd_lt(0.0).select(PI - in_quadrant, in_quadrant);
    y.simd_lt(0.0).select(-in_half, in_half)
}

/// The cosine, within 2e-5 up to 100 radians. Symmetry makes it the sine of at most a quarter turn,
/// where five terms of Taylor's series are enough.
#[inline(always)]
pub(crate) fn cos<S: Simd>(radians: Floats<S>) -> Floats<S> {
    const SERIES: [f32; 5] = [1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    let turns = radians * (1.0 / TAU);
    let x = ((turns - turns.floor() - 0.5).abs() - 0.25) * TAU;
    x * polynomial(x * x, SERIES)
}

/// log₂ of a positive number: exact at powers of two, and within 2.5e-5 between them.
///
/// The float's own exponent is the whole part. That leaves log₂(1 + m) for m in [0, 1), which is
/// m plus a fitted correction. The correction has the factor m − m², so it vanishes at both ends.
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    const FIT: [f32; 4] = [-0.044_004_69, 0.146_314_34, -0.266_029_9, 0.441_740_3];
    let bits: Ints<S> = x.bitcast();
    let exponent = to_float((bits >> MANTISSA_BITS) - EXPONENT_BIAS);
    let mantissa = bits & ((1 << MANTISSA_BITS) - 1);
    let one_plus_m: Floats<S> = (mantissa | (EXPONENT_BIAS << MANTISSA_BITS)).bitcast();
    let m = one_plus_m - 1.0;
    exponent + m + (m - m * m) * polynomial(m, FIT)
}

/// 2ˣ for x from −60 to 127: exact at whole numbers, and within a relative 6e-6 between them.
///
/// As in [`log2`], the whole part is the exponent, and the rest is 1 + m plus a correction.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: Floats<S>) -> Floats<S> {
    const FIT: [f32; 3] = [-0.013_686_47, -0.065_438_75, -0.307_004_34];
    // Stopping well short of the smallest float keeps later products away from slow subnormals.
    let x = clamp(x, -60.0, 127.0);
    let whole = x.floor();
    let m = x - whole;
    power_of_two(to_int(whole)) * (m + 1.0 + (m - m * m) * polynomial(m, FIT))
}

#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Floats<S>) -> Floats<S> {
    exp2(x * LOG2_E)
}

/// A base that is not positive counts as a tiny one.
#[inline(always)]
pub(crate) fn power<S: Simd>(base: Floats<S>, exponent: Floats<S>) -> Floats<S> {
    exp2(log2(at_least(base, 1e-20)) * exponent)
}

/// 2ⁿ for n from −126 to 127, by writing the float's exponent.
#[inline(always)]
pub(crate) fn power_of_two<S: Simd>(n: Ints<S>) -> Floats<S> {
    ((n + EXPONENT_BIAS) << MANTISSA_BITS).bitcast()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level::{Token, dispatch};

    /// Evaluates `$body` at every `$x` of `$inputs`, and checks that all instruction sets agree.
    macro_rules! evaluate {
        ($inputs:expr, |$x:ident| $body:expr) => {{
            let mut results: Vec<Vec<f32>> = Vec::new();
            for token in Token::available() {
                results.push(dispatch!(token, simd => $inputs.iter().map(|&input| {
                    let $x = splat(simd, input);
                    $body[0]
                }).collect()));
            }
            assert!(results.iter().all(|result| *result == results[0]));
            results.swap_remove(0)
        }};
    }

    fn spread(from: f64, to: f64) -> Vec<f32> {
        (0..=50_000)
            .map(|i| (from + (to - from) * f64::from(i) / 50_000.0) as f32)
            .collect()
    }

    fn worst(inputs: &[f32], found: &[f32], error: impl Fn(f64, f64) -> f64) -> f64 {
        let errors = inputs
            .iter()
            .zip(found)
            .map(|(&x, &y)| error(x.into(), y.into()).abs());
        errors.max_by(f64::total_cmp).unwrap()
    }

    #[test]
    fn acos_keeps_its_error_bound() {
        let inputs = spread(0.0, 1.0);
        let found = evaluate!(inputs, |x| acos(x));
        let error = worst(&inputs, &found, |x, y| y - x.acos());
        assert!(error <= 1.3e-4, "{error}");
    }

    #[test]
    fn cos_keeps_its_error_bound() {
        let inputs = spread(-100.0, 100.0);
        let found = evaluate!(inputs, |x| cos(x));
        let error = worst(&inputs, &found, |x, y| y - x.cos());
        assert!(error <= 2e-5, "{error}");
    }

    #[test]
    fn log2_keeps_its_error_bound() {
        let inputs: Vec<f32> = spread(-70.0, 70.0).iter().map(|x| x.exp2()).collect();
        let found = evaluate!(inputs, |x| log2(x));
        let error = worst(&inputs, &found, |x, y| y - x.log2());
        assert!(error <= 2.5e-5, "{error}");
    }

    #[test]
    fn atan2_keeps_its_error_bound() {
        let inputs = spread(-8.0, 8.0);
        for (slope, offset) in [(0.0, 1.0), (0.0, -1.0), (0.5, 2.0)] {
            let found = evaluate!(inputs, |y| atan2(y, y * slope + offset));
            let error = worst(&inputs, &found, |y, angle| {
                angle - y.atan2(y * f64::from(slope) + f64::from(offset))
            });
            assert!(error <= 5e-7, "{error}");
        }
    }

    #[test]
    fn exp2_keeps_its_error_bound() {
        let inputs = spread(-60.0, 127.0);
        let found = evaluate!(inputs, |x| exp2(x));
        let error = worst(&inputs, &found, |x, y| y / x.exp2() - 1.0);
        assert!(error <= 6e-6, "{error}");
    }

    #[test]
    fn powers_of_two_are_exact_both_ways() {
        let exponents: Vec<f32> = (-60..=127).map(|n| n as f32).collect();
        let powers: Vec<f32> = (-60..=127).map(|n| 2f32.powi(n)).collect();
        assert_eq!(evaluate!(exponents, |x| exp2(x)), powers);
        assert_eq!(evaluate!(powers, |x| log2(x)), exponents);
    }

    #[test]
    fn nan_goes_to_the_bound() {
        let inputs = [f32::NAN, -3.0, 0.5, 7.0];
        assert_eq!(
            evaluate!(inputs, |x| at_least(x, 1.0)),
            [1.0, 1.0, 1.0, 7.0]
        );
        assert_eq!(
            evaluate!(inputs, |x| at_most(x, 1.0)),
            [1.0, -3.0, 0.5, 1.0]
        );
        assert_eq!(evaluate!(inputs, |x| saturate(x)), [0.0, 0.0, 0.5, 1.0]);
    }
}
