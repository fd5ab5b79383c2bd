//! Bounding boxes and normal cones, sixteen at a time.

use super::{Projector, Rect};
use crate::simd::Boxes;
use crate::simd::prelude::*;
use glam::{IVec2, Mat4, Vec3, Vec4};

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
                Vec3s::splat(simd, row.truncate()) - Vec3s::splat(simd, w_row.truncate()) * middle;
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
            let min: Ints<S> = at_most(at_least(middle - reach, low), high).to_int();
            let max: Ints<S> = at_least(at_most(middle + reach + 1.0, high), low).to_int();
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
        let sight = Vec3s::load(simd, &self.apex) * splat(simd, eye.w) - eye.truncate();
        bits(
            sight
                .dot(Vec3s::load(simd, &self.axis))
                .simd_gt(self.cutoff.load(simd) * sight.dot(sight).sqrt()),
        )
    }
}
