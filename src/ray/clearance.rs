//! How far a point of a surface is from the nearest thing that rises above that surface.

use super::bvh::distances_to_boxes;
use super::triangles::{TriangleRow, TriangleTree};
use crate::simd::dispatch;
use crate::simd::prelude::*;
use glam::Vec3;

/// A triangle within this cosine of the ground is more of the ground, unless all of it is higher.
const SAME_SLOPE: f32 = 0.9;

/// A point just above a surface.
#[derive(Clone, Copy)]
pub(crate) struct Ground {
    pub point: Vec3,
    /// Of unit length.
    pub up: Vec3,
}

impl TriangleTree {
    /// No triangle that reaches above the point is nearer to it than this, which is at most `limit`.
    pub fn clearance(&self, ground: Ground, limit: f32) -> f32 {
        dispatch!(self.token, simd => self.clearance_with(simd, ground, limit))
    }

    #[simd]
    fn clearance_with<S: Lanes>(&self, simd: S, ground: Ground, limit: f32) -> f32 {
        let mut clearance = limit;
        self.bvh.walk(
            limit,
            #[inline(always)]
            |node| {
                let min = Vec3s::load(simd, &node.min);
                let max = Vec3s::load(simd, &node.max);
                let center = (min + max) * Vec3::splat(0.5) - ground.point;
                let top = center.along(ground.up) + (max - min).along(ground.up.abs()) * 0.5;
                let distance = distances_to_boxes(ground.point, min, max);
                (distance, top.simd_gt(0.0))
            },
            #[inline(always)]
            |leaf, limit| {
                clearance = self.rows[leaf].clearance(simd, ground, limit);
                clearance
            },
        );
        clearance
    }
}

impl TriangleRow {
    /// A triangle is at least as far as its box, and as its plane.
    #[inline(always)]
    fn clearance<S: Lanes>(&self, simd: S, ground: Ground, limit: f32) -> f32 {
        let a = Vec3s::load(simd, &self.first_corner) - ground.point;
        let to_b = Vec3s::load(simd, &self.edges[0]);
        let to_c = Vec3s::load(simd, &self.edges[1]);
        let b = a + to_b;
        let c = a + to_c;
        let heights = Vec3s::new(a.along(ground.up), b.along(ground.up), c.along(ground.up));

        let normal = to_b.cross(to_c).normalize();
        let is_more_ground =
            normal.along(ground.up).abs().simd_gt(SAME_SLOPE) & heights.min_element().simd_le(0.0);
        let counts = heights.max_element().simd_gt(0.0)
            & normal.length_squared().simd_gt(0.5)
            & !is_more_ground;

        let to_box = distances_to_boxes(Vec3::ZERO, a.min(b).min(c), a.max(b).max(c));
        let distance = at_most(at_least(to_box, a.dot(normal).abs()), limit);
        counts.select(distance, splat(simd, limit)).reduce_min()
    }
}
