//! Blending sorted layers over a tile's opaque colours.

use super::layers::Layers;
use super::sort::{LayerSorter, SortedLayer};
use crate::raster::color_buffer::{ColorBlock, ColorBuffer};
use crate::raster::shade::{BatchShader, ShadingInputs};
use crate::raster::shadow::PageRenderer;
use crate::simd::prelude::*;

#[derive(Default)]
pub(crate) struct Blending {
    layers: Layers,
    sorter: LayerSorter,
}

impl Blending {
    /// Shades a tile's transparent fragments and blends them in. Returns how many there were.
    #[simd]
    pub fn blend<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        shader: &mut BatchShader,
        shadows: &mut PageRenderer<'_>,
        colors: &mut ColorBuffer,
    ) -> u64 {
        let count = self.layers.shade(simd, inputs, shader, shadows);
        for keys in self.layers.by_block() {
            let block = usize::from(keys[0].block);
            colors.expand(block);
            for sample in 0..colors.samples() {
                let target = colors.block_mut(sample, block);
                for layer in self.sorter.sort(
                    simd,
                    inputs.context,
                    inputs.tile,
                    &self.layers,
                    keys,
                    sample,
                ) {
                    blend_over(simd, layer, target);
                }
            }
        }
        count
    }
}

/// Porter and Duff's *over* (1984): behind × (1 − alpha) + colour × alpha.
#[inline(always)]
fn blend_over<S: Lanes>(simd: S, layer: &SortedLayer, behind: &mut ColorBlock) {
    let alpha = layer.alpha.load(simd);
    let color = Vec3s::load(simd, &layer.color);
    // The alpha channel blends as a colour of 1 would.
    let channels = [color.x, color.y, color.z, splat(simd, 1.0)];
    for c in 0..4 {
        let blended = behind[c].load(simd) * (1.0 - alpha) + channels[c] * alpha;
        // A lane without a fragment may hold any colour, even NaN, so it is skipped, not weighed.
        behind[c].store_where(alpha.simd_gt(0.0), blended);
    }
}
