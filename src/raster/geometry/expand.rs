//! The primitives that do not reach the rasteriser whole: clipped triangles, lines and points.

use super::clip::{Corner, clip_line, clip_triangle, planes};
use super::{Projector, SUBPIXELS, ScreenVertex};
use crate::raster::mesh::PrimitiveKind;
use glam::{DVec4, IVec2, Vec3};

/// A corner of a part, with the weights of the primitive's own vertices there.
pub(super) type PartCorner = (ScreenVertex, Vec3);

/// Clips a primitive and passes on the triangles that are left of it.
pub(super) fn expand(
    kind: PrimitiveKind,
    vertices: [DVec4; 3],
    half_width: f32,
    projector: &Projector,
    emit: &mut dyn FnMut([PartCorner; 3]),
) {
    let planes = planes(projector.depth_range);
    if !vertices.iter().all(|vertex| vertex.is_finite()) {
        return;
    }
    let project = |corner: &Corner| {
        (
            ScreenVertex::project(corner.position, projector.size),
            corner.weights.as_vec3(),
        )
    };
    if kind == PrimitiveKind::Triangle {
        let polygon = clip_triangle(vertices, &planes);
        let corners = polygon.corners();
        for i in 2..corners.len() {
            emit([&corners[0], &corners[i - 1], &corners[i]].map(project));
        }
    } else if let Some(ends) = clip_line([vertices[0], vertices[1]], &planes) {
        let half_width = (half_width * SUBPIXELS as f32).round() as i32;
        let [a, b, c, d] = widen(kind, ends.each_ref().map(project), half_width);
        emit([a, b, c]);
        emit([a, c, d]);
    }
}

/// A point becomes a square. A line becomes a parallelogram, widened along the axis that it travels least,
/// so that at width 1 it lights one pixel in each column or row, as Bresenham's line does.
fn widen(kind: PrimitiveKind, [from, to]: [PartCorner; 2], half_width: i32) -> [PartCorner; 4] {
    let travel = (to.0.at - from.0.at).abs();
    let across = if travel.x >= travel.y {
        IVec2::Y
    } else {
        IVec2::X
    } * half_width;
    let along = if kind == PrimitiveKind::Point {
        IVec2::X * half_width
    } else {
        IVec2::ZERO
    };
    let moved = |(vertex, weights): PartCorner, by: IVec2| {
        (
            ScreenVertex {
                at: vertex.at + by,
                ..vertex
            },
            weights,
        )
    };
    [
        moved(from, -along - across),
        moved(to, along - across),
        moved(to, along + across),
        moved(from, across - along),
    ]
}
