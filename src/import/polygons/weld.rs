//! Welding: corners that are equal in everything become one vertex of an indexed mesh.

use super::corner::Corner;
use crate::asset::{MeshData, Topology};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashMap;

/// A vertex as bits, since floats cannot be hashed. One flat array is hashed in one go.
#[derive(PartialEq, Eq, Hash)]
struct VertexKey([u32; 10]);

impl VertexKey {
    fn new(position_index: u32, normal: Vec3, uv: Vec2, color: Vec4) -> Self {
        let [x, y, z] = normal.to_array().map(f32::to_bits);
        let [u, v] = uv.to_array().map(f32::to_bits);
        let [r, g, b, a] = color.to_array().map(f32::to_bits);
        Self([position_index, x, y, z, u, v, r, g, b, a])
    }
}

/// The mesh that draws the corners in the given order. It has each stream that any corner has.
pub(super) fn weld(corners: &[Corner], order: &[usize], topology: Topology) -> MeshData {
    let has_normals = corners.iter().any(|corner| corner.normal.is_some());
    let has_uvs = corners.iter().any(|corner| corner.uv.is_some());
    let has_colors = corners.iter().any(|corner| corner.color.is_some());

    let mut mesh = MeshData {
        topology,
        indices: Vec::with_capacity(order.len()),
        ..MeshData::default()
    };
    let mut vertices = HashMap::new();
    for &index in order {
        let corner = &corners[index];
        let normal = corner.normal.unwrap_or(Vec3::ZERO);
        let uv = corner.uv.unwrap_or(Vec2::ZERO);
        let color = corner.color.unwrap_or(Vec4::ONE);

        let key = VertexKey::new(corner.position_index, normal, uv, color);
        let new_vertex = mesh.positions.len() as u32;
        let vertex = *vertices.entry(key).or_insert(new_vertex);
        mesh.indices.push(vertex);
        if vertex != new_vertex {
            continue;
        }
        mesh.positions.push(corner.position);
        if has_normals {
            mesh.normals.push(normal);
        }
        if has_uvs {
            mesh.uvs.push(uv);
        }
        if has_colors {
            mesh.colors.push(color);
        }
    }
    mesh
}
