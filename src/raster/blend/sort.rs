//! Sorting a block's layers from back to front, separately in each of its sixteen lanes.

use super::layers::{Layer, LayerKey, Layers};
use crate::raster::visibility::{PassContext, TileVisibility};
use crate::simd::prelude::*;
use bytemuck::{Pod, Zeroable};

/// The nth fragment from the back, at one sample of each of a block's pixels. Where surfaces cross,
/// its lanes come from different layers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SortedLayer {
    pub depth: Row,
    /// Its place in the order of ranks, which settles equal depths.
    place: Row,
    pub color: Row3,
    /// 0 where there is no fragment, or an opaque surface hides it.
    pub alpha: Row,
    pub transmittance: Row3,
    pub haze: Row,
    /// 1 or 0.
    pub refracts: Row,
}

/// A layer's place in the order of ranks, and its depth at one of its fragments.
struct RoughPlace {
    depth: f32,
    place: usize,
}

pub(super) struct LayerSorter {
    rough_order: Vec<RoughPlace>,
    sorted: Vec<SortedLayer>,
}

impl Default for LayerSorter {
    fn default() -> Self {
        Self {
            rough_order: Vec::with_capacity(256),
            sorted: Vec::with_capacity(256),
        }
    }
}

impl LayerSorter {
    /// Sorts the layers of one block, given in order of rank, at one sample.
    #[inline(always)]
    pub fn sort<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        tile: &TileVisibility,
        layers: &Layers,
        keys: &[LayerKey],
        sample: usize,
    ) -> &[SortedLayer] {
        let block = usize::from(keys[0].block);
        let offset = context.settings.samples.offsets()[sample];

        // 1. Sort whole layers by one depth each. They seldom cross, so that leaves little to do.
        self.rough_order.clear();
        for (place, &key) in keys.iter().enumerate() {
            let layer = layers.get(key);
            let covered = layer.fragments.samples[sample];
            if covered != 0 {
                let depths = tile
                    .triangles
                    .get(layer.triangle)
                    .depth(simd, block, offset);
                self.rough_order.push(RoughPlace {
                    depth: depths[covered.trailing_zeros() as usize],
                    place,
                });
            }
        }
        self.rough_order
            .sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth).then(a.place.cmp(&b.place)));

        // 2. Finish with an insertion sort, in all lanes at once.
        self.sorted.clear();
        for rough in &self.rough_order {
            let layer = layers.get(keys[rough.place]);
            let covered = mask(simd, layer.fragments.samples[sample]);
            let depth = tile
                .triangles
                .get(layer.triangle)
                .depth(simd, block, offset);
            let is_seen = is_in_front_of_opaque(simd, context, tile, layer, sample, depth);
            if !is_seen.any_true() {
                continue;
            }
            let mut sorted = SortedLayer {
                // Lanes without a fragment take the rough depth, so that they cause no swaps.
                depth: Row(*covered.select(depth, splat(simd, rough.depth))),
                place: Row([rough.place as f32; LANES]),
                color: layer.color,
                alpha: Row(*is_seen.select(layer.alpha.load(simd), splat(simd, 0.0))),
                transmittance: layer.transmittance,
                haze: layer.haze,
                refracts: Row([f32::from(layer.refracts); LANES]),
            };
            // The triangles of one surface never overlap, and so can share a layer.
            match self.sorted.last_mut() {
                Some(last) if !(is_seen & last.alpha.load(simd).simd_gt(0.0)).any_true() => {
                    for (own, new) in rows_of(last).iter_mut().zip(rows_of(&mut sorted)) {
                        own.store_where(is_seen, new.load(simd));
                    }
                }
                _ => self.sorted.push(sorted),
            }
            insert_last(simd, &mut self.sorted);
        }
        &self.sorted
    }
}

#[inline(always)]
fn rows_of(layer: &mut SortedLayer) -> &mut [Row; size_of::<SortedLayer>() / size_of::<Row>()] {
    bytemuck::cast_mut(layer)
}

/// The depth test once more: opaque triangles may have been drawn since the layer was listed.
#[inline(always)]
fn is_in_front_of_opaque<S: Lanes>(
    simd: S,
    context: &PassContext<'_>,
    tile: &TileVisibility,
    layer: &Layer,
    sample: usize,
    depth: Floats<S>,
) -> Mask<S> {
    let block = layer.fragments.block();
    let opaque = &tile.buffer.samples[sample];
    let covered = mask(simd, layer.fragments.samples[sample]);
    let mut wins = covered & depth.simd_gt(opaque.depth[block].load(simd));
    let ties = covered & depth.simd_eq(opaque.depth[block].load(simd));
    if ties.any_true() {
        let won = tile.triangles.ties_won(
            context.stage,
            layer.triangle,
            &opaque.ids[block],
            bits(ties),
        );
        wins |= mask(simd, won);
    }
    wins
}

/// One step of insertion sort: in each lane, moves the last fragment back past those that are
/// nearer.
#[inline(always)]
fn insert_last<S: Lanes>(simd: S, layers: &mut [SortedLayer]) {
    for i in (1..layers.len()).rev() {
        let [behind, front] = &mut layers[i - 1..=i] else {
            return;
        };
        let is_nearer = behind.depth.load(simd).simd_gt(front.depth.load(simd));
        let is_level = behind.depth.load(simd).simd_eq(front.depth.load(simd));
        let outranks = behind.place.load(simd).simd_gt(front.place.load(simd));
        let must_swap = is_nearer | (is_level & outranks);
        if !must_swap.any_true() {
            return;
        }
        for (behind, front) in rows_of(behind).iter_mut().zip(rows_of(front)) {
            let was_behind = behind.load(simd);
            let was_in_front = front.load(simd);
            behind.store(must_swap.select(was_in_front, was_behind));
            front.store(must_swap.select(was_behind, was_in_front));
        }
    }
}
