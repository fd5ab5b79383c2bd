//! Vertex streams and how they join into primitives.

use crate::builders::builders;
use glam::{Vec2, Vec3, Vec4};
use schemars::JsonSchema;
use serde::Deserialize;

/// How vertices join.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topology {
    /// Each three make a triangle.
    #[default]
    Triangles,
    /// Each makes a triangle with the two before it; all face the same way.
    Strip,
    /// Each makes a triangle with the one before it and the first.
    Fan,
    /// Each two make a line.
    Lines,
    /// Each makes a line with the one before it.
    LineStrip,
    /// Each is a point.
    Points,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PrimitiveKind {
    Triangle,
    Line,
    Point,
}

impl Topology {
    pub(crate) fn kind(self) -> PrimitiveKind {
        match self {
            Self::Triangles | Self::Strip | Self::Fan => PrimitiveKind::Triangle,
            Self::Lines | Self::LineStrip => PrimitiveKind::Line,
            Self::Points => PrimitiveKind::Point,
        }
    }
}

/// A mesh as plain lists. Every stream but `positions` is either empty or has one value for each position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// Where the vertices are. Front faces wind counter-clockwise.
    pub positions: Vec<Vec3>,
    /// Without normals, triangles are shaded flat, and lines and points are unlit.
    pub normals: Vec<Vec3>,
    /// The direction of growing u, with the bitangent's sign in w. Derived from the uvs when absent.
    pub tangents: Vec<Vec4>,
    /// Texture coordinates, with (0, 0) at the picture's bottom left.
    pub uvs: Vec<Vec2>,
    /// A second set of texture coordinates.
    pub second_uvs: Vec<Vec2>,
    /// Linear red, green, blue and alpha.
    pub colors: Vec<Vec4>,
    /// The vertices in drawing order; when empty, all of them in turn.
    pub indices: Vec<u32>,
    /// How they join.
    pub topology: Topology,
}

/// Why a [`MeshData`] is inconsistent.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A stream's length is not that of the positions.
    #[error("the mesh has {positions} positions but {found} {stream}")]
    StreamLength {
        /// The stream's name.
        stream: &'static str,
        /// Its length.
        found: usize,
        /// The number of positions.
        positions: usize,
    },
    /// An index names no vertex.
    #[error("index {index} is out of range: the mesh has {positions} positions, counted from 0")]
    IndexOutOfRange {
        /// The index.
        index: u32,
        /// The number of positions.
        positions: usize,
    },
    /// Vertices are left over after the last whole primitive.
    #[error("the mesh lists {count} vertices, which is not a multiple of {group}")]
    Incomplete {
        /// How many are listed.
        count: usize,
        /// How many make one primitive.
        group: usize,
    },
}

impl MeshData {
    /// Triangles with only positions and indices.
    pub fn new(positions: Vec<Vec3>, indices: Vec<u32>) -> Self {
        Self {
            positions,
            indices,
            ..Self::default()
        }
    }

    pub(crate) fn check(&self) -> Result<(), MeshError> {
        let positions = self.positions.len();
        let streams = [
            ("normals", self.normals.len()),
            ("tangents", self.tangents.len()),
            ("uvs", self.uvs.len()),
            ("second_uvs", self.second_uvs.len()),
            ("colors", self.colors.len()),
        ];
        for (stream, found) in streams {
            if found != 0 && found != positions {
                return Err(MeshError::StreamLength {
                    stream,
                    found,
                    positions,
                });
            }
        }
        for &index in &self.indices {
            if index as usize >= positions {
                return Err(MeshError::IndexOutOfRange { index, positions });
            }
        }
        let count = self.listed_vertices();
        let group = self.vertices_per_step();
        if !count.is_multiple_of(group) {
            return Err(MeshError::Incomplete { count, group });
        }
        Ok(())
    }

    fn listed_vertices(&self) -> usize {
        if self.indices.is_empty() {
            self.positions.len()
        } else {
            self.indices.len()
        }
    }

    /// How many more vertices each further primitive takes.
    fn vertices_per_step(&self) -> usize {
        match self.topology {
            Topology::Triangles => 3,
            Topology::Lines => 2,
            Topology::Strip | Topology::Fan | Topology::LineStrip | Topology::Points => 1,
        }
    }

    pub(crate) fn primitive_count(&self) -> usize {
        let listed = self.listed_vertices();
        match self.topology {
            Topology::Strip | Topology::Fan => listed.saturating_sub(2),
            Topology::LineStrip => listed.saturating_sub(1),
            Topology::Triangles | Topology::Lines | Topology::Points => {
                listed / self.vertices_per_step()
            }
        }
    }

    pub(crate) fn primitives(&self) -> impl ExactSizeIterator<Item = [u32; 3]> {
        (0..self.primitive_count()).map(|k| self.primitive(k))
    }

    /// The vertices of a primitive. A line repeats its end, and a point its only vertex.
    #[inline]
    pub(crate) fn primitive(&self, k: usize) -> [u32; 3] {
        let [a, b, c] = match self.topology {
            Topology::Triangles => [3 * k, 3 * k + 1, 3 * k + 2],
            Topology::Strip if k.is_multiple_of(2) => [k, k + 1, k + 2],
            // Every other triangle of a strip would otherwise wind backwards.
            Topology::Strip => [k + 1, k, k + 2],
            Topology::Fan => [0, k + 1, k + 2],
            Topology::Lines => [2 * k, 2 * k + 1, 2 * k + 1],
            Topology::LineStrip => [k, k + 1, k + 1],
            Topology::Points => [k; 3],
        };
        if self.indices.is_empty() {
            [a as u32, b as u32, c as u32]
        } else {
            [self.indices[a], self.indices[b], self.indices[c]]
        }
    }
}

builders! { MeshData {
    with_positions(positions: impl Into<Vec<Vec3>>) into,
    with_normals(normals: impl Into<Vec<Vec3>>) into,
    with_tangents(tangents: impl Into<Vec<Vec4>>) into,
    with_uvs(uvs: impl Into<Vec<Vec2>>) into,
    with_second_uvs(second_uvs: impl Into<Vec<Vec2>>) into,
    with_colors(colors: impl Into<Vec<Vec4>>) into,
    with_indices(indices: impl Into<Vec<u32>>) into,
    with_topology(topology: Topology),
}}
