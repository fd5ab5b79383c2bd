//! A box that holds a mesh in a given pose, found without moving a vertex.
//!
//! A skinned vertex is a weighted mean of the places to which each of its joints would take it. So it
//! lies in any box that holds those places, and it is enough to move one box for each joint.

use super::morph::MorphTarget;
use super::rig::Pose;
use super::skin::{Influence, pulls_on};
use crate::simd::Aabb;
use glam::Vec3;
use std::collections::BTreeMap;

/// Covers rounding, as a share of the largest coordinate.
const MARGIN: f32 = 1e-5;

#[derive(Debug, Default)]
pub(super) struct PoseBounds {
    /// Each joint, with the box around the vertices at rest on which it pulls.
    joints: Vec<(u16, Aabb)>,
    unpulled: Aabb,
    /// For each morph target, the box around its displacements.
    displacements: Vec<Aabb>,
}

impl PoseBounds {
    pub fn new(positions: &[Vec3], sets: &[Vec<Influence>], targets: &[MorphTarget]) -> Self {
        let mut joints = BTreeMap::<u16, Aabb>::new();
        let mut unpulled = Aabb::EMPTY;
        for (vertex, &position) in positions.iter().enumerate() {
            let point = Aabb::around([position]);
            for (joint, _) in pulls_on(sets, vertex) {
                let bounds = joints.entry(joint).or_default();
                *bounds = bounds.union(point);
            }
            if pulls_on(sets, vertex).next().is_none() {
                unpulled = unpulled.union(point);
            }
        }
        let around_displacements = |target: &MorphTarget| {
            Aabb::around(target.positions.iter().copied().chain([Vec3::ZERO]))
        };
        Self {
            joints: joints.into_iter().collect(),
            unpulled,
            displacements: targets.iter().map(around_displacements).collect(),
        }
    }

    pub fn in_pose(&self, pose: &Pose) -> Aabb {
        let mut least = Vec3::ZERO;
        let mut most = Vec3::ZERO;
        for (displacements, &weight) in self.displacements.iter().zip(&pose.morph_weights) {
            least += (displacements.min * weight).min(displacements.max * weight);
            most += (displacements.min * weight).max(displacements.max * weight);
        }
        let morphed = |rest: Aabb| Aabb {
            min: rest.min + least,
            max: rest.max + most,
        };

        let mut bounds = morphed(self.unpulled);
        for &(joint, rest) in &self.joints {
            bounds = bounds.union(match pose.model_from_bind.get(usize::from(joint)) {
                Some(matrix) => morphed(rest).transformed(matrix),
                None => morphed(rest),
            });
        }
        if bounds.is_empty() {
            return Aabb::EMPTY;
        }
        bounds.widened(bounds.min.abs().max(bounds.max.abs()).max_element() * MARGIN)
    }
}
