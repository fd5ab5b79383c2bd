//! The display transform: how a pixel's samples of light become its four bytes.

use super::tonemap::tonemap;
use super::{dither, srgb};
use crate::raster::color_buffer::{ColorBlock, uniform_block};
use crate::raster::settings::{Settings, Tonemap};
use crate::simd::prelude::*;

/// Keeps a clear sample from dividing by zero.
const MIN_ALPHA: f32 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct DisplayTransform {
    exposure: f32,
    curve: Tonemap,
    gamma: bool,
    dithers: bool,
    keeps_alpha: bool,
}

impl DisplayTransform {
    pub fn new(settings: &Settings, exposure: f32) -> Self {
        let keeps_alpha = settings.transparent;
        if settings.shows_light() {
            Self {
                exposure,
                curve: settings.tonemap,
                gamma: settings.gamma,
                dithers: settings.dither,
                keeps_alpha,
            }
        } else {
            Self {
                exposure: 1.0,
                curve: Tonemap::None,
                gamma: false,
                dithers: false,
                keeps_alpha,
            }
        }
    }

    /// The RGBA8 pixels of one block, from its samples.
    ///
    /// Samples are tone-mapped before they are averaged, or one bright sample would harden an edge.
    #[inline(always)]
    pub fn apply<'a, S: Lanes>(
        self,
        simd: S,
        samples: impl ExactSizeIterator<Item = &'a ColorBlock>,
    ) -> Ints<S> {
        let count = samples.len();
        // Only −0 leaves every number as it is, so only that can the compiler leave out of a sum.
        let mut color = Vec3s::gray(splat(simd, -0.0));
        let mut coverage = splat(simd, 0.0);
        for [red, green, blue, alpha] in samples {
            let light = Vec3s::new(red.load(simd), green.load(simd), blue.load(simd));
            if self.keeps_alpha {
                // The light comes multiplied by the alpha, and the curve must see it without.
                let alpha = alpha.load(simd);
                let exposure = at_least(alpha, MIN_ALPHA).recip() * self.exposure;
                color = color + tonemap(self.curve, light * exposure) * alpha;
                coverage += alpha;
            } else {
                color = color + tonemap(self.curve, light * splat(simd, self.exposure));
            }
        }
        if self.keeps_alpha {
            color = color * at_least(coverage, MIN_ALPHA).recip();
        } else if count > 1 {
            color = color * splat(simd, 1.0 / count as f32);
        }

        let alpha = if self.keeps_alpha {
            round(saturate(coverage * (1.0 / count as f32)) * 255.0)
        } else {
            Ints::splat(simd, 255)
        };
        let pixel = self.encode(color.x)
            | (self.encode(color.y) << 8)
            | (self.encode(color.z) << 16)
            | (alpha << 24);
        if cfg!(target_endian = "big") {
            pixel.swap_bytes()
        } else {
            pixel
        }
    }

    /// From [0, 1] to a code from 0 to 255.
    #[inline(always)]
    fn encode<S: Lanes>(self, value: Floats<S>) -> Ints<S> {
        let code = if self.gamma {
            srgb::encode(value)
        } else {
            value * 255.0
        };
        if self.dithers {
            to_int(code + dither::thresholds(value.simd))
        } else {
            round(code)
        }
    }
}

#[inline(always)]
fn round<S: Lanes>(code: Floats<S>) -> Ints<S> {
    to_int(code + 0.5)
}

/// The pixel where nothing is drawn.
#[simd]
pub(crate) fn clear_pixel<S: Lanes>(simd: S, settings: &Settings) -> u32 {
    let block = uniform_block(settings.clear_color());
    let display = DisplayTransform {
        dithers: false,
        ..DisplayTransform::new(settings, settings.exposure)
    };
    display.apply(simd, std::iter::once(&block))[0] as u32
}
