//! X3D's geometry nodes, as meshes.

mod attribute;
mod elevation_grid;
mod extrusion;
mod faces;
mod flat;
mod mesh;
mod morph;
mod sets;
mod solids;
mod spine;

pub(super) use mesh::{Mesh, Morph, Needs};
pub(super) use solids::UnitSolid;

use super::context::Context;
use super::document::Element;
use crate::asset::PrimitiveKind;
use crate::files::Problem;
use glam::Vec3;

/// `None` for a kind of node that is not read.
pub(super) fn read_geometry<'a>(
    element: Element<'a>,
    needs: &Needs,
    context: &mut Context<'a, '_>,
) -> Result<Option<Mesh>, Problem> {
    let mut mesh = match element.kind() {
        "Box" => solids::cuboid(element)?.into(),
        "Sphere" | "Cylinder" | "Cone" => solids::round(element)?.into(),
        "Polypoint2D" => flat::points(element)?.into(),
        "Polyline2D" => flat::polyline(element)?.into(),
        "Circle2D" => flat::circle(element)?.into(),
        "Arc2D" => flat::open_arc(element)?.into(),
        "ArcClose2D" => flat::closed_arc(element)?.into(),
        "Disk2D" => flat::disk(element)?.into(),
        "Rectangle2D" => flat::rectangle(element)?.into(),
        "TriangleSet2D" => flat::triangles(element)?.into(),
        "Extrusion" => extrusion::extrude(element, context)?,
        _ => match sets::read_set(element, needs, context)? {
            Some(mesh) => mesh,
            None => return Ok(None),
        },
    };
    let is_white = needs.is_white && mesh.data.topology.kind() == PrimitiveKind::Triangle;
    let colors = &mut mesh.data.colors;
    if is_white && colors.iter().all(|color| color.w >= 1.0) {
        colors.clear();
    }
    for color in colors {
        let shown = if is_white {
            Vec3::ONE
        } else {
            color.truncate()
        };
        *color = context.color(shown).extend(color.w);
    }
    Ok(Some(mesh))
}
