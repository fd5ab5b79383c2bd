//! Setting up a cluster: transform its vertices, test its triangles sixteen at a time, and pack those left.

use super::clip::GUARD_BAND;
use super::expand::{PartCorner, expand};
use super::{Cross, Placed, Projector, Rect, SUBPIXELS, ScreenTriangle, Triangles, pixel_span};
use crate::raster::mesh::{CLUSTER_PRIMITIVES, CLUSTER_VERTICES, PrimitiveKind};
use crate::simd::prelude::*;
use glam::DVec4;

const VERTEX_ROWS: usize = CLUSTER_VERTICES / LANES;

/// Stands in for the position of a vertex outside a clipping plane. Being the least, it shows in a minimum.
const NEEDS_CLIPPING: i32 = i32::MIN;

/// One value, or its bits, for each vertex of a cluster.
type Table = [Row<i32>; VERTEX_ROWS];

/// A cluster's vertices, transformed.
#[derive(Default)]
pub(super) struct Vertices {
    device: [[Row; VERTEX_ROWS]; 4],
    snapped: [Table; 2],
    depth: Table,
    over_w: Table,
}

impl Vertices {
    #[inline(always)]
    fn transform<S: Lanes>(
        &mut self,
        simd: S,
        positions: &[[Row; 3]],
        placed: &Placed<'_>,
        projector: &Projector,
    ) {
        let matrix = placed.device_from_model.to_cols_array_2d();
        for (row, position) in positions.iter().enumerate().take(VERTEX_ROWS) {
            let position = Vec3s::load(simd, position);
            let mut device = [position.x; 4];
            for axis in 0..4 {
                device[axis] = position.x * matrix[0][axis]
                    + position.y * matrix[1][axis]
                    + position.z * matrix[2][axis]
                    + matrix[3][axis];
                self.device[axis][row].store(device[axis]);
            }
            let [x, y, z, w] = device;
            let ([back, front], guard, over_w) = (projector.depth_range, w * GUARD_BAND, w.recip());
            let inside = x.abs().simd_lt(guard)
                & y.abs().simd_lt(guard)
                & z.simd_ge(w * back)
                & z.simd_le(w * front);
            for axis in 0..2 {
                let subpixels = (device[axis] * over_w * SUBPIXELS as f32).round_ties_even();
                let snapped =
                    subpixels.to_int::<Ints<S>>() + projector.size[axis] * (SUBPIXELS / 2);
                self.snapped[axis][row]
                    .store(inside.select(snapped, Ints::splat(simd, NEEDS_CLIPPING)));
            }
            self.depth[row].store((z * over_w).bitcast::<Ints<S>>());
            self.over_w[row].store(over_w.bitcast::<Ints<S>>());
        }
    }
}

/// A table's values at the three corners of sixteen primitives.
#[inline(always)]
fn at_corners<S: Lanes>(simd: S, table: &Table, corners: Ints<S>) -> [Ints<S>; 3] {
    [
        simd.look_up_64(table, corners),
        simd.look_up_64(table, corners >> 8),
        simd.look_up_64(table, corners >> 16),
    ]
}

/// Where triangles are wanted: the pixels of `rect`, whose samples lie within `reach` of their centres.
#[derive(Clone, Copy)]
pub(crate) struct Scissor {
    pub rect: Rect,
    pub reach: i32,
}

