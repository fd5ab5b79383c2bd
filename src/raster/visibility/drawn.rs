//! The triangles that reached a tile's samples: what a [`TriangleId`] leads to.

use super::rasterize::DepthPlanes;
use super::triangle_id::TriangleId;
use crate::simd::prelude::*;
use crate::stage::{InstanceId, MaterialId, Stage};
use glam::IVec2;

/// Between two triangles at the same depth, the one of higher rank is in front: that of the later
/// instance, and then the later in its mesh. So the picture never depends on the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(u64);

/// What is kept of a packet.
#[derive(Clone, Copy)]
pub(super) struct DrawnPacket {
    pub depth: DepthPlanes,
    /// Indices into the geometry's primitives.
    pub primitive: Row<i32>,
    pub instance: InstanceId,
    pub back_facing: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct DrawnTriangle<'a> {
    packet: &'a DrawnPacket,
    lane: usize,
}

impl DrawnTriangle<'_> {
    pub fn instance(self) -> InstanceId {
        self.packet.instance
    }

    /// An index into the geometry's primitives.
    pub fn primitive(self) -> usize {
        self.packet.primitive.0[self.lane] as usize
    }

    pub fn is_back_facing(self) -> bool {
        self.packet.back_facing & (1 << self.lane) != 0
    }

    /// Its depth at `offset` sub-pixels from the centre of each of a block's pixels.
    #[inline(always)]
    pub fn depth<S: Lanes>(self, simd: S, block: usize, offset: IVec2) -> Floats<S> {
        self.packet.depth.over_block(simd, self.lane, block, offset)
    }

    pub fn rank(self, stage: &Stage) -> Rank {
        let instance = stage.instance(self.instance());
        let primitive = instance.drawn().primitives()[self.primitive()];
        Rank((u64::from(instance.number) << 32) | u64::from(primitive.number))
    }
}

pub(crate) struct DrawnTriangles {
    /// The first is never used, so that no triangle has the id [`TriangleId::NONE`].
    packets: Vec<DrawnPacket>,
    /// The packet that is being drawn. Those after it are leftovers.
    current: usize,
    /// The material of each tag, from 1 on.
    tagged: Vec<MaterialId>,
}

impl Default for DrawnTriangles {
    fn default() -> Self {
        Self {
            packets: Vec::with_capacity(1 << 13),
            current: 1,
            tagged: Vec::with_capacity(TriangleId::SHARED_TAG),
        }
    }
}

impl DrawnTriangles {
    pub(super) fn clear(&mut self) {
        self.current = 1;
        self.tagged.clear();
    }

    /// Makes room for the next packet, and returns the id of its first triangle. The packet after
    /// it takes its place, unless it is kept.
    #[inline(always)]
    pub(super) fn start_packet(&mut self, material: MaterialId) -> TriangleId {
        while self.packets.len() <= self.current {
            self.packets.push(DrawnPacket {
                depth: DepthPlanes::default(),
                primitive: Row::default(),
                instance: InstanceId(0),
                back_facing: 0,
            });
        }
        TriangleId::first_of_packet(self.current, self.tag_for(material))
    }

    #[inline(always)]
    fn tag_for(&mut self, material: MaterialId) -> usize {
        if let Some(index) = self.tagged.iter().rposition(|&tagged| tagged == material) {
            return index + 1;
        }
        let tag = self.tagged.len() + 1;
        if tag < TriangleId::SHARED_TAG {
            self.tagged.push(material);
        }
        tag
    }

    #[inline(always)]
    pub(super) fn current_packet(&self) -> &DrawnPacket {
        &self.packets[self.current]
    }

    #[inline(always)]
    pub(super) fn current_packet_mut(&mut self) -> &mut DrawnPacket {
        &mut self.packets[self.current]
    }

    #[inline(always)]
    pub(super) fn keep_packet(&mut self) {
        self.current += 1;
    }

    #[inline(always)]
    pub fn get(&self, id: TriangleId) -> DrawnTriangle<'_> {
        DrawnTriangle {
            packet: &self.packets[id.number() / LANES],
            lane: id.number() % LANES,
        }
    }

    /// `None` for [`TriangleId::NONE`].
    #[inline(always)]
    pub fn material_of(&self, stage: &Stage, id: TriangleId) -> Option<MaterialId> {
        match id.tag() {
            0 => None,
            TriangleId::SHARED_TAG => Some(stage.instance(self.get(id).instance()).material),
            tag => Some(self.tagged[tag - 1]),
        }
    }

    /// Of the lanes in `ties`, those in which `id` outranks the triangle that holds the sample.
    #[cold]
    pub fn ties_won(&self, stage: &Stage, id: TriangleId, holders: &Row<i32>, ties: u16) -> u16 {
        let rank = self.get(id).rank(stage);
        let mut won = 0;
        for lane in set_bits(ties) {
            let holder = TriangleId(holders.0[lane]);
            if holder == TriangleId::NONE || self.get(holder).rank(stage) < rank {
                won |= 1 << lane;
            }
        }
        won
    }
}
