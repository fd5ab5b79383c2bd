//! Edge functions (Pineda, "A parallel algorithm for polygon rasterization", 1988), set up for
//! sixteen triangles at once.
//!
//! The area that `barycentric` works out for an edge and a sample is linear in the sample's
//! position. So it is found once, at the tile's middle, and from there it only takes adding.
//!
//! That area needs 48 bits, but only its sign matters, and two steps bring it into 32:
//!
//! 1. From pixel to pixel it changes by multiples of 256, so it is divided by 256, rounding down.
//!    That keeps every sign.
//! 2. The step for one pixel is then the edge's extent in sub-pixels, about 2²³ at most. No pixel
//!    of the tile is over 96 steps from its middle, so within the tile the value changes by less
//!    than 2³⁰. A larger value has one sign throughout, and is cut to about ±2³⁰.
//!
//! The large path also tries blocks up to 12 pixels beyond the tile. That is 120 steps, so even
//! there no sum reaches 2³¹.

use super::planes::WeightPlanes;
use crate::raster::geometry::{Packet, WideCross};
use crate::raster::tiling::{SUBPIXEL_BITS, SUBPIXELS, TILE_MIDDLE};
use crate::simd::prelude::*;
use glam::IVec2;

/// One unit of a [`WideCross`]'s high part, once it is divided by 256, is 1 shifted by this.
const HIGH_SHIFT: u32 = 32 - SUBPIXEL_BITS;

/// So many of those units make 2³⁰.
const MAX_HIGH: f32 = (1 << (30 - HIGH_SHIFT)) as f32;

/// One edge of each of sixteen triangles. The centre of the pixel x right of the tile's middle and
/// y down is inside it when `middle + x × right + y × down ≥ 0`.
#[derive(Default)]
pub(crate) struct EdgeFunction {
    pub right: Row<i32>,
    pub down: Row<i32>,
    pub middle: Row<i32>,
}

#[derive(Default)]
pub(crate) struct Edges {
    /// Edge k lies opposite corner k.
    pub functions: [EdgeFunction; 3],
    /// The triangles whose corners run clockwise on the screen.
    pub clockwise: u16,
}

/// What rasterising and interpolating need of a packet, in one tile.
#[derive(Default)]
pub(crate) struct TriangleSetup {
    pub edges: Edges,
    pub weights: WeightPlanes,
}

impl TriangleSetup {
    /// `tile` is the tile's first pixel.
    #[inline(always)]
    pub fn set_up<S: Lanes>(&mut self, simd: S, packet: &Packet, tile: IVec2) {
        let (x, y) = packet.corners(simd);
        let area = WideCross::of_triangles(x, y).value();
        let is_clockwise = area.simd_gt(0.0);
        self.edges.clockwise = bits(is_clockwise);
        // The bound is for spare lanes, which hold anything.
        let over_area = at_least(area.abs(), 1.0).recip();

        for k in 0..3 {
            // (right, down) is the edge turned by a right angle, to point into the triangle.
            let dx = x[(k + 2) % 3] - x[(k + 1) % 3];
            let dy = y[(k + 2) % 3] - y[(k + 1) % 3];
            let right = is_clockwise.select(-dy, dy);
            let down = is_clockwise.select(dx, -dx);
            let edge = &mut self.edges.functions[k];
            edge.right.store(right);
            edge.down.store(down);
            let area_to_middle = edge.area_to(simd, packet, k, middle_center(tile));
            edge.middle.store(edge.value_of(simd, area_to_middle));

            // The same area, over the triangle's, is the opposite corner's weight.
            let weight = &mut self.weights[k];
            weight
                .right
                .store(to_float(right) * over_area * SUBPIXELS as f32);
            weight
                .down
                .store(to_float(down) * over_area * SUBPIXELS as f32);
            weight.middle.store(area_to_middle.value() * over_area);
        }
    }
}

impl Edges {
    /// How each edge's value changes from a pixel's centre to the sample `offset` sub-pixels away.
    #[inline(always)]
    pub(super) fn change_to_sample<S: Lanes>(
        &self,
        simd: S,
        packet: &Packet,
        tile: IVec2,
        offset: IVec2,
    ) -> [Row<i32>; 3] {
        let mut changes = [Row::<i32>::default(); 3];
        for k in 0..3 {
            let edge = &self.functions[k];
            let area = edge.area_to(simd, packet, k, middle_center(tile) + offset);
            changes[k].store(edge.value_of(simd, area) - edge.middle.load(simd));
        }
        changes
    }
}

impl EdgeFunction {
    /// Twice the area that this edge, which is edge `k`, makes with a point: positive inside.
    #[inline(always)]
    fn area_to<S: Lanes>(&self, simd: S, packet: &Packet, k: usize, point: IVec2) -> WideCross<S> {
        let start = (k + 1) % 3;
        let along_edge = [self.down.load(simd), -self.right.load(simd)];
        let to_point = [
            point.x - packet.x[start].load(simd),
            point.y - packet.y[start].load(simd),
        ];
        WideCross::new(along_edge, to_point)
    }

    /// Brings an area into 32 bits, and builds the top-left rule into it.
    #[inline(always)]
    fn value_of<S: Lanes>(&self, simd: S, area: WideCross<S>) -> Ints<S> {
        let high = to_int(clamp(area.high, -MAX_HIGH, MAX_HIGH));
        let value = (high << HIGH_SHIFT) + (area.low >> SUBPIXEL_BITS);

        // On any but a top or left edge, an area of exactly 0 is outside. Taking 1 off the area
        // says that, and changes the quotient only where the division left no remainder.
        let right = self.right.load(simd);
        let is_left = right.simd_gt(0);
        let is_top = right.simd_eq(0) & self.down.load(simd).simd_gt(0);
        let has_no_remainder = (area.low & (SUBPIXELS - 1)).simd_eq(0);
        (!(is_left | is_top) & has_no_remainder).select(value - 1, value)
    }
}

/// The centre of a tile's middle pixel, in sub-pixels.
#[inline(always)]
fn middle_center(tile: IVec2) -> IVec2 {
    (tile + TILE_MIDDLE) * SUBPIXELS + SUBPIXELS / 2
}
