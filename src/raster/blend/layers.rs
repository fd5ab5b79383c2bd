//! Shading a tile's transparent fragments, and keeping them block by block.

use crate::raster::shade::{BatchShader, ShadingInputs};
use crate::raster::shadow::PageRenderer;
use crate::raster::tiling::BLOCKS;
use crate::raster::visibility::fragments::{Batch, FragmentBlock, Source};
use crate::raster::visibility::{Rank, TriangleId};
use crate::simd::prelude::*;

/// One triangle's shaded fragments on one block.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub color: Row3,
    pub alpha: Row,
    /// The share of what is behind that it lets through, where its alpha covers that.
    pub transmittance: Row3,
    pub haze: Row,
    /// Whether its colour takes in what is behind it, once there is a picture of that.
    pub refracts: bool,
    pub fragments: FragmentBlock,
    pub triangle: TriangleId,
}

/// Stands for a layer, which is large, while they are sorted by these fields in turn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LayerKey {
    pub block: u16,
    rank: Rank,
    index: u32,
}

pub(super) struct Layers {
    layers: Vec<Layer>,
    keys: Vec<LayerKey>,
    batch: Box<Batch>,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            layers: Vec::with_capacity(16 * BLOCKS),
            keys: Vec::with_capacity(16 * BLOCKS),
            batch: Box::default(),
        }
    }
}

impl Layers {
    /// Returns how many fragments there were.
    #[simd]
    pub fn shade<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        shader: &mut BatchShader,
        shadows: &mut PageRenderer<'_>,
    ) -> u64 {
        let tile = inputs.tile;
        self.layers.clear();
        self.keys.clear();
        let mut count = 0;
        for list in tile.transparent.lists() {
            let Some(material) = list.material else {
                continue;
            };
            let variant = inputs.variant_of(material);
            let mut waiting = &list.blocks[..];
            while !waiting.is_empty() {
                let blocks = self.batch.fill(
                    simd,
                    &mut waiting,
                    inputs.context.settings.samples,
                    &tile.buffer,
                );
                let shaded = shader.shade(simd, inputs, &variant, &self.batch, shadows);
                count += self.batch.len() as u64;

                for block in blocks {
                    let Source::Triangle(triangle) = block.fragments.source else {
                        continue;
                    };
                    let alpha = shaded.alpha(simd, block);
                    if !alpha.simd_gt(0.0).any_true() {
                        continue;
                    }
                    let mut color = Row3::default();
                    shaded.color(simd, block).store(&mut color);
                    let mut transmittance = Row3::default();
                    let mut haze = Row::default();
                    if variant.is_glass {
                        let passage = shaded.passage(simd, block);
                        passage.transmittance.store(&mut transmittance);
                        haze = Row(*passage.haze);
                    }
                    self.keys.push(LayerKey {
                        block: block.fragments.block() as u16,
                        rank: tile.triangles.get(triangle).rank(inputs.context.stage),
                        index: self.layers.len() as u32,
                    });
                    self.layers.push(Layer {
                        color,
                        alpha: Row(*alpha),
                        transmittance,
                        haze,
                        refracts: variant.refracts,
                        fragments: *block.fragments,
                        triangle,
                    });
                }
            }
        }
        self.keys.sort_unstable();
        count
    }

    /// The layers of each block that has any, in order of rank.
    #[inline(always)]
    pub fn by_block(&self) -> impl Iterator<Item = &[LayerKey]> {
        self.keys.chunk_by(|a, b| a.block == b.block)
    }

    #[inline(always)]
    pub fn get(&self, key: LayerKey) -> &Layer {
        &self.layers[key.index as usize]
    }
}
