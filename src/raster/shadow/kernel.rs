//! Percentage-closer filtering (Reeves, Salesin and Cook, 1987) over 4 × 4 texels of a page. Each
//! texel's depth is compared first, and the answers are averaged, never the depths.

use super::lookup::Lookup;
use super::pages::{FILTER_SIDE, Page};
use super::tint::densities_of;
use crate::raster::tiling::TILE_SIZE;
use crate::simd::prelude::*;
use glam::Vec3;

/// The kernel blurs an edge over about this many texels.
pub(super) const BLUR_TEXELS: f32 = 2.0;

/// A shadow's edge should be this share as wide as it is far from what casts it. That is about
/// what the real sun gives.
const PENUMBRA: f32 = 0.009;

type Taps<S> = [[Floats<S>; FILTER_SIDE]; FILTER_SIDE];

/// The kernel is (1, 2, 1)/4 along each axis. Sliding it smoothly between texels spreads it over
/// four, with the weights (1 − f, 2 − f, 1 + f, f)/4.
#[inline(always)]
fn weights<S: Lanes>(f: Floats<S>) -> [Floats<S>; FILTER_SIDE] {
    [1.0 - f, 2.0 - f, f + 1.0, f]
}

#[inline(always)]
fn read_taps<S: Lanes>(simd: S, texels: &[f32], lookup: &Lookup<S>) -> Taps<S> {
    let [column, row] = lookup.first;
    simd.gather_quads::<FILTER_SIDE>(
        texels,
        &Row(*(row * TILE_SIZE.x + column)),
        TILE_SIZE.x as usize,
    )
}

/// The lit share, and how far the highest caster is above the receiver, in depth.
#[inline(always)]
pub(super) fn filter<S: Lanes>(simd: S, page: &Page, lookup: &Lookup<S>) -> [Floats<S>; 2] {
    let across = weights(lookup.fraction[0]);
    let down = weights(lookup.fraction[1]);
    let stored = read_taps(simd, &page.depth, lookup);

    let zero = splat(simd, 0.0);
    let mut sum = zero;
    let mut highest = stored[0][0];
    for y in 0..FILTER_SIDE {
        let mut depth = lookup.depth + lookup.slope[1] * y as f32;
        let mut line = zero;
        for x in 0..FILTER_SIDE {
            let is_lit = stored[y][x].simd_le(depth);
            line += is_lit.select(across[x], zero);
            highest = highest.max(stored[y][x]);
            depth += lookup.slope[0];
        }
        sum += line * down[y];
    }
    [sum * (1.0 / 16.0), highest - lookup.depth]
}

/// Contact hardening: narrows the filter's blur to what the caster's height calls for, but by no
/// more than the factor `most`.
#[inline(always)]
pub(super) fn harden<S: Lanes>(
    share: Floats<S>,
    height: Floats<S>,
    lookup: &Lookup<S>,
    most: f32,
) -> Floats<S> {
    let narrowing =
        lookup.texel_in_depth * (BLUR_TEXELS / PENUMBRA) / at_least(height, f32::MIN_POSITIVE);
    saturate((share - 0.5) * clamp(narrowing, 1.0, most) + 0.5)
}

/// Calls `visit` with each tap's row and column, its weight, and whether it is lit. Mark the closure
/// `#[inline(always)]`.
#[inline(always)]
fn for_each_tap<S: Lanes>(
    simd: S,
    page: &Page,
    lookup: &Lookup<S>,
    mut visit: impl FnMut(usize, usize, Floats<S>, Mask<S>),
) {
    let across = weights(lookup.fraction[0]);
    let down = weights(lookup.fraction[1]);
    let stored = read_taps(simd, &page.depth, lookup);
    for y in 0..FILTER_SIDE {
        let mut depth = lookup.depth + lookup.slope[1] * y as f32;
        for x in 0..FILTER_SIDE {
            visit(y, x, across[x] * down[y], stored[y][x].simd_le(depth));
            depth += lookup.slope[0];
        }
    }
}

/// The lit share of only the taps whose bit in `hidden` is clear. It is 0 if there are none.
#[simd]
pub(super) fn filter_without<S: Lanes>(
    simd: S,
    page: &Page,
    lookup: &Lookup<S>,
    hidden: Ints<S>,
) -> Floats<S> {
    let zero = splat(simd, 0.0);
    let mut lit = zero;
    let mut all = zero;
    for_each_tap(
        simd,
        page,
        lookup,
        #[inline(always)]
        |y, x, weight, is_lit| {
            let is_seen = (hidden & (1 << (FILTER_SIDE * y + x))).simd_eq(0);
            let weight = is_seen.select(weight, zero);
            lit += is_lit.select(weight, zero);
            all += weight;
        },
    );
    lit / at_least(all, f32::MIN_POSITIVE)
}

/// The mean density of the glass before the lit taps. `None` if there is none before any tap.
#[simd]
pub(super) fn filter_tint<S: Lanes>(simd: S, page: &Page, lookup: &Lookup<S>) -> Option<Vec3s<S>> {
    let texels = read_taps(simd, bytemuck::cast_slice(&page.tint), lookup);
    let mut any = Ints::splat(simd, 0);
    for texel in texels.as_flattened() {
        any |= texel.bitcast::<Ints<S>>();
    }
    if any.simd_eq(0).all_true() {
        return None;
    }
    let mut sum = Vec3s::splat(simd, Vec3::ZERO);
    let mut lit = splat(simd, 0.0);
    for_each_tap(
        simd,
        page,
        lookup,
        #[inline(always)]
        |y, x, weight, is_lit| {
            let weight = is_lit.select(weight, splat(simd, 0.0));
            sum = sum + densities_of(texels[y][x].bitcast()) * weight;
            lit += weight;
        },
    );
    Some(sum * at_least(lit, f32::MIN_POSITIVE).recip())
}
