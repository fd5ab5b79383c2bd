//! The barycentric rasteriser: at every pixel of the bounding box, ask whether it is inside.

use crate::raster::geometry::{Rect, SUBPIXELS, ScreenTriangle};
use glam::{I64Vec2, IVec2};

/// Twice the signed area of a triangle: positive when a, b, c run clockwise on the screen, where y is down.
fn doubled_area(a: I64Vec2, b: I64Vec2, c: I64Vec2) -> i64 {
    (b - a).perp_dot(c - a)
}

/// In a clockwise triangle, a top edge runs exactly to the right, and a left edge runs upwards.
fn is_top_or_left(from: I64Vec2, to: I64Vec2) -> bool {
    (to.y == from.y && to.x > from.x) || to.y < from.y
}

/// Calls `plot` with each covered pixel of `pixels` and its depth.
/// `first_sample` is the sample of pixel (0, 0), in sub-pixels.
pub(super) fn cover(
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
    let whole = doubled_area(a, b, c) as f64;
    // Each corner's weight is the share of the area that lies between the sample and the opposite edge.
    let opposite_edges = [(b, c), (c, a), (a, b)];

    for y in pixels.min.y..pixels.max.y {
        for x in pixels.min.x..pixels.max.x {
            let sample = (first_sample + IVec2::new(x, y) * SUBPIXELS).as_i64vec2();
            let areas = opposite_edges.map(|(from, to)| doubled_area(from, to, sample));

            // A sample exactly on a shared edge must go to one triangle only: the top-left rule chooses.
            let is_inside = |(area, (from, to)): (i64, (I64Vec2, I64Vec2))| {
                area > 0 || (area == 0 && is_top_or_left(from, to))
            };
            if areas.into_iter().zip(opposite_edges).all(is_inside) {
                // Projected depth is linear on the screen, so the screen weights interpolate it truly.
                let depth: f64 = (0..3)
                    .map(|k| areas[k] as f64 / whole * f64::from(corners[k].depth))
                    .sum();
                plot(IVec2::new(x, y), depth as f32);
            }
        }
    }
}
