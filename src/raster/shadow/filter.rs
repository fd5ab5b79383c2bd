//! Reading a shadow map: percentage-closer filtering (Reeves, Salesin and Cook, 1987) over 4 × 4
//! texels. Each texel's depth is compared first, and the answers are averaged, never the depths.

use super::draw::PageRenderer;
use super::lookup::{LocalLightSpace, Lookup};
use super::maps::ShadowMap;
use super::pages::{FILTER_SIDE, Page, PageAddress};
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

/// The points of a batch on which shadows may fall, row by row, in the view's local space.
pub(crate) struct Receivers<'a> {
    pub positions: &'a [Row3],
    pub normals: &'a [Row3],
    /// How wide a pixel is at distance 1, and whether it grows with the distance.
    pub pixel_size: f32,
    pub is_perspective: bool,
}

/// For each row of receivers, multiplies `attenuation` by the share of the light that is not
/// blocked. Only the lanes in `lit` are read, and those wholly in shadow are taken out of it.
#[simd]
pub(crate) fn darken<S: Lanes>(
    simd: S,
    map: &ShadowMap,
    receivers: &Receivers<'_>,
    renderer: &mut PageRenderer<'_>,
    attenuation: &mut [Row],
    lit: &mut [u16],
) {
    let space = LocalLightSpace::new(&map.space, renderer.viewer.view.origin);
    let mut reader = MapReader {
        map,
        space,
        renderer,
        page: None,
    };
    let scale_at_1 = receivers.pixel_size * PIXELS_PER_TEXEL / map.space.texel_size as f32;
    let coarsest = if map.space.has_levels() {
        COARSEST_LEVEL
    } else {
        0.0
    };

    for (row, lit) in lit.iter_mut().enumerate() {
        if *lit == 0 {
            continue;
        }
        let position = &receivers.positions[row];
        let normal = &receivers.normals[row];

        // The level is log₂ of how many times coarser than the finest a texel should be here.
        let mut scale_squared = splat(simd, scale_at_1 * scale_at_1);
        if receivers.is_perspective {
            scale_squared *= Vec3s::load(simd, position).length_squared();
        }
        let level = at_most(log2(at_least(scale_squared, 1.0)) * 0.5, coarsest);
        let mut share = reader.lit_share(simd, position, normal, to_int(level), *lit);

        let fade = saturate((level - level.floor() - (1.0 - FADE)) * (1.0 / FADE));
        let fading = *lit & bits(fade.simd_gt(0.0));
        if fading != 0 {
            let coarser = reader.lit_share(simd, position, normal, to_int(level) + 1, fading);
            share += (coarser - share) * fade;
        }
        attenuation[row].store(attenuation[row].load(simd) * share);
        *lit &= bits(share.simd_gt(0.0));
    }
}

struct MapReader<'a, 'b> {
    map: &'a ShadowMap,
    space: LocalLightSpace,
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
        position: &Row3,
        normal: &Row3,
        level: Ints<S>,
        wanted: u16,
    ) -> Floats<S> {
        let lookup = self.space.look_up(
            simd,
            Vec3s::load(simd, position),
            Vec3s::load(simd, normal),
            level,
        );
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
            shares = is_in_page.select(filter(simd, self.page(simd, address), &lookup), shares);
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
fn filter<S: Lanes>(simd: S, page: &Page, lookup: &Lookup<S>) -> Floats<S> {
    let [fx, fy] = lookup.fraction;
    let across = [1.0 - fx, 2.0 - fx, fx + 1.0, fx];
    let down = [1.0 - fy, 2.0 - fy, fy + 1.0, fy];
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
