//! Welding: corners that are equal in everything become one vertex of an indexed mesh.
//!
//! Earlier vertices are found in a hash table with chaining, whose hash is just the position's
//! index. Neighbouring faces have nearby indices, so unlike a scrambling hash, it stays in the cache.

use super::corner::Corner;
use crate::asset::{MeshData, Topology};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashMap;

/// Vertices that would make a chain longer than this go into an ordinary hash map.
const LONGEST_CHAIN: usize = 16;

/// After so many vertices the table starts afresh. That bounds its memory, and only repeats a few
/// vertices of a huge mesh.
const MOST_REMEMBERED: usize = 1 << 22;

const END_OF_CHAIN: u32 = u32::MAX;

/// Which optional streams a mesh has.
#[derive(Clone, Copy, Default)]
pub(super) struct Streams {
    pub normals: bool,
    pub uvs: bool,
    pub colors: bool,
}

impl Streams {
    /// Each that any corner has.
    pub fn of(corners: &[Corner]) -> Self {
        Self {
            normals: corners.iter().any(|corner| corner.normal.is_some()),
            uvs: corners.iter().any(|corner| corner.uv.is_some()),
            colors: corners.iter().any(|corner| corner.color.is_some()),
        }
    }
}

/// A vertex as bits, since floats cannot be hashed.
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

struct Link {
    position_index: u32,
    next: u32,
}

/// Builds a mesh corner by corner.
pub(super) struct Welder {
    pub mesh: MeshData,
    pub streams: Streams,
    /// The first link of each chain. Their number is a power of two.
    heads: Vec<u32>,
    /// One for each vertex from `first_remembered` on.
    links: Vec<Link>,
    first_remembered: usize,
    overflow: HashMap<VertexKey, u32>,
}

impl Welder {
    /// `positions` is about how many different ones the corners are at.
    pub fn new(topology: Topology, streams: Streams, positions: usize) -> Self {
        Self {
            mesh: MeshData {
                topology,
                ..MeshData::default()
            },
            streams,
            heads: vec![END_OF_CHAIN; positions.min(MOST_REMEMBERED).next_power_of_two()],
            links: Vec::new(),
            first_remembered: 0,
            overflow: HashMap::new(),
        }
    }

    /// Draws this corner next.
    pub fn push(&mut self, corner: &Corner) {
        let vertex = self.vertex_for(corner);
        self.mesh.indices.push(vertex);
    }

    /// The vertex that equals the corner. It is added if there is none.
    pub fn vertex_for(&mut self, corner: &Corner) -> u32 {
        if self.links.len() >= MOST_REMEMBERED {
            self.forget();
        }
        let position_index = corner.position_index;
        let chain = position_index as usize & (self.heads.len() - 1);
        let mut link = self.heads[chain];
        let mut chain_length = 0;
        while link != END_OF_CHAIN {
            let vertex = self.first_remembered + link as usize;
            let visited = &self.links[link as usize];
            if visited.position_index == position_index && self.has_attributes_of(vertex, corner) {
                return vertex as u32;
            }
            link = visited.next;
            chain_length += 1;
        }

        let next = self.heads[chain];
        if chain_length < LONGEST_CHAIN {
            self.heads[chain] = self.links.len() as u32;
        } else {
            let (normal, uv, color) = attributes(corner);
            let key = VertexKey::new(position_index, normal, uv, color);
            let new_vertex = self.mesh.positions.len() as u32;
            let vertex = *self.overflow.entry(key).or_insert(new_vertex);
            if vertex != new_vertex {
                return vertex;
            }
        }
        self.add_vertex(corner, next)
    }

    /// A new vertex, which no other corner will share.
    pub fn lone_vertex_for(&mut self, corner: &Corner) -> u32 {
        self.add_vertex(corner, END_OF_CHAIN)
    }

    fn add_vertex(&mut self, corner: &Corner, next: u32) -> u32 {
        self.links.push(Link {
            position_index: corner.position_index,
            next,
        });
        let (normal, uv, color) = attributes(corner);
        self.mesh.positions.push(corner.position);
        if self.streams.normals {
            self.mesh.normals.push(normal);
        }
        if self.streams.uvs {
            self.mesh.uvs.push(uv);
        }
        if self.streams.colors {
            self.mesh.colors.push(color);
        }
        self.mesh.positions.len() as u32 - 1
    }

    fn has_attributes_of(&self, vertex: usize, corner: &Corner) -> bool {
        let (normal, uv, color) = attributes(corner);
        let Self { mesh, streams, .. } = self;
        (!streams.normals || same_bits(&mesh.normals[vertex], &normal))
            && (!streams.uvs || same_bits(&mesh.uvs[vertex], &uv))
            && (!streams.colors || same_bits(&mesh.colors[vertex], &color))
    }

    fn forget(&mut self) {
        self.heads.fill(END_OF_CHAIN);
        self.links.clear();
        self.overflow.clear();
        self.first_remembered = self.mesh.positions.len();
    }
}

/// A corner's normal, uv and colour, with a neutral value for each that it lacks.
#[inline]
fn attributes(corner: &Corner) -> (Vec3, Vec2, Vec4) {
    (
        corner.normal.unwrap_or(Vec3::ZERO),
        corner.uv.unwrap_or(Vec2::ZERO),
        corner.color.unwrap_or(Vec4::ONE),
    )
}

#[inline]
fn same_bits<T: bytemuck::Pod>(one: &T, other: &T) -> bool {
    bytemuck::bytes_of(one) == bytemuck::bytes_of(other)
}
