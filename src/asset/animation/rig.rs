//! Deforming a mesh: first by its morph targets, and then by its skin.

use super::morph::MorphTarget;
use super::skin::{Influence, skin_vertices};
use crate::asset::MeshData;
use glam::{Affine3A, Vec4};

/// All that can deform a mesh.
#[derive(Debug, Default)]
pub(crate) struct Rig {
    pub targets: Vec<MorphTarget>,
    /// Any number of sets, each with one entry for each vertex.
    pub influences: Vec<Vec<Influence>>,
}

/// The state of a [`Rig`] at one moment.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Pose {
    /// One matrix for each joint.
    pub model_from_bind: Vec<Affine3A>,
    /// One for each morph target.
    pub morph_weights: Vec<f32>,
}

impl Rig {
    /// Overwrites the vertices of `posed`, which is a copy of `rest` in any earlier pose.
    pub fn apply(&self, pose: &Pose, rest: &MeshData, posed: &mut MeshData) {
        posed.positions.clone_from(&rest.positions);
        posed.normals.clone_from(&rest.normals);
        posed.tangents.clone_from(&rest.tangents);
        if !self.targets.is_empty() {
            posed.uvs.clone_from(&rest.uvs);
            posed.second_uvs.clone_from(&rest.second_uvs);
            posed.colors.clone_from(&rest.colors);
        }
        for (target, &weight) in self.targets.iter().zip(&pose.morph_weights) {
            if weight != 0.0 {
                target.add_to(posed, weight);
            }
        }
        if self.targets.iter().any(|target| !target.colors.is_empty()) {
            for color in &mut posed.colors {
                *color = color.clamp(Vec4::ZERO, Vec4::ONE);
            }
        }
        skin_vertices(posed, &self.influences, &pose.model_from_bind);
    }
}
