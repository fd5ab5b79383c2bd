//! Reading a light's shadow maps at a batch's points: choosing the map, the level and the page for each.

use super::cells::{Settled, settle};
use super::draw::PageRenderer;
use super::edge::ShadowEdge;
use super::kernel::{BLUR_TEXELS, filter_tint};
use super::light_space::CubeSide;
use super::lookup::{LocalLightSpace, Lookup};
use super::maps::ShadowMap;
use super::pages::{Page, PageAddress};
use super::receivers::{ReceiverRow, Receivers};
use super::tint::Tints;
use crate::simd::log2;
use crate::simd::prelude::*;
use arrayvec::ArrayVec;
use glam::{IVec2, Vec3};
use std::sync::RwLockReadGuard;

/// A level is used where its texels are from half as wide as this to as wide: a share of the picture's
/// height, within bounds in pixels.
const TEXEL_BY_HEIGHT: f32 = 1.0 / 300.0;
const PIXELS_PER_TEXEL: [f32; 2] = [1.2, 4.0];

/// A sun that turns has its pages drawn again and again, so its texels are this much wider.
const WHILE_TURNING: f32 = 1.7;

/// No edge is made narrower than this many pixels, where texels are at their widest.
const CRISPEST_EDGE: f32 = 2.6;

/// The last part of each level's range, over which it fades into the next.
const FADE: f32 = 0.2;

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
    memory: &mut FilterMemory,
) {
    let mut shares = [Row::default(); BATCH_ROWS];
    for map in maps {
        let mut served = [0; BATCH_ROWS];
        for (row, &lit) in lit.iter().enumerate() {
            served[row] = match map.space.cube_side {
                Some(side) if lit != 0 => {
                    lit & lanes_on_side(Vec3s::load(simd, &receivers.to_light[row]), side)
                }
                _ => lit,
            };
        }
        if map.weight > 0.0 && served != [0; BATCH_ROWS] {
            add_shares(simd, map, receivers, renderer, &served, &mut shares, memory);
        }
    }
    for ((lit, share), attenuation) in lit.iter_mut().zip(&shares).zip(attenuation) {
        let share = share.load(simd);
        attenuation.store(attenuation.load(simd) * share);
        *lit &= bits(share.simd_gt(0.0));
    }
}

/// The longest axis of the way to a point light chooses one of its six maps.
#[inline(always)]
fn lanes_on_side<S: Lanes>(to_light: Vec3s<S>, side: CubeSide) -> u16 {
    let length = to_light.abs();
    let is_x = length.x.simd_ge(length.y) & length.x.simd_ge(length.z);
    let is_y = !is_x & length.y.simd_ge(length.z);
    let is_on_axis = [is_x, is_y, !is_x & !is_y][side.axis];
    bits(is_on_axis & to_light.along(side.to_light().as_vec3()).simd_gt(0.0))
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
    memory: &mut FilterMemory,
) {
    let view = renderer.viewer.view;
    let space = LocalLightSpace::new(map, view.origin, receivers.parallel);
    let [finest, widest] = PIXELS_PER_TEXEL;
    let allowance = if map.is_turning { WHILE_TURNING } else { 1.0 };
    let pixels_per_texel = (view.size.y as f32 * TEXEL_BY_HEIGHT * allowance).clamp(finest, widest);
    let scale_at_1 = receivers.pixel_size * pixels_per_texel / map.space.texel_size as f32;
    let coarsest = map.space.coarsest_level();
    let hardest = BLUR_TEXELS * pixels_per_texel / allowance / CRISPEST_EDGE;
    let mut reader = MapReader {
        map,
        renderer,
        page: None,
        // Without levels, texels may be any number of pixels wide, and hardening would show each one.
        hardest: (coarsest > 0 && hardest > 1.0).then_some(hardest),
        densities: None,
    };

    // Each step is a long chain of operations. In a loop of its own, several rows go through it at once.
    // 1. Find each point's plane.
    let mut rows = 0u16;
    for (row, &lit) in lit.iter().enumerate().take(BATCH_ROWS) {
        rows |= u16::from(lit != 0) << row;
    }
    for row in set_bits(rows) {
        receivers.place(simd, row, lit[row], &mut memory.placed[row]);
    }

    // 2. The level is log₂ of how many times coarser than the finest a texel should be there.
    let mut fading = [0; BATCH_ROWS];
    let mut fading_rows = 0u16;
    for row in set_bits(rows) {
        let position = Vec3s::load(simd, &receivers.positions[row]);
        let mut scale_squared = splat(simd, scale_at_1 * scale_at_1);
        if receivers.parallel.is_none() {
            scale_squared *= position.length_squared();
        }
        if map.space.cube_side.is_some() {
            let distance = space.distance_from_light(position);
            scale_squared /= distance * distance;
        }
        let level = at_most(log2(at_least(scale_squared, 1.0)) * 0.5, coarsest as f32);
        let fade = saturate((level - level.floor() - (1.0 - FADE)) * (1.0 / FADE));
        memory.levels[row].store(to_int(level));
        memory.fades[row].store(fade);
        fading[row] = lit[row] & bits(fade.simd_gt(0.0));
        fading_rows |= u16::from(fading[row] != 0) << row;
    }

    // 3. Read that level, and then the next for the rows that fade into it. So pages change seldom.
    for (step, rows, lanes) in [(0, rows, lit), (1, fading_rows, &fading[..])] {
        let mut lookups = ArrayVec::<Lookup<S>, BATCH_ROWS>::new();
        for row in set_bits(rows) {
            lookups.push(space.look_up(
                simd,
                &memory.placed[row],
                memory.levels[row].load(simd) + step,
            ));
        }
        for (row, lookup) in set_bits(rows).zip(&lookups) {
            let mut share = reader.lit_share(simd, &space, &memory.placed[row], lookup, lanes[row]);
            if step == 1 {
                let finer = memory.shares[row].load(simd);
                share = finer + (share - finer) * memory.fades[row].load(simd);
            } else if let Some(densities) = &reader.densities {
                memory
                    .tints
                    .add(row, Vec3s::load(simd, densities) * Vec3::splat(map.weight));
            }
            memory.shares[row].store(share);
        }
    }
    for row in set_bits(rows) {
        shares[row].store(shares[row].load(simd) + memory.shares[row].load(simd) * map.weight);
    }
}

