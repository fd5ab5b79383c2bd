//! Building a mesh's levels of detail, with meshoptimizer. `lod.rs` explains how they fit together.

use super::areas::area_of;
use super::data::MeshData;
use super::lod::{GroupError, Lineage, LodErrors};
use super::meshlets::MeshletLayout;
use super::partition::{
    MESHLET_PRIMITIVES, MESHLET_VERTICES, Primitive, TriangleFinder, Welding, suits_builder,
    vertex_adapter,
};
use super::thinning::count_thinning;
use glam::Vec3;
use meshopt::{ClodBounds, ClodCluster, ClodConfig, ClodMesh};

/// How much a change in each attribute counts, against a move by the size of its group.
const NORMAL_WEIGHT: f32 = 0.1;
const COLOR_WEIGHT: f32 = 1.0;
const UV_WEIGHT: f32 = 10.0;

/// Each level's error and ball are widened by this, so that rounding cannot make it seem the more exact.
const GROWTH: f32 = 1e-3;

struct LodMeshlet {
    triangles: Vec<Primitive>,
    lineage: Lineage,
}

/// The meshlets of every level, the true ones included. They use the mesh's own vertices. `None` for a
/// mesh on which meshoptimizer would abort or stall.
pub(super) fn build_levels(
    data: &MeshData,
    triangles: &[Primitive],
    center: Vec3,
) -> Option<(MeshletLayout, LodErrors)> {
    if !suits_builder(data, &Welding::by_position(&data.positions), triangles) {
        return None;
    }
    let welding = Welding::of_equal_vertices(data);
    let indices: Vec<u32> = triangles
        .iter()
        .flat_map(|it| welding.corners(it))
        .collect();
    let positions = vertex_adapter(&data.positions);
    let attributes = Attributes::of(data);
    let mesh = ClodMesh {
        vertex_attributes: &attributes.values,
        vertex_attributes_stride: size_of_val(&attributes.weights[..]),
        attribute_weights: &attributes.weights,
        attribute_protect_mask: attributes.seams,
        ..ClodMesh::new(&indices, &positions)
    };

    let mut hierarchy = Hierarchy {
        originals: TriangleFinder::new(&welding, triangles.to_vec()),
        next_number: data.primitives().count() as u32,
        groups: Vec::new(),
        meshlets: Vec::new(),
    };
    meshopt::clod_build(config(), &mesh, |group, members| {
        hierarchy.add_group(group.simplified, group.depth, members)
    });

    let Hierarchy {
        mut groups,
        mut meshlets,
        ..
    } = hierarchy;
    let mut areas = Vec::new();
    for meshlet in &meshlets {
        let area = meshlet.triangles.iter().map(|it| area_of(data, it)).sum();
        areas.push((meshlet.lineage, area));
    }
    count_thinning(&mut groups, &areas);

    let parent_error = |meshlet: &LodMeshlet| groups[meshlet.lineage.parent].error;
    meshlets.sort_by(|a, b| parent_error(a).total_cmp(&parent_error(b)));
    let errors: Vec<[GroupError; 2]> = meshlets
        .iter()
        .map(|it| it.lineage.errors(&groups))
        .collect();
    let lists: Vec<Vec<Primitive>> = meshlets.into_iter().map(|it| it.triangles).collect();
    Some((
        MeshletLayout::new(&lists, &welding),
        LodErrors::new(&errors, center),
    ))
}

fn config() -> ClodConfig {
    ClodConfig {
        max_vertices: MESHLET_VERTICES,
        // Each level is simplified from the one before, so their errors can add up.
        simplify_error_merge_additive: 0.5,
        ..meshopt::clod_default_config(MESHLET_PRIMITIVES)
    }
}

struct Hierarchy {
    /// The true triangles keep their numbers, and the others are counted on from those.
    originals: TriangleFinder,
    next_number: u32,
    groups: Vec<GroupError>,
    meshlets: Vec<LodMeshlet>,
}

impl Hierarchy {
    /// Returns the index by which the meshlets that the group is simplified into will name it.
    fn add_group(
        &mut self,
        simplified: ClodBounds,
        depth: i32,
        members: &[ClodCluster<'_>],
    ) -> i32 {
        let growth = 1.0 + GROWTH * depth as f32;
        let group = GroupError {
            center: simplified.center.into(),
            radius: simplified.radius * growth,
            // Where nothing is simpler, it is the largest float.
            error: if simplified.error < f32::MAX {
                simplified.error * growth
            } else {
                f32::INFINITY
            },
        };
        for member in members {
            let source = usize::try_from(member.refined).ok();
            let mut triangles = Vec::with_capacity(member.indices.len() / 3);
            for &vertices in member.indices.as_chunks::<3>().0 {
                triangles.push(match source {
                    None => self.originals.take(vertices),
                    Some(_) => self.new_triangle(vertices),
                });
            }
            let parent = self.groups.len();
            self.meshlets.push(LodMeshlet {
                triangles,
                lineage: Lineage { source, parent },
            });
        }
        self.groups.push(group);
        self.groups.len() as i32 - 1
    }

    fn new_triangle(&mut self, vertices: [u32; 3]) -> Primitive {
        let number = self.next_number;
        self.next_number += 1;
        Primitive { vertices, number }
    }
}

/// What the simplifier keeps beside the shape, vertex by vertex.
struct Attributes {
    values: Vec<f32>,
    weights: Vec<f32>,
    /// A bit for each attribute whose seams must stay: across one, a texture would be smeared.
    seams: u32,
}

impl Attributes {
    fn of(data: &MeshData) -> Self {
        // Each stream, with its width, its weight, and whether its seams stay.
        let all: [(&[f32], usize, f32, bool); 4] = [
            (bytemuck::cast_slice(&data.normals), 3, NORMAL_WEIGHT, false),
            (bytemuck::cast_slice(&data.colors), 4, COLOR_WEIGHT, false),
            (bytemuck::cast_slice(&data.uvs), 2, UV_WEIGHT, true),
            (bytemuck::cast_slice(&data.second_uvs), 2, UV_WEIGHT, true),
        ];
        let streams = || all.iter().filter(|(values, ..)| !values.is_empty());
        let mut attributes = Self {
            values: Vec::new(),
            weights: Vec::new(),
            seams: 0,
        };
        for &(_, width, weight, keeps_seams) in streams() {
            for _ in 0..width {
                attributes.seams |= u32::from(keeps_seams) << attributes.weights.len();
                attributes.weights.push(weight);
            }
        }
        // The simplifier squares them, and a NaN fails the comparison too.
        let tamed = |&value: &f32| if value.abs() < 1e6 { value } else { 0.0 };
        for vertex in 0..data.positions.len() {
            for &(values, width, ..) in streams() {
                attributes
                    .values
                    .extend(values[vertex * width..][..width].iter().map(tamed));
            }
        }
        attributes
    }
}
