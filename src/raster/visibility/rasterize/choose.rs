//! Handing a packet to the rasteriser that the settings ask for.

use super::candidates::CandidateRows;
use super::job::{Coverage, RasterJob, Sink};
use super::{barycentric, scanline, tiled};
use crate::raster::geometry::ScreenTriangle;
use crate::raster::rect::Rect;
use crate::raster::settings::{Rasterizer, Samples, Settings};
use crate::raster::tiling::{SUBPIXELS, block_at, lane_at};
use crate::simd::prelude::*;
use glam::IVec2;

/// The form of [`barycentric::rasterize`] and [`scanline::rasterize`].
type PlainRasterizer = fn(&ScreenTriangle, IVec2, Rect, &mut dyn FnMut(IVec2, f32));

#[derive(Default)]
pub(crate) struct PacketRasterizer {
    candidates: CandidateRows,
}

impl PacketRasterizer {
    /// Hands `sink` the samples that the job's triangles cover.
    #[inline(always)]
    pub fn rasterize<S: Lanes>(
        &mut self,
        simd: S,
        settings: &Settings,
        job: &RasterJob<'_>,
        sink: &mut impl Sink<S>,
    ) {
        let samples = settings.samples;
        match (settings.rasterizer, samples) {
            (Rasterizer::Tiled, Samples::One) => {
                tiled::rasterize::<S, 1>(simd, job, samples, &mut self.candidates, sink)
            }
            (Rasterizer::Tiled, Samples::Four) => {
                tiled::rasterize::<S, 4>(simd, job, samples, &mut self.candidates, sink)
            }
            (Rasterizer::Barycentric, _) => {
                pixel_by_pixel(simd, barycentric::rasterize, job, samples, sink)
            }
            (Rasterizer::Scanline, _) => {
                pixel_by_pixel(simd, scanline::rasterize, job, samples, sink)
            }
        }
    }
}

/// Runs a plain rasteriser on each triangle and sample, and passes its pixels on one at a time.
#[simd]
fn pixel_by_pixel<S: Lanes>(
    simd: S,
    rasterize: PlainRasterizer,
    job: &RasterJob<'_>,
    samples: Samples,
    sink: &mut impl Sink<S>,
) {
    let first_center = job.tile.min * SUBPIXELS + SUBPIXELS / 2;
    let mut plotted = Vec::new();
    for lane in set_bits(job.lanes) {
        let triangle = job.packet.triangle(lane);
        let pixels = triangle
            .pixels()
            .intersect(job.tile)
            .relative_to(job.tile.min);
        for (sample, &offset) in samples.offsets().iter().enumerate() {
            rasterize(
                &triangle,
                first_center + offset,
                pixels,
                &mut |pixel, depth| plotted.push((pixel, depth)),
            );
            for (pixel, depth) in plotted.drain(..) {
                let coverage = Coverage {
                    covered: mask(simd, 1 << lane_at(pixel)),
                    depth: job.depth.limited(lane, splat(simd, depth)),
                };
                sink.one_sample(simd, lane, block_at(pixel), sample, coverage);
            }
        }
    }
}
