//! Reading a light's shadow maps at a batch's points: choosing the map and the level for each.

use super::draw::PageRenderer;
use super::kernel::BLUR_TEXELS;
use super::light_space::CubeSide;
use super::lookup::LocalLightSpace;
use super::maps::ShadowMap;
use super::reader::{MapReader, RowRead};
use super::receivers::{ReceiverRow, Receivers};
use super::tint::Tints;
use crate::simd::log2;
use crate::simd::prelude::*;
use arrayvec::ArrayVec;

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
    lit: &PerRow<u16>,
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
        space: &space,
        // Without levels, texels may be any number of pixels wide, and hardening would show each one.
        hardest: (coarsest > 0 && hardest > 1.0).then_some(hardest),
    };

    // Each step is a long chain of operations. In a loop of its own, several rows go through it at once.
    // 1. Find each point's plane.
    let rows = rows_with_lanes(lit);
    for row in rows.clone() {
        receivers.place(simd, row, lit[row], &mut memory.placed[row]);
    }

    // 2. The level is log₂ of how many times coarser than the finest a texel should be there.
    let mut fading = [0; BATCH_ROWS];
    for row in rows.clone() {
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
    }

    // 3. Read that level, and then the next for the rows that fade into it.
    for (step, lanes) in [(0, lit), (1, &fading)] {
        let mut reads = ArrayVec::<RowRead<S>, BATCH_ROWS>::new();
        for row in rows_with_lanes(lanes) {
            let level = memory.levels[row].load(simd) + step;
            reads.push(RowRead {
                lookup: space.look_up(simd, &memory.placed[row], level),
                row,
                waiting: lanes[row],
            });
        }
        let tints = (step == 0).then_some(&mut memory.tints);
        reader.read(
            simd,
            &mut reads,
            &memory.placed,
            &mut memory.shares[step as usize],
            tints,
        );
    }
    for row in rows {
        let mut share = memory.shares[0][row].load(simd);
        if fading[row] != 0 {
            share += (memory.shares[1][row].load(simd) - share) * memory.fades[row].load(simd);
        }
        shares[row].store(shares[row].load(simd) + share * map.weight);
    }
}

/// What one step of reading a map hands to the next.
#[derive(Default)]
pub(crate) struct FilterMemory {
    placed: PerRow<ReceiverRow>,
    levels: PerRow<Row<i32>>,
    fades: PerRow<Row>,
    /// On each point's own level, and on the next.
    shares: [PerRow<Row>; 2],
    /// The result: the glass before each point.
    pub tints: Tints,
}
