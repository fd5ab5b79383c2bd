//! Reading a shadow map: percentage-closer filtering (Reeves, Salesin and Cook, 1987) over 4 × 4
//! texels. Each texel's depth is compared first, and the answers are averaged, never the depths.

use super::draw::PageRenderer;
use super::lookup::{LocalLightSpace, Lookup};
use super::maps::ShadowMap;
use super::pages::{FILTER_SIDE, Page, PageAddress};
use super::receivers::{ReceiverRow, Receivers};
use crate::raster::tiling::TILE_SIZE;
use crate::simd::log2;
use crate::simd::prelude::*;
use glam::IVec2;
use std::sync::RwLockReadGuard;

/// A level is used where its texels are between half this many pixels wide and this many.
const PIXELS_PER_TEXEL: f32 = 4.0;

/// The last part of each level's range, over which it fades into the next.
const FADE: f32 = 0.2;

const COARSEST_LEVEL: f32 = 24.0;

/// A share of the light above this is all of it, but for rounding.
const WHOLLY_LIT: f32 = 0.9999;

/// For each row of receivers, multiplies `attenuation` by the share of the light that is not
/// blocked. Only the lanes in `lit` are read, and those wholly in shadow are taken out of it.
#[simd]
pub(crate) fn darken<S: Lanes>(
    simd: S,
    maps: &[ShadowMap],
    receivers: &Receivers<'_>,
    renderer: &mut PageRenderer<'_>,
    attenuation: &mut [Row],
    lit: &mut [u16],
) {
    let mut shares = [Row::default(); BATCH_ROWS];
    for map in maps {
        if map.weight > 0.0 {
            add_shares(simd, map, receivers, renderer, lit, &mut shares);
        }
    }
    for ((lit, share), attenuation) in lit.iter_mut().zip(&shares).zip(attenuation) {
        let share = share.load(simd);
        attenuation.store(attenuation.load(simd) * share);
        *lit &= bits(share.simd_gt(0.0));
    }
}

/// Adds the light that one map lets through, times its weight.
#[simd]
fn add_shares<S: Lanes>(
    simd: S,
    map: &ShadowMap,
    receivers: &Receivers<'_>,
    renderer: &mut PageRenderer<'_>,
    lit: &[u16],
    shares: &mut PerRow<Row>,
) {
    let space = LocalLightSpace::new(&map.space, renderer.viewer.view.origin, receivers.parallel);
    let mut reader = MapReader {
        map,
        renderer,
        page: None,
    };
    let scale_at_1 = receivers.pixel_size * PIXELS_PER_TEXEL / map.space.texel_size as f32;
    let coarsest = if map.space.has_levels() {
        COARSEST_LEVEL
    } else {
        0.0
    };

    let mut placed = ReceiverRow::default();
    for (row, (&lit, sum)) in lit.iter().zip(shares).enumerate() {
        if lit == 0 {
            continue;
        }
        receivers.place(simd, row, lit, &mut placed);

        // The level is log₂ of how many times coarser than the finest a texel should be here.
        let mut scale_squared = splat(simd, scale_at_1 * scale_at_1);
        if receivers.parallel.is_none() {
            scale_squared *= Vec3s::load(simd, &placed.position).length_squared();
        }
        let level = at_most(log2(at_least(scale_squared, 1.0)) * 0.5, coarsest);
        let mut share = reader.lit_share(simd, &space, &placed, to_int(level), lit);

        let fade = saturate((level - level.floor() - (1.0 - FADE)) * (1.0 / FADE));
        let fading = lit & bits(fade.simd_gt(0.0));
        if fading != 0 {
            let coarser = reader.lit_share(simd, &space, &placed, to_int(level) + 1, fading);
            share += (coarser - share) * fade;
        }
        sum.store(sum.load(simd) + share * map.weight);
    }
}

struct MapReader<'a, 'b> {
    map: &'a ShadowMap,
    renderer: &'a mut PageRenderer<'b>,
    /// The page read last. The next row mostly wants the same, and so takes no lock.
    page: Option<RwLockReadGuard<'a, Page>>,
}

