//! Meshlets, laid out so that sixteen vertices or sixteen primitives load at once.

use super::partition::{MESHLET_VERTICES, Primitive, Welding};
use crate::simd::{LANES, Row, Row3};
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
            layout.push(primitives, welding);
        }
        layout
    }

    fn push(&mut self, primitives: &[Primitive], welding: &Welding) {
        let first_vertex_row = self.vertices.len();
        let first_corner_row = self.corners.len();
        let first_primitive = self.primitives.len();

        let mut vertices = Vec::with_capacity(MESHLET_VERTICES);
        for (row, primitives) in primitives.chunks(LANES).enumerate() {
            let mut corners = PackedCorners::default();
            for lane in 0..LANES {
                let [a, b, c] = match primitives.get(lane) {
                    Some(primitive) => welding
                        .corners(primitive)
                        .map(|vertex| local_index(&mut vertices, vertex)),
                    None => [0; 3],
                };
                corners.0[lane] = i32::from_le_bytes([a, b, c, (row * LANES + lane) as u8]);
            }
            self.corners.push(corners);
        }
        vertices.resize(vertices.len().next_multiple_of(LANES), vertices[0]);
        self.vertices.extend(vertices.as_chunks::<LANES>().0);
        self.primitives.extend(primitives);

        self.ranges.push(MeshletRanges {
            vertex_rows: first_vertex_row..self.vertices.len(),
            corner_rows: first_corner_row..self.corners.len(),
            primitives: first_primitive..self.primitives.len(),
        });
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
