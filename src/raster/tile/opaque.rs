//! Shading the visibility buffer: each triangle once on each pixel where it is seen.

use super::colors::Colors;
use crate::raster::cover::{
    BLOCKS, BLOCKS_ACROSS, Context, Coverage, NO_FACE, Run, RunLists, SHARED_TAG, Source,
    TAG_SHIFT, Visibility,
};
use crate::raster::shade::{Batch, Recipe, Surroundings};
use crate::raster::shadow::Caster;
use crate::simd::prelude::*;

/// Turns the visibility buffer into runs, listed by paint.
pub(super) fn sort_by_paint<S: Lanes>(
    simd: S,
    context: &Context<'_>,
    coverage: &Coverage,
    lists: &mut RunLists,
) {
    lists.clear();
    match coverage.visibility.layers.len() {
        1 => sort_samples::<S, 1>(simd, context, coverage, lists),
        _ => sort_samples::<S, 4>(simd, context, coverage, lists),
    }
    lists.finish();
}

#[simd]
fn sort_samples<S: Lanes, const SAMPLES: usize>(
    simd: S,
    context: &Context<'_>,
    coverage: &Coverage,
    lists: &mut RunLists,
) {
    let (layers, has_sky, size) = (
        &coverage.visibility.layers[..SAMPLES],
        context.settings.backdrop().is_some(),
        coverage.rect.size().as_usizevec2(),
    );
    let mut list_of_tag = [None; SHARED_TAG + 1];
    // The tag of the latest run, and its list.
    let mut latest = (-1, 0);
    for first in (0..size.y.div_ceil(4)).map(|row| row * BLOCKS_ACROSS) {
        for block in (first..first + size.x.div_ceil(4)).map(|block| block % BLOCKS) {
            let (ids, mut same) = (layers[0].face[block].load(simd), Mask::splat(simd, true));
            for layer in &layers[1..] {
                same &= layer.face[block].load(simd).simd_eq(ids);
            }
            if (same & (ids >> TAG_SHIFT).simd_eq(latest.0)).all_true() {
                let samples =
                    std::array::from_fn(|sample| if sample < SAMPLES { u16::MAX } else { 0 });
                lists.push_to(
                    latest.1,
                    Run {
                        block: block as u16,
                        samples,
                        source: Source::Sample(0),
                    },
                );
                continue;
            }
            // For each sample, the lanes whose face no earlier sample has shown.
            let mut unshaded = [u16::MAX; 4];
            for sample in 0..SAMPLES {
                let (ids, mut covers) = (layers[sample].face[block].load(simd), [0; 4]);
                let mut left = unshaded[sample]
                    & if has_sky {
                        u16::MAX
                    } else {
                        bits(ids.simd_ne(NO_FACE))
                    };
                if left == 0 {
                    continue;
                }
                covers[sample] = left;
                for later in sample + 1..SAMPLES {
                    covers[later] = left & bits(layers[later].face[block].load(simd).simd_eq(ids));
                    unshaded[later] &= !covers[later];
                }
                while left != 0 {
                    let id = layers[sample].face[block].0[left.trailing_zeros() as usize % LANES];
                    let tag = (id >> TAG_SHIFT) as usize % (SHARED_TAG + 1);
                    let same = if tag == SHARED_TAG {
                        ids.simd_eq(id)
                    } else {
                        (ids >> TAG_SHIFT).simd_eq(id >> TAG_SHIFT)
                    };
                    let list = list_of_tag[tag].unwrap_or_else(|| {
                        lists.list_for(coverage.faces.paint_of(context.stage, id))
                    });
                    list_of_tag[tag] = (tag != SHARED_TAG).then_some(list);
                    latest = (if tag == SHARED_TAG { -1 } else { tag as i32 }, list);
                    let lanes = left & bits(same);
                    let samples = [
                        covers[0] & lanes,
                        covers[1] & lanes,
                        covers[2] & lanes,
                        covers[3] & lanes,
                    ];
                    lists.push_to(
                        list,
                        Run {
                            block: block as u16,
                            samples,
                            source: Source::Sample(sample as u8),
                        },
                    );
                    left &= !lanes;
                }
            }
        }
    }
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
        let (recipe, mut waiting) = (
            list.paint.map(|paint| Recipe::new(around.context, paint)),
            &list.runs[..],
        );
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
