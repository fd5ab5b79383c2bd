//! What a rasteriser is given, and where its results go.

use super::edges::Edges;
use super::planes::DepthPlanes;
use crate::raster::geometry::Packet;
use crate::raster::rect::Rect;
use crate::simd::prelude::*;

/// A packet that has been set up for a tile.
pub(crate) struct RasterJob<'a> {
    pub packet: &'a Packet,
    /// The triangles to draw.
    pub lanes: u16,
    pub edges: &'a Edges,
    pub depth: &'a DepthPlanes,
    pub tile: Rect,
}

/// One triangle, at one sample of each of a block's sixteen pixels.
#[derive(Clone, Copy)]
pub(crate) struct Coverage<S: Lanes> {
    pub covered: Mask<S>,
    pub depth: Floats<S>,
}

/// Takes the samples that a packet's triangles cover. `triangle` is a lane of the packet.
pub(crate) trait Sink<S: Lanes> {
    fn one_sample(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        sample: usize,
        coverage: Coverage<S>,
    );

    #[inline(always)]
    fn all_samples<const SAMPLES: usize>(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        coverage: [Coverage<S>; SAMPLES],
    ) {
        for sample in 0..SAMPLES {
            self.one_sample(simd, triangle, block, sample, coverage[sample]);
        }
    }
}
