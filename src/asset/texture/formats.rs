//! What each kind of mip chain stores, and what it averages.

use super::mips::TexelFormat;
use super::texel::{alpha_of_code, pack, quantize};
use crate::asset::color::Encoding;
use glam::{Vec3A, Vec4};

/// What a clear texel weighs in an average of colours, so that one of nothing else still has a colour.
const CLEAR_WEIGHT: f32 = 1e-6;

pub(super) struct ColorFormat {
    encoding: Encoding,
    /// For each 8-bit code, its value and the 16 bits that stand for that.
    values: [f32; 256],
    quantized: [u16; 256],
}

impl ColorFormat {
    pub fn new(encoding: Encoding) -> Self {
        let values = encoding.table();
        Self {
            encoding,
            values,
            quantized: values.map(|value| quantize(value, encoding)),
        }
    }
}

impl TexelFormat for ColorFormat {
    type Texel = u32;
    type Value = Vec3A;

    #[inline]
    fn texel_of_pixel(&self, [red, green, blue, _]: [u8; 4]) -> u32 {
        pack([red, green, blue].map(|code| self.quantized[usize::from(code)]))
    }

    #[inline]
    fn value_of_pixel(&self, [red, green, blue, _]: [u8; 4]) -> Vec3A {
        Vec3A::from([red, green, blue].map(|code| self.values[usize::from(code)]))
    }

    #[inline]
    fn texel_of_value(&self, light: Vec3A) -> u32 {
        pack(light.to_array().map(|value| quantize(value, self.encoding)))
    }
}

/// Colours that are averaged by how much of each shows.
pub(super) struct VisibleColorFormat(pub ColorFormat);

impl TexelFormat for VisibleColorFormat {
    type Texel = u32;
    /// Light times its weight, and the weight.
    type Value = Vec4;

    #[inline]
    fn texel_of_pixel(&self, pixel: [u8; 4]) -> u32 {
        self.0.texel_of_pixel(pixel)
    }

    #[inline]
    fn value_of_pixel(&self, pixel: [u8; 4]) -> Vec4 {
        self.0.value_of_pixel(pixel).extend(1.0) * (f32::from(pixel[3]) / 255.0 + CLEAR_WEIGHT)
    }

    #[inline]
    fn texel_of_value(&self, weighted: Vec4) -> u32 {
        self.0
            .texel_of_value(Vec3A::from_vec4(weighted / weighted.w))
    }
}

pub(super) struct AlphaFormat {
    /// Any alpha under this is averaged as 0.
    pub least_code: u8,
}

impl TexelFormat for AlphaFormat {
    type Texel = u16;
    type Value = f32;

    #[inline]
    fn texel_of_pixel(&self, [_, _, _, alpha]: [u8; 4]) -> u16 {
        alpha_of_code(alpha)
    }

    #[inline]
    fn value_of_pixel(&self, [_, _, _, alpha]: [u8; 4]) -> f32 {
        if alpha < self.least_code {
            return 0.0;
        }
        f32::from(alpha) / 255.0
    }

    #[inline]
    fn texel_of_value(&self, alpha: f32) -> u16 {
        quantize(alpha, Encoding::Linear)
    }
}
