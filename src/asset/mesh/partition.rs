//! Choosing which primitives share a meshlet, with meshoptimizer's builder.

use super::data::{MeshData, PrimitiveKind};
use glam::Vec3;
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_128;

/// A meshlet's limits. Four SIMD rows hold its vertices, and the top byte of a *signed* 32-bit lane
/// names any of its primitives.
pub(crate) const MESHLET_VERTICES: usize = 64;
pub(crate) const MESHLET_PRIMITIVES: usize = 128;

/// The builder is quadratic in the number of triangles around one vertex.
const MAX_VALENCE: u32 = 1000;

/// meshoptimizer multiplies four lengths together, and the product must stay finite.
const MAX_COORDINATE: f32 = 1e9;

/// How much the builder prefers meshlets that face one way to meshlets that are compact.
const CONE_WEIGHT: f32 = 0.25;

/// A triangle, line or point.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Primitive {
    /// Indices into the streams of the [`MeshData`].
    pub vertices: [u32; 3],
    /// Its place in the mesh's own order.
    pub number: u32,
}

/// For each vertex, the one whose position stands for it.
pub(super) struct Welding(Vec<u32>);

impl Welding {
    /// Every vertex stands for itself.
    pub fn none(positions: &[Vec3]) -> Self {
        Self((0..positions.len() as u32).collect())
    }

    /// Vertices at one place count once, which fills the meshlets of flat-shaded meshes.
    pub fn by_position(positions: &[Vec3]) -> Self {
        let mut first_at = HashMap::with_capacity(positions.len());
        let mut welded = Vec::with_capacity(positions.len());
        for (vertex, position) in positions.iter().enumerate() {
            let place = position.to_array().map(f32::to_bits);
            welded.push(*first_at.entry(place).or_insert(vertex as u32));
        }
        Self(welded)
    }

    /// Only vertices that are alike in every stream count once.
    pub fn of_equal_vertices(data: &MeshData) -> Self {
        let count = data.positions.len();
        let streams: [&[u8]; 6] = [
            bytemuck::cast_slice(&data.positions),
            bytemuck::cast_slice(&data.normals),
            bytemuck::cast_slice(&data.tangents),
            bytemuck::cast_slice(&data.uvs),
            bytemuck::cast_slice(&data.second_uvs),
            bytemuck::cast_slice(&data.colors),
        ];
        let mut first_alike = HashMap::with_capacity(count);
        let mut welded = Vec::with_capacity(count);
        let mut bytes = Vec::new();
        for vertex in 0..count {
            bytes.clear();
            for stream in streams {
                let size = stream.len() / count;
                bytes.extend_from_slice(&stream[vertex * size..][..size]);
            }
            welded.push(*first_alike.entry(xxh3_128(&bytes)).or_insert(vertex as u32));
        }
        Self(welded)
    }

    pub fn corners(&self, primitive: &Primitive) -> [u32; 3] {
        primitive.vertices.map(|vertex| self.0[vertex as usize])
    }
}

/// The primitives of each meshlet. Those that could never be drawn are left out.
pub(super) fn partition(data: &MeshData, welding: &Welding) -> Vec<Vec<Primitive>> {
    let primitives = drawable_primitives(data, welding);
    let in_order = split_in_listed_order(data, welding, &primitives);
    let is_triangles = data.topology.kind() == PrimitiveKind::Triangle;
    if in_order.len() > 1 && is_triangles && suits_builder(data, welding, &primitives) {
        split_with_builder(data, welding, primitives)
    } else {
        in_order
    }
}

fn drawable_primitives(data: &MeshData, welding: &Welding) -> Vec<Primitive> {
    let is_triangles = data.topology.kind() == PrimitiveKind::Triangle;
    let mut drawable = Vec::new();
    for (number, vertices) in data.primitives().enumerate() {
        let primitive = Primitive {
            vertices,
            number: number as u32,
        };
        let [a, b, c] = welding.corners(&primitive);
        let is_finite = [a, b, c]
            .iter()
            .all(|&vertex| data.positions[vertex as usize].is_finite());
        let is_degenerate = is_triangles && (a == b || b == c || c == a);
        if is_finite && !is_degenerate {
            drawable.push(primitive);
        }
    }
    drawable
}

