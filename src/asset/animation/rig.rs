//! Deforming a mesh: first by its morph targets, and then by its skin.

use super::morph::MorphTarget;
use super::pose_bounds::PoseBounds;
use super::skin::{Influence, JointWeights};
use super::vertex_run::VertexRun;
use crate::asset::MeshData;
use crate::simd::{Aabb, Lanes};
use glam::{Affine3A, Vec4};
use std::sync::OnceLock;

/// All that can deform one mesh.
#[derive(Debug, Default)]
pub(crate) struct Rig {
    pub targets: Vec<MorphTarget>,
    /// Any number of sets, each with one entry for each vertex.
    pub influences: Vec<Vec<Influence>>,
    /// These are made from the others, when it is first posed.
    weights: OnceLock<JointWeights>,
    bounds: OnceLock<PoseBounds>,
}

/// The state of a [`Rig`] at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    /// One matrix for each joint.
    pub model_from_bind: Vec<Affine3A>,
    /// One for each morph target.
    pub morph_weights: Vec<f32>,
}

impl Rig {
    pub fn new(targets: Vec<MorphTarget>, influences: Vec<Vec<Influence>>) -> Self {
        Self {
            targets,
            influences,
            ..Self::default()
        }
    }

    /// A box that holds the posed mesh, with some room to spare.
    pub(super) fn loose_bounds(&self, pose: &Pose, rest: &MeshData) -> Aabb {
        self.bounds
            .get_or_init(|| PoseBounds::new(&rest.positions, &self.influences, &self.targets))
            .in_pose(pose)
    }

    /// Overwrites some vertices of a copy of `rest`, which is in any earlier pose.
    pub(super) fn apply<S: Lanes>(
        &self,
        simd: S,
        pose: &Pose,
        rest: &MeshData,
        run: &mut VertexRun<'_>,
    ) {
        run.reset_shape(rest);
        if !self.targets.is_empty() {
            run.reset_look(rest);
        }
        for (target, &weight) in self.targets.iter().zip(&pose.morph_weights) {
            if weight != 0.0 {
                target.add_to(simd, run, weight);
            }
        }
        if self.targets.iter().any(|target| !target.colors.is_empty()) {
            for color in run.colors.iter_mut() {
                *color = color.clamp(Vec4::ZERO, Vec4::ONE);
            }
        }
        if !pose.model_from_bind.is_empty() && !self.influences.is_empty() {
            self.weights
                .get_or_init(|| JointWeights::new(&self.influences, rest.positions.len()))
                .skin(simd, &pose.model_from_bind, run);
        }
    }
}
