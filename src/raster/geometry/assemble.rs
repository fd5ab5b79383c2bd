//! Primitive assembly: transform a meshlet's vertices, cull its triangles sixteen at a time, and
//! pack those that are left. In a dense mesh most face away or fall between samples, and end here.

use super::cross::WideCross;
use super::device_view::InstanceView;
use super::expand::{PieceCorner, expand};
use super::packet::{PacketList, PixelBounds, Scissor, ScreenTriangle};
use super::transform::{OUTSIDE, TransformedVertices, at_corners};
use crate::asset::PrimitiveKind;
use crate::asset::mesh::{MESHLET_PRIMITIVES, Meshlet};
use crate::simd::prelude::*;

/// What becomes of sixteen primitives, as sets of lanes. Those in neither are culled.
struct Sorted {
    /// They go to the rasteriser as they are.
    whole: u16,
    /// They must be clipped, or widened, first.
    to_expand: u16,
}

/// One thread's working memory for assembling meshlets.
#[derive(Default)]
pub(crate) struct PrimitiveAssembler {
    vertices: TransformedVertices,
}

impl PrimitiveAssembler {
    /// Appends the meshlet's triangles that face the right way and may cover a sample inside the
    /// scissor.
    #[simd]
    pub fn assemble<S: Lanes>(
        &mut self,
        simd: S,
        instance: &InstanceView<'_>,
        meshlet: &Meshlet<'_>,
        scissor: Scissor,
        out: &mut PacketList,
    ) {
        // 1. Take the vertices to the screen.
        self.vertices.transform(simd, meshlet.positions, instance);

        // 2. Cull the triangles, and move the corners of the survivors together.
        let mut survivors = [0; MESHLET_PRIMITIVES + LANES];
        let mut survivor_count = 0;
        let mut to_expand = [0u16; MESHLET_PRIMITIVES / LANES];
        for (row, (corners, to_expand)) in meshlet.corners.iter().zip(&mut to_expand).enumerate() {
            let corners = corners.load(simd);
            let present = first_lanes(meshlet.primitives.len() - row * LANES);
            let sorted = match instance.geometry.kind() {
                PrimitiveKind::Triangle => self.cull_triangles(simd, corners, instance, scissor),
                PrimitiveKind::Line | PrimitiveKind::Point => Sorted {
                    whole: 0,
                    to_expand: ALL_LANES,
                },
            };
            let whole = sorted.whole & present;
            corners
                .compress(mask(simd, whole))
                .store_slice(&mut survivors[survivor_count..][..LANES]);
            survivor_count += whole.count_ones() as usize;
            *to_expand = sorted.to_expand & present;
        }

        // 3. Fill packets with them, so that later steps waste no lane on what was culled.
        for first in (0..survivor_count).step_by(LANES) {
            let corners = Ints::from_slice(simd, &survivors[first..][..LANES]);
            let x = at_corners(simd, &self.vertices.snapped[0], corners);
            let y = at_corners(simd, &self.vertices.snapped[1], corners);
            let depth = at_corners(simd, &self.vertices.depth, corners);
            let over_w = at_corners(simd, &self.vertices.over_w, corners);
            let packet = out.start_packet(instance.id);
            for k in 0..3 {
                packet.x[k].store(x[k]);
                packet.y[k].store(y[k]);
                packet.depth[k].store(depth[k].bitcast::<Floats<S>>());
                packet.over_w[k].store(over_w[k].bitcast::<Floats<S>>());
            }
            packet
                .primitive
                .store((corners >> 24) + meshlet.primitives.start as i32);
            packet.len = (survivor_count - first).min(LANES);
        }

        // 4. Take the rare others one at a time.
        if to_expand != [0; MESHLET_PRIMITIVES / LANES] {
            self.expand_primitives(instance, meshlet, &to_expand, out);
        }
    }

    #[inline(always)]
    fn cull_triangles<S: Lanes>(
        &self,
        simd: S,
        corners: Ints<S>,
        instance: &InstanceView<'_>,
        scissor: Scissor,
    ) -> Sorted {
        let x = at_corners(simd, &self.vertices.snapped[0], corners);
        let y = at_corners(simd, &self.vertices.snapped[1], corners);
        let has_pixels = PixelBounds::new(x, y, scissor).has_pixels();
        let area = WideCross::of_triangles(x, y).value();
        let is_facing = if instance.culls_back_faces {
            (area * instance.front_winding).simd_gt(0.0)
        } else {
            area.simd_ne(0.0)
        };
        let is_outside = x[0].min(x[1]).min(x[2]).simd_eq(OUTSIDE);
        Sorted {
            whole: bits(has_pixels & is_facing & !is_outside),
            to_expand: bits(is_outside),
        }
    }

    /// Appends the pieces of the primitives in `lanes`, which has a set for each row.
    #[inline(never)]
    fn expand_primitives(
        &self,
        instance: &InstanceView<'_>,
        meshlet: &Meshlet<'_>,
        lanes: &[u16],
        out: &mut PacketList,
    ) {
        let first_packet = out.packets().len();
        for (corners, &lanes) in meshlet.corners.iter().zip(lanes) {
            for lane in set_bits(lanes) {
                let [a, b, c, index] = corners.0[lane].to_le_bytes().map(usize::from);
                let primitive = (meshlet.primitives.start + index) as u32;
                let positions = [a, b, c].map(|vertex| self.vertices.device_position(vertex));
                let mut has_pieces = false;
                expand(instance, positions, &mut |piece| {
                    let piece = farthest_corner_first(piece);
                    let triangle = ScreenTriangle {
                        corners: piece.map(|corner| corner.vertex),
                    };
                    let area = triangle.doubled_area() as f32 * instance.front_winding;
                    if area > 0.0 || (area < 0.0 && !instance.culls_back_faces) {
                        let weights = piece.map(|corner| corner.weights);
                        out.push_piece(first_packet, instance.id, primitive, &triangle, weights);
                        has_pieces = true;
                    }
                });
                if has_pieces
                    && [a, b, c]
                        .iter()
                        .any(|&vertex| self.vertices.is_outside(vertex))
                {
                    out.clipped += 1;
                }
            }
        }
    }
}

/// Attributes are measured from the first corner, and the farthest one loses the least precision.
fn farthest_corner_first(mut piece: [PieceCorner; 3]) -> [PieceCorner; 3] {
    let mut farthest = 0;
    for k in 1..3 {
        if piece[k]
            .vertex
            .over_w
            .total_cmp(&piece[farthest].vertex.over_w)
            .is_lt()
        {
            farthest = k;
        }
    }
    piece.rotate_left(farthest);
    piece
}
