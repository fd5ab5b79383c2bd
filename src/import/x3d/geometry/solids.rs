//! The solid primitives: Box, Sphere, Cylinder and Cone.

use crate::asset::{MeshData, Shape};
use crate::files::Problem;
use crate::import::x3d::element::Element;

/// How many faces go around a round solid.
const SEGMENTS: u32 = 48;

pub(super) fn cuboid(element: Element<'_>) -> Result<MeshData, Problem> {
    let size = element.vector("size", [2.0; 3])?;
    Ok(Shape::Cube { size }.mesh())
}

pub(super) fn sphere(element: Element<'_>) -> Result<MeshData, Problem> {
    let shape = Shape::Sphere {
        radius: element.number("radius", 1.0)?,
        segments: SEGMENTS,
    };
    Ok(shape.mesh())
}

pub(super) fn cylinder(element: Element<'_>) -> Result<MeshData, Problem> {
    let radius = element.number("radius", 1.0)?;
    capped_tube(element, radius, radius)
}

pub(super) fn cone(element: Element<'_>) -> Result<MeshData, Problem> {
    capped_tube(element, element.number("bottomRadius", 1.0)?, 0.0)
}

/// The file may leave out any of the side, the bottom and the top.
fn capped_tube(
    element: Element<'_>,
    bottom_radius: f32,
    top_radius: f32,
) -> Result<MeshData, Problem> {
    let height = element.number("height", 2.0)?;
    let mut mesh = MeshData::default();
    if element.flag("side", true)? {
        mesh.add_tube([bottom_radius, top_radius], height, SEGMENTS);
    }
    if element.flag("bottom", true)? && bottom_radius > 0.0 {
        mesh.add_cap(bottom_radius, -height / 2.0, SEGMENTS);
    }
    if element.flag("top", true)? && top_radius > 0.0 {
        mesh.add_cap(top_radius, height / 2.0, SEGMENTS);
    }
    Ok(mesh)
}
