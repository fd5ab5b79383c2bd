//! Triangles in a tree, and where rays meet them (Möller and Trumbore, 1997).

use super::bvh::Bvh;
use super::line::{Hit, Ray};
use crate::simd::prelude::*;
use crate::simd::{Aabb, Token, dispatch};
use glam::{Vec2, Vec3};

/// Each triangle reaches this share of its size beyond its edges, so no ray slips between two.
const OVERLAP: f32 = 1e-5;

/// A clockwise face counts as this much farther. Where two lie back to back, the other then wins.
const CLOCKWISE_PENALTY: f32 = 1.0 + 1e-5;

/// The triangles of one leaf. A spare lane has no area, so no ray meets it.
#[derive(Default)]
pub(super) struct TriangleRow {
    pub first_corner: Row3,
    /// From there to the second corner, and to the third.
    pub edges: [Row3; 2],
    /// The lanes that stop every ray.
    pub solid: u16,
}

pub(crate) struct TriangleTree {
    pub(super) token: Token,
    pub(super) bvh: Bvh,
    /// By leaf.
    pub(super) rows: Vec<TriangleRow>,
}

/// Where a ray meets the planes of sixteen triangles.
struct Crossings<S: Lanes> {
    distance: Floats<S>,
    weights: [Floats<S>; 2],
    is_clockwise: Mask<S>,
    /// Whether that is within the triangle, and within the ray's ends.
    is_hit: Mask<S>,
}

impl TriangleTree {
    /// `triangle` gives the corners of each, and whether it is solid. Rays pass through those whose
    /// corners are not finite.
    pub fn new(token: Token, count: usize, triangle: impl Fn(u32) -> ([Vec3; 3], bool)) -> Self {
        let bvh = Bvh::new((0..count as u32).map(|index| {
            let (corners, _) = triangle(index);
            if corners.iter().all(|corner| corner.is_finite()) {
                Aabb::around(corners)
            } else {
                Aabb::EMPTY
            }
        }));
        let mut rows = Vec::with_capacity(bvh.leaves.len());
        for members in &bvh.leaves {
            let mut row = TriangleRow::default();
            for (lane, &index) in members.iter().enumerate() {
                let ([a, b, c], is_solid) = triangle(index);
                Row::set_vec3(&mut row.first_corner, lane, a);
                Row::set_vec3(&mut row.edges[0], lane, b - a);
                Row::set_vec3(&mut row.edges[1], lane, c - a);
                row.solid |= u16::from(is_solid) << lane;
            }
            rows.push(row);
        }
        Self { token, bvh, rows }
    }

    /// The first triangle that a ray meets, solid or not.
    pub fn first_hit(&self, ray: &Ray) -> Option<Hit> {
        dispatch!(self.token, simd => self.first_hit_with(simd, ray))
    }

    /// Whether a ray meets a solid triangle. Until it does, `passing` is told of the others.
    pub fn is_blocked(&self, ray: &Ray, passing: &mut dyn FnMut(Hit)) -> bool {
        dispatch!(self.token, simd => self.is_blocked_with(simd, ray, passing))
    }

    #[simd]
    fn first_hit_with<S: Lanes>(&self, simd: S, ray: &Ray) -> Option<Hit> {
        let mut first = None;
        self.bvh.walk_ray(
            simd,
            ray,
            #[inline(always)]
            |leaf, limit| {
                let crossings = self.rows[leaf].cross(simd, ray);
                let penalized = crossings.distance * CLOCKWISE_PENALTY;
                let rank = crossings.is_clockwise.select(penalized, crossings.distance);
                let is_nearer = crossings.is_hit & rank.simd_lt(limit);
                if !is_nearer.any_true() {
                    return limit;
                }
                let nearest = is_nearer.select(rank, splat(simd, limit)).reduce_min();
                let lane = bits(is_nearer & rank.simd_eq(nearest)).trailing_zeros() as usize;
                first = Some(self.hit(leaf, lane, &crossings));
                nearest
            },
        );
        first
    }

    #[simd]
    fn is_blocked_with<S: Lanes>(&self, simd: S, ray: &Ray, passing: &mut dyn FnMut(Hit)) -> bool {
        let mut is_blocked = false;
        self.bvh.walk_ray(
            simd,
            ray,
            #[inline(always)]
            |leaf, limit| {
                let crossings = self.rows[leaf].cross(simd, ray);
                let lanes = bits(crossings.is_hit);
                if lanes & self.rows[leaf].solid != 0 {
                    is_blocked = true;
                    return -1.0;
                }
                for lane in set_bits(lanes) {
                    passing(self.hit(leaf, lane, &crossings));
                }
                limit
            },
        );
        is_blocked
    }

    #[inline(always)]
    fn hit<S: Lanes>(&self, leaf: usize, lane: usize, crossings: &Crossings<S>) -> Hit {
        let lane = lane % LANES;
        Hit {
            triangle: self.bvh.leaves[leaf][lane],
            distance: crossings.distance[lane],
            weights: Vec2::new(crossings.weights[0][lane], crossings.weights[1][lane]),
            is_clockwise: bits(crossings.is_clockwise) & (1 << lane) != 0,
        }
    }
}

impl TriangleRow {
    /// Solves origin + t × direction = corner + u × edge₀ + v × edge₁ by Cramer's rule. A triangle
    /// that is seen edge on gives infinities or NaN, which fail the comparisons.
    #[inline(always)]
    fn cross<S: Lanes>(&self, simd: S, ray: &Ray) -> Crossings<S> {
        let direction = Vec3s::splat(simd, ray.direction.into());
        let to_second = Vec3s::load(simd, &self.edges[0]);
        let to_third = Vec3s::load(simd, &self.edges[1]);
        let to_origin =
            Vec3s::splat(simd, ray.origin.into()) - Vec3s::load(simd, &self.first_corner);

        let across_third = direction.cross(to_third);
        let across_second = to_origin.cross(to_second);
        let determinant = to_second.dot(across_third);
        let scale = determinant.recip();
        let u = to_origin.dot(across_third) * scale;
        let v = direction.dot(across_second) * scale;
        let distance = to_third.dot(across_second) * scale;

        let is_inside = u.simd_ge(-OVERLAP) & v.simd_ge(-OVERLAP) & (u + v).simd_le(1.0 + OVERLAP);
        Crossings {
            distance,
            weights: [u, v],
            is_clockwise: determinant.simd_lt(0.0),
            is_hit: is_inside & distance.simd_gt(ray.start) & distance.simd_lt(ray.end),
        }
    }
}
