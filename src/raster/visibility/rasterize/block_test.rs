//! Testing a block of 4 × 4 pixels against a triangle: roughly, and then exactly.
//!
//! Both tests OR the three edge functions together. The result is negative if any of them is, so
//! one comparison serves for three.

use super::job::{Coverage, RasterJob, Sink};
use crate::raster::settings::Samples;
use crate::raster::tiling::BLOCK_SIDE;
use crate::simd::prelude::*;

/// How the values of sixteen triangles change from a pixel's centre to one of its samples.
#[derive(Clone, Copy, Default)]
struct ToSample {
    edges: [Row<i32>; 3],
    depth: Row,
}

/// A packet's triangles, ready for so many samples in each pixel.
pub(super) struct BlockTest<'a, const SAMPLES: usize> {
    pub job: &'a RasterJob<'a>,
    to_samples: [ToSample; SAMPLES],
    /// The most that each edge's value gains from a block's first pixel to any sample of the block.
    /// If it is still negative with that added, the whole block is outside: the *trivial reject*
    /// of Greene (1996).
    pub max_gain: [Row<i32>; 3],
}

impl<'a, const SAMPLES: usize> BlockTest<'a, SAMPLES> {
    #[inline(always)]
    pub fn new<S: Lanes>(simd: S, job: &'a RasterJob<'a>, samples: Samples) -> Self {
        let mut to_samples = [ToSample::default(); SAMPLES];
        // A single sample is at the centre already.
        if SAMPLES > 1 {
            for sample in 0..SAMPLES {
                let offset = samples.offsets()[sample];
                to_samples[sample].edges =
                    job.edges
                        .change_to_sample(simd, job.packet, job.tile.min, offset);
                to_samples[sample]
                    .depth
                    .store(job.depth.change_to_sample(simd, offset));
            }
        }

        let mut max_gain = [Row::<i32>::default(); 3];
        for k in 0..3 {
            let edge = &job.edges.functions[k];
            let per_pixel = edge.right.load(simd).max(0) + edge.down.load(simd).max(0);
            let mut within_pixel = Ints::splat(simd, 0);
            for to_sample in &to_samples {
                within_pixel = within_pixel.max(to_sample.edges[k].load(simd));
            }
            max_gain[k].store(per_pixel * (BLOCK_SIDE as i32 - 1) + within_pixel);
        }
        Self {
            job,
            to_samples,
            max_gain,
        }
    }

    /// The exact test. Given one triangle's edge functions and depth at the centres of a block's
    /// pixels, it hands the sink their coverage at every sample.
    #[inline(always)]
    pub fn cover<S: Lanes>(
        &self,
        simd: S,
        triangle: usize,
        block: usize,
        edges_at_centers: [Ints<S>; 3],
        depth_at_centers: Floats<S>,
        sink: &mut impl Sink<S>,
    ) {
        let nothing = Coverage {
            covered: Mask::splat(simd, false),
            depth: depth_at_centers,
        };
        let mut coverage = [nothing; SAMPLES];
        for sample in 0..SAMPLES {
            let mut edges = edges_at_centers;
            let mut depth = depth_at_centers;
            if SAMPLES > 1 {
                let to_sample = &self.to_samples[sample];
                for k in 0..3 {
                    edges[k] += to_sample.edges[k].0[triangle];
                }
                depth += to_sample.depth.0[triangle];
            }
            coverage[sample] = Coverage {
                covered: (edges[0] | edges[1] | edges[2]).simd_ge(0),
                depth: self.job.depth.limited(triangle, depth),
            };
        }
        sink.all_samples(simd, triangle, block, coverage);
    }
}
