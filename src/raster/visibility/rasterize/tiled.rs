//! The fast rasteriser. Its unit is a block of 4 × 4 pixels, with one pixel in each lane.
//!
//! A rough test first finds the blocks that a triangle may touch, and the exact test then covers
//! each of those. The exact test always fills its lanes with pixels. The rough one has two ways to
//! fill them, and this file chooses between them:
//!
//! | Triangles | The rough test's lanes are              |
//! |-----------|-----------------------------------------|
//! | `small`   | Sixteen triangles, each with one block  |
//! | `large`   | Sixteen blocks of one triangle          |

use super::block_test::BlockTest;
use super::candidates::CandidateRows;
use super::job::{RasterJob, Sink};
use super::large::rasterize_large;
use super::small::{BlockBounds, is_small, rasterize_small};
use crate::raster::geometry::Scissor;
use crate::raster::settings::Samples;
use crate::raster::tiling::BLOCK_SHIFT;
use crate::simd::prelude::*;
use glam::IVec2;

/// `SAMPLES` is the number of `samples`, as a constant, so that loops over them unroll.
#[simd]
pub(super) fn rasterize<S: Lanes, const SAMPLES: usize>(
    simd: S,
    job: &RasterJob<'_>,
    samples: Samples,
    candidates: &mut CandidateRows,
    sink: &mut impl Sink<S>,
) {
    let test = BlockTest::<SAMPLES>::new(simd, job, samples);

    let pixels = job.packet.pixel_bounds(
        simd,
        Scissor {
            rect: job.tile,
            sample_reach: samples.reach(),
        },
    );
    let in_tile = job.lanes & bits(pixels.has_pixels());
    let mut blocks = BlockBounds {
        first: pixels.min,
        last: pixels.max,
    };
    for axis in 0..2 {
        blocks.first[axis] = (pixels.min[axis] - job.tile.min[axis]) >> BLOCK_SHIFT;
        blocks.last[axis] = (pixels.max[axis] - job.tile.min[axis] - 1) >> BLOCK_SHIFT;
    }

    let small = in_tile & bits(is_small(simd, job.edges, &blocks));
    if small != 0 {
        rasterize_small(simd, &test, small, &blocks, candidates, sink);
    }

    let first = [Row(*blocks.first[0]), Row(*blocks.first[1])];
    let last = [Row(*blocks.last[0]), Row(*blocks.last[1])];
    for triangle in set_bits(in_tile & !small) {
        // The remainder changes nothing, but spares the compiler its bounds checks.
        let triangle = triangle % LANES;
        let first = IVec2::new(first[0].0[triangle], first[1].0[triangle]);
        let last = IVec2::new(last[0].0[triangle], last[1].0[triangle]);
        rasterize_large(simd, &test, triangle, first, last, candidates, sink);
    }
}
