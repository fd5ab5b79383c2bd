//! Morph targets and skins, applied on the CPU before culling so that the bounds are always the true ones.

use super::Mesh;
use crate::raster::{Geometry, MeshData};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::{Affine3A, Mat3A, Vec3, Vec3A};
use std::sync::Arc;

/// How far each vertex moves at a weight of 1. A stream that does not move is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
}

/// Four of the joints that move a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Influence {
    pub joints: [u16; 4],
    pub weights: [f32; 4],
}

/// All that can deform a mesh.
#[derive(Debug, Default)]
pub(crate) struct Rig {
    pub targets: Vec<MorphTarget>,
    /// Any number of sets, each with one entry for each vertex.
    pub influences: Vec<Vec<Influence>>,
}

/// The joints of a skin, as indices into the model's nodes, with their inverse bind matrices.
pub(crate) type Skin = Vec<(usize, Affine3A)>;

#[derive(Component, Clone, Debug)]
pub(crate) struct MorphWeights(pub Vec<f32>);

#[derive(Component)]
pub(crate) struct Deformer {
    rest: Arc<Geometry>,
    rig: Arc<Rig>,
    joints: Vec<(Entity, Affine3A)>,
    /// The entity that has the [`MorphWeights`].
    node: Entity,
    /// The pose that the mesh is in.
    applied: Option<Pose>,
    wanted: Pose,
    /// The mesh of the pose before, whose memory the next one reuses.
    spare: Option<Arc<Geometry>>,
}

#[derive(Clone, Default, PartialEq)]
struct Pose {
    model_from_bind: Vec<Affine3A>,
    weights: Vec<f32>,
}

impl Deformer {
    pub fn new(rest: &Mesh, rig: Arc<Rig>, joints: Vec<(Entity, Affine3A)>, node: Entity) -> Self {
        Self {
            rest: Arc::clone(&rest.0),
            rig,
            joints,
            node,
            applied: None,
            wanted: Pose::default(),
            spare: None,
        }
    }
}

pub(super) fn deform_meshes(
    mut meshes: Query<(&mut Deformer, &mut Mesh, &GlobalTransform)>,
    joints: Query<&GlobalTransform>,
    weights: Query<&MorphWeights>,
) {
    for (deformer, mut mesh, global) in &mut meshes {
        let (
            Deformer {
                rest,
                rig,
                joints: skin,
                node,
                applied,
                wanted,
                spare,
            },
            model_from_world,
        ) = (deformer.into_inner(), global.affine().inverse());
        let model_from_bind = |&(joint, joint_from_bind): &(Entity, Affine3A)| {
            joints.get(joint).map_or(Affine3A::IDENTITY, |joint| {
                model_from_world * joint.affine() * joint_from_bind
            })
        };
        wanted.model_from_bind.clear();
        wanted
            .model_from_bind
            .extend(skin.iter().map(model_from_bind));
        wanted.weights.clear();
        wanted.weights.extend(
            weights
                .get(*node)
                .into_iter()
                .flat_map(|weights| &weights.0),
        );
        if applied.as_ref() != Some(wanted) {
            let mut next = spare.take().unwrap_or_else(|| Arc::clone(rest));
            Arc::make_mut(&mut next).deform(|data| {
                morph(data, rest.data(), &rig.targets, &wanted.weights);
                skin_vertices(data, &rig.influences, &wanted.model_from_bind);
            });
            *spare = Some(std::mem::replace(&mut mesh.0, next));
            std::mem::swap(applied.get_or_insert_default(), wanted);
        }
    }
}

fn morph(data: &mut MeshData, rest: &MeshData, targets: &[MorphTarget], weights: &[f32]) {
    data.positions.clone_from(&rest.positions);
    data.normals.clone_from(&rest.normals);
    data.tangents.clone_from(&rest.tangents);
    for (target, &weight) in targets
        .iter()
        .zip(weights)
        .filter(|(_, weight)| **weight != 0.0)
    {
        data.positions
            .iter_mut()
            .zip(&target.positions)
            .for_each(|(position, shift)| *position += shift * weight);
        data.normals
            .iter_mut()
            .zip(&target.normals)
            .for_each(|(normal, shift)| *normal += shift * weight);
        data.tangents
            .iter_mut()
            .zip(&target.tangents)
            .for_each(|(tangent, shift)| *tangent += shift.extend(0.0) * weight);
    }
}

fn skin_vertices(data: &mut MeshData, sets: &[Vec<Influence>], joints: &[Affine3A]) {
    if joints.is_empty() || sets.is_empty() {
        return;
    }
    for (vertex, position) in data.positions.iter_mut().enumerate() {
        let (mut matrix, mut shift, mut total) = (Mat3A::ZERO, Vec3A::ZERO, 0.0);
        for influence in sets.iter().filter_map(|set| set.get(vertex)) {
            for (&joint, weight) in influence.joints.iter().zip(influence.weights) {
                if let Some(joint) = joints.get(usize::from(joint)).filter(|_| weight > 0.0) {
                    (matrix, shift, total) = (
                        matrix + joint.matrix3 * weight,
                        shift + joint.translation * weight,
                        total + weight,
                    );
                }
            }
        }
        if total > 0.0 {
            *position = (matrix * *position + Vec3::from(shift)) / total;
            if let Some(normal) = data.normals.get_mut(vertex) {
                *normal = (matrix.inverse().transpose() * *normal).normalize_or(*normal);
            }
            data.tangents
                .get_mut(vertex)
                .into_iter()
                .for_each(|tangent| {
                    *tangent = (matrix * tangent.truncate())
                        .normalize_or_zero()
                        .extend(tangent.w)
                });
        }
    }
}
