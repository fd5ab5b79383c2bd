//! The scanline rasteriser: walk down the rows with an edge table and an active edge table, and
//! fill between each pair of edges (Foley, van Dam, Feiner and Hughes, section 3.6).

use crate::raster::geometry::{ScreenTriangle, ScreenVertex};
use crate::raster::rect::Rect;
use crate::raster::tiling::SUBPIXELS;
use glam::IVec2;

const PIXEL: i64 = SUBPIXELS as i64;

/// An edge as it crosses the current row.
struct Edge {
    first_row: i32,
    /// The first row that it no longer crosses.
    end_row: i32,
    /// The crossing is at `x / denominator` pixels. A fraction of integers never drifts, and its
    /// products of two coordinates fit 64 bits.
    x: i64,
    x_step: i64,
    denominator: i64,
    depth: f64,
    depth_step: f64,
}

fn divide_rounding_up(numerator: i64, denominator: i64) -> i64 {
    (numerator + denominator - 1).div_euclid(denominator)
}

impl Edge {
    /// The edge from `first_visible_row` down, or `None` if it crosses no row, as a horizontal edge
    /// never does.
    fn new(
        a: ScreenVertex,
        b: ScreenVertex,
        first_sample: IVec2,
        first_visible_row: i32,
    ) -> Option<Self> {
        let [top, bottom] = if a.at.y < b.at.y { [a, b] } else { [b, a] };
        let start = (top.at - first_sample).as_i64vec2();
        let end = (bottom.at - first_sample).as_i64vec2();
        // Rounding both ends up keeps a row through the top and drops one through the bottom: the
        // "top" of the top-left rule.
        let first_row = divide_rounding_up(start.y, PIXEL).max(first_visible_row.into());
        let end_row = divide_rounding_up(end.y, PIXEL);
        if first_row >= end_row {
            return None;
        }
        let size = end - start;
        let descent = first_row * PIXEL - start.y;
        let depth_slope = (f64::from(bottom.depth) - f64::from(top.depth)) / size.y as f64;
        Some(Self {
            first_row: first_row as i32,
            end_row: end_row as i32,
            x: start.x * size.y + size.x * descent,
            x_step: size.x * PIXEL,
            denominator: size.y * PIXEL,
            depth: f64::from(top.depth) + depth_slope * descent as f64,
            depth_step: depth_slope * PIXEL as f64,
        })
    }

    fn crossing(&self) -> f64 {
        self.x as f64 / self.denominator as f64
    }

    /// The first pixel on or after the crossing. A span includes its start and not its end: the
    /// "left" of the top-left rule.
    fn next_pixel(&self) -> i32 {
        divide_rounding_up(self.x, self.denominator) as i32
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
    // 1. The edge table holds the edges that are yet to start.
    let [a, b, c] = triangle.corners;
    let mut edge_table: Vec<Edge> = Vec::new();
    for [from, to] in [[a, b], [b, c], [c, a]] {
        if let Some(edge) = Edge::new(from, to, first_sample, pixels.min.y) {
            edge_table.push(edge);
        }
    }

    let mut active: Vec<Edge> = Vec::new();
    for y in pixels.min.y..pixels.max.y {
        // 2. The active edge table holds those that cross this row, from left to right.
        active.extend(edge_table.extract_if(.., |edge| edge.first_row == y));
        active.retain(|edge| edge.end_row > y);
        active.sort_by_key(Edge::next_pixel);

        // 3. Fill between each pair. Depth advances by a constant for each pixel.
        for [left, right] in active.as_chunks::<2>().0 {
            let span = left.next_pixel().max(pixels.min.x)..right.next_pixel().min(pixels.max.x);
            let depth_step = (right.depth - left.depth) / (right.crossing() - left.crossing());
            let mut depth = left.depth + depth_step * (f64::from(span.start) - left.crossing());
            for x in span {
                plot(IVec2::new(x, y), depth as f32);
                depth += depth_step;
            }
        }

        // 4. Both x and depth advance by a constant for each row.
        for edge in &mut active {
            edge.x += edge.x_step;
            edge.depth += edge.depth_step;
        }
    }
}
