//! Giving skinned and morphed meshes their poses. No vertex moves until it is needed.

use super::mesh::Mesh;
use super::threads::{Claims, FrameThreads};
use crate::asset::Geometry;
use crate::asset::animation::{Pose, PosedMesh, Rig};
use bevy_ecs::entity::Entities;
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::Affine3A;
use std::sync::Arc;

#[derive(Component, Clone, Debug)]
pub(crate) struct MorphWeights(pub Vec<f32>);

/// A joint of a skin, in one copy of a model.
pub(crate) struct JointEntity {
    pub entity: Entity,
    pub joint_from_bind: Affine3A,
}

/// Keeps an entity's [`Mesh`] in the pose of its joints and morph weights.
#[derive(Component)]
pub(crate) struct Deformer {
    rest: Arc<Geometry>,
    rig: Arc<Rig>,
    joints: Vec<JointEntity>,
    /// The entity that has the [`MorphWeights`], and in whose space the mesh is posed. Instances
    /// under it carry that pose to their own places.
    owner: Entity,
    /// The mesh that it has last given the entity.
    applied: Option<Arc<PosedMesh>>,
    /// The pose of this tick. It is kept here so that its memory is reused.
    wanted: Pose,
    /// The mesh of the pose before. The renderer still holds the current one, so the two take
    /// turns, and a steady frame allocates nothing.
    back_buffer: Option<Arc<PosedMesh>>,
}

impl Deformer {
    pub fn new(
        rest: Arc<Geometry>,
        rig: Arc<Rig>,
        joints: Vec<JointEntity>,
        owner: Entity,
    ) -> Self {
        Self {
            rest,
            rig,
            joints,
            owner,
            applied: None,
            wanted: Pose::default(),
            back_buffer: None,
        }
    }

    fn read_joints(&mut self, model_from_world: Affine3A, transforms: &Query<&GlobalTransform>) {
        self.wanted.model_from_bind.clear();
        for joint in &self.joints {
            let model_from_bind = match transforms.get(joint.entity) {
                Ok(world_from_joint) => {
                    model_from_world * world_from_joint.affine() * joint.joint_from_bind
                }
                Err(_) => Affine3A::IDENTITY,
            };
            self.wanted.model_from_bind.push(model_from_bind);
        }
    }

    fn read_morph_weights(&mut self, weights: &Query<&MorphWeights>) {
        self.wanted.morph_weights.clear();
        if let Ok(weights) = weights.get(self.owner) {
            self.wanted.morph_weights.extend(&weights.0);
        }
    }

    fn apply_pose(&mut self, mesh: &mut Mesh) {
        let mut reused = self.back_buffer.take();
        match reused.as_mut().and_then(Arc::get_mut) {
            Some(posed) => posed.swap_pose(&mut self.wanted),
            None => reused = None,
        }
        let posed = reused.unwrap_or_else(|| {
            let rest = Arc::clone(&self.rest);
            Arc::new(PosedMesh::new(
                rest,
                Arc::clone(&self.rig),
                self.wanted.clone(),
            ))
        });
        *mesh = Mesh::posed(Arc::clone(&posed));
        self.back_buffer = self.applied.replace(posed);
    }
}

/// Posing this many takes far longer than handing them to a thread.
const MESHES_PER_JOB: usize = 32;

pub(super) fn deform_meshes(
    mut meshes: Query<(Entity, &mut Deformer, &mut Mesh)>,
    transforms: Query<&GlobalTransform>,
    weights: Query<&MorphWeights>,
    entities: &Entities,
    threads: Res<FrameThreads>,
    mut deforming: Local<Vec<Entity>>,
    mut claims: Local<Claims>,
) {
    deforming.clear();
    deforming.extend(meshes.iter().map(|(entity, ..)| entity));
    if deforming.is_empty() {
        return;
    }
    let meshes = claims.share(&mut meshes, entities);
    threads.for_each(deforming.chunks(MESHES_PER_JOB), |some| {
        let mut meshes = meshes.claimant();
        for &entity in some {
            let Some((_, mut deformer, mut mesh)) = meshes.get_mut(entity) else {
                continue;
            };
            let world_from_model = transforms.get(deformer.owner).copied().unwrap_or_default();
            deformer.read_joints(world_from_model.affine().inverse(), &transforms);
            deformer.read_morph_weights(&weights);
            if deformer.applied.as_deref().map(PosedMesh::pose) != Some(&deformer.wanted) {
                deformer.apply_pose(&mut mesh);
            }
        }
    });
}
