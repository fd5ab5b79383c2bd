//! Setting up a cluster: transform its vertices, then test its triangles sixteen at a time.

use super::clip::GUARD_BAND;
use super::expand::{PartCorner, expand};
use super::{Placed, Projector, Rect, SUBPIXELS, ScreenTriangle, ScreenVertex, Triangles};
use crate::raster::mesh::{CLUSTER_VERTICES, PrimitiveKind};
use crate::raster::simd::prelude::*;
use glam::{DVec4, IVec2};

const VERTEX_ROWS: usize = CLUSTER_VERTICES / LANES;

/// Stands in for the x of a vertex outside a clipping plane. Being the least, it shows in a bounding box.
const NEEDS_CLIPPING: i32 = i32::MIN;

/// A cluster's vertices, transformed.
#[derive(Default)]
pub(super) struct Vertices {
    device: [[Row; VERTEX_ROWS]; 4],
    snapped: [[Row<i32>; VERTEX_ROWS]; 2],
    depth: [Row; VERTEX_ROWS],
    over_w: [Row; VERTEX_ROWS],
}

#[inline(always)]
fn lane_of<T: Copy>(rows: &[Row<T>; VERTEX_ROWS], vertex: u8) -> T {
    rows[usize::from(vertex) / LANES % VERTEX_ROWS].0[usize::from(vertex) % LANES]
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
        for (row, position) in positions.iter().enumerate().take(VERTEX_ROWS) {
            let position = V3::load(simd, position);
            let mut device = [position.x; 4];
            for axis in 0..4 {
                let matrix_row = placed.device_from_model.row(axis);
                device[axis] = position.along(matrix_row.truncate()) + matrix_row.w;
                self.device[axis][row].store(device[axis]);
            }
            let [x, y, z, w] = device;
            let ([back, front], guard, over_w) = (projector.depth_range, w * GUARD_BAND, w.recip());
            let inside =
                x.abs().simd_lt(guard) & y.abs().simd_lt(guard) & z.simd_ge(w * back) & z.simd_le(w * front);
            for axis in 0..2 {
                let subpixels = inside.select(device[axis] * over_w * SUBPIXELS as f32, splat(simd, 0.0));
                let snapped =
                    subpixels.round_ties_even().to_int::<I<S>>() + projector.size[axis] * (SUBPIXELS / 2);
                self.snapped[axis][row].store(inside.select(snapped, I::splat(simd, NEEDS_CLIPPING)));
            }
            self.depth[row].store(z * over_w);
            self.over_w[row].store(over_w);
        }
    }

    #[inline(always)]
    fn on_screen(&self, vertex: u8) -> ScreenVertex {
        let at = IVec2::new(lane_of(&self.snapped[0], vertex), lane_of(&self.snapped[1], vertex));
        ScreenVertex { at, depth: lane_of(&self.depth, vertex), over_w: lane_of(&self.over_w, vertex) }
    }

    fn in_device_space(&self, vertex: u8) -> DVec4 {
        DVec4::from_array(self.device.each_ref().map(|rows| f64::from(lane_of(rows, vertex))))
    }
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
    out.vertices.transform(simd, cluster.positions, placed, projector);
    for (row, corners) in cluster.corners.iter().enumerate() {
        let present = (u32::MAX >> (32 - (cluster.primitive_count - row * LANES).min(LANES))) as u16;
        let (whole, cut) = match placed.geometry.kind() {
            PrimitiveKind::Triangle => sift(simd, &out.vertices, corners, placed, scissor),
            _ => (0, present),
        };
        let primitive = |lane: usize| (cluster.first_primitive + row * LANES + lane) as u32;
        for lane in set_bits(whole & present) {
            let corner = |k: usize| out.vertices.on_screen(corners[k][lane]);
            let corners = [corner(0), corner(1), corner(2)];
            push_if_facing(
                &mut out.list,
                placed,
                ScreenTriangle { corners, primitive: primitive(lane), ..Default::default() },
            );
        }
        for lane in set_bits(cut & present) {
            push_parts(
                out,
                corners.each_ref().map(|corner| corner[lane]),
                primitive(lane),
                placed,
                projector,
                scissor,
            );
        }
    }
}