/// Appends the cluster's triangles that face the right way and may cover a sample inside the scissor.
#[simd]
pub(crate) fn set_up_cluster<S: Lanes>(
    simd: S,
    placed: &Placed<'_>,
    cluster: usize,
    projector: &Projector,
    scissor: Scissor,
    out: &mut Triangles,
) {
    let cluster = placed.geometry.cluster(cluster);
    out.vertices
        .transform(simd, cluster.positions, placed, projector);
    let (mut survivors, mut count, mut to_cut) = ([0; CLUSTER_PRIMITIVES + LANES], 0, 0u128);
    for (row, corners) in cluster.corners.iter().enumerate() {
        let present =
            (u32::MAX >> (32 - (cluster.primitive_count - row * LANES).min(LANES))) as u16;
        let (whole, cut) = match placed.geometry.kind() {
            PrimitiveKind::Triangle => {
                sift(simd, &out.vertices, corners.load(simd), placed, scissor)
            }
            _ => (0, present),
        };
        corners
            .load(simd)
            .compress(mask(simd, whole & present))
            .store_slice(&mut survivors[count..count + LANES]);
        count += (whole & present).count_ones() as usize;
        to_cut |= u128::from(cut & present) << (row * LANES % CLUSTER_PRIMITIVES);
    }
    for first in (0..count).step_by(LANES) {
        let (corners, (packet, vertices)) = (
            Ints::from_slice(simd, &survivors[first..first + LANES]),
            out.start_packet(placed.instance, None),
        );
        let [x, y] = [
            at_corners(simd, &vertices.snapped[0], corners),
            at_corners(simd, &vertices.snapped[1], corners),
        ];
        let [depth, over_w] = [
            at_corners(simd, &vertices.depth, corners),
            at_corners(simd, &vertices.over_w, corners),
        ];
        for k in 0..3 {
            packet.at[0][k].store(x[k]);
            packet.at[1][k].store(y[k]);
            packet.depth[k].store(depth[k].bitcast::<Floats<S>>());
            packet.over_w[k].store(over_w[k].bitcast::<Floats<S>>());
        }
        packet
            .primitive
            .store((corners >> 24) + cluster.first_primitive as i32);
        packet.len = (count - first).min(LANES);
    }
    if to_cut != 0 {
        let first_packet = out.packets().len();
        for index in (0..cluster.primitive_count).filter(|index| to_cut >> index & 1 != 0) {
            let [a, b, c, _] = cluster.corners[index / LANES].0[index % LANES]
                .to_le_bytes()
                .map(usize::from);
            push_parts(
                out,
                first_packet,
                [a, b, c],
                (cluster.first_primitive + index) as u32,
                placed,
                projector,
            );
        }
    }
}

/// Of sixteen triangles, those that may be seen as they are, and those that must be clipped first.
#[inline(always)]
fn sift<S: Lanes>(
    simd: S,
    vertices: &Vertices,
    corners: Ints<S>,
    placed: &Placed<'_>,
    scissor: Scissor,
) -> (u16, u16) {
    let [x, y] = [
        at_corners(simd, &vertices.snapped[0], corners),
        at_corners(simd, &vertices.snapped[1], corners),
    ];
    let ([left, right], [top, bottom]) = (
        pixel_span(x, scissor.reach, scissor.rect, 0),
        pixel_span(y, scissor.reach, scissor.rect, 1),
    );
    let area = Cross::new([x[1] - x[0], y[1] - y[0]], [x[2] - x[0], y[2] - y[0]]).value();
    let facing = if placed.culls_back_faces {
        (area * placed.front_winding()).simd_gt(0.0)
    } else {
        area.simd_ne(0.0)
    };
    let cut = x[0].min(x[1]).min(x[2]).simd_eq(NEEDS_CLIPPING);
    (
        bits(left.simd_lt(right) & top.simd_lt(bottom) & facing & !cut),
        bits(cut),
    )
}

#[inline(never)]
fn push_parts(
    out: &mut Triangles,
    first_packet: usize,
    vertices: [usize; 3],
    primitive: u32,
    placed: &Placed<'_>,
    projector: &Projector,
) {
    let position = |vertex: usize| {
        DVec4::from_array(
            out.vertices
                .device
                .each_ref()
                .map(|rows| f64::from(rows[vertex / LANES].0[vertex % LANES])),
        )
    };
    let is_outside = vertices
        .iter()
        .any(|vertex| out.vertices.snapped[0][vertex / LANES].0[vertex % LANES] == NEEDS_CLIPPING);
    let (positions, before) = (vertices.map(position), out.weights.len());
    let mut push = |mut part: [PartCorner; 3]| {
        // Attributes are measured from the first corner; the farthest one loses the least precision.
        let farthest = (0..3)
            .min_by(|&a, &b| part[a].0.over_w.total_cmp(&part[b].0.over_w))
            .unwrap_or(0);
        part.rotate_left(farthest);
        let triangle = ScreenTriangle {
            corners: part.map(|corner| corner.0),
        };
        let area = triangle.doubled_area() as f32 * placed.front_winding();
        if area > 0.0 || (area < 0.0 && !placed.culls_back_faces) {
            out.push_part(
                first_packet,
                placed.instance,
                primitive,
                &triangle,
                part.map(|corner| corner.1),
            );
        }
    };
    expand(
        placed.geometry.kind(),
        positions,
        placed.half_line_width,
        projector,
        &mut push,
    );
    out.clipped += u64::from(is_outside && out.weights.len() > before);
}
