//! Meshlets, laid out so that sixteen vertices or sixteen primitives load at once.

use super::partition::{MESHLET_VERTICES, Primitive, Welding, is_in_range, vertex_adapter};
use crate::simd::{LANES, Row, Row3};
use glam::Vec3;
use std::ops::Range;

/// Sixteen primitives of a meshlet. From the low byte up, each has its three corners, as indices
/// into the meshlet's vertices, and then its own index within the meshlet.
pub(crate) type PackedCorners = Row<i32>;

/// One meshlet's share of a [`Geometry`](super::Geometry).
#[derive(Clone)]
pub(crate) struct Meshlet<'a> {
    /// Its vertices. Spare lanes repeat the first.
    pub positions: &'a [Row3],
    pub corners: &'a [PackedCorners],
    /// Its range of [`Geometry::primitives`](super::Geometry::primitives).
    pub primitives: Range<usize>,
}

/// Where a meshlet's data lies in each list of a [`MeshletLayout`].
#[derive(Clone, Debug)]
pub(super) struct MeshletRanges {
    pub vertex_rows: Range<usize>,
    pub corner_rows: Range<usize>,
    pub primitives: Range<usize>,
}

/// Which primitives and vertices each meshlet has. A deformed mesh shares it with its rest shape.
#[derive(Debug, Default)]
pub(super) struct MeshletLayout {
    pub ranges: Vec<MeshletRanges>,
    /// Indices into the mesh's positions.
    pub vertices: Vec<[u32; LANES]>,
    pub corners: Vec<PackedCorners>,
    pub primitives: Vec<Primitive>,
}

impl MeshletLayout {
    pub fn new(meshlets: &[Vec<Primitive>], welding: &Welding) -> Self {
        let mut layout = Self::default();
        for primitives in meshlets {
            let mut vertices = Vec::with_capacity(MESHLET_VERTICES);
            let mut corners = Vec::with_capacity(primitives.len());
            for primitive in primitives {
                let welded = welding.corners(primitive);
                corners.push(welded.map(|vertex| local_index(&mut vertices, vertex)));
            }
            layout.push(primitives, &corners, &vertices);
        }
        layout
    }

    /// Adds a meshlet. Each primitive's `corners` are indices into `vertices`.
    pub fn push(&mut self, primitives: &[Primitive], corners: &[[u8; 3]], vertices: &[u32]) {
        let first_vertex_row = self.vertices.len();
        let first_corner_row = self.corners.len();
        let first_primitive = self.primitives.len();

        for (row, corners) in corners.chunks(LANES).enumerate() {
            let mut packed = PackedCorners::default();
            for lane in 0..LANES {
                let [a, b, c] = corners.get(lane).copied().unwrap_or([0; 3]);
                packed.0[lane] = i32::from_le_bytes([a, b, c, (row * LANES + lane) as u8]);
            }
            self.corners.push(packed);
        }
        for some in vertices.chunks(LANES) {
            let mut row = [vertices[0]; LANES];
            row[..some.len()].copy_from_slice(some);
            self.vertices.push(row);
        }
        self.primitives.extend(primitives);

        self.ranges.push(MeshletRanges {
            vertex_rows: first_vertex_row..self.vertices.len(),
            corner_rows: first_corner_row..self.corners.len(),
            primitives: first_primitive..self.primitives.len(),
        });
    }

    /// Adds more meshlets of the same mesh.
    pub fn append(&mut self, other: Self) {
        let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
        for ranges in other.ranges {
            self.ranges.push(MeshletRanges {
                vertex_rows: shift(ranges.vertex_rows, self.vertices.len()),
                corner_rows: shift(ranges.corner_rows, self.corners.len()),
                primitives: shift(ranges.primitives, self.primitives.len()),
            });
        }
        self.vertices.extend(other.vertices);
        self.corners.extend(other.corners);
        self.primitives.extend(other.primitives);
    }

    /// meshoptimizer's bounds of each meshlet, which hold its normal cone. All must be triangles.
    /// `None` for one so vast that its normals would overflow, on which meshoptimizer aborts.
    pub fn cone_bounds(&self, positions: &[Vec3]) -> Vec<Option<meshopt::Bounds>> {
        let mut bounds = Vec::with_capacity(self.ranges.len());
        let mut indices = Vec::new();
        for ranges in &self.ranges {
            indices.clear();
            for triangle in &self.primitives[ranges.primitives.clone()] {
                indices.extend_from_slice(&triangle.vertices);
            }
            let can_be_fitted = indices
                .iter()
                .all(|&index| is_in_range(&positions[index as usize]));
            bounds
                .push(can_be_fitted.then(|| {
                    meshopt::compute_cluster_bounds(&indices, &vertex_adapter(positions))
                }));
        }
        bounds
    }
}

/// Where `vertex` is among a meshlet's vertices. It joins them if it is new.
fn local_index(vertices: &mut Vec<u32>, vertex: u32) -> u8 {
    if let Some(index) = vertices.iter().position(|&known| known == vertex) {
        return index as u8;
    }
    vertices.push(vertex);
    (vertices.len() - 1) as u8
}
