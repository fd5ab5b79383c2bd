//! Splitting a mesh's primitives into small, compact groups, with meshoptimizer's meshlet builder.

use super::cluster::{CLUSTER_PRIMITIVES, CLUSTER_VERTICES, Primitive};
use super::{MeshData, PrimitiveKind};
use glam::Vec3;
use std::collections::HashMap;

/// The meshlet builder is quadratic in the number of triangles around one vertex.
const MOST_TRIANGLES_AT_A_VERTEX: u32 = 1000;

/// How much the builder prefers groups that face one way to groups that are compact.
const CONE_WEIGHT: f32 = 0.25;

/// The primitives in an order that keeps neighbours together, cut into groups that each fit a cluster.
pub(super) struct Partition {
    /// For each vertex, the one whose position stands for it.
    pub stand_in: Vec<u32>,
    pub groups: Vec<Vec<Primitive>>,
}

impl Partition {
    /// With `weld`, vertices at one place count once, which fills the clusters of flat-shaded meshes.
    pub fn new(data: &MeshData, weld: bool) -> Self {
        let stand_in = if weld {
            first_at_each_place(&data.positions)
        } else {
            (0..data.positions.len() as u32).collect()
        };
        let kind = data.topology.kind();
        let is_drawable = |primitive: &Primitive| {
            let [a, b, c] = primitive.vertices.map(|vertex| stand_in[vertex as usize]);
            let finite = [a, b, c]
                .iter()
                .all(|&vertex| data.positions[vertex as usize].is_finite());
            finite && (kind != PrimitiveKind::Triangle || (a != b && b != c && c != a))
        };
        let numbered = (0..)
            .zip(data.primitives())
            .map(|(number, vertices)| Primitive { vertices, number });
        let primitives: Vec<Primitive> = numbered.filter(is_drawable).collect();
        let mut partition = Self {
            stand_in,
            groups: Vec::new(),
        };
        partition.groups = partition.in_listed_order(&primitives);
        if partition.groups.len() > 1
            && kind == PrimitiveKind::Triangle
            && partition.suits_builder(data, &primitives)
        {
            partition.groups = partition.meshlets(&data.positions, primitives);
        }
        partition
    }

    pub fn corners(&self, primitive: &Primitive) -> [u32; 3] {
        primitive
            .vertices
            .map(|vertex| self.stand_in[vertex as usize])
    }

    fn suits_builder(&self, data: &MeshData, triangles: &[Primitive]) -> bool {
        let mut valence = vec![0u32; data.positions.len()];
        for corner in triangles.iter().flat_map(|triangle| self.corners(triangle)) {
            valence[corner as usize] += 1;
        }
        // The builder multiplies four lengths together; the product must stay finite.
        let tame = data
            .positions
            .iter()
            .all(|position| position.abs().cmplt(Vec3::splat(1e9)).all());
        tame && valence
            .iter()
            .all(|&count| count <= MOST_TRIANGLES_AT_A_VERTEX)
    }

    fn in_listed_order(&self, primitives: &[Primitive]) -> Vec<Vec<Primitive>> {
        let mut groups: Vec<Vec<Primitive>> = Vec::new();
        let mut last_group_of = vec![usize::MAX; self.stand_in.len()];
        let mut vertices = 0;
        for primitive in primitives {
            let corners = self.corners(primitive);
            let fresh = corners
                .iter()
                .filter(|&&corner| last_group_of[corner as usize] != groups.len())
                .count();
            if vertices + fresh > CLUSTER_VERTICES
                || groups
                    .last()
                    .is_none_or(|group| group.len() == CLUSTER_PRIMITIVES)
            {
                groups.push(Vec::new());
                vertices = 0;
            }
            let current = groups.len();
            for corner in corners {
                vertices += usize::from(
                    std::mem::replace(&mut last_group_of[corner as usize], current) != current,
                );
            }
            groups[current - 1].push(*primitive);
        }
        groups
    }

    fn meshlets(&self, positions: &[Vec3], triangles: Vec<Primitive>) -> Vec<Vec<Primitive>> {
        let indices: Vec<u32> = triangles
            .iter()
            .flat_map(|triangle| self.corners(triangle))
            .collect();
        let vertices =
            meshopt::VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<Vec3>(), 0)
                .expect("positions are a whole number of strides");
        let meshlets = meshopt::build_meshlets(
            &indices,
            &vertices,
            CLUSTER_VERTICES,
            CLUSTER_PRIMITIVES,
            CONE_WEIGHT,
        );

        // The builder returns corners only, so find each triangle again by its sorted corners.
        let sorted = |mut corners: [u32; 3]| {
            corners.sort_unstable();
            corners
        };
        let mut by_corners: Vec<([u32; 3], Primitive)> = triangles
            .into_iter()
            .map(|t| (sorted(self.corners(&t)), t))
            .collect();
        by_corners.sort_unstable_by_key(|&(corners, triangle)| (corners, triangle.number));
        let mut taken = vec![0usize; by_corners.len()];
        let mut take = |corners: [u32; 3]| {
            let first = by_corners.partition_point(|(other, _)| *other < corners);
            taken[first] += 1;
            by_corners[first + taken[first] - 1].1
        };
        let group = |meshlet: meshopt::Meshlet<'_>| {
            let (triangles, _) = meshlet.triangles.as_chunks::<3>();
            triangles
                .iter()
                .map(|local| take(sorted(local.map(|i| meshlet.vertices[usize::from(i)]))))
                .collect()
        };
        meshlets.iter().map(group).collect()
    }
}

fn first_at_each_place(positions: &[Vec3]) -> Vec<u32> {
    let mut first = HashMap::with_capacity(positions.len());
    (0..)
        .zip(positions)
        .map(|(vertex, position)| {
            *first
                .entry(position.to_array().map(f32::to_bits))
                .or_insert(vertex)
        })
        .collect()
}
