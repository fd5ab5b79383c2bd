//! The sRGB transfer function of IEC 61966-2-1.

use crate::simd::polynomial;
use crate::simd::prelude::*;
use glam::Vec3;

/// The linear light of an 8-bit sRGB colour.
pub fn srgb(red: u8, green: u8, blue: u8) -> Vec3 {
    Vec3::from([red, green, blue].map(|code| decode(f32::from(code) / 255.0)))
}

pub(crate) fn decode(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

pub(crate) fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    }
}

/// `255 × encode(light)` for light in [0, 1], within 0.04: a minimax polynomial in the square root.
#[inline(always)]
pub(crate) fn encode_lanes<S: Lanes>(light: Floats<S>) -> Floats<S> {
    let curve = [
        -241.674_16,
        871.833_56,
        -1_275.907_1,
        994.171_6,
        -484.390_3,
        401.697_78,
        -10.769_342,
    ];
    light
        .simd_le(0.003_130_8)
        .select(light * (12.92 * 255.0), polynomial(light.sqrt(), curve))
}
