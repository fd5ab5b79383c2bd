//! Bounding boxes and normal cones, sixteen at a time.

use super::{Projector, Rect};
use crate::raster::simd::prelude::*;
use crate::view::Aabb;
use glam::{IVec2, Mat4, Vec3, Vec4};

/// The half size of an empty box: so negative that it is outside every plane.
const NOTHING: f32 = -1e30;

/// Sixteen axis-aligned boxes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boxes {
    center: [Row; 3],
    half: [Row; 3],
}

impl Default for Boxes {
    fn default() -> Self {
        Self {
            center: Default::default(),
            half: [Row([NOTHING; LANES]); 3],
        }
    }
}

/// Where sixteen boxes fall on the screen.
#[derive(Default)]
pub(crate) struct Footprints {
    min: [Row<i32>; 2],
    max: [Row<i32>; 2],
    /// No point of the box has a larger, that is a nearer, depth.
    pub nearest: Row,
    /// The boxes that touch the area asked about.
    pub touching: u16,
}

impl Footprints {
    #[inline(always)]
    pub fn rect(&self, lane: usize) -> Rect {
        Rect {
            min: IVec2::new(self.min[0].0[lane], self.min[1].0[lane]),
            max: IVec2::new(self.max[0].0[lane], self.max[1].0[lane]),
        }
    }
}

impl Boxes {
    #[inline]
    pub fn set(&mut self, lane: usize, bounds: Aabb) {
        let (center, half) = if bounds.is_empty() {
            (Vec3::ZERO, Vec3::splat(NOTHING))
        } else {
            (bounds.center(), bounds.half_size())
        };
        for axis in 0..3 {
            (self.center[axis].0[lane], self.half[axis].0[lane]) = (center[axis], half[axis]);
        }
    }

    pub fn get(&self, lane: usize) -> Aabb {
        let [center, half] = [&self.center, &self.half]
            .map(|rows| Vec3::from(rows.each_ref().map(|row| row.0[lane])));
        Aabb {
            min: center - half,
            max: center + half,
        }
    }

    /// One bit for each box that touches `region`.
    #[inline]
    pub fn touching(&self, region: Aabb) -> u16 {
        (0..3).fold(u16::MAX, |touching, axis| {
            let [centers, halves]: [[Vec4; 4]; 2] =
                bytemuck::cast([self.center[axis], self.half[axis]]);
            let (low, high) = (Vec4::splat(region.min[axis]), Vec4::splat(region.max[axis]));
            let quarter = |i: usize| {
                ((centers[i] - halves[i]).cmple(high) & (centers[i] + halves[i]).cmpge(low))
                    .bitmask()
                    << (4 * i)
            };
            touching & (0..4).map(quarter).sum::<u32>() as u16
        })
    }

