//! From polygons, as OBJ and X3D give them, to a mesh: triangulation, missing normals, and shared
//! vertices.

mod corner;
mod normals;
mod triangulate;
mod weld;

pub(super) use corner::Corner;

use super::limits::check_mesh_size;
use crate::asset::{MeshData, Topology};
use corner::Polygon;
use normals::{face_normal, supply_normals};
use triangulate::triangulate;
use weld::weld;

/// A polygon soup: each polygon has corners of its own.
#[derive(Default)]
pub(super) struct Polygons {
    corners: Vec<Corner>,
    polygons: Vec<Polygon>,
}

impl Polygons {
    /// Adds a polygon. Only those of one smoothing group share normals, and those of group 0 never.
    pub fn push(&mut self, corners: impl IntoIterator<Item = Corner>, smoothing_group: u32) {
        let start = self.corners.len();
        self.corners.extend(corners);
        self.polygons.push(Polygon {
            corners: start..self.corners.len(),
            smoothing_group,
        });
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The polygons as triangles. Faces of one smoothing group that meet at less than
    /// `crease_angle` radians share normals.
    pub fn into_faces(self, crease_angle: f32) -> Result<MeshData, String> {
        let Self {
            mut corners,
            polygons,
        } = self;
        check_mesh_size(corners.len(), "corners")?;

        let mut face_normals = Vec::with_capacity(polygons.len());
        let mut order = Vec::new();
        for polygon in &polygons {
            let outline = &corners[polygon.corners.clone()];
            let normal = face_normal(outline);
            let triangles = triangulate(outline, normal)?;
            order.extend(
                triangles
                    .iter()
                    .map(|corner| polygon.corners.start + corner),
            );
            face_normals.push(normal);
        }

        // A mesh with no normals at all is shaded flat, and needs fewer vertices.
        let is_smoothed = polygons
            .iter()
            .any(|polygon| polygon.is_smoothed(crease_angle));
        if is_smoothed || corners.iter().any(|corner| corner.normal.is_some()) {
            supply_normals(&mut corners, &polygons, &face_normals, crease_angle);
        }
        Ok(weld(&corners, &order, Topology::Triangles))
    }

    /// Each polygon as an open line through its corners.
    pub fn into_lines(self) -> MeshData {
        let mut order = Vec::new();
        for polygon in &self.polygons {
            for end in polygon.corners.clone().skip(1) {
                order.extend([end - 1, end]);
            }
        }
        weld(&self.corners, &order, Topology::Lines)
    }

    /// Each corner as a point.
    pub fn into_points(self) -> MeshData {
        let order: Vec<usize> = (0..self.corners.len()).collect();
        weld(&self.corners, &order, Topology::Points)
    }
}
