//! Where bounding boxes fall on the screen, sixteen at a time.

use super::device_view::DeviceView;
use super::node::{Node, ScreenNode};
use crate::raster::rect::Rect;
use crate::simd::prelude::*;
use crate::simd::{Boxes, LoadedBoxes};
use glam::{IVec2, Mat4, Vec3, Vec4};

/// For each of sixteen boxes, a rectangle and a depth that nothing inside it can pass.
#[derive(Default)]
pub(crate) struct ScreenBounds {
    min: [Row<i32>; 2],
    max: [Row<i32>; 2],
    nearest: Row,
    /// The boxes that touch the area asked about.
    pub touching: u16,
}

impl ScreenBounds {
    /// Of boxes in world space.
    #[inline(always)]
    pub fn of_world_boxes<S: Lanes>(simd: S, boxes: &Boxes, view: &DeviceView, area: Rect) -> Self {
        Self::new(
            simd,
            boxes,
            view.origin,
            &view.device_from_local,
            view,
            area,
        )
    }

    /// Projects boxes, measured from `origin`, and cuts their rectangles to `area`. One that
    /// reaches the eye covers all of it.
    #[inline(always)]
    pub fn new<S: Lanes>(
        simd: S,
        boxes: &Boxes,
        origin: Vec3,
        device_from_box: &Mat4,
        view: &DeviceView,
        area: Rect,
    ) -> Self {
        let projection = BoxProjection::new(simd, boxes, origin, device_from_box.row(3));
        let mut bounds = Self::default();
        let mut touching = projection.half_size.x.simd_ge(0.0);
        for axis in 0..2 {
            let Interval { middle, reach } = projection.interval(device_from_box.row(axis));
            let middle = middle + view.size[axis] as f32 / 2.0;
            let reach = reach + view.padding;
            // Each end is bounded so that NaN gives the whole area.
            let low = area.min[axis] as f32;
            let high = area.max[axis] as f32;
            let min = to_int(clamp(middle - reach, low, high));
            let max = to_int(at_least(at_most(middle + reach + 1.0, high), low));
            touching &= min.simd_lt(max);
            bounds.min[axis].store(min);
            bounds.max[axis].store(max);
        }
        // A vertex's own depth comes from a few float operations, each good to 6e-8 of its operands.
        // The first margin is a hundred times that. The second serves near 0, where operands cancel.
        let Interval {
            middle: depth,
            reach,
        } = projection.interval(device_from_box.row(2));
        bounds
            .nearest
            .store(at_most(depth + reach + depth.abs() * 1e-5 + 2e-7, f32::MAX));
        bounds.touching = bits(touching);
        bounds
    }

    #[inline(always)]
    pub fn rect(&self, lane: usize) -> Rect {
        Rect {
            min: IVec2::new(self.min[0].0[lane], self.min[1].0[lane]),
            max: IVec2::new(self.max[0].0[lane], self.max[1].0[lane]),
        }
    }

    /// Gives `node` the bounds of one of the boxes.
    #[inline(always)]
    pub fn bound(&self, lane: usize, node: Node) -> ScreenNode {
        ScreenNode {
            node,
            rect: self.rect(lane),
            nearest: self.nearest.0[lane],
        }
    }
}

/// The numbers within `reach` of `middle`.
struct Interval<S: Lanes> {
    middle: Floats<S>,
    reach: Floats<S>,
}

/// Bounds a box's projection from its centre and size, which is cheaper than projecting 8 corners.
struct BoxProjection<S: Lanes> {
    center: Vec3s<S>,
    half_size: Vec3s<S>,
    /// The row of the matrix that gives W.
    w_row: Vec4,
    over_center_w: Floats<S>,
    over_least_w: Floats<S>,
    /// Whether the whole box is in front of the eye, by more than rounding in its W could fake.
    is_in_front: Mask<S>,
}

impl<S: Lanes> BoxProjection<S> {
    #[inline(always)]
    fn new(simd: S, boxes: &Boxes, origin: Vec3, w_row: Vec4) -> Self {
        let LoadedBoxes { center, half_size } = boxes.load(simd, origin);
        let center_w = center.dot_affine(w_row);
        let least_w = center_w - half_size.along(w_row.truncate().abs());
        Self {
            center,
            half_size,
            w_row,
            over_center_w: center_w.recip(),
            over_least_w: least_w.recip(),
            is_in_front: least_w.simd_gt(center_w * 1e-3),
        }
    }

    /// Along the device axis that `row` gives: the centre's projection c, and how far from it any
    /// point's can be.
    ///
    /// A point d away from the centre projects to c + (row − c · w_row) · d / W. The box's half
    /// size bounds the numerator, and its least W the denominator.
    #[inline(always)]
    fn interval(&self, row: Vec4) -> Interval<S> {
        let simd = self.center.x.simd;
        let middle = self.center.dot_affine(row) * self.over_center_w;
        let slope =
            Vec3s::splat(simd, row.truncate()) - Vec3s::splat(simd, self.w_row.truncate()) * middle;
        let reach = slope.abs().dot(self.half_size) * self.over_least_w;
        Interval {
            middle,
            reach: self.is_in_front.select(reach, splat(simd, f32::INFINITY)),
        }
    }
}
