//! Shading the visibility buffer: each triangle once on each pixel where it is seen.

use super::colors::Colors;
use crate::raster::cover::{
    BLOCKS, Context, Coverage, NO_FACE, Run, RunLists, Source, Visibility, block_origin,
};
use crate::raster::shade::{Batch, Recipe, Surroundings};
use crate::raster::shadow::Caster;
use crate::raster::simd::prelude::*;

/// Turns the visibility buffer into runs, listed by paint.
#[simd]
pub(super) fn sort_by_paint<S: Lanes>(
    simd: S,
    context: &Context<'_>,
    coverage: &Coverage,
    lists: &mut RunLists,
) {
    let (layers, paints, has_sky) =
        (&coverage.visibility.layers, &coverage.faces.paints, context.settings.backdrop().is_some());
    lists.clear();
    for block in (0..BLOCKS).filter(|&block| block_origin(block).cmplt(coverage.rect.size()).all()) {
        // For each sample, the lanes whose face no earlier sample has shown.
        let mut unshaded = [u16::MAX; 4];
        for (sample, layer) in layers.iter().enumerate().take(4) {
            let (faces, mut left) = (layer.face[block].load(simd), unshaded[sample]);
            if left == 0 {
                continue;
            }
            let mut covers = [0; 4];
            covers[sample] = left;
            for later in sample + 1..layers.len().min(4) {
                covers[later] = left & bits(layers[later].face[block].load(simd).simd_eq(faces));
                unshaded[later] &= !covers[later];
            }
            let first = layer.face[block].0[0];
            let paint_of_lane = match faces.simd_eq(first).all_true() {
                true => I::splat(simd, paints[first as usize]),
                false => simd.gather(paints, &layer.face[block]),
            };
            if !has_sky {
                left &= bits(faces.simd_ne(NO_FACE));
            }
            while left != 0 {
                let paint = paints[layer.face[block].0[left.trailing_zeros() as usize] as usize];
                let lanes = left & bits(paint_of_lane.simd_eq(paint));
                let samples = [covers[0] & lanes, covers[1] & lanes, covers[2] & lanes, covers[3] & lanes];
                lists.push(
                    (paint as u32).checked_sub(1),
                    Run { block: block as u16, samples, source: Source::Sample(sample as u8) },
                );
                left &= !lanes;
            }
        }
    }
    lists.finish();
}

pub(super) fn shade<S: Lanes>(
    simd: S,
    around: &Surroundings<'_>,
    visibility: &Visibility,
    lists: &RunLists,
    batch: &mut Batch,
    caster: &mut Caster<'_>,
    colors: &mut Colors,
) {
    for list in lists.lists() {
        let (recipe, mut waiting) =
            (list.paint.map(|paint| Recipe::new(around.context, paint)), &list.runs[..]);
        while !waiting.is_empty() {
            let runs = batch.fill(simd, around.context, &mut waiting, visibility);
            match &recipe {
                Some(recipe) => {
                    batch.shade(simd, recipe, around, caster);
                    caster.log.counters.pixels_shaded += batch.len() as u64;
                }
                None => batch.shade_sky(simd, around),
            }
            deliver(simd, batch, runs, colors);
        }
    }
}

#[simd]
fn deliver<S: Lanes>(simd: S, batch: &Batch, runs: &[Run], colors: &mut Colors) {
    let mut offset = 0;
    for run in runs {
        colors.paint(simd, run, batch.take_color(simd, run, offset));
        offset += run.lanes().count_ones() as usize;
    }
}
