//! Morph targets, also called blend shapes: vertex = rest + Σ weight × displacement.

use super::vertex_run::VertexRun;
use crate::simd::prelude::*;
use bytemuck::Pod;
use glam::{Vec2, Vec3, Vec4};

/// How far each vertex moves at a weight of 1. A stream that does not move is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub second_uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
}

impl MorphTarget {
    #[simd]
    pub(super) fn add_to<S: Lanes>(&self, simd: S, run: &mut VertexRun<'_>, weight: f32) {
        let first = run.first;
        displace(simd, run.positions, self.positions.get(first..), weight);
        displace(simd, run.normals, self.normals.get(first..), weight);
        displace(simd, run.uvs, self.uvs.get(first..), weight);
        displace(simd, run.second_uvs, self.second_uvs.get(first..), weight);
        displace(simd, run.colors, self.colors.get(first..), weight);
        // A tangent's w is its handedness, which does not morph.
        let displacements = self.tangents.iter().skip(first);
        for (tangent, displacement) in run.tangents.iter_mut().zip(displacements) {
            *tangent += displacement.extend(0.0) * weight;
        }
    }
}

/// Every coordinate is treated alike, so the vectors are taken as plain numbers, sixteen at a time.
#[inline(always)]
fn displace<S: Lanes, T: Pod>(simd: S, vectors: &mut [T], by: Option<&[T]>, weight: f32) {
    let by: &[f32] = bytemuck::cast_slice(by.unwrap_or_default());
    let values: &mut [f32] = bytemuck::cast_slice_mut(vectors);
    let count = values.len().min(by.len());
    let (rows, last_few) = values[..count].as_chunks_mut::<LANES>();
    let (by_rows, by_last_few) = by[..count].as_chunks::<LANES>();
    for (row, by) in rows.iter_mut().zip(by_rows) {
        let displacement = Floats::load_array_ref(simd, by) * weight;
        (Floats::load_array_ref(simd, row) + displacement).store_array(row);
    }
    for (value, by) in last_few.iter_mut().zip(by_last_few) {
        *value += by * weight;
    }
}
