//! A picture with its mip chains.

use super::mips::Layout;
use super::pages::Pages;
use super::texel::{Encoding, pack};
use glam::{UVec2, Vec3A};
use image::RgbaImage;
use std::sync::{Arc, OnceLock};

/// The limit on a texture's width and height.
pub const MAX_TEXTURE_SIDE: u32 = 16384;

/// A picture is empty, or larger than the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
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
    layout: Layout,
    /// One chain for each [`Encoding`]. The second is made from the first if it is ever needed.
    colors: [OnceLock<Pages<u32>>; 2],
    /// Kept apart, so that a mask reads no colour and an opaque surface no alpha. `None` when all is opaque.
    alpha: Option<Pages<u16>>,
}

impl Texture {
    /// A texture of any size up to [`MAX_TEXTURE_SIDE`].
    pub fn new(picture: &RgbaImage) -> Result<Self, TextureError> {
        Self::prepared_for(picture, Encoding::Srgb)
    }

    pub(crate) fn prepared_for(
        picture: &RgbaImage,
        encoding: Encoding,
    ) -> Result<Self, TextureError> {
        let size = UVec2::from(picture.dimensions());
        TextureError::check(size)?;
        let pixels = &picture.as_chunks::<4>().0[..size.element_product() as usize];
        let layout = Layout::new(size);
        let alpha = pixels.iter().any(|pixel| pixel[3] < 255).then(|| {
            let value = |pixel: [u8; 4]| f32::from(pixel[3]) / 255.0;
            layout.chain(
                pixels,
                |pixel| u16::from(pixel[3]) << 7,
                value,
                |alpha| Encoding::Linear.stored(alpha),
            )
        });
        let mut colors = [OnceLock::new(), OnceLock::new()];
        colors[encoding as usize] = color_chain(&layout, pixels, encoding).into();
        Ok(Self(Arc::new(Chains {
            layout,
            colors,
            alpha,
        })))
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.0.layout.size
    }

    /// The picture that it was made from.
    pub fn to_image(&self) -> RgbaImage {
        let chain = |encoding: Encoding| Some((encoding, self.0.colors[encoding as usize].get()?));
        let (encoding, texels) = chain(Encoding::Srgb)
            .or_else(|| chain(Encoding::Linear))
            .expect("one chain is made at once");
        let UVec2 {
            x: width,
            y: height,
        } = self.size();
        RgbaImage::from_fn(width, height, |x, y| {
            let index = self.layout().row_start(0, (height - 1 - y) as usize) + x as usize;
            let [r, g, b] = encoding
                .unpack(texels[index])
                .to_array()
                .map(|value| encoding.code_of(value));
            [
                r,
                g,
                b,
                self.alpha()
                    .map_or(u8::MAX, |alpha| (alpha[index] >> 7) as u8),
            ]
            .into()
        })
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.0.layout
    }

    pub(super) fn colors(&self, encoding: Encoding) -> &[u32] {
        self.0.colors[encoding as usize]
            .get_or_init(|| color_chain(self.layout(), self.to_image().as_chunks().0, encoding))
    }

    pub(super) fn alpha(&self) -> Option<&[u16]> {
        self.0.alpha.as_deref()
    }

    pub(crate) fn has_alpha(&self) -> bool {
        self.0.alpha.is_some()
    }
}

fn color_chain(layout: &Layout, pixels: &[[u8; 4]], encoding: Encoding) -> Pages<u32> {
    let values = encoding.table();
    let stored = values.map(|value| encoding.stored(value));
    layout.chain(
        pixels,
        |[r, g, b, _]| pack([r, g, b].map(|code| stored[usize::from(code)])),
        |[r, g, b, _]| Vec3A::from([r, g, b].map(|code| values[usize::from(code)])),
        |average| pack(average.to_array().map(|value| encoding.stored(value))),
    )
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
