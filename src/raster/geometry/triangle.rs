//! Triangles on the screen, snapped to the sub-pixel grid.

use super::clip::GUARD_BAND;
use super::setup::Vertices;
use super::{Rect, roomy};
use glam::{DVec4, IVec2, Vec3};

/// Vertices are snapped to this many steps in a pixel.
pub(crate) const SUBPIXELS: i32 = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScreenVertex {
    /// In sub-pixels from the viewport's top left.
    pub at: IVec2,
    pub depth: f32,
    /// 1 / W: the reciprocal of the distance in a perspective, and otherwise 1.
    pub over_w: f32,
}

impl ScreenVertex {
    /// Divides and snaps with the very operations of the SIMD set-up, so that a clipped triangle and a
    /// whole one agree on the vertices that they share.
    pub fn project(device: DVec4, viewport: IVec2) -> Self {
        const LIMIT: f32 = GUARD_BAND * SUBPIXELS as f32;
        let device = device.as_vec4();
        let over_w = 1.0 / device.w;
        let snap = |x: f32| (x * over_w * SUBPIXELS as f32).round_ties_even().clamp(-LIMIT, LIMIT) as i32;
        Self {
            at: IVec2::new(snap(device.x), snap(device.y)) + viewport * (SUBPIXELS / 2),
            depth: device.z * over_w,
            over_w,
        }
    }
}

/// A whole triangle of a mesh, or a part cut from a triangle, line or point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ScreenTriangle {
    pub corners: [ScreenVertex; 3],
    pub instance: u32,
    /// An index into the geometry's primitives.
    pub primitive: u32,
    /// For a part, one more than its index in [`Triangles::weights`]; otherwise 0.
    pub part: u32,
    pub back_facing: bool,
}

impl ScreenTriangle {
    /// Twice the signed area in square sub-pixels: positive when the corners run clockwise on the screen.
    #[inline(always)]
    pub fn doubled_area(&self) -> i64 {
        let [a, b, c] = &self.corners;
        (b.at - a.at).as_i64vec2().perp_dot((c.at - a.at).as_i64vec2())
    }

    /// The pixels in which a point within `reach` of `offset` from the centre lies in the bounding box.
    #[inline(always)]
    pub fn pixels(&self, offset: IVec2, reach: i32) -> Rect {
        let [a, b, c] = &self.corners;
        let (low, high) = (a.at.min(b.at).min(c.at) - offset, a.at.max(b.at).max(c.at) - offset);
        Rect { min: (low + (SUBPIXELS / 2 - 1 - reach)) >> 8, max: (high + (SUBPIXELS / 2 + reach)) >> 8 }
    }

    #[inline(always)]
    pub fn nearest(&self) -> f32 {
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        larger(larger(self.corners[0].depth, self.corners[1].depth), self.corners[2].depth)
    }
}

pub(crate) struct Triangles {
    pub list: Vec<ScreenTriangle>,
    /// For each corner of a part, the weights of the vertices of the primitive that it was cut from.
    pub weights: Vec<[Vec3; 3]>,
    /// How many primitives crossed a clipping plane.
    pub clipped: u64,
    /// Working memory for the cluster being set up.
    pub(super) vertices: Vertices,
}

impl Triangles {
    pub fn with_room_for(count: usize) -> Self {
        Self { list: roomy(count), weights: roomy(count), clipped: 0, vertices: Vertices::default() }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.weights.clear();
        self.clipped = 0;
    }

    #[inline(always)]
    pub fn weights_of(&self, triangle: &ScreenTriangle) -> Option<&[Vec3; 3]> {
        self.weights.get((triangle.part as usize).checked_sub(1)?)
    }
}
