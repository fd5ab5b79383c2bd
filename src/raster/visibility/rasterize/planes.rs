//! Values that are linear across the screen, as planes over a tile, in floats.

use crate::raster::geometry::Packet;
use crate::raster::tiling::{LANE_X, LANE_Y, SUBPIXELS, block_start_from_middle};
use crate::simd::prelude::*;
use glam::IVec2;

/// Sixteen triangles' planes. At x pixels right of the tile's middle and y down, the value is
/// `middle + x × right + y × down`.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlaneRows {
    pub right: Row,
    pub down: Row,
    pub middle: Row,
}

/// For each corner, its barycentric weight on the screen. Any other linear value is the sum of
/// these, times its values at the corners.
pub(crate) type WeightPlanes = [PlaneRows; 3];

/// Sixteen triangles' depths.
#[derive(Clone, Copy, Default)]
pub(crate) struct DepthPlanes {
    plane: PlaneRows,
    /// The depth of each one's nearest corner.
    nearest: Row,
}

impl DepthPlanes {
    /// Measuring from the farthest corner keeps a vast triangle precise in the distance, and one
    /// that faces the eye exact.
    #[inline(always)]
    pub fn fit<S: Lanes>(&mut self, simd: S, packet: &Packet, [a, b, c]: &WeightPlanes) {
        let depths = Vec3s::load(simd, &packet.depth);
        let farthest = at_most(at_most(depths.x, depths.y), depths.z);
        let rises = depths - farthest;
        let right = Vec3s::new(a.right.load(simd), b.right.load(simd), c.right.load(simd));
        let down = Vec3s::new(a.down.load(simd), b.down.load(simd), c.down.load(simd));
        let middle = Vec3s::new(
            a.middle.load(simd),
            b.middle.load(simd),
            c.middle.load(simd),
        );
        self.plane.right.store(rises.dot(right));
        self.plane.down.store(rises.dot(down));
        self.plane.middle.store(rises.dot(middle) + farthest);
        self.nearest.store(packet.nearest(simd));
    }

    /// Each triangle's depth at a point of its own.
    #[inline(always)]
    pub(super) fn of_each_at<S: Lanes>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        x * self.plane.right.load(simd)
            + y * self.plane.down.load(simd)
            + self.plane.middle.load(simd)
    }

    /// One triangle's depth at sixteen points.
    #[inline(always)]
    pub(super) fn of_one_at<S: Lanes>(&self, lane: usize, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        x * self.plane.right.0[lane] + y * self.plane.down.0[lane] + self.plane.middle.0[lane]
    }

    /// How one triangle's depth changes from a block's first pixel to each of the sixteen.
    #[inline(always)]
    pub(super) fn across_block<S: Lanes>(&self, simd: S, lane: usize) -> Floats<S> {
        to_float(LANE_X.load(simd)) * self.plane.right.0[lane]
            + to_float(LANE_Y.load(simd)) * self.plane.down.0[lane]
    }

    /// How each triangle's depth changes from a pixel's centre to a sample `offset` sub-pixels away.
    #[inline(always)]
    pub(super) fn change_to_sample<S: Lanes>(&self, simd: S, offset: IVec2) -> Floats<S> {
        let offset = offset.as_vec2() * (1.0 / SUBPIXELS as f32);
        self.plane.right.load(simd) * offset.x + self.plane.down.load(simd) * offset.y
    }

    /// Keeps rounding from bringing a triangle nearer than its nearest corner. Otherwise culling by
    /// bounds could change the picture.
    #[inline(always)]
    pub(super) fn limited<S: Lanes>(&self, lane: usize, depth: Floats<S>) -> Floats<S> {
        at_most(depth, self.nearest.0[lane])
    }

    /// One triangle's depth at a sample of each of a block's pixels. The sums are made in the tiled
    /// rasteriser's order, so the result is the same to the bit.
    #[inline(always)]
    pub fn over_block<S: Lanes>(
        &self,
        simd: S,
        lane: usize,
        block: usize,
        offset: IVec2,
    ) -> Floats<S> {
        let corner = block_start_from_middle(block);
        let at_corner = self.of_one_at(lane, splat(simd, corner.x), splat(simd, corner.y));
        let at_centers = self.across_block(simd, lane) + at_corner;
        self.limited(lane, at_centers + self.change_to_sample(simd, offset)[lane])
    }
}
