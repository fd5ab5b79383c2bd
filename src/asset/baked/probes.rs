//! Light probes: the light at points in the air, for what has no lightmap.
//!
//! They stand at the corners of an octree's cells, which are small only near the scene's detail.

use bytemuck::{Pod, Zeroable};
use glam::{UVec3, Vec3, Vec4};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LightProbe {
    /// A white matte surface with the normal n shows `mean + n.x × slopes[0] + …`: the first two
    /// bands of spherical harmonics.
    pub mean: Vec3,
    pub slopes: [Vec3; 3],
    /// Its weight, which is small if it is inside something.
    pub trust: f32,
    wall_count: u32,
    walls: [[f32; 4]; 6],
}

impl LightProbe {
    /// The planes beyond which it does not count. Each faces away from it, and is measured from it.
    pub fn walls(&self) -> impl Iterator<Item = Vec4> {
        let walls = self.walls.iter().take(self.wall_count as usize);
        walls.map(|&wall| Vec4::from(wall))
    }

    /// Does nothing if it has no room for more.
    pub fn add_wall(&mut self, wall: Vec4) {
        if let Some(place) = self.walls.get_mut(self.wall_count as usize) {
            *place = wall.to_array();
            self.wall_count += 1;
        }
    }
}

#[derive(Default)]
pub(crate) struct ProbeTree {
    /// The root's corner with the least coordinates.
    pub corner: Vec3,
    /// The side of the smallest cells. The root's is 2^`depth` of those.
    pub spacing: f32,
    pub depth: u32,
    /// The root first. Each is the index of its first child, or with [`Self::LEAF`] set, of its corners.
    pub nodes: Vec<u32>,
    /// Indices of probes. Here and among children, bits 0, 1 and 2 of the place stand for x, y and z.
    pub corners: Vec<[u32; 8]>,
    pub probes: Vec<LightProbe>,
}

/// A cell of the octree, counted in the smallest ones.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub start: UVec3,
    /// Its side is 2 to this power.
    pub level: u32,
}

impl Cell {
    /// The step to each corner, or to each child.
    pub fn offset(place: usize) -> UVec3 {
        (UVec3::splat(place as u32) >> UVec3::new(0, 1, 2)) & 1
    }

    pub fn child(self, place: usize) -> Self {
        Self {
            start: self.start + (Self::offset(place) << (self.level - 1)),
            level: self.level - 1,
        }
    }
}

impl ProbeTree {
    pub const LEAF: u32 = 1 << 31;

    /// The leaf that holds one of the smallest cells, and the probes at its corners.
    #[inline]
    pub fn leaf_at(&self, place: UVec3) -> (Cell, &[u32; 8]) {
        let mut level = self.depth;
        let mut node = self.nodes[0];
        while node & Self::LEAF == 0 {
            level -= 1;
            let half = (place >> level) & 1;
            node = self.nodes[(node + half.x + 2 * half.y + 4 * half.z) as usize];
        }
        let start = (place >> level) << level;
        (
            Cell { start, level },
            &self.corners[(node & !Self::LEAF) as usize],
        )
    }
}
