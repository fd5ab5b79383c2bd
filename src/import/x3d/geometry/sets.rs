//! The geometry that lists its own vertices: the face, triangle, quad, line and point sets, and
//! ElevationGrid.
//!
//! Each kind only says which vertices make each face. The rules for colours, normals and texture
//! coordinates are the same for all.

use super::attribute::{
    Binding, CornerIndex, child_list, look_up, planar_uvs, read_colors, read_normals, read_uvs,
};
use super::elevation_grid::ElevationGrid;
use super::faces::{self, Face, counted_runs, equal_runs, separated_runs};
use crate::asset::{MeshData, PrimitiveKind};
use crate::files::Problem;
use crate::import::polygons::{Corner, Polygons};
use crate::import::x3d::element::Element;
use glam::{Vec2, Vec3};
use std::f32::consts::PI;
use std::ops::Range;

/// A set's points, and the order in which its faces visit them.
struct Vertices<'a> {
    set: Element<'a>,
    points: Vec<Vec3>,
    /// For each slot, the index of its point.
    order: Vec<i64>,
    /// The field that an indexed set's order comes from.
    index_field: &'static str,
    is_indexed: bool,
}

/// `None` if the element is not one of these kinds.
pub(super) fn read_set(set: Element<'_>) -> Result<Option<MeshData>, Problem> {
    if set.kind() == "ElevationGrid" {
        let grid = ElevationGrid::read(set)?;
        let vertices = Vertices::new(set, grid.points)?;
        return vertices.mesh(grid.quads, Some(grid.uvs)).map(Some);
    }
    let points = child_list(set, &["Coordinate", "CoordinateDouble"], "point")?;
    let vertices = Vertices::new(set, points)?;
    match vertices.faces()? {
        Some(faces) => vertices.mesh(faces, None).map(Some),
        None => Ok(None),
    }
}

impl<'a> Vertices<'a> {
    fn new(set: Element<'a>, points: Vec<Vec3>) -> Result<Self, Problem> {
        let is_indexed = set.kind().starts_with("Indexed");
        let index_field = if set.text("index").is_some() {
            "index"
        } else {
            "coordIndex"
        };
        let order = if is_indexed {
            set.integers(index_field)?
        } else {
            (0..points.len() as i64).collect()
        };
        Ok(Self {
            set,
            points,
            order,
            index_field,
            is_indexed,
        })
    }

    /// `None` for an unknown kind of set.
    fn faces(&self) -> Result<Option<Vec<Face>>, Problem> {
        let slots = self.order.len();
        Ok(Some(match self.set.kind().trim_start_matches("Indexed") {
            "FaceSet" | "LineSet" => faces::polygons(self.runs("vertexCount")?),
            "PointSet" => faces::polygons(equal_runs(1, slots)),
            // Some exporters end each triangle with a −1, as if it were in a face set.
            "TriangleSet" if self.order.contains(&-1) => {
                faces::polygons(separated_runs(&self.order))
            }
            "TriangleSet" => faces::polygons(equal_runs(3, slots)),
            "QuadSet" => faces::polygons(equal_runs(4, slots)),
            "TriangleStripSet" => faces::strips(self.runs("stripCount")?),
            "TriangleFanSet" => faces::fans(self.runs("fanCount")?),
            _ => return Ok(None),
        }))
    }

    /// An indexed set separates its runs with −1, and any other lists their lengths in a field.
    fn runs(&self, count_field: &str) -> Result<Vec<Range<usize>>, Problem> {
        if self.is_indexed {
            return Ok(separated_runs(&self.order));
        }
        counted_runs(self.set, count_field, self.order.len())
    }

    fn mesh(
        &self,
        mut faces: Vec<Face>,
        default_uvs: Option<Vec<Vec2>>,
    ) -> Result<MeshData, Problem> {
        let set = self.set;
        let kind = primitive_kind(set);
        let has_faces = kind == PrimitiveKind::Triangle;
        let colors = read_colors(set)?;
        let normals = read_normals(set, has_faces)?;
        let uvs = read_uvs(set, || match default_uvs {
            Some(uvs) => uvs,
            None if has_faces => planar_uvs(&self.points),
            None => Vec::new(),
        })?;
        let is_clockwise = has_faces && !set.flag("ccw", true)?;
        // Indices with no points at all are an empty shape, not a mistake.
        if self.points.is_empty() {
            faces.clear();
        }

        let mut polygons = Polygons::default();
        let mut corners = Vec::new();
        for face in faces {
            for slot in face.slots {
                let point = self.order[slot];
                let index = CornerIndex {
                    face: face.number,
                    slot,
                    point,
                };
                corners.push(Corner {
                    position_index: point as u32,
                    position: look_up(set, &self.points, point, self.index_field)?,
                    uv: uvs.at(index)?,
                    normal: normals.at(index)?,
                    color: colors.at(index)?,
                });
            }
            // The first corner stays first, so that a quad is cut along the same diagonal.
            if is_clockwise {
                corners[1..].reverse();
            }
            polygons.push(corners.drain(..), 1);
        }

        match kind {
            PrimitiveKind::Point => Ok(polygons.into_points()),
            PrimitiveKind::Line => Ok(polygons.into_lines()),
            PrimitiveKind::Triangle => {
                let crease_angle = crease_angle(set, normals.binding)?;
                polygons
                    .into_faces(crease_angle)
                    .map_err(|message| set.error(message))
            }
        }
    }
}

fn primitive_kind(set: Element<'_>) -> PrimitiveKind {
    match set.kind() {
        "PointSet" => PrimitiveKind::Point,
        "LineSet" | "IndexedLineSet" => PrimitiveKind::Line,
        _ => PrimitiveKind::Triangle,
    }
}

fn crease_angle(set: Element<'_>, normals: Binding) -> Result<f32, Problem> {
    if normals == Binding::PerFace {
        return Ok(0.0);
    }
    match set.kind() {
        "IndexedFaceSet" | "ElevationGrid" => set.number("creaseAngle", 0.0),
        // The others have no such field: they are smooth wherever they share a vertex.
        _ => Ok(PI),
    }
}
