//! Integer edge functions (Pineda, 1988) for sixteen triangles at once.

use super::buffer::MIDDLE;
use super::plane::WeightPlanes;
use crate::raster::geometry::{Cross, Packet, SUBPIXELS};
use crate::simd::prelude::*;
use glam::IVec2;

/// Edge k lies opposite corner k. A sample x pixels right of the tile's middle and y down is inside it when
/// `value + x·step[0] + y·step[1] ≥ 0`: twice the area that it makes with the edge, over the sub-pixels in a
/// pixel, rounded down, which keeps the sign.
#[derive(Default)]
pub(super) struct Edges {
    pub step: [[Row<i32>; 2]; 3],
    pub value: [Row<i32>; 3],
    /// The triangles whose corners run clockwise on the screen.
    pub clockwise: u16,
}

impl Edges {
    /// Sets the edges up for the pixels' centres, and finds the planes of the corners' weights.
    #[inline(always)]
    pub fn set_up<S: Lanes>(
        &mut self,
        simd: S,
        packet: &Packet,
        tile: IVec2,
        weights: &mut WeightPlanes,
    ) {
        let (x, y) = (packet.coordinates(simd, 0), packet.coordinates(simd, 1));
        let area = Cross::new([x[1] - x[0], y[1] - y[0]], [x[2] - x[0], y[2] - y[0]]).value();
        let (clockwise, over_area) = (area.simd_gt(0.0), at_least(area.abs(), 1.0).recip());
        self.clockwise = bits(clockwise);
        for k in 0..3 {
            // The step points into the triangle: to the right from a left edge, and down from a top edge.
            let (dx, dy) = (
                x[(k + 2) % 3] - x[(k + 1) % 3],
                y[(k + 2) % 3] - y[(k + 1) % 3],
            );
            for (axis, step) in [clockwise.select(-dy, dy), clockwise.select(dx, -dx)]
                .into_iter()
                .enumerate()
            {
                self.step[k][axis].store(step);
                weights[k][axis].store(step.to_float::<Floats<S>>() * over_area * SUBPIXELS as f32);
            }
            let (value, area) = self.at_middle(simd, packet, k, tile, IVec2::ZERO);
            self.value[k].store(value);
            weights[k][2].store(area * over_area);
        }
    }

    /// How each edge's value changes from a pixel's centre to the sample `offset` sub-pixels from there.
    #[inline(always)]
    pub fn shifts<S: Lanes>(
        &self,
        simd: S,
        packet: &Packet,
        tile: IVec2,
        offset: IVec2,
    ) -> [Row<i32>; 3] {
        let mut shifts = [Row::<i32>::default(); 3];
        for k in 0..3 {
            shifts[k]
                .store(self.at_middle(simd, packet, k, tile, offset).0 - self.value[k].load(simd));
        }
        shifts
    }

    /// An edge's value at a sample of the tile's middle pixel, and the doubled area before it was divided.
    #[inline(always)]
    fn at_middle<S: Lanes>(
        &self,
        simd: S,
        packet: &Packet,
        k: usize,
        tile: IVec2,
        offset: IVec2,
    ) -> (Ints<S>, Floats<S>) {
        let sample = (tile + MIDDLE) * SUBPIXELS + SUBPIXELS / 2 + offset;
        let [right, down] = [self.step[k][0].load(simd), self.step[k][1].load(simd)];
        let from = [
            packet.at[0][(k + 1) % 3].load(simd),
            packet.at[1][(k + 1) % 3].load(simd),
        ];
        let area = Cross::new([down, -right], [-from[0] + sample.x, -from[1] + sample.y]);

        // The top-left rule: a sample exactly on any other edge is outside. Taking 1 off before dividing does that.
        let is_top_or_left = right.simd_gt(0) | (right.simd_eq(0) & down.simd_gt(0));
        let just_outside = !is_top_or_left & (area.low & (SUBPIXELS - 1)).simd_eq(0);
        // No edge changes by 2³⁰ from the tile's middle to its corner, so a larger value can be cut to that.
        let high: Ints<S> = at_most(at_least(area.high, -64.0), 64.0).to_int();
        let value = (high << 24) + (area.low >> 8);
        (just_outside.select(value - 1, value), area.value())
    }
}
