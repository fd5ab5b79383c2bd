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
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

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

/// Counts the edits of all textures, so that a stage need look at its own only when there has been one.
static EDITS: AtomicU64 = AtomicU64::new(0);

/// A picture that surfaces can show. Clones are one texture: they share its memory and its edits, and are equal.
#[derive(Clone)]
pub struct Texture {
    /// The picture as this clone last saw it. It never changes, so a frame reads it without a lock.
    chains: Arc<Chains>,
    latest: Arc<Mutex<Arc<Chains>>>,
}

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
        let chains = Arc::new(Chains {
            layout,
            colors,
            alpha,
            visible_colors: Default::default(),
            cutouts: OnceLock::new(),
        });
        Ok(Self {
            latest: Arc::new(Mutex::new(Arc::clone(&chains))),
            chains,
        })
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.latest().layout.size
    }

    /// The picture that it was made from, with any edits.
    pub fn to_image(&self) -> RgbaImage {
        let mut latest = self.clone();
        latest.catch_up();
        latest.picture()
    }

    /// Changes the picture, for everything that shows this texture, from the next frame on. Its mip levels
    /// are made again, but bounced light is not. On an error nothing changes.
    ///
    /// ```
    /// # use veduta::{image::{Rgba, RgbaImage}, prelude::*};
    /// let texture = Texture::new(&RgbaImage::new(64, 64))?;
    /// let material = Material::from_texture(texture.clone());
    /// texture.edit(|picture| picture.put_pixel(3, 5, Rgba([255; 4])))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn edit(&self, change: impl FnOnce(&mut RgbaImage)) -> Result<(), TextureError> {
        let mut picture = self.to_image();
        change(&mut picture);
        self.replace(&picture)
    }

    pub(crate) fn replace(&self, picture: &RgbaImage) -> Result<(), TextureError> {
        let chains = Self::new(picture)?.chains;
        *self.latest() = chains;
        EDITS.fetch_add(1, Ordering::Release);
        Ok(())
    }

    pub(crate) fn edit_count() -> u64 {
        EDITS.load(Ordering::Acquire)
    }

    /// Has this clone draw the latest picture, and says whether that is another.
    pub(crate) fn catch_up(&mut self) -> bool {
        let latest = Arc::clone(&self.latest());
        !Arc::ptr_eq(&std::mem::replace(&mut self.chains, latest), &self.chains)
    }

    fn latest(&self) -> MutexGuard<'_, Arc<Chains>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn picture(&self) -> RgbaImage {
        let encoding = match self.chains.colors[Encoding::Srgb as usize].get() {
            Some(_) => Encoding::Srgb,
            None => Encoding::Linear,
        };
        let texels = self.chains.colors[encoding as usize]
            .get()
            .expect("one chain is made at once");
        let size = self.layout().size;
        RgbaImage::from_fn(size.x, size.y, |x, y| {
            let index = self
                .layout()
                .index(0, x as usize, (size.y - 1 - y) as usize);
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
        &self.chains.layout
    }

    pub(crate) fn colors(&self, encoding: Encoding) -> &[u32] {
        self.chains.colors[encoding as usize].get_or_init(|| {
            let picture = self.picture();
            self.layout()
                .build_chain(picture.as_chunks().0, &ColorFormat::new(encoding))
        })
    }

    pub(crate) fn alpha(&self) -> Option<&[u16]> {
        self.chains.alpha.as_deref()
    }

    /// The colours with nothing of the clear texels' in them, at any level or between texels.
    pub(crate) fn visible_colors(&self, encoding: Encoding) -> &[u32] {
        if !self.has_alpha() {
            return self.colors(encoding);
        }
        self.chains.visible_colors[encoding as usize].get_or_init(|| {
            let mut picture = self.picture();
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
            let picture = self.picture();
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
        Some(self.chains.cutouts.get_or_init(build))
    }

    pub(crate) fn has_alpha(&self) -> bool {
        self.chains.alpha.is_some()
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.latest, &other.latest)
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{})", self.size().x, self.size().y)
    }
}
