//! Morph targets, also called blend shapes: vertex = rest + Σ weight × displacement.

use crate::asset::MeshData;
use glam::Vec3;

/// How far each vertex moves at a weight of 1. A stream that does not move is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
}

impl MorphTarget {
    pub(super) fn add_to(&self, mesh: &mut MeshData, weight: f32) {
        for (position, displacement) in mesh.positions.iter_mut().zip(&self.positions) {
            *position += displacement * weight;
        }
        for (normal, displacement) in mesh.normals.iter_mut().zip(&self.normals) {
            *normal += displacement * weight;
        }
        // A tangent's w is its handedness, which does not morph.
        for (tangent, displacement) in mesh.tangents.iter_mut().zip(&self.tangents) {
            *tangent += displacement.extend(0.0) * weight;
        }
    }
}
