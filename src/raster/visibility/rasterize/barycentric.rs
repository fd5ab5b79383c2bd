//! The barycentric rasteriser: at every pixel of the bounding box, ask whether it is inside.
//!
//! Coordinates are whole sub-pixels, about 2²³ at most, so every area is exact in 64 bits.

use crate::raster::geometry::ScreenTriangle;
use crate::raster::rect::Rect;
use crate::raster::tiling::SUBPIXELS;
use glam::{I64Vec2, IVec2};

/// An edge of a triangle whose corners run clockwise on the screen, where y is down.
struct Edge {
    from: I64Vec2,
    to: I64Vec2,
}

impl Edge {
    /// Twice the signed area of the triangle that the edge makes with a point: positive when the
    /// point is on its inner side.
    fn doubled_area_to(&self, point: I64Vec2) -> i64 {
        (self.to - self.from).perp_dot(point - self.from)
    }

    /// A sample exactly on a shared edge must go to one triangle only. By the top-left rule, it
    /// goes to the one whose top or left edge that is.
    fn admits(&self, point: I64Vec2) -> bool {
        let is_top = self.to.y == self.from.y && self.to.x > self.from.x;
        let is_left = self.to.y < self.from.y;
        let area = self.doubled_area_to(point);
        area > 0 || (area == 0 && (is_top || is_left))
    }
}

/// Calls `plot` with each covered pixel of `pixels` and its depth.
/// `first_sample` is the sample of pixel (0, 0), in sub-pixels.
pub(super) fn rasterize(
    triangle: &ScreenTriangle,
    first_sample: IVec2,
    pixels: Rect,
    plot: &mut dyn FnMut(IVec2, f32),
) {
    let mut corners = triangle.corners;
    if triangle.doubled_area() < 0 {
        corners.swap(1, 2);
    }
    let [a, b, c] = corners.map(|corner| corner.at.as_i64vec2());
    // Edge k lies opposite corner k.
    let edges = [
        Edge { from: b, to: c },
        Edge { from: c, to: a },
        Edge { from: a, to: b },
    ];
    let whole_area = edges[0].doubled_area_to(a) as f64;

    for y in pixels.min.y..pixels.max.y {
        for x in pixels.min.x..pixels.max.x {
            let sample = (first_sample + IVec2::new(x, y) * SUBPIXELS).as_i64vec2();
            if !edges.iter().all(|edge| edge.admits(sample)) {
                continue;
            }
            // A corner's weight is the share of the area between the sample and the opposite edge.
            // Projected depth is linear on the screen, so these weights interpolate it truly.
            let mut depth = 0.0;
            for k in 0..3 {
                let weight = edges[k].doubled_area_to(sample) as f64 / whole_area;
                depth += weight * f64::from(corners[k].depth);
            }
            plot(IVec2::new(x, y), depth as f32);
        }
    }
}
