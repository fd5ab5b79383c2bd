//! Deferred shading of the visibility buffer: each triangle once on each pixel where it is seen.

use super::inputs::ShadingInputs;
use super::results::ShadedBatch;
use super::shader::BatchShader;
use super::sort::sort_by_material;
use crate::raster::color_buffer::ColorBuffer;
use crate::raster::shadow::PageRenderer;
use crate::raster::visibility::fragments::{Batch, FragmentLists, PackedBlocks};
use crate::simd::prelude::*;

#[derive(Default)]
pub(crate) struct OpaqueShading {
    lists: FragmentLists,
    batch: Box<Batch>,
}

impl OpaqueShading {
    /// Colours a tile's opaque surfaces and its sky. Returns how many fragments of surfaces that was.
    pub fn shade<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        shader: &mut BatchShader,
        shadows: &mut PageRenderer<'_>,
        colors: &mut ColorBuffer,
    ) -> u64 {
        let settings = inputs.context.settings;
        sort_by_material(simd, inputs.context, inputs.tile, &mut self.lists);

        let mut count = 0;
        for list in self.lists.lists() {
            let variant = list.material.map(|material| inputs.variant_of(material));
            let mut waiting = &list.blocks[..];
            while !waiting.is_empty() {
                let blocks =
                    self.batch
                        .fill(simd, &mut waiting, settings.samples, &inputs.tile.buffer);
                if let Some(variant) = &variant {
                    let shaded = shader.shade(simd, inputs, variant, &self.batch, shadows);
                    write_colors(simd, shaded, blocks, colors);
                    count += self.batch.len() as u64;
                } else if let Some(sky) = settings.backdrop() {
                    let shaded = shader.shade_sky(simd, inputs, sky, &self.batch);
                    write_colors(simd, shaded, blocks, colors);
                }
            }
        }
        count
    }
}

#[simd]
fn write_colors<S: Lanes>(
    simd: S,
    shaded: &ShadedBatch,
    blocks: PackedBlocks<'_>,
    colors: &mut ColorBuffer,
) {
    for block in blocks {
        colors.write(simd, block.fragments, shaded.color(simd, block));
    }
}
