//! Cutting a mesh's vertices into runs, each of which one thread deforms while it is in the cache.

use crate::asset::MeshData;
use glam::{Vec2, Vec3, Vec4};

/// A whole number of SIMD rows.
const RUN_LENGTH: usize = 512;

/// The same vertices of each stream. One that the mesh lacks is empty.
pub(super) struct VertexRun<'a> {
    /// The index of its first vertex.
    pub first: usize,
    pub positions: &'a mut [Vec3],
    pub normals: &'a mut [Vec3],
    pub tangents: &'a mut [Vec4],
    pub uvs: &'a mut [Vec2],
    pub second_uvs: &'a mut [Vec2],
    pub colors: &'a mut [Vec4],
}

pub(super) fn vertex_runs(mesh: &mut MeshData) -> impl ExactSizeIterator<Item = VertexRun<'_>> {
    let mut normals = mesh.normals.chunks_mut(RUN_LENGTH);
    let mut tangents = mesh.tangents.chunks_mut(RUN_LENGTH);
    let mut uvs = mesh.uvs.chunks_mut(RUN_LENGTH);
    let mut second_uvs = mesh.second_uvs.chunks_mut(RUN_LENGTH);
    let mut colors = mesh.colors.chunks_mut(RUN_LENGTH);
    let positions = mesh.positions.chunks_mut(RUN_LENGTH);
    positions
        .enumerate()
        .map(move |(index, positions)| VertexRun {
            first: index * RUN_LENGTH,
            positions,
            normals: normals.next().unwrap_or_default(),
            tangents: tangents.next().unwrap_or_default(),
            uvs: uvs.next().unwrap_or_default(),
            second_uvs: second_uvs.next().unwrap_or_default(),
            colors: colors.next().unwrap_or_default(),
        })
}

impl VertexRun<'_> {
    /// Puts back what a skin moves.
    pub fn reset_shape(&mut self, rest: &MeshData) {
        copy_from(self.positions, &rest.positions, self.first);
        copy_from(self.normals, &rest.normals, self.first);
        copy_from(self.tangents, &rest.tangents, self.first);
    }

    /// Puts back what only morph targets change.
    pub fn reset_look(&mut self, rest: &MeshData) {
        copy_from(self.uvs, &rest.uvs, self.first);
        copy_from(self.second_uvs, &rest.second_uvs, self.first);
        copy_from(self.colors, &rest.colors, self.first);
    }
}

fn copy_from<T: Copy>(run: &mut [T], stream: &[T], first: usize) {
    if !run.is_empty() {
        run.copy_from_slice(&stream[first..first + run.len()]);
    }
}