/// Of sixteen triangles, those that may be seen as they are, and those that must be clipped first.
#[inline(always)]
fn sift<S: Lanes>(
    simd: S,
    vertices: &Vertices,
    corners: &[[u8; LANES]; 3],
    placed: &Placed<'_>,
    scissor: Scissor,
) -> (u16, u16) {
    let (mut wanted, mut cut) = (M::splat(simd, true), M::splat(simd, false));
    let mut edges = [[splat(simd, 0.0); 2]; 2];
    for axis in 0..2 {
        let table = &vertices.snapped[axis];
        let (a, b, c) = (
            simd.look_up_64(table, &corners[0]),
            simd.look_up_64(table, &corners[1]),
            simd.look_up_64(table, &corners[2]),
        );
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let first = ((low + (SUBPIXELS / 2 - 1 - scissor.reach)) >> 8).max(scissor.rect.min[axis]);
        let end = ((high + (SUBPIXELS / 2 + scissor.reach)) >> 8).min(scissor.rect.max[axis]);
        wanted &= first.simd_lt(end);
        cut = low.simd_eq(NEEDS_CLIPPING);
        edges[axis] = [(b - a).to_float(), (c - a).to_float()];
    }
    if placed.culls_back_faces {
        // Rounding can make the two products equal but never swaps them, so this drops no front face.
        let (clockwise, anticlockwise) = (edges[0][0] * edges[1][1], edges[1][0] * edges[0][1]);
        wanted &=
            if placed.mirrored { clockwise.simd_ge(anticlockwise) } else { clockwise.simd_le(anticlockwise) };
    }
    (bits(wanted & !cut), bits(cut))
}

#[inline(always)]
fn push_if_facing(list: &mut Vec<ScreenTriangle>, placed: &Placed<'_>, triangle: ScreenTriangle) -> bool {
    let area = triangle.doubled_area();
    let back_facing = (area > 0) != placed.mirrored && placed.geometry.kind() == PrimitiveKind::Triangle;
    let kept = area != 0 && !(back_facing && placed.culls_back_faces);
    if kept {
        list.push(ScreenTriangle { instance: placed.instance, back_facing, ..triangle });
    }
    kept
}

#[inline(never)]
fn push_parts(
    out: &mut Triangles,
    vertices: [u8; 3],
    primitive: u32,
    placed: &Placed<'_>,
    projector: &Projector,
    scissor: Scissor,
) {
    let positions = vertices.map(|vertex| out.vertices.in_device_space(vertex));
    let is_outside = vertices.map(|vertex| lane_of(&out.vertices.snapped[0], vertex) == NEEDS_CLIPPING);
    let before = out.list.len();
    let mut push = |mut part: [PartCorner; 3]| {
        // Attributes are measured from the first corner; the farthest one loses the least precision.
        let farthest = (0..3).min_by(|&a, &b| part[a].0.over_w.total_cmp(&part[b].0.over_w)).unwrap_or(0);
        part.rotate_left(farthest);
        let triangle = ScreenTriangle {
            corners: part.map(|corner| corner.0),
            primitive,
            part: out.weights.len() as u32 + 1,
            ..Default::default()
        };
        let in_scissor = !triangle.pixels(IVec2::ZERO, scissor.reach).intersect(scissor.rect).is_empty();
        if in_scissor && push_if_facing(&mut out.list, placed, triangle) {
            out.weights.push(part.map(|corner| corner.1));
        }
    };
    expand(placed.geometry.kind(), positions, placed.half_line_width, projector, &mut push);
    out.clipped += u64::from(is_outside.contains(&true) && out.list.len() > before);
}
