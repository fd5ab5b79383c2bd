//! Blending sorted layers over a tile's opaque colours.

use super::layers::Layers;
use super::sort::{LayerSorter, SortedLayer};
use crate::raster::color_buffer::{ColorBlock, ColorBuffer};
use crate::raster::settings::Settings;
use crate::raster::shade::{BatchShader, Passage, Seen, ShadingInputs};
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
                        context.settings,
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
/// behind × (1 − alpha) + (colour + what it lets through) × alpha.
#[inline(always)]
fn blend_over<S: Lanes>(
    simd: S,
    settings: &Settings,
    layer: &SortedLayer,
    is_wanted: Mask<S>,
    has_picture: bool,
    target: &mut ColorBlock,
) {
    // A layer that has refracted what is behind it has that in its colour already.
    let has_refracted = layer
        .refracts
        .load(simd)
        .simd_gt(if has_picture { 0.0 } else { 1.0 });
    let mut behind = [splat(simd, 0.0); 4];
    for c in 0..4 {
        behind[c] = has_refracted.select(behind[c], target[c].load(simd));
    }
    let passage = Passage {
        transmittance: Vec3s::load(simd, &layer.transmittance),
        haze: layer.haze.load(simd),
    };
    let [red, green, blue, alpha] = behind;
    let passed = passage.pass(
        simd,
        settings,
        Seen {
            light: Vec3s::new(red, green, blue),
            alpha,
        },
    );

    let color = Vec3s::load(simd, &layer.color) + passed.light;
    let channels = [color.x, color.y, color.z, passed.alpha];
    let alpha = layer.alpha.load(simd);
    for c in 0..4 {
        let blended = target[c].load(simd) * (1.0 - alpha) + channels[c] * alpha;
        // A lane without a fragment may hold any colour, even NaN, so it is skipped, not weighed.
        target[c].store_where(is_wanted & alpha.simd_gt(0.0), blended);
    }
}
