//! Morph targets, also called blend shapes: vertex = rest + Σ weight × displacement.

use crate::asset::MeshData;
use glam::{Vec2, Vec3, Vec4};
use std::ops::{AddAssign, Mul};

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
    pub(super) fn add_to(&self, mesh: &mut MeshData, weight: f32) {
        displace(&mut mesh.positions, &self.positions, weight);
        displace(&mut mesh.normals, &self.normals, weight);
        displace(&mut mesh.uvs, &self.uvs, weight);
        displace(&mut mesh.second_uvs, &self.second_uvs, weight);
        displace(&mut mesh.colors, &self.colors, weight);
        // A tangent's w is its handedness, which does not morph.
        for (tangent, displacement) in mesh.tangents.iter_mut().zip(&self.tangents) {
            *tangent += displacement.extend(0.0) * weight;
        }
    }
}

fn displace<T: Copy + AddAssign + Mul<f32, Output = T>>(values: &mut [T], by: &[T], weight: f32) {
    for (value, &displacement) in values.iter_mut().zip(by) {
        *value += displacement * weight;
    }
}
