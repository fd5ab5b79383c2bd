//! The z-buffer test (Catmull, 1974): a sample keeps the nearest triangle so far.

use super::buffer::SampleBuffer;
use super::drawn::DrawnTriangles;
use super::rasterize::{Coverage, Sink};
use super::triangle_id::TriangleId;
use crate::simd::prelude::*;
use crate::stage::Stage;

/// Tests the triangles of one packet.
pub(super) struct DepthTest<'a> {
    stage: &'a Stage,
    triangles: &'a DrawnTriangles,
    samples: &'a mut [SampleBuffer],
    first_id: TriangleId,
    /// The packet's lanes whose triangle has won a sample.
    pub winners: u16,
}

impl<'a> DepthTest<'a> {
    #[inline(always)]
    pub fn new(
        stage: &'a Stage,
        triangles: &'a DrawnTriangles,
        samples: &'a mut [SampleBuffer],
        first_id: TriangleId,
    ) -> Self {
        Self {
            stage,
            triangles,
            samples,
            first_id,
            winners: 0,
        }
    }
}

impl<S: Lanes> Sink<S> for DepthTest<'_> {
    #[inline(always)]
    fn one_sample(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        sample: usize,
        coverage: Coverage<S>,
    ) {
        let id = self.first_id.in_lane(triangle);
        let buffer = &mut self.samples[sample];
        let stored = buffer.depth[block].load(simd);
        let mut wins = coverage.covered & coverage.depth.simd_gt(stored);
        let ties = coverage.covered & coverage.depth.simd_eq(stored);
        if ties.any_true() {
            let won = self
                .triangles
                .ties_won(self.stage, id, &buffer.ids[block], bits(ties));
            wins |= mask(simd, won);
        }
        buffer.depth[block].store(wins.select(coverage.depth, stored));
        buffer.ids[block].store_where(wins, Ints::splat(simd, id.0));
        self.winners |= u16::from(wins.any_true()) << triangle;
    }

    /// Ties are rare, so one branch for them serves all the samples. Nothing else here branches.
    #[inline(always)]
    fn all_samples<const SAMPLES: usize>(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        coverage: [Coverage<S>; SAMPLES],
    ) {
        let id = Ints::splat(simd, self.first_id.in_lane(triangle).0);
        let samples = &mut self.samples[..SAMPLES];
        let mut any_wins = Mask::splat(simd, false);
        let mut any_ties = Mask::splat(simd, false);
        for sample in 0..SAMPLES {
            let Coverage { covered, depth } = coverage[sample];
            let stored = samples[sample].depth[block].load(simd);
            let wins = covered & depth.simd_gt(stored);
            samples[sample].depth[block].store(wins.select(depth, stored));
            // The old ids are not wanted, so this need not wait for them.
            simd.store_lanes(
                bytemuck::cast_mut(&mut samples[sample].ids[block]),
                wins,
                id.bitcast(),
            );
            any_wins |= wins;
            any_ties |= covered & depth.simd_eq(stored);
        }
        self.winners |= u16::from(any_wins.any_true()) << triangle;
        if any_ties.any_true() {
            for sample in 0..SAMPLES {
                self.one_sample(simd, triangle, block, sample, coverage[sample]);
            }
        }
    }
}
