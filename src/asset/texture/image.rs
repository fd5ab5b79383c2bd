//! A picture with its mip chains.

use super::bleed::bleed_colors;
use super::cutouts::Cutouts;
use super::formats::{AlphaFormat, ColorFormat, VisibleColorFormat};
use super::huge_pages::TexelMemory;
use super::mask::MaskChain;
use super::mips::MipLayout;
use super::sampler::Filter;
use super::texel::{code_of_alpha, unpack};
use crate::asset::color::Encoding;
use glam::UVec2;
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
    /// The colours again, for surfaces that leave clear texels out. Like the cut-outs, they are
    /// made only if they are ever needed.
    visible_colors: [OnceLock<TexelMemory<u32>>; 2],
    cutouts: OnceLock<Cutouts>,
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
            alpha = Some(layout.build_chain(pixels, &AlphaFormat { least_code: 0 }));
        }
        let mut colors = [OnceLock::new(), OnceLock::new()];
        colors[encoding as usize] = layout
            .build_chain(pixels, &ColorFormat::new(encoding))
            .into();
        Ok(Self(Arc::new(Chains {
            layout,
            colors,
            alpha,
            visible_colors: Default::default(),
            cutouts: OnceLock::new(),
        })))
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

    /// The colours with nothing of the clear texels' in them, at any level or between texels.
    pub(crate) fn visible_colors(&self, encoding: Encoding) -> &[u32] {
        if !self.has_alpha() {
            return self.colors(encoding);
        }
        self.0.visible_colors[encoding as usize].get_or_init(|| {
            let mut picture = self.to_image();
            bleed_colors(&mut picture);
            let format = VisibleColorFormat(ColorFormat::new(encoding));
            self.layout().build_chain(picture.as_chunks().0, &format)
        })
    }

    /// The alphas for blending, whose smaller levels count those under `cutoff` as 0.
    pub(crate) fn trimmed_alpha(&self, cutoff: f32) -> Option<&[u16]> {
        if cutoff <= 0.0 {
            return self.alpha();
        }
        let (chains, least_code) = self.cutouts()?.for_cutoff(cutoff);
        Some(chains.trimmed.get_or_init(|| {
            let picture = self.to_image();
            self.layout()
                .build_chain(picture.as_chunks().0, &AlphaFormat { least_code })
        }))
    }

    /// The chain for the alpha test, as this filter reads it.
    pub(crate) fn mask(&self, cutoff: f32, filter: Filter) -> Option<&MaskChain> {
        let alphas = self.alpha()?;
        let (chains, least_code) = self.cutouts()?.for_cutoff(cutoff);
        let build = || Box::new(MaskChain::new(self.layout(), alphas, least_code, filter));
        Some(chains.masks[filter as usize].get_or_init(build))
    }

    fn cutouts(&self) -> Option<&Cutouts> {
        let alphas = self.alpha()?;
        let build = || Cutouts::new(self.layout(), alphas);
        Some(self.0.cutouts.get_or_init(build))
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
