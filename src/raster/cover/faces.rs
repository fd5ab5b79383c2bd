//! The triangles that reached a tile's samples.
//!
//! A face's id holds its number, which is its packet × 16 + its lane, and above that a tag for its paint. So
//! one comparison tells whether a whole block has one paint.

use super::plane::DepthPlanes;
use crate::raster::geometry::roomy;
use crate::raster::stage::Stage;
use crate::simd::prelude::*;
use glam::IVec2;

/// The id at a sample that nothing covers. Its tag is 0.
pub(crate) const NO_FACE: i32 = 0;

pub(crate) const TAG_SHIFT: u32 = 26;
pub(crate) const NUMBER_MASK: i32 = (1 << TAG_SHIFT) - 1;

/// Once the tags run out, all further paints share this one, and are told apart face by face.
pub(crate) const SHARED_TAG: usize = 31;

/// Sixteen faces of one instance.
#[derive(Clone, Copy, Default)]
pub(crate) struct FacePacket {
    pub depth: DepthPlanes,
    pub primitive: Row<i32>,
    pub instance: u32,
    pub back_facing: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct Face<'a> {
    packet: &'a FacePacket,
    lane: usize,
}

impl Face<'_> {
    pub fn instance(self) -> u32 {
        self.packet.instance
    }

    /// An index into the geometry's primitives.
    pub fn primitive(self) -> usize {
        self.packet.primitive.0[self.lane] as usize
    }

    pub fn is_back_facing(self) -> bool {
        self.packet.back_facing >> self.lane & 1 != 0
    }

    /// Its depth at `offset` sub-pixels from the centre of each of a block's pixels.
    #[inline(always)]
    pub fn depth<S: Lanes>(self, simd: S, block: usize, offset: IVec2) -> Floats<S> {
        self.packet.depth.over_block(simd, self.lane, block, offset)
    }

    /// Between two faces at the same depth, the one with the higher rank is in front.
    pub fn rank(self, stage: &Stage) -> u64 {
        let instance = stage.instance(self.instance());
        u64::from(instance.number) << 32
            | u64::from(instance.geometry.primitives()[self.primitive()].number)
    }
}

pub(crate) struct Faces {
    /// The first is never used, and only those before `used` and the one at it mean anything.
    packets: Vec<FacePacket>,
    used: usize,
    /// The paint of each tag, from 1 on.
    tagged: Vec<u32>,
}

impl Default for Faces {
    fn default() -> Self {
        Self {
            packets: roomy(1 << 13),
            used: 1,
            tagged: roomy(SHARED_TAG),
        }
    }
}

impl Faces {
    pub(super) fn clear(&mut self) {
        self.used = 1;
        self.tagged.clear();
    }

    /// The packet to draw next, and the id of its first face. It lasts only if it is then kept.
    #[inline(always)]
    pub(super) fn next_packet(&mut self, paint: u32) -> (&mut FacePacket, i32) {
        while self.packets.len() <= self.used {
            self.packets.push(FacePacket::default());
        }
        let known = self.tagged.iter().rposition(|&tagged| tagged == paint);
        let tag = 1 + known.unwrap_or(self.tagged.len());
        if known.is_none() && tag < SHARED_TAG {
            self.tagged.push(paint);
        }
        (
            &mut self.packets[self.used],
            (tag << TAG_SHIFT | (self.used * LANES)) as i32,
        )
    }

    #[inline(always)]
    pub(super) fn current_packet(&self) -> &FacePacket {
        &self.packets[self.used]
    }

    #[inline(always)]
    pub(super) fn keep_packet(&mut self) {
        self.used += 1;
    }

    #[inline(always)]
    pub fn get(&self, id: i32) -> Face<'_> {
        Face {
            packet: &self.packets[(id & NUMBER_MASK) as usize / LANES],
            lane: id as usize % LANES,
        }
    }

    /// `None` for [`NO_FACE`].
    #[inline(always)]
    pub fn paint_of(&self, stage: &Stage, id: i32) -> Option<u32> {
        let tag = ((id >> TAG_SHIFT) as usize).checked_sub(1)?;
        Some(
            self.tagged
                .get(tag)
                .copied()
                .unwrap_or_else(|| stage.instance(self.get(id).instance()).paint),
        )
    }

    /// Equal depths go to the later entity and then the later triangle, whichever was drawn first.
    #[cold]
    pub fn ties_won(&self, stage: &Stage, id: i32, holders: &Row<i32>, ties: u16) -> u16 {
        let rank = self.get(id).rank(stage);
        let beats = |holder: i32| holder == NO_FACE || self.get(holder).rank(stage) < rank;
        set_bits(ties)
            .filter(|&lane| beats(holders.0[lane]))
            .fold(0, |won, lane| won | 1 << lane)
    }
}
