//! Reading a surface's maps at the fragments of a batch.

use crate::asset::{Encoding, Map, Surface};
use crate::sample::TextureSampler;
use crate::simd::prelude::*;
use glam::Vec3;

/// Where a map keeps a number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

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
        let chain = surface.color_chain(map, self.color_encoding);
        self.sampler
            .colors_from(simd, map, chain, self.color_encoding, self.texels);
        Some(self.texels)
    }

    /// For a map of plain numbers, such as roughness or normals.
    pub fn numbers<S: Lanes>(&mut self, simd: S, map: Option<&Map>) -> Option<&PerRow<Row3>> {
        self.sampler
            .colors(simd, map?, Encoding::Linear, self.texels);
        Some(self.texels)
    }

    /// A colour factor, times a map if there is one.
    pub fn color<S: Lanes>(
        &mut self,
        simd: S,
        factor: Vec3,
        map: Option<&Map>,
        colors: &mut [Row3],
    ) {
        multiply(simd, factor, self.colors(simd, map), colors);
    }

    /// A number from 0 to 1, times one channel of a map if there is one.
    pub fn share<S: Lanes>(
        &mut self,
        simd: S,
        factor: f32,
        map: Option<&Map>,
        channel: Channel,
        shares: &mut [Row],
    ) {
        if let Some(map) = map
            && channel == Channel::Alpha
        {
            self.sampler.alpha(simd, map, 0.0, shares);
            scale(simd, factor, shares);
        } else {
            multiply_channel(simd, factor, self.numbers(simd, map), channel, shares);
        }
    }
}

#[simd]
fn scale<S: Lanes>(simd: S, factor: f32, shares: &mut [Row]) {
    for share in shares {
        share.store(saturate(share.load(simd) * factor));
    }
}

/// A colour factor times the texels, or alone if there are none.
#[simd]
pub(super) fn multiply<S: Lanes>(
    simd: S,
    factor: Vec3,
    texels: Option<&PerRow<Row3>>,
    colors: &mut [Row3],
) {
    match texels {
        Some(texels) => {
            for (texel, color) in texels.iter().zip(colors) {
                (Vec3s::load(simd, texel) * factor).store(color);
            }
        }
        None => {
            for color in colors {
                Vec3s::splat(simd, factor).store(color);
            }
        }
    }
}

/// The same for a number from 0 to 1, and one channel of the texels.
#[simd]
pub(super) fn multiply_channel<S: Lanes>(
    simd: S,
    factor: f32,
    texels: Option<&PerRow<Row3>>,
    channel: Channel,
    values: &mut [Row],
) {
    match texels {
        Some(texels) => {
            for (texel, value) in texels.iter().zip(values) {
                value.store(saturate(texel[channel as usize % 3].load(simd) * factor));
            }
        }
        None => {
            for value in values {
                value.store(saturate(splat(simd, factor)));
            }
        }
    }
}
