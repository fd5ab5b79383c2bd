//! Linear blend skinning, as in the glTF 2.0 specification: each vertex is moved by the weighted
//! mean of its joints' matrices.

use crate::asset::MeshData;
use glam::{Affine3A, Mat3A, Vec3, Vec3A};

/// The joints that a mesh's [`Influence`]s count.
#[derive(Debug)]
pub(crate) struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// An index into the model's nodes.
    pub node: usize,
    /// The inverse bind matrix: from the mesh at rest to this joint's own space.
    pub joint_from_bind: Affine3A,
}

/// Four of the joints that move a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Influence {
    pub joints: [u16; 4],
    pub weights: [f32; 4],
}

/// Σ weight × matrix over one vertex's joints.
struct WeightedSum {
    linear: Mat3A,
    translation: Vec3A,
    weight: f32,
}

pub(super) fn skin_vertices(
    mesh: &mut MeshData,
    influence_sets: &[Vec<Influence>],
    model_from_bind: &[Affine3A],
) {
    if model_from_bind.is_empty() || influence_sets.is_empty() {
        return;
    }
    for (vertex, position) in mesh.positions.iter_mut().enumerate() {
        let sum = sum_joints(vertex, influence_sets, model_from_bind);
        if sum.weight == 0.0 {
            continue;
        }
        // Files' weights often fail to add up to 1, so their sum is divided out.
        *position = (sum.linear * *position + Vec3::from(sum.translation)) / sum.weight;
        // The inverse transpose keeps a normal square to a surface that is stretched.
        if let Some(normal) = mesh.normals.get_mut(vertex) {
            *normal = (sum.linear.inverse().transpose() * *normal).normalize_or(*normal);
        }
        if let Some(tangent) = mesh.tangents.get_mut(vertex) {
            let direction = (sum.linear * tangent.truncate()).normalize_or_zero();
            *tangent = direction.extend(tangent.w);
        }
    }
}

/// Joints that the skin lacks, and weights that are not positive, are left out.
#[inline]
fn sum_joints(
    vertex: usize,
    influence_sets: &[Vec<Influence>],
    model_from_bind: &[Affine3A],
) -> WeightedSum {
    let mut sum = WeightedSum {
        linear: Mat3A::ZERO,
        translation: Vec3A::ZERO,
        weight: 0.0,
    };
    for influence in influence_sets.iter().filter_map(|set| set.get(vertex)) {
        for (&joint, weight) in influence.joints.iter().zip(influence.weights) {
            if weight > 0.0
                && let Some(matrix) = model_from_bind.get(usize::from(joint))
            {
                sum.linear += matrix.matrix3 * weight;
                sum.translation += matrix.translation * weight;
                sum.weight += weight;
            }
        }
    }
    sum
}
