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

/// What blending found in a tile.
pub(crate) struct Blended {
    pub fragments: u64,
    /// The greatest depth of any glass that was left out, for want of a picture of what is behind it.
    pub nearest_glass: Option<f32>,
}

impl Blending {
    /// Shades a tile's transparent fragments and blends them in.
    ///
    /// Without [`ShadingInputs::behind_glass`], it stops at each sample's nearest refracting
    /// fragment, and so leaves the picture that such glass needs.
    #[simd]
    pub fn blend<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        shader: &mut BatchShader,
        shadows: &mut PageRenderer<'_>,
        colors: &mut ColorBuffer,
    ) -> Blended {
        let has_picture = inputs.behind_glass.is_some();
        let mut glass_depth = splat(simd, f32::MIN);
        let fragments = self.layers.shade(simd, inputs, shader, shadows);
        for keys in self.layers.by_block() {
            let block = usize::from(keys[0].block);
            colors.expand(block);
            for sample in 0..colors.samples() {
                let target = colors.block_mut(sample, block);
                let (context, tile) = (inputs.context, inputs.tile);
                let sorted = self
                    .sorter
                    .sort(simd, context, tile, &self.layers, keys, sample);

                // In each lane, how many layers are blended.
                let mut count = splat(simd, sorted.len() as f32);
                if !has_picture && context.stage.materials.refracting > 0 {
                    for (index, layer) in sorted.iter().enumerate() {
                        let is_glass =
                            (layer.refracts.load(simd) * layer.alpha.load(simd)).simd_gt(0.0);
                        count = is_glass.select(splat(simd, index as f32), count);
                        glass_depth = is_glass
                            .select(at_least(layer.depth.load(simd), glass_depth), glass_depth);
                    }
                }
                for (index, layer) in sorted.iter().enumerate() {
                    blend_over(
                        simd,
                        layer,
                        count.simd_gt(index as f32),
                        has_picture,
                        target,
                    );
                }
            }
        }
        let glass_depth = glass_depth.reduce_max();
        Blended {
            fragments,
            nearest_glass: (glass_depth > f32::MIN).then_some(glass_depth),
        }
    }
}

/// Porter and Duff's *over* (1984), for a layer that lets some light through where it covers:
/// behind × (1 − alpha) + (colour + behind × transmittance) × alpha.
#[inline(always)]
fn blend_over<S: Lanes>(
    simd: S,
    layer: &SortedLayer,
    is_wanted: Mask<S>,
    has_picture: bool,
    behind: &mut ColorBlock,
) {
    let alpha = layer.alpha.load(simd);
    let color = Vec3s::load(simd, &layer.color);
    let mut passed = Vec3s::load(simd, &layer.transmittance);
    let clearness = (passed.x + passed.y + passed.z) * (1.0 / 3.0);
    if has_picture {
        passed = passed * (1.0 - layer.refracts.load(simd));
    }
    // The alpha channel blends as if the layer were as white as it is opaque.
    let channels = [color.x, color.y, color.z, 1.0 - clearness];
    let shares = [passed.x, passed.y, passed.z, clearness];
    for c in 0..4 {
        let kept = 1.0 - alpha + shares[c] * alpha;
        let blended = behind[c].load(simd) * kept + channels[c] * alpha;
        // A lane without a fragment may hold any colour, even NaN, so it is skipped, not weighed.
        behind[c].store_where(is_wanted & alpha.simd_gt(0.0), blended);
    }
}
