//! The fast rasteriser. Its unit is a block of 4 × 4 pixels, one in each lane.
//!
//! First it finds the blocks that a triangle may touch. Most triangles are small, and for those the lanes are
//! the sixteen triangles of a packet, each trying one block after another. For a large one, the lanes are
//! sixteen of its blocks.

use super::buffer::{BLOCKS, BLOCKS_ACROSS, LANE_X, LANE_Y, MIDDLE};
use super::edges::Edges;
use super::plane::DepthPlanes;
use crate::raster::Samples;
use crate::raster::geometry::{Packet, Rect, pixel_span};
use crate::simd::prelude::*;
use fearless_simd::i16x32;
use glam::IVec2;

/// A triangle up to this many blocks wide and high is small, if its steps fit 16 bits.
const SMALL_BLOCKS: i32 = 4;

/// What becomes of the samples that a triangle covers.
pub(super) trait Sink<S: Lanes> {
    /// `at` is the sample and the block.
    fn block(
        &mut self,
        simd: S,
        triangle: usize,
        at: (usize, usize),
        covered: Mask<S>,
        depth: Floats<S>,
    );

    /// Every sample of a block at once.
    #[inline(always)]
    fn samples<const N: usize>(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        samples: [(Mask<S>, Floats<S>); N],
    ) {
        for sample in 0..N {
            self.block(
                simd,
                triangle,
                (sample, block),
                samples[sample].0,
                samples[sample].1,
            );
        }
    }
}

/// Sixteen triangles, ready for `N` samples in each pixel.
pub(super) struct Sampled<'a, S: Lanes, const N: usize> {
    pub edges: &'a Edges,
    pub depth: &'a DepthPlanes,
    /// Along x and y: the first pixel of the tile that each may cover, and the one after its last.
    pub pixels: [[Ints<S>; 2]; 2],
    /// From a pixel's centre to each sample: how the edges' values change, and how the depth does.
    shifts: [([Row<i32>; 3], Row); N],
    /// The most that each edge's value gains from a block's first pixel to any of its samples.
    most_gained: [Row<i32>; 3],
}

/// Up to 64 blocks that a triangle may touch. They are gathered so that one long loop can visit them, because
/// the end of each short one would be a mispredicted branch.
#[derive(Default)]
pub(super) struct Candidates {
    /// The edges' values and the depth at each block's first pixel.
    values: [[Row<i32>; 4]; 3],
    depth: [Row; 4],
    block: [Row<i32>; 4],
}

/// Which of the [`Candidates`] are in use.
#[derive(Clone, Copy, Default)]
struct Chosen {
    lanes: u64,
    rows: usize,
}

impl Candidates {
    /// Adds sixteen blocks, of which `lanes` count. Says whether there is no room for more.
    #[inline(always)]
    fn add<S: Lanes>(
        &mut self,
        chosen: &mut Chosen,
        lanes: u16,
        values: [Ints<S>; 3],
        depth: Floats<S>,
        [column, row]: [Ints<S>; 2],
    ) -> bool {
        let slot = chosen.rows % 4;
        for k in 0..3 {
            self.values[k][slot].store(values[k]);
        }
        self.depth[slot].store(depth);
        self.block[slot].store(row * BLOCKS_ACROSS as i32 + column);
        chosen.lanes |= u64::from(lanes) << (slot * LANES);
        chosen.rows += usize::from(lanes != 0);
        chosen.rows == 4
    }

    #[inline(always)]
    fn get(&self, index: usize) -> ([i32; 3], f32, usize) {
        let at = |rows: &[Row<i32>; 4]| bytemuck::cast_ref::<_, [i32; 64]>(rows)[index % 64];
        let depth = bytemuck::cast_ref::<_, [f32; 64]>(&self.depth)[index % 64];
        (
            [
                at(&self.values[0]),
                at(&self.values[1]),
                at(&self.values[2]),
            ],
            depth,
            at(&self.block) as usize % BLOCKS,
        )
    }
}

