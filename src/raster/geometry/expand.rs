//! The primitives that do not reach the rasteriser whole. Clipped triangles, lines and points all
//! become *pieces*: triangles whose corners remember where on the primitive they lie.

use super::clip::{Corner, clip_line, clip_planes, clip_triangle};
use super::device_view::InstanceView;
use super::packet::ScreenVertex;
use crate::asset::PrimitiveKind;
use crate::raster::tiling::SUBPIXELS;
use glam::{DVec4, IVec2, Vec3};

#[derive(Clone, Copy)]
pub(super) struct PieceCorner {
    pub vertex: ScreenVertex,
    /// The weights of the primitive's own vertices here.
    pub weights: Vec3,
}

impl PieceCorner {
    fn moved(mut self, by: IVec2) -> Self {
        self.vertex.at += by;
        self
    }
}

/// Clips a primitive, given in device coordinates, and passes on the pieces that are left of it.
pub(super) fn expand(
    instance: &InstanceView<'_>,
    vertices: [DVec4; 3],
    emit: &mut dyn FnMut([PieceCorner; 3]),
) {
    if !vertices.iter().all(|vertex| vertex.is_finite()) {
        return;
    }
    let planes = clip_planes(instance.view.depth_range);
    let project = |corner: Corner| PieceCorner {
        vertex: ScreenVertex::project(corner.position, instance.view.size),
        weights: corner.weights.as_vec3(),
    };
    let kind = instance.geometry.kind();
    if kind == PrimitiveKind::Triangle {
        // What is left is convex, so a fan covers it.
        let polygon = clip_triangle(vertices, &planes);
        let corners = polygon.corners();
        for i in 2..corners.len() {
            emit([corners[0], corners[i - 1], corners[i]].map(project));
        }
    } else if let Some(ends) = clip_line([vertices[0], vertices[1]], &planes) {
        let half_width = (instance.half_line_width * SUBPIXELS as f32).round() as i32;
        let [a, b, c, d] = widen(kind, ends.map(project), half_width);
        emit([a, b, c]);
        emit([a, c, d]);
    }
}

/// A point becomes a square. A line becomes a parallelogram, widened along the axis that it travels
/// least, so that at width 1 it lights one pixel in each column or row, as Bresenham's line does.
fn widen(kind: PrimitiveKind, [from, to]: [PieceCorner; 2], half_width: i32) -> [PieceCorner; 4] {
    let travel = (to.vertex.at - from.vertex.at).abs();
    let shorter_axis = if travel.x >= travel.y {
        IVec2::Y
    } else {
        IVec2::X
    };
    let across = shorter_axis * half_width;
    let along = if kind == PrimitiveKind::Point {
        IVec2::X * half_width
    } else {
        IVec2::ZERO
    };
    [
        from.moved(-along - across),
        to.moved(along - across),
        to.moved(along + across),
        from.moved(across - along),
    ]
}
