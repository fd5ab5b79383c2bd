//! Values that are linear across the screen, as planes: value = c + x·dx + y·dy.

use crate::raster::geometry::{SUBPIXELS, ScreenTriangle};
use crate::raster::simd::prelude::*;
use glam::{DVec3, IVec2, Vec4};

/// A triangle's screen weights for its second and third corner, as planes (dx, dy, c) over a tile's pixels.
#[derive(Clone, Copy)]
pub(super) struct ScreenWeights([DVec3; 2]);

impl ScreenWeights {
    /// Each weight is the ratio of two signed areas. The areas are exact integers.
    #[inline(always)]
    pub fn new(triangle: &ScreenTriangle, tile: IVec2) -> Self {
        let [a, b, c] = &triangle.corners;
        let (ab, ac) = ((b.at - a.at).as_dvec2(), (c.at - a.at).as_dvec2());
        let first_pixel = (tile * SUBPIXELS + SUBPIXELS / 2 - a.at).as_dvec2();
        let (over_area, step) = (1.0 / ab.perp_dot(ac), f64::from(SUBPIXELS));
        Self([
            DVec3::new(ac.y * step, -ac.x * step, first_pixel.perp_dot(ac)) * over_area,
            DVec3::new(-ab.y * step, ab.x * step, ab.perp_dot(first_pixel)) * over_area,
        ])
    }

    /// The planes of four values at once, given at the three corners.
    #[inline(always)]
    pub fn planes(&self, [a, b, c]: [Vec4; 3]) -> [Vec4; 3] {
        let (second, third) = (self.0[0].as_vec3(), self.0[1].as_vec3());
        let (ab, ac) = (b - a, c - a);
        [ab * second.x + ac * third.x, ab * second.y + ac * third.y, ab * second.z + ac * third.z + a]
    }
}

/// A triangle's depth over a tile.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DepthPlane {
    dx: f32,
    dy: f32,
    c: f32,
    /// The depth of the nearest corner. Rounding must not pass it, or hiding by bounds would not be exact.
    nearest: f32,
}

impl DepthPlane {
    #[inline(always)]
    pub(super) fn new(triangle: &ScreenTriangle, weights: &ScreenWeights) -> Self {
        let [a, b, c] = &triangle.corners;
        let (base, second, third) = (f64::from(a.depth), f64::from(b.depth), f64::from(c.depth));
        let plane = weights.0[0] * (second - base) + weights.0[1] * (third - base);
        Self {
            dx: plane.x as f32,
            dy: plane.y as f32,
            c: (plane.z + base) as f32,
            nearest: triangle.nearest(),
        }
    }

    /// The same plane, read at `offset` sub-pixels from each pixel's centre.
    #[inline(always)]
    pub fn shifted(self, offset: IVec2) -> Self {
        Self {
            c: self.c + (self.dx * offset.x as f32 + self.dy * offset.y as f32) / SUBPIXELS as f32,
            ..self
        }
    }

    #[inline(always)]
    pub fn at<S: Lanes>(&self, [x, y]: [F<S>; 2]) -> F<S> {
        at_most(x * self.dx + y * self.dy + self.c, self.nearest)
    }
}
