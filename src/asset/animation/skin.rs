//! Linear blend skinning, as in the glTF 2.0 specification: each vertex is moved by the weighted
//! mean of its joints' matrices.

use super::vertex_run::VertexRun;
use crate::simd::prelude::*;
use glam::{Affine3A, Vec3};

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

/// The joints that pull on a vertex, with their weights. Those that are not positive are left out.
pub(super) fn pulls_on(sets: &[Vec<Influence>], vertex: usize) -> impl Iterator<Item = (u16, f32)> {
    sets.iter()
        .filter_map(move |set| set.get(vertex))
        .flat_map(|influence| influence.joints.into_iter().zip(influence.weights))
        .filter(|&(_, weight)| weight > 0.0)
}

/// Influences, turned round for SIMD. Sixteen neighbouring vertices share a few joints, so each row
/// lists those, with a weight for every lane. A matrix is then the same in all lanes, and none is gathered.
#[derive(Debug, Default)]
pub(super) struct JointWeights {
    /// Where each row's entries start, and then where the last row's end.
    starts: Vec<usize>,
    joints: Vec<u16>,
    weights: Vec<Row>,
}

/// Σ weight × matrix for each of sixteen vertices, and Σ weight.
struct WeightedSum<S: Lanes> {
    axes: [Vec3s<S>; 3],
    translation: Vec3s<S>,
    weight: Floats<S>,
}

impl JointWeights {
    pub fn new(sets: &[Vec<Influence>], vertex_count: usize) -> Self {
        let mut rows = Self::default();
        for first in (0..vertex_count).step_by(LANES) {
            let start = rows.joints.len();
            rows.starts.push(start);
            for lane in 0..LANES {
                for (joint, weight) in pulls_on(sets, first + lane) {
                    let entry = rows.entry_for(joint, start);
                    rows.weights[entry].0[lane] += weight;
                }
            }
        }
        rows.starts.push(rows.joints.len());
        rows
    }

    fn entry_for(&mut self, joint: u16, start: usize) -> usize {
        if let Some(index) = self.joints[start..].iter().position(|&it| it == joint) {
            return start + index;
        }
        self.joints.push(joint);
        self.weights.push(Row::default());
        self.joints.len() - 1
    }

    /// Moves the vertices in place. One on which no joint pulls stays as it is.
    #[simd]
    pub fn skin<S: Lanes>(&self, simd: S, model_from_bind: &[Affine3A], run: &mut VertexRun<'_>) {
        let count = run.positions.len();
        for first in (0..count).step_by(LANES) {
            let row = first..count.min(first + LANES);
            let sum = self.sum_joints(simd, (run.first + first) / LANES, model_from_bind);
            let is_pulled = sum.weight.simd_gt(0.0);

            // Files' weights often fail to add up to 1, so their sum is divided out.
            let positions = &mut run.positions[row.clone()];
            let rest = load_vectors(simd, positions);
            let moved = (combine(sum.axes, rest) + sum.translation) * sum.weight.recip();
            store_vectors(Vec3s::select(is_pulled, moved, rest), positions);

            if let Some(normals) = run.normals.get_mut(row.clone()) {
                let rest = load_vectors(simd, normals);
                store_vectors(turn_normals(simd, sum.axes, rest), normals);
            }
            if let Some(tangents) = run.tangents.get_mut(row) {
                let mut directions = [Vec3::ZERO; LANES];
                for (direction, tangent) in directions.iter_mut().zip(&*tangents) {
                    *direction = tangent.truncate();
                }
                let rest = load_vectors(simd, &directions);
                let turned = combine(sum.axes, rest).normalize();
                store_vectors(Vec3s::select(is_pulled, turned, rest), &mut directions);
                for (direction, tangent) in directions.iter().zip(tangents) {
                    *tangent = direction.extend(tangent.w);
                }
            }
        }
    }

    /// Joints that the skin lacks are left out.
    #[inline(always)]
    fn sum_joints<S: Lanes>(
        &self,
        simd: S,
        row: usize,
        model_from_bind: &[Affine3A],
    ) -> WeightedSum<S> {
        let zero = Vec3s::splat(simd, Vec3::ZERO);
        let mut sum = WeightedSum {
            axes: [zero; 3],
            translation: zero,
            weight: zero.x,
        };
        for entry in self.starts[row]..self.starts[row + 1] {
            if let Some(matrix) = model_from_bind.get(usize::from(self.joints[entry])) {
                let weight = Vec3s::gray(self.weights[entry].load(simd));
                for axis in 0..3 {
                    sum.axes[axis] = sum.axes[axis] + weight * Vec3::from(matrix.matrix3.col(axis));
                }
                sum.translation = sum.translation + weight * Vec3::from(matrix.translation);
                sum.weight += weight.x;
            }
        }
        sum
    }
}

/// The matrices that have these columns, times the vectors.
#[inline(always)]
fn combine<S: Lanes>([x, y, z]: [Vec3s<S>; 3], vector: Vec3s<S>) -> Vec3s<S> {
    x * vector.x + y * vector.y + z * vector.z
}

/// The inverse transpose keeps a normal square to a surface that is stretched. It is the matrix of
/// cofactors over the determinant, and a direction needs only that one's sign.
#[inline(always)]
fn turn_normals<S: Lanes>(simd: S, [x, y, z]: [Vec3s<S>; 3], normals: Vec3s<S>) -> Vec3s<S> {
    let cofactors = [y.cross(z), z.cross(x), x.cross(y)];
    let determinant = x.dot(cofactors[0]);
    let turned = combine(cofactors, normals);
    let length = turned.length_squared().sqrt();
    let unit = turned * (splat(simd, 1.0).copysign(determinant) / length);
    Vec3s::select(length.simd_gt(0.0), unit, normals)
}

/// Up to sixteen vectors, one in each lane. A whole row has a loop of its own, which compiles to shuffles.
#[inline(always)]
fn load_vectors<S: Lanes>(simd: S, vectors: &[Vec3]) -> Vec3s<S> {
    let mut rows = Row3::default();
    if let Some(whole) = vectors.first_chunk::<LANES>() {
        for lane in 0..LANES {
            Row::set_vec3(&mut rows, lane, whole[lane]);
        }
    } else {
        for (lane, &vector) in vectors.iter().enumerate() {
            Row::set_vec3(&mut rows, lane, vector);
        }
    }
    Vec3s::load(simd, &rows)
}

#[inline(always)]
fn store_vectors<S: Lanes>(values: Vec3s<S>, vectors: &mut [Vec3]) {
    let mut rows = Row3::default();
    values.store(&mut rows);
    if let Some(whole) = vectors.first_chunk_mut::<LANES>() {
        for lane in 0..LANES {
            whole[lane] = Row::get_vec3(&rows, lane);
        }
    } else {
        for (lane, vector) in vectors.iter_mut().enumerate() {
            *vector = Row::get_vec3(&rows, lane);
        }
    }
}
