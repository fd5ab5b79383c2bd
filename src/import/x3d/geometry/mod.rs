//! X3D's geometry nodes, as meshes.

mod attribute;
mod elevation_grid;
mod extrusion;
mod faces;
mod flat;
mod sets;
mod solids;
mod spine;

use super::element::Element;
use crate::asset::MeshData;
use crate::files::Problem;

/// `None` for a kind of node that is not read.
pub(super) fn read_geometry(element: Element<'_>) -> Result<Option<MeshData>, Problem> {
    let mesh = match element.kind() {
        "Box" => solids::cuboid(element)?,
        "Sphere" => solids::sphere(element)?,
        "Cylinder" => solids::cylinder(element)?,
        "Cone" => solids::cone(element)?,
        "Polypoint2D" => flat::points(element)?,
        "Polyline2D" => flat::polyline(element)?,
        "Circle2D" => flat::circle(element)?,
        "Arc2D" => flat::open_arc(element)?,
        "ArcClose2D" => flat::closed_arc(element)?,
        "Disk2D" => flat::disk(element)?,
        "Rectangle2D" => flat::rectangle(element)?,
        "TriangleSet2D" => flat::triangles(element)?,
        "Extrusion" => extrusion::extrude(element)?,
        _ => return sets::read_set(element),
    };
    Ok(Some(mesh))
}
