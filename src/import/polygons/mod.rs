//! From polygons, as OBJ, PLY and X3D give them, to a mesh: triangulation, missing normals, and shared
//! vertices.

mod corner;
mod indexed;
mod monotone;
mod normals;
mod smoothing;
mod thin_ears;
mod triangulate;
mod weld;

pub(super) use corner::Corner;
pub(super) use indexed::{IndexedCorner, IndexedPolygons, NO_INDEX, Selection};
pub(super) use triangulate::triangulate;

use super::limits::check_mesh_size;
use crate::asset::{MeshData, Topology};
use corner::Polygon;
use glam::Vec3;
use normals::{face_normal, supply_normals};
use triangulate::is_huge;
use weld::{Streams, Welder};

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

    /// The polygons as triangles. Faces of one smoothing group that meet at less than
    /// `crease_angle` radians share normals.
    pub fn into_faces(mut self, crease_angle: f32) -> Result<MeshData, String> {
        let order = self.prepare_faces(crease_angle)?;
        Ok(self.weld(&order, Topology::Triangles))
    }

    /// Each polygon as an open line through its corners.
    pub fn into_lines(self) -> MeshData {
        self.weld(&self.line_order(), Topology::Lines)
    }

    /// Each corner as a point.
    pub fn into_points(self) -> MeshData {
        self.weld(&self.point_order(), Topology::Points)
    }

    /// Like [`Self::into_faces`], for positions that will move.
    pub fn into_traced_faces(mut self, crease_angle: f32) -> Result<MeshData, String> {
        let has_own_normal =
            |corner: &Corner| corner.normal.and_then(Vec3::try_normalize).is_some();
        let had_normal: Vec<bool> = self.corners.iter().map(has_own_normal).collect();
        let order = self.prepare_faces(crease_angle)?;
        // Generated normals that are equal in one pose may differ in the next.
        let stands_alone =
            |index: usize| self.corners[index].normal.is_some() && !had_normal[index];
        Ok(self.trace(&order, Topology::Triangles, stands_alone))
    }

    /// Like [`Self::into_lines`], for positions that will move.
    pub fn into_traced_lines(self) -> MeshData {
        self.trace(&self.line_order(), Topology::Lines, |_| false)
    }

    /// Like [`Self::into_points`], for positions that will move.
    pub fn into_traced_points(self) -> MeshData {
        self.trace(&self.point_order(), Topology::Points, |_| false)
    }

    /// Supplies missing normals, and lists the corners of the triangles.
    fn prepare_faces(&mut self, crease_angle: f32) -> Result<Vec<usize>, String> {
        let Self { corners, polygons } = self;
        check_mesh_size(corners.len(), "corners")?;

        let mut face_normals = Vec::with_capacity(polygons.len());
        let mut order = Vec::new();
        for polygon in polygons.iter() {
            let outline = &corners[polygon.corners.clone()];
            triangulate(outline, |corner| order.push(polygon.corners.start + corner))?;
            face_normals.push(face_normal(outline));
        }

        // A mesh with no normals at all is shaded flat, and needs fewer vertices.
        let needs_normals =
            |polygon: &Polygon| polygon.is_smoothed(crease_angle) || is_huge(polygon.corners.len());
        if polygons.iter().any(needs_normals)
            || corners.iter().any(|corner| corner.normal.is_some())
        {
            supply_normals(corners, polygons, &face_normals, crease_angle);
        }
        Ok(order)
    }

    fn line_order(&self) -> Vec<usize> {
        let mut order = Vec::new();
        for polygon in &self.polygons {
            for end in polygon.corners.clone().skip(1) {
                order.extend([end - 1, end]);
            }
        }
        order
    }

    fn point_order(&self) -> Vec<usize> {
        (0..self.corners.len()).collect()
    }

    /// The mesh that draws the corners in the given order.
    fn weld(&self, order: &[usize], topology: Topology) -> MeshData {
        let mut welder = Welder::new(topology, Streams::of(&self.corners), self.corners.len());
        for &index in order {
            welder.push(&self.corners[index]);
        }
        welder.mesh
    }

    /// The same, *traced*: its vertices, in number and order, do not depend on where its corners are.
    /// The same polygons at other positions therefore give a morph target for it.
    fn trace(
        &self,
        order: &[usize],
        topology: Topology,
        stands_alone: impl Fn(usize) -> bool,
    ) -> MeshData {
        let mut welder = Welder::new(topology, Streams::of(&self.corners), self.corners.len());
        let mut vertices = Vec::with_capacity(self.corners.len());
        // A mesh without indices would draw all of its vertices.
        let corners = if order.is_empty() {
            &[]
        } else {
            &self.corners[..]
        };
        for (index, corner) in corners.iter().enumerate() {
            vertices.push(if stands_alone(index) {
                welder.lone_vertex_for(corner)
            } else {
                welder.vertex_for(corner)
            });
        }
        let mut data = welder.mesh;
        data.indices = order.iter().map(|&index| vertices[index]).collect();
        data
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two quads that share an edge, which is raised by `height`.
    fn roof(height: f32) -> (Polygons, [Vec3; 6]) {
        let places = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)];
        let raised = |x| if x == 1 { height } else { 0.0 };
        let positions = places.map(|(x, y)| Vec3::new(x as f32, y as f32, raised(x)));
        let mut polygons = Polygons::default();
        for face in [[0, 1, 4, 3], [1, 2, 5, 4]] {
            let corners = face.map(|index| Corner {
                position_index: index,
                position: positions[index as usize],
                ..Corner::default()
            });
            polygons.push(corners, 1);
        }
        (polygons, positions)
    }

    #[test]
    fn traced_vertices_stay_the_same_when_a_crease_appears() {
        let flat = roof(0.0).0.into_traced_faces(0.5).unwrap();
        let raised = roof(1.0).0.into_traced_faces(0.5).unwrap();
        assert_eq!(flat.indices, raised.indices);
        let flattened: Vec<_> = raised.positions.iter().map(|it| it.with_z(0.0)).collect();
        assert_eq!(flat.positions, flattened);
    }

    #[test]
    fn traced_lines_and_points_share_their_vertices() {
        let expected = [0, 1, 4, 3, 2, 5].map(|index| roof(1.0).1[index]);
        assert_eq!(roof(1.0).0.into_traced_lines().positions, expected);
        assert_eq!(roof(1.0).0.into_traced_points().positions, expected);
    }
}
