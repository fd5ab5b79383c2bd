//! The 32-bit texel.
//!
//! Filtering must average light, not sRGB codes, and decoding eight sRGB texels for each pixel would be most
//! of a frame. So a colour texel holds the *square root* of its light, and one multiplication decodes it.
//!
//! ```text
//! bit 31         21 20    16 15          5 4      0
//!     |   green   | blue lo |    red      | blue hi|
//! ```
//!
//! Each half is used whole as a 16-bit red or green: its low five bits belong to blue, and the upper bits
//! are rounded with them in place. Every 8-bit colour survives the trip exactly.

use crate::raster::color;
use glam::Vec3;

/// The fixed-point value of 1 once decoded: 255 × 128, which fits a signed 16-bit multiply.
pub(super) const ONE: f32 = 32640.0;

/// The stored value of 1 in a colour texel: √(ONE × 2¹⁶), so that the upper half of its square is `ONE`.
const ROOT_ONE: f32 = 46250.35;

/// What an image's 8-bit values mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Colours on the sRGB curve.
    Srgb,
    /// Plain numbers: normals, roughness, or colours with `gamma = false`.
    Linear,
}

impl Encoding {
    pub fn of_colors(gamma: bool) -> Self {
        if gamma { Self::Srgb } else { Self::Linear }
    }

    pub fn value_of(self, code: u8) -> f32 {
        let value = f32::from(code) / 255.0;
        if self == Self::Srgb {
            color::decode(value)
        } else {
            value
        }
    }

    /// The value of each of the 256 codes.
    pub fn table(self) -> [f32; 256] {
        std::array::from_fn(|code| self.value_of(code as u8))
    }

    pub fn code_of(self, value: f32) -> u8 {
        (if self == Self::Srgb {
            color::encode(value)
        } else {
            value
        } * 255.0)
            .round() as u8
    }

    /// The 16-bit number that stands for a value in [0, 1].
    #[inline]
    pub(super) fn stored(self, value: f32) -> u16 {
        (if self == Self::Srgb {
            value.sqrt() * ROOT_ONE
        } else {
            value * ONE
        } + 0.5) as u16
    }

    pub(super) fn unpack(self, texel: u32) -> Vec3 {
        let (low, high) = (texel as u16, (texel >> 16) as u16);
        let stored = Vec3::from([low, high, low << 11 | (high & 31) << 6].map(f32::from));
        if self == Self::Srgb {
            (stored / ROOT_ONE).map(|root| root * root)
        } else {
            stored / ONE
        }
    }
}

#[inline]
pub(super) fn pack([red, green, blue]: [u16; 3]) -> u32 {
    let blue = (u32::from(blue) + 32) >> 6;
    let half = |value: u16, low_bits: u32| {
        (u32::from(value) + 16).saturating_sub(low_bits) & !31 | low_bits
    };
    half(red, blue >> 5) | half(green, blue & 31) << 16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_survives_beside_every_blue() {
        for encoding in [Encoding::Srgb, Encoding::Linear] {
            let stored = encoding.table().map(|value| encoding.stored(value));
            for (code, blue) in
                (0..=255u8).flat_map(|code| (0..=255u8).map(move |blue| (code, blue)))
            {
                let codes = [code, 255 - code, blue];
                let back = encoding.unpack(pack(codes.map(|code| stored[usize::from(code)])));
                assert_eq!(back.to_array().map(|value| encoding.code_of(value)), codes);
            }
        }
    }
}
