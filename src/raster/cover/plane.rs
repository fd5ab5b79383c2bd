//! Values that are linear across the screen, as planes over a tile: value = c + x·dx + y·dy.

use super::buffer::{LANE_X, LANE_Y, block_corner};
use crate::raster::geometry::{Packet, SUBPIXELS};
use crate::simd::prelude::*;
use glam::IVec2;

/// Sixteen triangles' screen weights for each corner, as (dx, dy, c). A weight is a ratio of two signed areas.
pub(super) type WeightPlanes = [[Row; 3]; 3];

/// Sixteen triangles' depths.
#[derive(Clone, Copy, Default)]
pub(crate) struct DepthPlanes {
    dx: Row,
    dy: Row,
    c: Row,
    /// The depth of the nearest corner. Rounding must not pass it, or hiding by bounds would not be exact.
    pub(super) nearest: Row,
}

impl DepthPlanes {
    /// Measuring from the farthest corner keeps a vast triangle precise in the distance, and a level one exact.
    #[inline(always)]
    pub(super) fn fit<S: Lanes>(&mut self, simd: S, packet: &Packet, weights: &WeightPlanes) {
        let depth = Vec3s::load(simd, &packet.depth);
        let farthest = at_most(at_most(depth.x, depth.y), depth.z);
        let rise = depth - farthest;
        for (k, plane) in [&mut self.dx, &mut self.dy, &mut self.c]
            .into_iter()
            .enumerate()
        {
            let value = rise.dot(Vec3s::new(
                weights[0][k].load(simd),
                weights[1][k].load(simd),
                weights[2][k].load(simd),
            ));
            plane.store(if k == 2 { value + farthest } else { value });
        }
        self.nearest.store(packet.nearest(simd));
    }

    /// Each triangle's depth at a point of its own.
    #[inline(always)]
    pub(super) fn at_points<S: Lanes>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        x * self.dx.load(simd) + y * self.dy.load(simd) + self.c.load(simd)
    }

    /// One triangle's depth at sixteen points.
    #[inline(always)]
    pub(super) fn of_one_at<S: Lanes>(&self, lane: usize, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        x * self.dx.0[lane] + y * self.dy.0[lane] + self.c.0[lane]
    }

    /// How one triangle's depth changes from a block's first pixel to each of the sixteen.
    #[inline(always)]
    pub(super) fn across_block<S: Lanes>(&self, simd: S, lane: usize) -> Floats<S> {
        LANE_X.load(simd).to_float::<Floats<S>>() * self.dx.0[lane]
            + LANE_Y.load(simd).to_float::<Floats<S>>() * self.dy.0[lane]
    }

    /// One triangle's depth at a sample of each of a block's pixels, to the bit as the rasteriser finds it.
    #[inline(always)]
    pub fn over_block<S: Lanes>(
        &self,
        simd: S,
        lane: usize,
        block: usize,
        offset: IVec2,
    ) -> Floats<S> {
        let corner = block_corner(block);
        let first = self.of_one_at(lane, splat(simd, corner.x), splat(simd, corner.y));
        at_most(
            self.across_block(simd, lane) + first + self.shift(simd, offset)[lane],
            self.nearest.0[lane],
        )
    }

    /// How each triangle's depth changes from a pixel's centre to one of its samples.
    #[inline(always)]
    pub(super) fn shift<S: Lanes>(&self, simd: S, offset: IVec2) -> Floats<S> {
        let offset = offset.as_vec2() * (1.0 / SUBPIXELS as f32);
        self.dx.load(simd) * offset.x + self.dy.load(simd) * offset.y
    }
}