impl MapReader<'_, '_> {
    /// The share of the light that reaches each of the `wanted` lanes; 0 in the others.
    #[simd]
    fn lit_share<S: Lanes>(
        &mut self,
        simd: S,
        space: &LocalLightSpace,
        receivers: &ReceiverRow,
        level: Ints<S>,
        wanted: u16,
    ) -> Floats<S> {
        let lookup = space.look_up(simd, receivers, level);
        // A point that was lifted by more than a texel may have passed through a ceiling.
        let is_lifted_far = receivers.lift.load(simd).simd_gt(lookup.texel);
        let mut shares = splat(simd, 0.0);
        // Each round serves all the lanes that fall in one page. Mostly there is only one.
        let mut waiting = wanted;
        while waiting != 0 {
            let lane = waiting.trailing_zeros() as usize;
            let address = PageAddress {
                place: IVec2::new(lookup.page[0][lane], lookup.page[1][lane]),
                level: level[lane],
            };
            let is_in_page = mask(simd, waiting)
                & lookup.page[0].simd_eq(address.place.x)
                & lookup.page[1].simd_eq(address.place.y)
                & level.simd_eq(address.level);
            let page = self.page(simd, address);
            let mut share = filter(simd, page, &lookup);
            let may_leak = is_in_page
                & mask(simd, receivers.on_broad_facet)
                & share.simd_gt(0.0)
                & (share.simd_lt(WHOLLY_LIT) | is_lifted_far);
            if may_leak.any_true() {
                let ball = receivers.surroundings(simd, lookup.texel, may_leak);
                let mut taps = None;
                let mut hidden = Ints::splat(simd, 0);
                page.walls.visit_within(
                    simd,
                    ball,
                    space.origin,
                    #[inline(always)]
                    |wall| {
                        if taps.is_none() {
                            let scale = address.scale() as f32;
                            taps = Some(space.tap_grid(simd, receivers, &lookup, scale));
                        }
                        if let Some(taps) = &taps {
                            hidden |= taps.behind(simd, wall, may_leak);
                        }
                    },
                );
                let is_walled = hidden.simd_gt(0);
                if is_walled.any_true() {
                    share = is_walled.select(filter_without(simd, page, &lookup, hidden), share);
                }
            }
            shares = is_in_page.select(share, shares);
            waiting &= !bits(is_in_page);
        }
        shares
    }

    #[inline(always)]
    fn page<S: Lanes>(&mut self, simd: S, address: PageAddress) -> &Page {
        if self.page.as_ref().is_some_and(|page| !page.holds(address)) {
            // It must be let go before another is taken.
            self.page = None;
        }
        self.page
            .get_or_insert_with(|| self.renderer.page(simd, self.map, address))
    }
}

/// The kernel is (1, 2, 1)/4 along each axis. Sliding it smoothly between texels spreads it over
/// four, with the weights (1 − f, 2 − f, 1 + f, f)/4.
#[inline(always)]
fn weights<S: Lanes>(f: Floats<S>) -> [Floats<S>; FILTER_SIDE] {
    [1.0 - f, 2.0 - f, f + 1.0, f]
}

#[inline(always)]
fn filter<S: Lanes>(simd: S, page: &Page, lookup: &Lookup<S>) -> Floats<S> {
    let across = weights(lookup.fraction[0]);
    let down = weights(lookup.fraction[1]);
    let stored =
        simd.gather_quads::<FILTER_SIDE>(&page.depth, &lookup.first_texel, TILE_SIZE.x as usize);

    let zero = splat(simd, 0.0);
    let mut sum = zero;
    for y in 0..FILTER_SIDE {
        let mut depth = lookup.depth + lookup.slope[1] * y as f32;
        let mut line = zero;
        for x in 0..FILTER_SIDE {
            let is_lit = stored[y][x].simd_le(depth);
            line += is_lit.select(across[x], zero);
            depth += lookup.slope[0];
        }
        sum += line * down[y];
    }
    sum * (1.0 / 16.0)
}

/// The same, over only the taps whose bit in `hidden` is clear. It is 0 if there are none.
#[simd]
fn filter_without<S: Lanes>(
    simd: S,
    page: &Page,
    lookup: &Lookup<S>,
    hidden: Ints<S>,
) -> Floats<S> {
    let across = weights(lookup.fraction[0]);
    let down = weights(lookup.fraction[1]);
    let stored =
        simd.gather_quads::<FILTER_SIDE>(&page.depth, &lookup.first_texel, TILE_SIZE.x as usize);

    let zero = splat(simd, 0.0);
    let mut lit = zero;
    let mut all = zero;
    for y in 0..FILTER_SIDE {
        let mut depth = lookup.depth + lookup.slope[1] * y as f32;
        for x in 0..FILTER_SIDE {
            let is_seen = (hidden & (1 << (FILTER_SIDE * y + x))).simd_eq(0);
            let weight = is_seen.select(across[x] * down[y], zero);
            lit += stored[y][x].simd_le(depth).select(weight, zero);
            all += weight;
            depth += lookup.slope[0];
        }
    }
    lit / at_least(all, f32::MIN_POSITIVE)
}
