//! An exact 2D cross product in 32-bit lanes.

use crate::simd::prelude::*;

/// 2³², which one unit of [`WideCross::high`] stands for.
const HIGH_UNIT: f32 = 4_294_967_296.0;

/// The cross product of two vectors of sub-pixels: twice the signed area of their triangle.
///
/// Within the guard band, a difference of coordinates is about 2²³ at most, so the product needs
/// 48 bits. It is `high` × 2³² + `low`.
#[derive(Clone, Copy)]
pub(crate) struct WideCross<S: Lanes> {
    /// A whole number.
    pub high: Floats<S>,
    pub low: Ints<S>,
}

impl<S: Lanes> WideCross<S> {
    /// Wrapping integers give the low bits exactly. Floats give the whole to within 2²⁴, which is
    /// far less than the 2³¹ that it would take to round `high` the wrong way.
    #[inline(always)]
    pub fn new([ax, ay]: [Ints<S>; 2], [bx, by]: [Ints<S>; 2]) -> Self {
        let low = ax * by - ay * bx;
        let rough = to_float(ax) * to_float(by) - to_float(ay) * to_float(bx);
        let high = ((rough - to_float(low)) * (1.0 / HIGH_UNIT)).round_ties_even();
        Self { high, low }
    }

    /// For sixteen triangles' corners. It is positive where they run clockwise on the screen.
    #[inline(always)]
    pub fn of_triangles(x: [Ints<S>; 3], y: [Ints<S>; 3]) -> Self {
        Self::new([x[1] - x[0], y[1] - y[0]], [x[2] - x[0], y[2] - y[0]])
    }

    /// Rounded to a float, but with the exact sign.
    #[inline(always)]
    pub fn value(self) -> Floats<S> {
        self.high * HIGH_UNIT + to_float(self.low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Token, dispatch};

    #[test]
    fn it_is_exact_across_the_whole_guard_band() {
        const REACH: i32 = (1 << 23) + (1 << 15);
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..20_000 {
            let a = [(); 2].map(|()| random.i32(-REACH..=REACH));
            // Nearly parallel vectors cancel, which is where floats alone would get the sign wrong.
            let b = a.map(|a| {
                if round % 2 == 0 {
                    a + random.i32(-1..=1)
                } else {
                    random.i32(-REACH..=REACH)
                }
            });
            let (high, low) = dispatch!(Token::best(), simd => {
                let cross = WideCross::new(a.map(|a| Ints::splat(simd, a)), b.map(|b| Ints::splat(simd, b)));
                (cross.high[0], cross.low[0])
            });
            let exact = i64::from(a[0]) * i64::from(b[1]) - i64::from(a[1]) * i64::from(b[0]);
            assert_eq!(((high as i64) << 32) + i64::from(low), exact);
        }
    }
}