/// Fills each meshlet until the next primitive would not fit.
fn split_in_listed_order(
    data: &MeshData,
    welding: &Welding,
    primitives: &[Primitive],
) -> Vec<Vec<Primitive>> {
    let mut meshlets: Vec<Vec<Primitive>> = Vec::new();
    // For each vertex, how many meshlets there were when one last used it.
    let mut last_used = vec![usize::MAX; data.positions.len()];
    let mut vertex_count = 0;
    for primitive in primitives {
        let corners = welding.corners(primitive).map(|corner| corner as usize);
        let new_vertices = corners
            .iter()
            .filter(|&&corner| last_used[corner] != meshlets.len())
            .count();
        let is_full = meshlets
            .last()
            .is_none_or(|meshlet| meshlet.len() == MESHLET_PRIMITIVES);
        if is_full || vertex_count + new_vertices > MESHLET_VERTICES {
            meshlets.push(Vec::new());
            vertex_count = 0;
        }
        let count = meshlets.len();
        for corner in corners {
            if last_used[corner] != count {
                last_used[corner] = count;
                vertex_count += 1;
            }
        }
        meshlets[count - 1].push(*primitive);
    }
    meshlets
}

pub(super) fn is_in_range(position: &Vec3) -> bool {
    position.abs().cmplt(Vec3::splat(MAX_COORDINATE)).all()
}

pub(super) fn suits_builder(data: &MeshData, welding: &Welding, triangles: &[Primitive]) -> bool {
    let mut valence = vec![0u32; data.positions.len()];
    for triangle in triangles {
        for corner in welding.corners(triangle) {
            valence[corner as usize] += 1;
        }
    }
    data.positions.iter().all(is_in_range) && valence.iter().all(|&count| count <= MAX_VALENCE)
}

fn split_with_builder(
    data: &MeshData,
    welding: &Welding,
    triangles: Vec<Primitive>,
) -> Vec<Vec<Primitive>> {
    let indices: Vec<u32> = triangles
        .iter()
        .flat_map(|triangle| welding.corners(triangle))
        .collect();
    let built = meshopt::build_meshlets(
        &indices,
        &vertex_adapter(&data.positions),
        MESHLET_VERTICES,
        MESHLET_PRIMITIVES,
        CONE_WEIGHT,
    );
    let mut finder = TriangleFinder::new(welding, triangles);
    let mut meshlets = Vec::with_capacity(built.len());
    for meshlet in built.iter() {
        let (local_triangles, _) = meshlet.triangles.as_chunks::<3>();
        let mut primitives = Vec::with_capacity(local_triangles.len());
        for local in local_triangles {
            primitives.push(finder.take(local.map(|i| meshlet.vertices[usize::from(i)])));
        }
        meshlets.push(primitives);
    }
    meshlets
}

/// Positions as meshoptimizer reads them.
pub(super) fn vertex_adapter(positions: &[Vec3]) -> meshopt::VertexDataAdapter<'_> {
    meshopt::VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<Vec3>(), 0)
        .expect("positions are a whole number of strides")
}

/// The builder returns only corners, so each triangle is found again by them.
pub(super) struct TriangleFinder {
    /// In order of their sorted corners.
    triangles: Vec<([u32; 3], Primitive)>,
    /// At the first of each run of triangles with the same corners, how many have been taken.
    taken: Vec<usize>,
}

impl TriangleFinder {
    pub fn new(welding: &Welding, triangles: Vec<Primitive>) -> Self {
        let mut triangles: Vec<([u32; 3], Primitive)> = triangles
            .into_iter()
            .map(|triangle| (sorted(welding.corners(&triangle)), triangle))
            .collect();
        triangles.sort_unstable_by_key(|&(corners, triangle)| (corners, triangle.number));
        Self {
            taken: vec![0; triangles.len()],
            triangles,
        }
    }

    pub fn take(&mut self, corners: [u32; 3]) -> Primitive {
        let wanted = sorted(corners);
        let first = self
            .triangles
            .partition_point(|(corners, _)| *corners < wanted);
        let (_, triangle) = self.triangles[first + self.taken[first]];
        self.taken[first] += 1;
        triangle
    }
}

fn sorted(mut corners: [u32; 3]) -> [u32; 3] {
    corners.sort_unstable();
    corners
}
