//! A texture that is written in place, with no picture before it and no mip levels after it.

use super::huge_pages::TexelMemory;
use super::image::Texture;
use super::mips::MipLayout;
use super::texel::{pack, quantize, unpack};
use crate::asset::color::Encoding;
use glam::{UVec2, Vec3A};

/// It starts black, and is opaque.
pub(crate) struct TextureDraft {
    layout: MipLayout,
    texels: TexelMemory<u32>,
    encoding: Encoding,
}

impl TextureDraft {
    /// The size must be within the limit on textures.
    pub fn new(size: UVec2, encoding: Encoding) -> Self {
        let layout = MipLayout::with_levels(size, 1);
        Self {
            texels: TexelMemory::zeroed((size + 2).element_product() as usize),
            layout,
            encoding,
        }
    }

    /// The rows of texels, top first.
    pub fn rows(&mut self) -> Vec<&mut [u32]> {
        let width = self.layout.size.x as usize;
        let height = self.layout.size.y as usize;
        let lines = self.texels.chunks_mut(width + 2).rev();
        let inside_border = lines.skip(1).take(height);
        inside_border.map(|line| &mut line[1..=width]).collect()
    }

    /// The border stays black, so the texture must not be sampled beyond its outer texels' centres.
    pub fn finish(self) -> Texture {
        Texture::from_chain(self.layout, self.texels, self.encoding)
    }
}

impl Texture {
    /// A row of texels, counted from the top.
    pub(crate) fn row(&self, y: u32, encoding: Encoding) -> &[u32] {
        let size = self.size();
        let start = self.layout().row_start(0, (size.y - 1 - y) as usize);
        &self.colors(encoding)[start..][..size.x as usize]
    }
}

#[inline]
pub(crate) fn texel_of_light(light: Vec3A, encoding: Encoding) -> u32 {
    pack([
        quantize(light.x, encoding),
        quantize(light.y, encoding),
        quantize(light.z, encoding),
    ])
}

#[inline]
pub(crate) fn light_of_texel(texel: u32, encoding: Encoding) -> Vec3A {
    unpack(texel, encoding).into()
}
