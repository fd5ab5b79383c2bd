//! The pictures that skies are made from.

use crate::asset::color::Encoding;
use glam::{UVec2, Vec3A};
use image::{Rgb32FImage, RgbaImage};
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub(crate) enum SkyPicture<'a> {
    /// 8-bit codes, whose white is 1.
    Srgb(&'a RgbaImage),
    /// Light of any strength.
    Linear(&'a Rgb32FImage),
}

impl SkyPicture<'_> {
    pub(super) fn size(self) -> UVec2 {
        match self {
            Self::Srgb(picture) => picture.dimensions().into(),
            Self::Linear(picture) => picture.dimensions().into(),
        }
    }

    pub(super) fn encoding(self) -> Encoding {
        match self {
            Self::Srgb(_) => Encoding::Srgb,
            Self::Linear(_) => Encoding::Linear,
        }
    }

    #[inline(always)]
    pub(super) fn light(self, x: u32, y: u32) -> Vec3A {
        static VALUES: LazyLock<[f32; 256]> = LazyLock::new(|| Encoding::Srgb.table());
        match self {
            Self::Srgb(picture) => {
                let values = &*VALUES;
                let index = y as usize * picture.width() as usize + x as usize;
                let [red, green, blue, _] = picture.as_chunks::<4>().0[index];
                Vec3A::new(
                    values[usize::from(red)],
                    values[usize::from(green)],
                    values[usize::from(blue)],
                )
            }
            // A sun may have overflowed its format, and infinity cannot be filtered.
            Self::Linear(picture) => Vec3A::from(picture.get_pixel(x, y).0).map(|light| {
                if light == f32::INFINITY {
                    LARGEST_HALF
                } else {
                    light.max(0.0)
                }
            }),
        }
    }
}

/// The largest 16-bit float.
const LARGEST_HALF: f32 = 65_504.0;