    /// The box around all of these.
    pub fn union(all: &[Self]) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for axis in 0..3 {
            let (mut low, mut high) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
            for boxes in all {
                let [centers, halves]: [[Vec4; 4]; 2] =
                    bytemuck::cast([boxes.center[axis], boxes.half[axis]]);
                for (center, half) in centers.into_iter().zip(halves) {
                    (low, high) = (low.min(center - half), high.max(center + half));
                }
            }
            (bounds.min[axis], bounds.max[axis]) = (low.min_element(), high.max_element());
        }
        if bounds.is_empty() {
            Aabb::EMPTY
        } else {
            bounds
        }
    }

    /// Centres counted from `origin`, and half sizes grown by more than any rounding on the way.
    #[inline(always)]
    fn load<S: Lanes>(&self, simd: S, origin: Vec3) -> (V3<S>, V3<S>) {
        let (center, half) = (V3::load(simd, &self.center), V3::load(simd, &self.half));
        let local = center - origin;
        let growth = (center.abs() + local.abs() + half).along(Vec3::splat(1e-6));
        // An empty box must stay empty, however far away the origin is.
        (
            local,
            half + half.x.simd_ge(0.0).select(growth, splat(simd, 0.0)),
        )
    }

    /// The boxes that touch the inside of all the planes, and those that lie wholly inside.
    #[inline(always)]
    pub fn against<S: Lanes>(&self, simd: S, origin: Vec3, planes: &[Vec4; 6]) -> (u16, u16) {
        let (center, half) = self.load(simd, origin);
        let (mut touching, mut inside) = (half.x.simd_ge(0.0), half.x.simd_ge(0.0));
        for plane in planes {
            let (distance, reach) = (
                center.along(plane.truncate()) + plane.w,
                half.along(plane.truncate().abs()),
            );
            touching &= distance.simd_ge(-reach);
            inside &= distance.simd_ge(reach);
        }
        (bits(touching), bits(inside))
    }

    /// Projects the boxes and cuts their rectangles to `area`. One that reaches the eye covers all of it.
    #[inline(always)]
    pub fn project<S: Lanes>(
        &self,
        simd: S,
        origin: Vec3,
        device_from_box: &Mat4,
        projector: &Projector,
        area: Rect,
    ) -> Footprints {
        let (center, half) = self.load(simd, origin);
        let w_row = device_from_box.row(3);
        let w = center.along(w_row.truncate()) + w_row.w;
        let least_w = w - half.along(w_row.truncate().abs());
        let in_front = least_w.simd_gt(w * 1e-3);
        let (over_w, over_least_w) = (w.recip(), least_w.recip());

        let mut found = Footprints::default();
        let mut touching = half.x.simd_ge(0.0);
        for axis in 0..3 {
            // With c the centre's projection, a point d away projects to c + (row − c·w_row)·d / its own w.
            let row = device_from_box.row(axis);
            let middle = (center.along(row.truncate()) + row.w) * over_w;
            let slope =
                V3::splat(simd, row.truncate()) - V3::splat(simd, w_row.truncate()) * middle;
            let reach = in_front.select(
                slope.abs().dot(half) * over_least_w,
                splat(simd, f32::INFINITY),
            );
            if axis == 2 {
                found.nearest.store(at_most(
                    middle + reach + middle.abs() * 1e-5 + 2e-7,
                    f32::MAX,
                ));
                break;
            }
            let (middle, reach) = (
                middle + projector.size[axis] as f32 / 2.0,
                reach + projector.padding,
            );
            let (low, high) = (area.min[axis] as f32, area.max[axis] as f32);
            let min: I<S> = at_most(at_least(middle - reach, low), high).to_int();
            let max: I<S> = at_least(at_most(middle + reach + 1.0, high), low).to_int();
            touching &= min.simd_lt(max);
            found.min[axis].store(min);
            found.max[axis].store(max);
        }
        found.touching = bits(touching);
        found
    }
}

/// For sixteen clusters, the cone of viewpoints from which every triangle faces away (see meshoptimizer).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cones {
    apex: [Row; 3],
    axis: [Row; 3],
    cutoff: Row,
}

impl Cones {
    pub fn set(&mut self, lane: usize, apex: Vec3, axis: Vec3, cutoff: f32) {
        for k in 0..3 {
            (self.apex[k].0[lane], self.axis[k].0[lane]) = (apex[k], axis[k]);
        }
        // The margin spares triangles that are nearly edge-on, which snapping can turn towards the eye.
        self.cutoff.0[lane] = cutoff + 0.02;
    }

    /// The clusters that face away from `eye`: a point, or with w = 0 the direction towards the viewer.
    #[inline(always)]
    pub fn facing_away<S: Lanes>(&self, simd: S, eye: Vec4) -> u16 {
        let sight = V3::load(simd, &self.apex) * splat(simd, eye.w) - eye.truncate();
        bits(
            sight
                .dot(V3::load(simd, &self.axis))
                .simd_gt(self.cutoff.load(simd) * sight.dot(sight).sqrt()),
        )
    }
}
