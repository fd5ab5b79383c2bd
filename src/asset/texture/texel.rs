//! The 32-bit colour texel, and the 16-bit alpha texel.
//!
//! Filtering must average light, not sRGB codes, and decoding eight sRGB texels for each pixel
//! would be most of a frame. So a colour texel holds the *square root* of its light, which spends
//! its bits on dark shades much as sRGB does, and one multiplication decodes it.
//!
//! ```text
//! bit 31         21 20    16 15          5 4      0
//!     |   green   | blue lo |    red      | blue hi|
//! ```
//!
//! Each half is used whole as a 16-bit red or green, with no masking: its low five bits belong to
//! blue, and the upper bits are rounded with them in place. Every 8-bit colour survives the trip.

use crate::asset::color::Encoding;
use glam::Vec3;

/// The fixed-point value of 1 once decoded: 255 × 128. It is under 2¹⁵, so it fits the signed
/// 16-bit multiplication that weighs texels.
pub(crate) const ONE: f32 = 32640.0;

/// The stored value of 1 as a square root: √(ONE × 2¹⁶), so that the upper half of its square is
/// `ONE`.
const ROOT_ONE: f32 = 46250.35;

/// How many of the low bits of each half belong to blue, and those bits.
const BLUE_BITS: u32 = 5;
const BLUE_MASK: u32 = (1 << BLUE_BITS) - 1;

/// Blue's ten bits are the top of a 16-bit number. The low half's share moves up by the first of
/// these, and the high half's by the second, where it fills `BLUE_LOWER_MASK`.
pub(crate) const BLUE_UPPER_SHIFT: u32 = 11;
pub(crate) const BLUE_LOWER_SHIFT: u32 = 6;
pub(crate) const BLUE_LOWER_MASK: u16 = (BLUE_MASK << BLUE_LOWER_SHIFT) as u16;

/// The 16-bit number that stands for a value in [0, 1].
#[inline]
pub(super) fn quantize(value: f32, encoding: Encoding) -> u16 {
    let scaled = match encoding {
        Encoding::Srgb => value.sqrt() * ROOT_ONE,
        Encoding::Linear => value * ONE,
    };
    (scaled + 0.5) as u16
}

/// An 8-bit alpha, as a share of [`ONE`].
pub(super) fn alpha_of_code(code: u8) -> u16 {
    u16::from(code) << 7
}

pub(super) fn code_of_alpha(alpha: u16) -> u8 {
    (alpha >> 7) as u8
}

#[inline]
pub(super) fn pack([red, green, blue]: [u16; 3]) -> u32 {
    let blue = (u32::from(blue) + (1 << (BLUE_LOWER_SHIFT - 1))) >> BLUE_LOWER_SHIFT;
    let low_half = nearest_ending_in(red, blue >> BLUE_BITS);
    let high_half = nearest_ending_in(green, blue & BLUE_MASK);
    low_half | (high_half << 16)
}

/// Of the numbers with these five low bits, the nearest to `value`.
#[inline]
fn nearest_ending_in(value: u16, low_bits: u32) -> u32 {
    let half_step = 1 << (BLUE_BITS - 1);
    let upper_bits = (u32::from(value) + half_step).saturating_sub(low_bits) & !BLUE_MASK;
    upper_bits | low_bits
}

/// The plain twin of the fetch kernels' decoding.
#[inline]
pub(super) fn unpack(texel: u32, encoding: Encoding) -> Vec3 {
    let red = texel as u16;
    let green = (texel >> 16) as u16;
    let blue = (red << BLUE_UPPER_SHIFT) | ((green << BLUE_LOWER_SHIFT) & BLUE_LOWER_MASK);
    let stored = Vec3::new(red.into(), green.into(), blue.into());
    match encoding {
        Encoding::Srgb => stored * stored * (1.0 / (ROOT_ONE * ROOT_ONE)),
        Encoding::Linear => stored / ONE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_survives_beside_every_blue() {
        for encoding in [Encoding::Srgb, Encoding::Linear] {
            let stored = encoding.table().map(|value| quantize(value, encoding));
            for code in 0..=255u8 {
                for blue in 0..=255u8 {
                    let codes = [code, 255 - code, blue];
                    let back = unpack(pack(codes.map(|code| stored[usize::from(code)])), encoding);
                    assert_eq!(back.to_array().map(|value| encoding.code_of(value)), codes);
                }
            }
        }
    }
}
