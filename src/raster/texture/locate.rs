//! The second step of sampling: which texels to read, and the weight of each.

use super::footprint::Spot;
use super::mips::Layout;
use super::{Filter, Sampler, Wrap};
use crate::simd::prelude::*;
use fearless_simd::u16x32;

/// The fixed-point weight of a whole sample.
pub(super) const FULL_WEIGHT: i32 = 32767;

/// The lower and upper pair of texels around sixteen points on one level.
#[derive(Clone, Copy, Default)]
pub(super) struct Quads {
    /// The index of each pair's left texel.
    pub index: [Row<i32>; 2],
    /// The weights of each pair's left and right texel, in the low and high 16 bits.
    pub weights: [Row<i32>; 2],
}

/// All that sixteen samples read.
#[derive(Clone, Copy, Default)]
pub(super) struct Taps {
    pub levels: [Quads; 2],
    pub blends_levels: bool,
}

impl Taps {
    #[inline(always)]
    pub fn levels(&self) -> &[Quads] {
        &self.levels[..1 + usize::from(self.blends_levels)]
    }
}

/// One mip level for each lane.
pub(super) struct Level<S: Lanes> {
    pub size: [Ints<S>; 2],
    pub start: Ints<S>,
}

impl<S: Lanes> Level<S> {
    #[inline(always)]
    pub fn new(simd: S, layout: &Layout, level: Ints<S>) -> Self {
        let (width, height) = (
            Ints::splat(simd, layout.size.x as i32),
            Ints::splat(simd, layout.size.y as i32),
        );
        Self {
            size: [(width >> level).max(1), (height >> level).max(1)],
            start: simd.look_up_16(&layout.starts, level),
        }
    }
}

/// Brings a coordinate into [0, 1].
#[inline(always)]
pub(super) fn wrapped<S: Lanes>(t: Floats<S>, wrap: Wrap) -> Floats<S> {
    saturate(match wrap {
        Wrap::Repeat => t - t.floor(),
        Wrap::Clamp => t,
        Wrap::Mirror => (t - (t * 0.5 + 0.5).floor() * 2.0).abs(),
    })
}

/// A position along one axis in 16.16 fixed point, counted from the centre of the border texel.
#[inline(always)]
fn texel_position<S: Lanes>(t: Floats<S>, size: Ints<S>, filter: Filter, wrap: Wrap) -> Ints<S> {
    let end = size << 16;
    let from_edge: Ints<S> = (t * end.to_float::<Floats<S>>()).to_int();
    match (filter, wrap) {
        (Filter::Nearest, _) => ((from_edge & !0xffff) + 0x1_0000).min(end),
        (_, Wrap::Repeat) => from_edge + 0x8000,
        _ => (from_edge + 0x8000).max(0x1_0000).min(end),
    }
}

/// The low 16 bits of each lane, in both of its halves.
#[inline(always)]
fn doubled<S: Lanes>(value: Ints<S>) -> Ints<S> {
    (value & 0xffff) | (value << 16)
}

#[inline(always)]
fn place<S: Lanes>(
    simd: S,
    level: Level<S>,
    sampler: Sampler,
    uv: [Floats<S>; 2],
    weight: Ints<S>,
    quads: &mut Quads,
) {
    let x = texel_position(uv[0], level.size[0], sampler.filter, sampler.wrap[0]);
    let y = texel_position(uv[1], level.size[1], sampler.filter, sampler.wrap[1]);
    let stride = level.size[0] + 2;
    let lower_left = level.start + (y >> 16) * stride + (x >> 16);
    quads.index[0].store(lower_left);
    quads.index[1].store(lower_left + stride);

    let left_and_right: u16x32<S> = (doubled(x) ^ 0xffff).bitcast();
    let both_rows: u16x32<S> = doubled(weight).bitcast();
    let upper_row = simd.multiply_high(doubled(y).bitcast(), both_rows);
    quads.weights[0].store(
        simd.multiply_high(left_and_right, both_rows - upper_row)
            .bitcast::<Ints<S>>(),
    );
    quads.weights[1].store(
        simd.multiply_high(left_and_right, upper_row)
            .bitcast::<Ints<S>>(),
    );
}

#[simd]
pub(super) fn locate<S: Lanes>(
    simd: S,
    layout: &Layout,
    sampler: Sampler,
    spots: &[Spot],
    taps: &mut [Taps],
) {
    for (spot, taps) in spots.iter().zip(taps) {
        let uv = [
            wrapped(spot.u.load(simd), sampler.wrap[0]),
            wrapped(spot.v.load(simd), sampler.wrap[1]),
        ];
        let level: Ints<S> = (spot.level.load(simd) * 32768.0).to_int();
        let (finer, coarser_weight) = (level >> 15, level & FULL_WEIGHT);
        place(
            simd,
            Level::new(simd, layout, finer),
            sampler,
            uv,
            coarser_weight ^ FULL_WEIGHT,
            &mut taps.levels[0],
        );
        taps.blends_levels = coarser_weight.simd_gt(0).any_true();
        if taps.blends_levels {
            let coarser = Level::new(simd, layout, (finer + 1).min(layout.levels as i32 - 1));
            place(
                simd,
                coarser,
                sampler,
                uv,
                coarser_weight,
                &mut taps.levels[1],
            );
        }
    }
}
