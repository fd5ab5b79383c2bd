//! Transparency: every fragment is kept, and each sample's fragments are blended from back to front.

use super::colors::{Colors, State};
use crate::raster::cover::{BLOCKS, Context, Coverage, Run, Source};
use crate::raster::geometry::roomy;
use crate::raster::shade::{Batch, Recipe, Surroundings};
use crate::raster::shadow::Caster;
use crate::simd::prelude::*;

/// A shaded run of one face.
#[derive(Clone, Copy)]
struct Layer {
    color: [Row; 3],
    alpha: Row,
    run: Run,
    face: i32,
}

/// Depth, then the layer's place in the order of ranks, then red, green, blue and alpha.
type Stratum = [Row; 6];

pub(super) struct Layers {
    layers: Vec<Layer>,
    /// Each layer's block, its face's rank, and its index.
    order: Vec<(u16, u64, u32)>,
    by_depth: Vec<(f32, usize)>,
    strata: Vec<Stratum>,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            layers: roomy(16 * BLOCKS),
            order: roomy(16 * BLOCKS),
            by_depth: roomy(256),
            strata: roomy(256),
        }
    }
}

impl Layers {
    #[simd]
    pub fn shade<S: Lanes>(
        &mut self,
        simd: S,
        around: &Surroundings<'_>,
        coverage: &Coverage,
        batch: &mut Batch,
        caster: &mut Caster<'_>,
    ) {
        self.layers.clear();
        self.order.clear();
        for list in coverage.transparent.lists() {
            let Some(paint) = list.paint else { continue };
            let (recipe, mut waiting) = (Recipe::new(around.context, paint), &list.runs[..]);
            while !waiting.is_empty() {
                let (runs, mut offset) = (
                    batch.fill(simd, around.context, &mut waiting, &coverage.visibility),
                    0,
                );
                batch.shade(simd, &recipe, around, caster);
                caster.log.counters.pixels_blended += batch.len() as u64;
                for run in runs {
                    let alpha = batch.take_alpha(simd, run, offset);
                    if let (Source::Face(face), true) = (run.source, alpha.simd_gt(0.0).any_true())
                    {
                        let mut layer = Layer {
                            color: Default::default(),
                            alpha: Row(*alpha),
                            run: *run,
                            face,
                        };
                        batch.take_color(simd, run, offset).store(&mut layer.color);
                        self.order.push((
                            run.block,
                            coverage.faces.get(face).rank(around.context.stage),
                            self.layers.len() as u32,
                        ));
                        self.layers.push(layer);
                    }
                    offset += run.lanes().count_ones() as usize;
                }
            }
        }
        self.order.sort_unstable();
    }

    #[simd]
    pub fn blend<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        coverage: &Coverage,
        colors: &mut Colors,
    ) {
        let order = std::mem::take(&mut self.order);
        for on_block in order.chunk_by(|a, b| a.0 == b.0) {
            let block = usize::from(on_block[0].0);
            colors.open(
                block,
                if colors.samples == 1 {
                    State::Uniform
                } else {
                    State::Varied
                },
            );
            for sample in 0..colors.samples {
                self.sort_strata(simd, context, coverage, on_block, sample);
                let target = colors.block_mut(sample, block);
                for [_, _, stratum @ ..] in &self.strata {
                    // result = behind × (1 − opacity) + colour × opacity
                    let opacity = stratum[3].load(simd);
                    for c in 0..4 {
                        let color = if c == 3 {
                            splat(simd, 1.0)
                        } else {
                            stratum[c].load(simd)
                        };
                        target[c].store_where(
                            opacity.simd_gt(0.0),
                            target[c].load(simd) * (-opacity + 1.0) + color * opacity,
                        );
                    }
                }
            }
        }
        self.order = order;
    }

    /// Fills `strata` with a block's layers, so that in every lane they run from back to front.
    #[inline(always)]
    fn sort_strata<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        coverage: &Coverage,
        on_block: &[(u16, u64, u32)],
        sample: usize,
    ) {
        let (block, offset) = (
            usize::from(on_block[0].0),
            context.settings.samples.offsets()[sample],
        );
        let opaque = &coverage.visibility.layers[sample];
        // Layers seldom cross, so once they are roughly in order the insertion sort has little to do.
        self.by_depth.clear();
        for (place, &(_, _, index)) in on_block.iter().enumerate() {
            let layer = &self.layers[index as usize];
            if layer.run.samples[sample] != 0 {
                let depth = coverage.faces.get(layer.face).depth(simd, block, offset);
                self.by_depth.push((
                    depth[layer.run.samples[sample].trailing_zeros() as usize],
                    place,
                ));
            }
        }
        self.by_depth
            .sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        self.strata.clear();
        for &(rough_depth, place) in &self.by_depth {
            let layer = &self.layers[on_block[place].2 as usize];
            let (face, covered) = (
                coverage.faces.get(layer.face),
                mask(simd, layer.run.samples[sample]),
            );
            let depth = face.depth(simd, block, offset);
            let (mut seen, ties) = (
                covered & depth.simd_gt(opaque.depth[block].load(simd)),
                covered & depth.simd_eq(opaque.depth[block].load(simd)),
            );
            if ties.any_true() {
                seen |= mask(
                    simd,
                    coverage.faces.ties_won(
                        context.stage,
                        layer.face,
                        &opaque.face[block],
                        bits(ties),
                    ),
                );
            }
            let (depth, alpha) = (
                covered.select(depth, splat(simd, rough_depth)),
                seen.select(layer.alpha.load(simd), splat(simd, 0.0)),
            );
            self.strata.push([
                Row(*depth),
                Row([place as f32; LANES]),
                layer.color[0],
                layer.color[1],
                layer.color[2],
                Row(*alpha),
            ]);
            sink_last(simd, &mut self.strata);
        }
    }
}

/// One step of insertion sort in all lanes at once: moves the last stratum back past those that are nearer.
#[inline(always)]
fn sink_last<S: Lanes>(simd: S, strata: &mut [Stratum]) {
    for i in (1..strata.len()).rev() {
        let [behind, front] = &mut strata[i - 1..=i] else {
            return;
        };
        let (a, b) = (behind[0].load(simd), front[0].load(simd));
        let swapped =
            a.simd_gt(b) | (a.simd_eq(b) & behind[1].load(simd).simd_gt(front[1].load(simd)));
        if !swapped.any_true() {
            return;
        }
        for (behind, front) in behind.iter_mut().zip(front) {
            let (a, b) = (behind.load(simd), front.load(simd));
            behind.store(swapped.select(b, a));
            front.store(swapped.select(a, b));
        }
    }
}