impl<'a, S: Lanes, const N: usize> Sampled<'a, S, N> {
    #[inline(always)]
    pub fn new(
        simd: S,
        packet: &Packet,
        edges: &'a Edges,
        depth: &'a DepthPlanes,
        tile: Rect,
        samples: Samples,
    ) -> Self {
        let [left, right] = pixel_span(packet.coordinates(simd, 0), samples.reach(), tile, 0);
        let [top, bottom] = pixel_span(packet.coordinates(simd, 1), samples.reach(), tile, 1);
        let pixels = [
            [left - tile.min.x, right - tile.min.x],
            [top - tile.min.y, bottom - tile.min.y],
        ];
        let (mut shifts, mut most_gained) = ([Default::default(); N], [Row::<i32>::default(); 3]);
        for sample in 0..if N > 1 { N } else { 0 } {
            let offset = samples.offsets()[sample];
            shifts[sample] = (
                edges.shifts(simd, packet, tile.min, offset),
                Row(*depth.shift(simd, offset)),
            );
        }
        for k in 0..3 {
            let mut most = Ints::splat(simd, 0);
            for (shifts, _) in &shifts {
                most = most.max(shifts[k].load(simd));
            }
            most_gained[k].store(
                most + (edges.step[k][0].load(simd).max(0) + edges.step[k][1].load(simd).max(0))
                    * 3,
            );
        }
        Self {
            edges,
            depth,
            pixels,
            shifts,
            most_gained,
        }
    }

    /// Hands the sink each sample of a block, given the edges' values and the depth at the pixels' centres.
    #[inline(always)]
    fn visit(
        &self,
        simd: S,
        triangle: usize,
        block: usize,
        values: [Ints<S>; 3],
        depth: Floats<S>,
        sink: &mut impl Sink<S>,
    ) {
        let mut samples = [(Mask::splat(simd, false), depth); N];
        for sample in 0..N {
            let (mut values, mut depth, (shifts, depth_shift)) =
                (values, depth, &self.shifts[sample]);
            if N > 1 {
                for k in 0..3 {
                    values[k] += shifts[k].0[triangle];
                }
                depth += depth_shift.0[triangle];
            }
            let covered = (values[0] | values[1] | values[2]).simd_ge(0);
            samples[sample] = (covered, at_most(depth, self.depth.nearest.0[triangle]));
        }
        sink.samples(simd, triangle, block, samples);
    }

    #[inline(always)]
    pub fn cover(
        &self,
        simd: S,
        members: u16,
        candidates: &mut Candidates,
        sink: &mut impl Sink<S>,
    ) {
        let [[left, right], [top, bottom]] = self.pixels;
        let members = members & bits(left.simd_lt(right) & top.simd_lt(bottom));
        let (first, last) = ([left >> 2, top >> 2], [(right - 1) >> 2, (bottom - 1) >> 2]);
        let mut longest_step = Ints::splat(simd, 0);
        for step in self.edges.step.as_flattened() {
            longest_step |= step.load(simd).abs();
        }
        let is_small = (last[0] - first[0])
            .max(last[1] - first[1])
            .simd_lt(SMALL_BLOCKS)
            & longest_step.simd_lt(1 << 15);
        if members & bits(is_small) != 0 {
            self.cover_small(
                simd,
                members & bits(is_small),
                first,
                last,
                candidates,
                sink,
            );
        }
        let bounds = [Row(*first[0]), Row(*first[1]), Row(*last[0]), Row(*last[1])];
        for triangle in set_bits(members & !bits(is_small)) {
            let [first, last] = [
                IVec2::new(bounds[0].0[triangle], bounds[1].0[triangle]),
                IVec2::new(bounds[2].0[triangle], bounds[3].0[triangle]),
            ];
            self.cover_large(simd, triangle % LANES, first, last, candidates, sink);
        }
    }

