//! The sRGB transfer function of IEC 61966-2-1.

use glam::Vec3;

/// Up to this much light the curve is a straight line, of this slope.
pub(crate) const LINEAR_TOE: f32 = 0.003_130_8;
pub(crate) const TOE_SLOPE: f32 = 12.92;

/// The linear light of an 8-bit sRGB colour.
pub fn srgb(red: u8, green: u8, blue: u8) -> Vec3 {
    Vec3::from([red, green, blue].map(|code| Encoding::Srgb.value_of(code)))
}

pub(crate) fn decode(value: f32) -> f32 {
    if value <= 0.04045 {
        value / TOE_SLOPE
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

pub(crate) fn encode(light: f32) -> f32 {
    if light <= LINEAR_TOE {
        light * TOE_SLOPE
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    }
}

/// What an image's 8-bit codes mean.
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
        let share = f32::from(code) / 255.0;
        match self {
            Self::Srgb => decode(share),
            Self::Linear => share,
        }
    }

    /// The value of each of the 256 codes.
    pub fn table(self) -> [f32; 256] {
        std::array::from_fn(|code| self.value_of(code as u8))
    }

    pub fn code_of(self, value: f32) -> u8 {
        let share = match self {
            Self::Srgb => encode(value),
            Self::Linear => value,
        };
        (share * 255.0).round() as u8
    }
}
