//! What the visibility buffer stores of a triangle.

use crate::simd::prelude::*;

/// Names a triangle that was drawn in the current tile.
///
/// ```text
/// bit 30    26 25              4 3    0
///     |  tag  |     packet      | lane |
/// ```
///
/// The packet and the lane make the triangle's *number*. The *tag* stands for its material, so one
/// comparison tells whether a whole block has one material. Only packets that win a sample are
/// numbered, and a tile would hold gigabytes of them before its 2²² numbers ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TriangleId(pub i32);

impl TriangleId {
    /// The id at a sample that nothing covers. Its tag is 0.
    pub const NONE: Self = Self(0);

    /// Once the tags run out, all further materials share this one, and are told apart triangle by
    /// triangle.
    pub const SHARED_TAG: usize = 31;

    const TAG_SHIFT: u32 = 26;
    const NUMBER_MASK: i32 = (1 << Self::TAG_SHIFT) - 1;

    /// The id of a packet's first triangle.
    #[inline(always)]
    pub(super) fn first_of_packet(packet: usize, tag: usize) -> Self {
        Self(((tag << Self::TAG_SHIFT) | (packet * LANES)) as i32)
    }

    /// Given the id of a packet's first triangle, that of the one in `lane`.
    #[inline(always)]
    pub(super) fn in_lane(self, lane: usize) -> Self {
        Self(self.0 + lane as i32)
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        (self.0 & Self::NUMBER_MASK) as usize
    }

    #[inline(always)]
    pub fn tag(self) -> usize {
        (self.0 >> Self::TAG_SHIFT) as usize % (Self::SHARED_TAG + 1)
    }

    /// The numbers of sixteen ids.
    #[inline(always)]
    pub fn numbers<S: Lanes>(ids: Ints<S>) -> Ints<S> {
        ids & Self::NUMBER_MASK
    }

    /// The tags of sixteen ids.
    #[inline(always)]
    pub fn tags<S: Lanes>(ids: Ints<S>) -> Ints<S> {
        ids >> Self::TAG_SHIFT
    }
}
