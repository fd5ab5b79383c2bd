//! The geometry that lists its own vertices: the face, triangle, quad, line and point sets, and
//! ElevationGrid.
//!
//! Each kind only says which vertices make each face. The rules for colours, normals and texture
//! coordinates are the same for all.

use super::attribute::{
    Attribute, Binding, CornerIndex, look_up, planar_uvs, read_colors, read_normals, read_uvs,
};
use super::elevation_grid::ElevationGrid;
use super::faces::{Face, Layout, Order};
use super::mesh::{Mesh, Needs};
use super::morph::KeyShapes;
use crate::asset::{MeshData, PrimitiveKind};
use crate::files::Problem;
use crate::import::origin::origin_near;
use crate::import::polygons::{Corner, Polygons};
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use glam::{DVec3, Vec2, Vec3, Vec4};
use std::f32::consts::PI;

/// All of a set but its points, which may move.
struct Set<'a> {
    element: Element<'a>,
    kind: PrimitiveKind,
    order: Order,
    faces: Vec<Face>,
    colors: Attribute<'a, Vec4>,
    normals: Attribute<'a, Vec3>,
    uvs: Attribute<'a, Vec2>,
    is_clockwise: bool,
    crease_angle: f32,
}

/// `None` if the element is not one of these kinds.
pub(super) fn read_set<'a>(
    element: Element<'a>,
    needs: &Needs,
    context: &mut Context<'a, '_>,
) -> Result<Option<Mesh>, Problem> {
    if element.kind() == "ElevationGrid" {
        let grid = ElevationGrid::read(element)?;
        let order = Order::in_turn(grid.points.len());
        let kind = PrimitiveKind::Triangle;
        let set = Set::read(element, kind, order, grid.quads, needs, || grid.uvs)?;
        return Ok(Some(set.mesh(&grid.points)?.into()));
    }
    let Some(layout) = Layout::of(element.kind()) else {
        return Ok(None);
    };

    let coordinate = element.child("coord", &["Coordinate", "CoordinateDouble"]);
    let mut positions = coordinate.map_or(Ok(Vec::new()), |it| it.positions("point"))?;
    let keys = coordinate.and_then(|it| KeyShapes::read(it, "point", context));
    if let Some(keys) = &keys
        && positions.is_empty()
    {
        positions = keys.first().to_vec();
    }
    let origin = origin_of(&positions);
    let from_origin = |positions: &[DVec3]| -> Vec<Vec3> {
        positions.iter().map(|it| (it - origin).as_vec3()).collect()
    };
    let points = from_origin(&positions);

    let order = Order::read(element, points.len())?;
    let mut faces = layout.faces(element, &order)?;
    // Indices with no points at all are an empty shape, not a mistake.
    if points.is_empty() {
        faces.clear();
    }
    let set = Set::read(element, layout.kind(), order, faces, needs, || {
        planar_uvs(&points)
    })?;

    let mesh = match keys {
        Some(keys) => {
            keys.into_mesh(&positions, |it| set.movable_mesh(&from_origin(it)), context)?
        }
        None => set.mesh(&points)?.into(),
    };
    Ok(Some(Mesh { origin, ..mesh }))
}

fn origin_of(positions: &[DVec3]) -> DVec3 {
    let min = positions.iter().copied().fold(DVec3::INFINITY, DVec3::min);
    let max = positions
        .iter()
        .copied()
        .fold(DVec3::NEG_INFINITY, DVec3::max);
    origin_near(min.midpoint(max))
}

impl<'a> Set<'a> {
    fn read(
        element: Element<'a>,
        kind: PrimitiveKind,
        order: Order,
        faces: Vec<Face>,
        needs: &Needs,
        default_uvs: impl FnOnce() -> Vec<Vec2>,
    ) -> Result<Self, Problem> {
        let mut set = Self {
            element,
            kind,
            order,
            faces,
            colors: read_colors(element)?,
            normals: Attribute::none(element),
            uvs: Attribute::none(element),
            is_clockwise: false,
            crease_angle: 0.0,
        };
        // Lines and points are neither lit nor textured.
        if kind == PrimitiveKind::Triangle {
            set.normals = read_normals(element)?;
            set.uvs = read_uvs(element, needs.mapping.as_deref(), default_uvs)?;
            set.is_clockwise = !element.flag("ccw", true)?;
            set.crease_angle = crease_angle(element, set.normals.binding)?;
        }
        Ok(set)
    }

    fn mesh(&self, points: &[Vec3]) -> Result<MeshData, Problem> {
        let polygons = self.polygons(points)?;
        match self.kind {
            PrimitiveKind::Point => Ok(polygons.into_points()),
            PrimitiveKind::Line => Ok(polygons.into_lines()),
            PrimitiveKind::Triangle => polygons
                .into_faces(self.crease_angle)
                .map_err(|message| self.element.error(message)),
        }
    }

    /// A mesh that has the same vertices wherever the points are.
    fn movable_mesh(&self, points: &[Vec3]) -> Result<MeshData, Problem> {
        let polygons = self.polygons(points)?;
        let mesh = match self.kind {
            PrimitiveKind::Point => polygons.into_traced_points(),
            PrimitiveKind::Line => polygons.into_traced_lines(),
            PrimitiveKind::Triangle => polygons
                .into_traced_faces(self.crease_angle)
                .map_err(|message| self.element.error(message))?,
        };
        Ok(mesh)
    }

    fn polygons(&self, points: &[Vec3]) -> Result<Polygons, Problem> {
        let mut polygons = Polygons::default();
        let mut corners = Vec::new();
        for face in &self.faces {
            for &slot in &face.slots {
                let point = self.order.points[slot];
                let index = CornerIndex {
                    face: face.number,
                    slot,
                    point,
                };
                corners.push(Corner {
                    position_index: point as u32,
                    position: look_up(self.element, points, point, self.order.field)?,
                    uv: self.uvs.at(index)?,
                    normal: self.normals.at(index)?,
                    color: self.colors.at(index)?,
                });
            }
            // The first corner stays first, so that a quad is cut along the same diagonal.
            if self.is_clockwise {
                corners[1..].reverse();
            }
            polygons.push(corners.drain(..), 1);
        }
        Ok(polygons)
    }
}

fn crease_angle(set: Element<'_>, normals: Binding) -> Result<f32, Problem> {
    let written = match set.kind() {
        "IndexedFaceSet" | "ElevationGrid" => set.angles().number("creaseAngle", 0.0)?,
        // The others have no such field: they are smooth wherever they share a vertex.
        _ => PI,
    };
    Ok(if normals == Binding::PerFace {
        0.0
    } else {
        written
    })
}
