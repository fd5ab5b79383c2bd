//! The sRGB curve, without a power function.

use crate::asset::color::{LINEAR_TOE, TOE_SLOPE};
use crate::simd::polynomial;
use crate::simd::prelude::*;

/// 255 times the sRGB value of light in [0, 1], within 0.04. Above its straight toe, the curve is
/// nearly a square root, so a minimax polynomial in the square root fits it well.
#[inline(always)]
pub(super) fn encode<S: Lanes>(light: Floats<S>) -> Floats<S> {
    // The root's even powers are powers of the light itself, so neither sum waits for the root.
    const EVEN: [f32; 4] = [-241.674_16, -1_275.907_1, -484.390_3, -10.769_342];
    const ODD: [f32; 3] = [871.833_56, 994.171_6, 401.697_78];
    let curve = polynomial(light, EVEN) + polynomial(light, ODD) * light.sqrt();
    let is_in_toe = light.simd_le(LINEAR_TOE);
    is_in_toe.select(light * (TOE_SLOPE * 255.0), curve)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asset::color;
    use crate::simd::{Token, dispatch};

    #[test]
    fn it_keeps_its_error_bound() {
        for step in 0..=25_500 {
            let code = step as f32 / 100.0;
            let light = color::decode(code / 255.0);
            let found = dispatch!(Token::best(), simd => encode(splat(simd, light))[0]);
            assert!((found - code).abs() <= 0.04, "{found} for {code}");
        }
    }
}
