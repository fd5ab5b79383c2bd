//! Reading a surface's maps at the fragments of a batch.

use crate::asset::{Encoding, Map, Surface};
use crate::sample::TextureSampler;
use crate::simd::prelude::*;

/// Each method takes a map that the surface may not have, and gives its texels if it does.
pub(super) struct MapReader<'a> {
    pub sampler: TextureSampler<'a>,
    /// What the codes of a colour mean, which depends on the settings.
    pub color_encoding: Encoding,
    /// Room for one map's texels, between sampling and using them.
    pub texels: &'a mut PerRow<Row3>,
}

impl MapReader<'_> {
    /// For a map of colours, which come as linear light.
    pub fn colors<S: Lanes>(&mut self, simd: S, map: Option<&Map>) -> Option<&PerRow<Row3>> {
        self.sampler
            .colors(simd, map?, self.color_encoding, self.texels);
        Some(self.texels)
    }

    /// For a map of colours that may also be the one that makes the surface's holes.
    pub fn visible_colors<S: Lanes>(
        &mut self,
        simd: S,
        surface: &Surface,
        map: Option<&Map>,
    ) -> Option<&PerRow<Row3>> {
        let map = map?;
        let chain = self.visible_chain(surface, map);
        self.sampler
            .colors_from(simd, map, chain, self.color_encoding, self.texels);
        Some(self.texels)
    }

    /// The texels that [`Self::visible_colors`] reads.
    pub fn visible_chain<'m>(&self, surface: &Surface, map: &'m Map) -> &'m [u32] {
        if map.texture.has_alpha() && surface.hides_clear_texels_of(map) {
            map.texture.visible_colors(self.color_encoding)
        } else {
            map.texture.colors(self.color_encoding)
        }
    }

    /// For a map of plain numbers, such as roughness or normals.
    pub fn numbers<S: Lanes>(&mut self, simd: S, map: Option<&Map>) -> Option<&PerRow<Row3>> {
        self.sampler
            .colors(simd, map?, Encoding::Linear, self.texels);
        Some(self.texels)
    }
}