    #[inline(always)]
    fn cover_small(
        &self,
        simd: S,
        members: u16,
        first: [Ints<S>; 2],
        last: [Ints<S>; 2],
        candidates: &mut Candidates,
        sink: &mut impl Sink<S>,
    ) {
        let mut paired_steps = [Row::<i32>::default(); 3];
        for k in 0..3 {
            let [right, down] = [
                self.edges.step[k][0].load(simd),
                self.edges.step[k][1].load(simd),
            ];
            paired_steps[k].store((right & 0xffff) | (down << 16));
        }
        let paired_lanes: i16x32<S> = (LANE_X.load(simd) | (LANE_Y.load(simd) << 16)).bitcast();
        let mut chosen = Chosen::default();
        let ([mut column, mut row], mut in_row, mut in_column) = (first, members, members);
        while in_row != 0 {
            let (x, y) = ((column << 2) - MIDDLE.x, (row << 2) - MIDDLE.y);
            let (mut values, mut outside) = ([x; 3], Ints::splat(simd, 0));
            for k in 0..3 {
                values[k] = self.edges.value[k].load(simd)
                    + self.edges.step[k][0].load(simd) * x
                    + self.edges.step[k][1].load(simd) * y;
                outside |= values[k] + self.most_gained[k].load(simd);
            }
            let depth = self.depth.at_points(simd, x.to_float(), y.to_float());
            let is_full = candidates.add(
                &mut chosen,
                in_column & bits(outside.simd_ge(0)),
                values,
                depth,
                [column, row],
            );

            column += 1;
            in_column &= bits(column.simd_le(last[0]));
            if in_column == 0 {
                (column, row) = (first[0], row + 1);
                in_row &= bits(row.simd_le(last[1]));
                in_column = in_row;
            }
            if is_full || in_row == 0 {
                for index in set_bits(std::mem::take(&mut chosen).lanes) {
                    let (triangle, (first, depth, block), mut values) =
                        (index % LANES, candidates.get(index), [x; 3]);
                    for k in 0..3 {
                        let steps: i16x32<S> =
                            Ints::splat(simd, paired_steps[k].0[triangle]).bitcast();
                        values[k] = paired_lanes.pairwise_dot_product(steps) + first[k];
                    }
                    self.visit(
                        simd,
                        triangle,
                        block,
                        values,
                        self.depth.across_block(simd, triangle) + depth,
                        sink,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn cover_large(
        &self,
        simd: S,
        triangle: usize,
        first: IVec2,
        last: IVec2,
        candidates: &mut Candidates,
        sink: &mut impl Sink<S>,
    ) {
        let (mut within_block, mut steps) = ([Ints::splat(simd, 0); 3], [IVec2::ZERO; 3]);
        for k in 0..3 {
            steps[k] = IVec2::new(
                self.edges.step[k][0].0[triangle],
                self.edges.step[k][1].0[triangle],
            );
            within_block[k] = LANE_X.load(simd) * steps[k].x + LANE_Y.load(simd) * steps[k].y;
        }
        let (across_block, mut chosen, mut corner) = (
            self.depth.across_block(simd, triangle),
            Chosen::default(),
            first,
        );
        while corner.y <= last.y {
            let (column, row) = (LANE_X.load(simd) + corner.x, LANE_Y.load(simd) + corner.y);
            let (x, y) = ((column << 2) - MIDDLE.x, (row << 2) - MIDDLE.y);
            let (mut values, mut outside) = ([x; 3], (-column + last.x) | (-row + last.y));
            for k in 0..3 {
                values[k] = x * steps[k].x + y * steps[k].y + self.edges.value[k].0[triangle];
                outside |= values[k] + self.most_gained[k].0[triangle];
            }
            let depth = self.depth.of_one_at(triangle, x.to_float(), y.to_float());
            let is_full = candidates.add(
                &mut chosen,
                bits(outside.simd_ge(0)),
                values,
                depth,
                [column, row],
            );

            corner = if corner.x + 4 <= last.x {
                corner + IVec2::new(4, 0)
            } else {
                IVec2::new(first.x, corner.y + 4)
            };
            if is_full || corner.y > last.y {
                for (values, depth, block) in
                    set_bits(std::mem::take(&mut chosen).lanes).map(|index| candidates.get(index))
                {
                    let values = [
                        within_block[0] + values[0],
                        within_block[1] + values[1],
                        within_block[2] + values[2],
                    ];
                    self.visit(simd, triangle, block, values, across_block + depth, sink);
                }
            }
        }
    }
}
