//! Axis-aligned boxes, sixteen at a time.

use super::aabb::Aabb;
use super::row::{ALL_LANES, LANES, Row, Row3, bits, splat};
use super::vec3s::Vec3s;
use fearless_simd::prelude::*;
use glam::{Vec3, Vec4};

/// The half size of an empty box: so negative that it is outside every plane.
const EMPTY_HALF_SIZE: f32 = -1e30;

/// Six planes. A point p is inside one when the dot product of (p, 1) with it is not negative.
pub(crate) type Frustum = [Vec4; 6];

/// Sixteen boxes, each as its centre and half of its size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boxes {
    center: Row3,
    half_size: Row3,
}

/// The same, in registers.
pub(crate) struct LoadedBoxes<S: Simd> {
    pub center: Vec3s<S>,
    pub half_size: Vec3s<S>,
}

/// How sixteen boxes lie against a frustum, as sets of lanes.
pub(crate) struct FrustumTest {
    /// Those that are not wholly outside any plane.
    pub touching: u16,
    /// Those that are wholly inside every plane.
    pub inside: u16,
}

impl Default for Boxes {
    fn default() -> Self {
        Self {
            center: Row3::default(),
            half_size: [Row([EMPTY_HALF_SIZE; LANES]); 3],
        }
    }
}

impl Boxes {
    #[inline]
    pub fn set(&mut self, lane: usize, bounds: Aabb) {
        if bounds.is_empty() {
            Row::set_vec3(&mut self.center, lane, Vec3::ZERO);
            Row::set_vec3(&mut self.half_size, lane, Vec3::splat(EMPTY_HALF_SIZE));
        } else {
            Row::set_vec3(&mut self.center, lane, bounds.center());
            Row::set_vec3(&mut self.half_size, lane, bounds.half_size());
        }
    }

    pub fn get(&self, lane: usize) -> Aabb {
        let center = Row::get_vec3(&self.center, lane);
        let half_size = Row::get_vec3(&self.half_size, lane);
        Aabb {
            min: center - half_size,
            max: center + half_size,
        }
    }

    /// The boxes that touch `region`.
    #[inline]
    pub fn touching(&self, region: Aabb) -> u16 {
        let mut touching = ALL_LANES;
        for axis in 0..3 {
            let low = Vec4::splat(region.min[axis]);
            let high = Vec4::splat(region.max[axis]);
            let mut overlapping = 0;
            for (quarter, (min, max)) in self.extents(axis).enumerate() {
                overlapping |= (min.cmple(high) & max.cmpge(low)).bitmask() << (4 * quarter);
            }
            touching &= overlapping as u16;
        }
        touching
    }

    /// The boxes that `origin + direction × t` passes through, for some t from 0 to `end`: the slab test.
    pub fn crossed_by(&self, origin: Vec3, direction: Vec3, end: f32) -> u16 {
        let mut enter = [Vec4::ZERO; LANES / 4];
        let mut leave = [Vec4::splat(end); LANES / 4];
        for axis in 0..3 {
            // This keeps a ray that runs along a slab from giving 0 × ∞.
            let per_unit = direction[axis]
                .abs()
                .max(1e-20)
                .copysign(direction[axis])
                .recip();
            for (quarter, (min, max)) in self.extents(axis).enumerate() {
                // A flat box must not be missed by rounding.
                let slack = (min.abs().max(max.abs()) + origin[axis].abs()) * 1e-6;
                let [near, far] = if per_unit < 0.0 {
                    [max + slack, min - slack]
                } else {
                    [min - slack, max + slack]
                };
                enter[quarter] = enter[quarter].max((near - origin[axis]) * per_unit);
                leave[quarter] = leave[quarter].min((far - origin[axis]) * per_unit);
            }
        }
        let crossed = |quarter: usize| {
            (enter[quarter].cmple(leave[quarter]).bitmask() as u16) << (4 * quarter)
        };
        (0..LANES / 4).map(crossed).sum()
    }

    /// The box around all of these.
    pub fn union(all: &[Self]) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for axis in 0..3 {
            let mut low = Vec4::INFINITY;
            let mut high = Vec4::NEG_INFINITY;
            for boxes in all {
                for (min, max) in boxes.extents(axis) {
                    low = low.min(min);
                    high = high.max(max);
                }
            }
            bounds.min[axis] = low.min_element();
            bounds.max[axis] = high.max_element();
        }
        if bounds.is_empty() {
            Aabb::EMPTY
        } else {
            bounds
        }
    }

    /// The boxes' two ends along an axis. They come four at a time, in glam's own vectors, for
    /// callers that have chosen no instruction set.
    #[inline(always)]
    fn extents(&self, axis: usize) -> impl Iterator<Item = (Vec4, Vec4)> {
        let centers: &[Vec4; 4] = bytemuck::cast_ref(&self.center[axis]);
        let half_sizes: &[Vec4; 4] = bytemuck::cast_ref(&self.half_size[axis]);
        (0..4).map(|i| (centers[i] - half_sizes[i], centers[i] + half_sizes[i]))
    }

    /// The boxes, measured from `origin`.
    ///
    /// Each box grows by a millionth of its coordinates. That is eight times a float's precision,
    /// so no rounding in a later test can lose what the box holds.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, origin: Vec3) -> LoadedBoxes<S> {
        let center = Vec3s::load(simd, &self.center);
        let half_size = Vec3s::load(simd, &self.half_size);
        let from_origin = center - origin;
        let growth = (center.abs() + from_origin.abs() + half_size).along(Vec3::splat(1e-6));
        // An empty box must stay empty, however far away the origin is.
        let growth = half_size.x.simd_ge(0.0).select(growth, splat(simd, 0.0));
        LoadedBoxes {
            center: from_origin,
            half_size: half_size + growth,
        }
    }

    /// Tests the boxes against a frustum whose planes are measured from `origin`.
    ///
    /// Along a plane's normal n, a box reaches |n| · half_size either way from its centre
    /// (Akenine-Möller and others, "Real-Time Rendering", the plane and box test).
    #[inline(always)]
    pub fn against<S: Simd>(&self, simd: S, origin: Vec3, frustum: &Frustum) -> FrustumTest {
        let LoadedBoxes { center, half_size } = self.load(simd, origin);
        let exists = half_size.x.simd_ge(0.0);
        let mut touching = exists;
        let mut inside = exists;
        for &plane in frustum {
            let distance = center.dot_affine(plane);
            let reach = half_size.along(plane.truncate().abs());
            touching &= distance.simd_ge(-reach);
            inside &= distance.simd_ge(reach);
        }
        FrustumTest {
            touching: bits(touching),
            inside: bits(inside),
        }
    }
}
