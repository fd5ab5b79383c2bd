//! A picture with its mip chains.

use super::huge_pages::TexelMemory;
use super::mips::{MipLayout, TexelFormat};
use super::texel::{alpha_of_code, code_of_alpha, pack, quantize, unpack};
use crate::asset::color::Encoding;
use glam::{UVec2, Vec3A};
use image::{Rgba, RgbaImage};
use std::sync::{Arc, OnceLock};

/// The limit on a texture's width and height.
pub const MAX_TEXTURE_SIDE: u32 = 16384;

/// A picture is empty, or larger than the limit.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the texture is {}x{}; each side must be from 1 to the limit of {MAX_TEXTURE_SIDE} texels", .0.x, .0.y)]
pub struct TextureError(UVec2);

impl TextureError {
    pub(crate) fn check(size: UVec2) -> Result<(), Self> {
        if size.min_element() > 0 && size.max_element() <= MAX_TEXTURE_SIDE {
            Ok(())
        } else {
            Err(Self(size))
        }
    }
}

/// A picture that surfaces can show. Clones share its memory, and are equal.
#[derive(Clone)]
pub struct Texture(Arc<Chains>);

struct Chains {
    layout: MipLayout,
    /// One chain for each [`Encoding`]. The second is made from the first if it is ever needed.
    colors: [OnceLock<TexelMemory<u32>>; 2],
    /// Kept apart, so that a mask reads no colour and an opaque surface no alpha. `None` when all
    /// is opaque.
    alpha: Option<TexelMemory<u16>>,
}

impl Texture {
    /// A texture of any size up to [`MAX_TEXTURE_SIDE`].
    pub fn new(picture: &RgbaImage) -> Result<Self, TextureError> {
        Self::prepared_for(picture, Encoding::Srgb)
    }

    /// The same, with the chain for `encoding` built now.
    pub(crate) fn prepared_for(
        picture: &RgbaImage,
        encoding: Encoding,
    ) -> Result<Self, TextureError> {
        let size = UVec2::from(picture.dimensions());
        TextureError::check(size)?;
        let pixels = &picture.as_chunks::<4>().0[..size.element_product() as usize];
        let layout = MipLayout::new(size);

        let mut alpha = None;
        if pixels.iter().any(|pixel| pixel[3] < 255) {
            alpha = Some(layout.build_chain(pixels, &AlphaFormat));
        }
        let mut colors = [OnceLock::new(), OnceLock::new()];
        colors[encoding as usize] = layout
            .build_chain(pixels, &ColorFormat::new(encoding))
            .into();
        Ok(Self(Arc::new(Chains {
            layout,
            colors,
            alpha,
        })))
    }

    /// An opaque texture of texels that are already in place.
    pub(super) fn from_chain(
        layout: MipLayout,
        chain: TexelMemory<u32>,
        encoding: Encoding,
    ) -> Self {
        let mut colors = [OnceLock::new(), OnceLock::new()];
        colors[encoding as usize] = chain.into();
        Self(Arc::new(Chains {
            layout,
            colors,
            alpha: None,
        }))
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.0.layout.size
    }

    /// The picture that it was made from.
    pub fn to_image(&self) -> RgbaImage {
        let encoding = match self.0.colors[Encoding::Srgb as usize].get() {
            Some(_) => Encoding::Srgb,
            None => Encoding::Linear,
        };
        let texels = self.0.colors[encoding as usize]
            .get()
            .expect("one chain is made at once");
        let size = self.size();
        RgbaImage::from_fn(size.x, size.y, |x, y| {
            let index = self.layout().row_start(0, (size.y - 1 - y) as usize) + x as usize;
            let color = unpack(texels[index], encoding);
            let [red, green, blue] = color.to_array().map(|value| encoding.code_of(value));
            let alpha = match self.alpha() {
                Some(alphas) => code_of_alpha(alphas[index]),
                None => u8::MAX,
            };
            Rgba([red, green, blue, alpha])
        })
    }

    pub(crate) fn layout(&self) -> &MipLayout {
        &self.0.layout
    }

    pub(crate) fn colors(&self, encoding: Encoding) -> &[u32] {
        self.0.colors[encoding as usize].get_or_init(|| {
            let picture = self.to_image();
            self.layout()
                .build_chain(picture.as_chunks().0, &ColorFormat::new(encoding))
        })
    }

    pub(crate) fn alpha(&self) -> Option<&[u16]> {
        self.0.alpha.as_deref()
    }

    pub(crate) fn has_alpha(&self) -> bool {
        self.0.alpha.is_some()
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{})", self.size().x, self.size().y)
    }
}

struct ColorFormat {
    encoding: Encoding,
    /// For each 8-bit code, its value and the 16 bits that stand for that.
    values: [f32; 256],
    quantized: [u16; 256],
}

impl ColorFormat {
    fn new(encoding: Encoding) -> Self {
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

struct AlphaFormat;

impl TexelFormat for AlphaFormat {
    type Texel = u16;
    type Value = f32;

    #[inline]
    fn texel_of_pixel(&self, [_, _, _, alpha]: [u8; 4]) -> u16 {
        alpha_of_code(alpha)
    }

    #[inline]
    fn value_of_pixel(&self, [_, _, _, alpha]: [u8; 4]) -> f32 {
        f32::from(alpha) / 255.0
    }

    #[inline]
    fn texel_of_value(&self, alpha: f32) -> u16 {
        quantize(alpha, Encoding::Linear)
    }
}