/// What one step of reading a map hands to the next.
#[derive(Default)]
pub(crate) struct FilterMemory {
    placed: PerRow<ReceiverRow>,
    levels: PerRow<Row<i32>>,
    fades: PerRow<Row>,
    shares: PerRow<Row>,
    /// The result: the glass before each point.
    pub tints: Tints,
}

struct MapReader<'a, 'b> {
    map: &'a ShadowMap,
    renderer: &'a mut PageRenderer<'b>,
    /// The page read last. The next row mostly wants the same, and so takes no lock.
    page: Option<RwLockReadGuard<'a, Page>>,
    /// The most by which an edge is narrowed.
    hardest: Option<f32>,
    /// Those of the glass before the lanes that were read last, if there was any.
    densities: Option<Row3>,
}

impl MapReader<'_, '_> {
    /// The share of the light that reaches each of the `wanted` lanes; 0 in the others.
    #[inline(always)]
    fn lit_share<S: Lanes>(
        &mut self,
        simd: S,
        space: &LocalLightSpace,
        receivers: &ReceiverRow,
        lookup: &Lookup<S>,
        wanted: u16,
    ) -> Floats<S> {
        let level = lookup.level;
        let is_lifted_far = receivers.is_lifted_far(simd, lookup.texel);
        let mut shares = splat(simd, 0.0);
        let hardest = self.hardest;
        self.densities = None;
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
            let Settled { is_lit, is_dark } = settle(simd, &page.cells, lookup);
            let is_lit = is_lit & !is_lifted_far;
            let mut share = is_lit.select(splat(simd, 1.0), splat(simd, 0.0));
            let is_at_edge = is_in_page & !(is_lit | is_dark);
            if is_at_edge.any_true() {
                let edge = ShadowEdge {
                    page,
                    space,
                    receivers,
                    lookup,
                    hardest,
                };
                share = is_at_edge.select(edge.share(simd, bits(is_at_edge)), share);
            }
            if !page.tint.is_empty() && (is_in_page & share.simd_gt(0.0)).any_true() {
                self.read_tint(simd, lookup, is_in_page);
            }
            shares = is_in_page.select(share, shares);
            waiting &= !bits(is_in_page);
        }
        shares
    }

    /// For some lanes, from the page that was read last.
    #[inline(always)]
    fn read_tint<S: Lanes>(&mut self, simd: S, lookup: &Lookup<S>, lanes: Mask<S>) {
        if let Some(page) = &self.page
            && let Some(found) = filter_tint(simd, page, lookup)
        {
            let densities = self.densities.get_or_insert_default();
            Vec3s::select(lanes, found, Vec3s::load(simd, densities)).store(densities);
        }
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
