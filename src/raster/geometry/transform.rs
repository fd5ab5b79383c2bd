//! A meshlet's vertices, taken to the screen sixteen at a time.
//!
//! Each is transformed once, however many triangles share it. There are at most 64, so each value
//! fills a table of four rows, from which triangles then look their corners up.

use super::clip::GUARD_BAND;
use super::device_view::InstanceView;
use crate::asset::mesh::MESHLET_VERTICES;
use crate::raster::tiling::SUBPIXELS;
use crate::simd::prelude::*;
use glam::DVec4;

const VERTEX_ROWS: usize = MESHLET_VERTICES / LANES;

/// Stands for the x and y of a vertex outside a clipping plane. Being the least number, it shows
/// in the minimum of a triangle's corners.
pub(super) const OUTSIDE: i32 = i32::MIN;

/// One integer, or the bits of one float, for each vertex.
pub(super) type VertexTable = [Row<i32>; VERTEX_ROWS];

#[derive(Default)]
pub(super) struct TransformedVertices {
    /// X, Y, Z and W, for clipping.
    device: [[Row; VERTEX_ROWS]; 4],
    /// x and y in sub-pixels from the viewport's top left. Inside the guard band they are within
    /// 2²² of its centre.
    pub snapped: [VertexTable; 2],
    pub depth: VertexTable,
    pub over_w: VertexTable,
}

impl TransformedVertices {
    #[inline(always)]
    pub fn transform<S: Lanes>(
        &mut self,
        simd: S,
        positions: &[Row3],
        instance: &InstanceView<'_>,
    ) {
        let view = instance.view;
        let columns = instance.device_from_model.to_cols_array_2d();
        for (row, position) in positions.iter().enumerate().take(VERTEX_ROWS) {
            let position = Vec3s::load(simd, position);
            let mut device = [splat(simd, 0.0); 4];
            for axis in 0..4 {
                device[axis] = position.x * columns[0][axis]
                    + position.y * columns[1][axis]
                    + position.z * columns[2][axis]
                    + columns[3][axis];
                self.device[axis][row].store(device[axis]);
            }

            // NaN fails every comparison, so it too counts as outside.
            let [x, y, z, w] = device;
            let guard = w * GUARD_BAND;
            let is_inside = x.abs().simd_lt(guard)
                & y.abs().simd_lt(guard)
                & z.simd_ge(w * view.depth_range.back)
                & z.simd_le(w * view.depth_range.front);

            let over_w = w.recip();
            for axis in 0..2 {
                let from_center = (device[axis] * over_w * SUBPIXELS as f32).round_ties_even();
                let snapped = to_int(from_center) + view.size[axis] * (SUBPIXELS / 2);
                self.snapped[axis][row]
                    .store(is_inside.select(snapped, Ints::splat(simd, OUTSIDE)));
            }
            self.depth[row].store((z * over_w).bitcast::<Ints<S>>());
            self.over_w[row].store(over_w.bitcast::<Ints<S>>());
        }
    }

    pub fn device_position(&self, vertex: usize) -> DVec4 {
        let coordinate =
            |axis: usize| f64::from(self.device[axis][vertex / LANES].0[vertex % LANES]);
        DVec4::from_array([0, 1, 2, 3].map(coordinate))
    }

    pub fn is_outside(&self, vertex: usize) -> bool {
        self.snapped[0][vertex / LANES].0[vertex % LANES] == OUTSIDE
    }
}

/// A table's values at the three corners of sixteen primitives, whose low three bytes name them.
#[inline(always)]
pub(super) fn at_corners<S: Lanes>(simd: S, table: &VertexTable, corners: Ints<S>) -> [Ints<S>; 3] {
    [
        simd.look_up_64(table, corners),
        simd.look_up_64(table, corners >> 8),
        simd.look_up_64(table, corners >> 16),
    ]
}
