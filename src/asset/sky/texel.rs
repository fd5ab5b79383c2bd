//! A sky's texel: three channels that share an exponent (Ward, "Real pixels", 1991).
//!
//! ```text
//! bit 31      27 26     18 17      9 8       0
//!     | exponent |  blue   |  green  |   red   |
//! ```
//!
//! As in a texture, a channel holds the square root of its light, which here is
//! channel / 511 × 2^(exponent − 15). That keeps 8-bit sRGB colours, and has room for a sun.

use crate::simd::power_of_two;
use crate::simd::prelude::*;
use glam::{UVec3, Vec3A};

const CHANNEL_BITS: u32 = 9;
const FULL: u32 = (1 << CHANNEL_BITS) - 1;
const EXPONENT_BIAS: i32 = 15;

/// The square of the largest root.
const BRIGHTEST: f32 = 65_536.0 * 65_536.0;

/// Light that is negative or not a number is taken as none.
#[inline]
pub(crate) fn pack(light: Vec3A) -> u32 {
    let light = Vec3A::select(light.cmpgt(Vec3A::ZERO), light, Vec3A::ZERO);
    let root = light.min(Vec3A::splat(BRIGHTEST)).map(f32::sqrt);
    // Filling a float's mantissa carries into its exponent, unless it is a power of two already.
    let rounded_up = (root.max_element().to_bits() + 0x7f_ffff) >> 23;
    let exponent = (rounded_up as i32 - 127).max(-EXPONENT_BIAS);
    let UVec3 { x, y, z } = (root * (FULL as f32 * two_to_the(-exponent)) + 0.5).as_uvec3();
    let biased = (exponent + EXPONENT_BIAS) as u32;
    x | (y << CHANNEL_BITS) | (z << (2 * CHANNEL_BITS)) | (biased << (3 * CHANNEL_BITS))
}

#[inline]
pub(crate) fn unpack(texel: u32) -> Vec3A {
    let channels = UVec3::new(texel, texel >> CHANNEL_BITS, texel >> (2 * CHANNEL_BITS)) & FULL;
    let exponent = (texel >> (3 * CHANNEL_BITS)) as i32 - EXPONENT_BIAS;
    let root = channels.as_vec3a() * (two_to_the(exponent) / FULL as f32);
    root * root
}

/// The light of sixteen texels, times their weights.
#[inline(always)]
pub(crate) fn weigh<S: Lanes>(texels: Ints<S>, weight: Floats<S>) -> Vec3s<S> {
    let channels = Vec3s::new(
        to_float(texels & FULL as i32),
        to_float((texels >> CHANNEL_BITS) & FULL as i32),
        to_float((texels >> (2 * CHANNEL_BITS)) & FULL as i32),
    );
    let exponent = ((texels >> (3 * CHANNEL_BITS)) & 31) - EXPONENT_BIAS;
    let scale = power_of_two(exponent + exponent) * (1.0 / (FULL * FULL) as f32);
    channels * channels * (scale * weight)
}

#[inline]
fn two_to_the(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asset::Encoding;

    #[test]
    fn every_srgb_code_survives_beside_every_other() {
        let values = Encoding::Srgb.table();
        for (code, &value) in values.iter().enumerate() {
            for &other in &values {
                let back = unpack(pack(Vec3A::new(value, other, 0.0)));
                assert_eq!(usize::from(Encoding::Srgb.code_of(back.x)), code);
            }
        }
    }

    #[test]
    fn light_of_any_strength_is_kept_within_half_a_percent() {
        for step in -250..=310 {
            let light = (step as f32 / 10.0).exp2();
            let back = unpack(pack(Vec3A::splat(light))).z;
            assert!((back / light - 1.0).abs() < 0.005, "{back} for {light}");
        }
        let odd = unpack(pack(Vec3A::new(f32::NAN, -1.0, f32::INFINITY)));
        assert!(odd.x == 0.0 && odd.y == 0.0 && odd.z > 4e9);
    }
}
