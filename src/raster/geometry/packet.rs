//! Triangles on the screen, snapped to the sub-pixel grid, in packets of sixteen.

use super::clip::GUARD_BAND;
use crate::raster::rect::Rect;
use crate::raster::tiling::{SUBPIXEL_BITS, SUBPIXELS};
use crate::simd::prelude::*;
use crate::stage::InstanceId;
use glam::{DVec4, IVec2, Vec3};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScreenVertex {
    /// In sub-pixels from the viewport's top left.
    pub at: IVec2,
    pub depth: f32,
    /// 1 / W: the reciprocal of the distance in a perspective, and otherwise 1.
    pub over_w: f32,
}

impl ScreenVertex {
    /// Divides and snaps with the very operations of the SIMD transform, so that a clipped triangle
    /// and a whole one agree on the vertices that they share.
    pub fn project(device: DVec4, viewport: IVec2) -> Self {
        const LIMIT: f32 = GUARD_BAND * SUBPIXELS as f32;
        let device = device.as_vec4();
        let over_w = 1.0 / device.w;
        let snap = |x: f32| {
            (x * over_w * SUBPIXELS as f32)
                .round_ties_even()
                .clamp(-LIMIT, LIMIT) as i32
        };
        Self {
            at: IVec2::new(snap(device.x), snap(device.y)) + viewport * (SUBPIXELS / 2),
            depth: device.z * over_w,
            over_w,
        }
    }
}

/// One triangle, for the code that takes them one at a time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenTriangle {
    pub corners: [ScreenVertex; 3],
}

impl ScreenTriangle {
    /// The pixels that its bounding box touches.
    pub fn pixels(&self) -> Rect {
        let [a, b, c] = self.corners.map(|corner| corner.at);
        Rect {
            min: a.min(b).min(c) >> SUBPIXEL_BITS,
            max: (a.max(b).max(c) >> SUBPIXEL_BITS) + 1,
        }
    }

    /// Twice the signed area in square sub-pixels: positive when the corners run clockwise on the
    /// screen.
    pub fn doubled_area(&self) -> i64 {
        let [a, b, c] = self.corners.map(|corner| corner.at.as_i64vec2());
        (b - a).perp_dot(c - a)
    }
}

/// Where triangles are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Scissor {
    pub rect: Rect,
    /// How many sub-pixels from its pixel's centre a sample can lie.
    pub sample_reach: i32,
}

/// For each of sixteen triangles, the pixels that may have a sample inside its bounding box. Along
/// x and y, they run from `min` up to, but not including, `max`.
#[derive(Clone, Copy)]
pub(crate) struct PixelBounds<S: Lanes> {
    pub min: [Ints<S>; 2],
    pub max: [Ints<S>; 2],
}

impl<S: Lanes> PixelBounds<S> {
    /// Pixel i has its centre at 256i + 128. The first is found by rounding up, and the last by
    /// rounding down, so a triangle that lies between two centres gets no pixel at all.
    #[inline(always)]
    pub fn new(x: [Ints<S>; 3], y: [Ints<S>; 3], scissor: Scissor) -> Self {
        let mut bounds = Self {
            min: [x[0]; 2],
            max: [x[0]; 2],
        };
        for axis in 0..2 {
            let [a, b, c] = [x, y][axis];
            let first =
                (a.min(b).min(c) + (SUBPIXELS / 2 - 1 - scissor.sample_reach)) >> SUBPIXEL_BITS;
            let end = (a.max(b).max(c) + (SUBPIXELS / 2 + scissor.sample_reach)) >> SUBPIXEL_BITS;
            bounds.min[axis] = first.max(scissor.rect.min[axis]);
            bounds.max[axis] = end.min(scissor.rect.max[axis]);
        }
        bounds
    }

    #[inline(always)]
    pub fn has_pixels(&self) -> Mask<S> {
        self.min[0].simd_lt(self.max[0]) & self.min[1].simd_lt(self.max[1])
    }

    /// Whether each overlaps the range from `start` up to `end` along an axis.
    #[inline(always)]
    pub fn overlaps(&self, axis: usize, start: i32, end: i32) -> Mask<S> {
        self.min[axis].simd_lt(end) & self.max[axis].simd_gt(start)
    }

    /// The rectangle around the chosen ones.
    #[inline(always)]
    pub fn union(&self, chosen: Mask<S>) -> Rect {
        let simd = self.min[0].simd;
        let mut rect = Rect::default();
        for axis in 0..2 {
            rect.min[axis] = chosen
                .select(self.min[axis], Ints::splat(simd, 1 << 30))
                .reduce_min();
            rect.max[axis] = chosen
                .select(self.max[axis], Ints::splat(simd, 0))
                .reduce_max();
        }
        rect
    }
}

/// Up to sixteen triangles of one instance, one in each lane. None is without area.
#[derive(Clone, Copy)]
pub(crate) struct Packet {
    /// Each of these has a row for each corner, as in a [`ScreenVertex`].
    pub x: [Row<i32>; 3],
    pub y: [Row<i32>; 3],
    pub depth: [Row; 3],
    pub over_w: [Row; 3],
    /// Indices into the geometry's primitives.
    pub primitive: Row<i32>,
    pub instance: InstanceId,
    pub len: usize,
    /// For triangles that are *pieces* of clipped triangles, lines or points: where their weights
    /// start in the list.
    first_piece: Option<usize>,
}

impl Packet {
    const EMPTY: Self = Self {
        x: [Row([0; LANES]); 3],
        y: [Row([0; LANES]); 3],
        depth: [Row([0.0; LANES]); 3],
        over_w: [Row([0.0; LANES]); 3],
        primitive: Row([0; LANES]),
        instance: InstanceId(0),
        len: 0,
        first_piece: None,
    };

    /// The lanes that hold a triangle.
    #[inline(always)]
    pub fn lanes(&self) -> u16 {
        first_lanes(self.len)
    }

    /// The corners' x, and their y.
    #[inline(always)]
    pub fn corners<S: Lanes>(&self, simd: S) -> ([Ints<S>; 3], [Ints<S>; 3]) {
        (
            [
                self.x[0].load(simd),
                self.x[1].load(simd),
                self.x[2].load(simd),
            ],
            [
                self.y[0].load(simd),
                self.y[1].load(simd),
                self.y[2].load(simd),
            ],
        )
    }

    #[inline(always)]
    pub fn pixel_bounds<S: Lanes>(&self, simd: S, scissor: Scissor) -> PixelBounds<S> {
        let (x, y) = self.corners(simd);
        PixelBounds::new(x, y, scissor)
    }

    /// The depth of each triangle's nearest corner.
    #[inline(always)]
    pub fn nearest<S: Lanes>(&self, simd: S) -> Floats<S> {
        let nearer = at_least(self.depth[0].load(simd), self.depth[1].load(simd));
        at_least(nearer, self.depth[2].load(simd))
    }

    pub fn triangle(&self, lane: usize) -> ScreenTriangle {
        let corner = |k: usize| ScreenVertex {
            at: IVec2::new(self.x[k].0[lane], self.y[k].0[lane]),
            depth: self.depth[k].0[lane],
            over_w: self.over_w[k].0[lane],
        };
        ScreenTriangle {
            corners: [0, 1, 2].map(corner),
        }
    }

    fn push(&mut self, triangle: &ScreenTriangle, primitive: u32) {
        let lane = self.len;
        for (k, corner) in triangle.corners.iter().enumerate() {
            self.x[k].0[lane] = corner.at.x;
            self.y[k].0[lane] = corner.at.y;
            self.depth[k].0[lane] = corner.depth;
            self.over_w[k].0[lane] = corner.over_w;
        }
        self.primitive.0[lane] = primitive as i32;
        self.len += 1;
    }
}

/// For each corner of a piece, the weights of the vertices of the primitive that it was cut from.
pub(crate) type PieceWeights = [Vec3; 3];

/// The packets that meshlets have been assembled into.
pub(crate) struct PacketList {
    /// Only the first `len` count. The rest are kept so that they need not be cleared again.
    packets: Vec<Packet>,
    len: usize,
    piece_weights: Vec<PieceWeights>,
    /// How many primitives crossed a clipping plane.
    pub clipped: u64,
}

impl PacketList {
    pub fn with_capacity(packets: usize) -> Self {
        Self {
            packets: Vec::with_capacity(packets),
            len: 0,
            piece_weights: Vec::with_capacity(packets * LANES),
            clipped: 0,
        }
    }

    /// Makes room for so many packets in all.
    pub fn reserve(&mut self, packets: usize) {
        self.packets
            .reserve(packets.saturating_sub(self.packets.len()));
        let weights = (packets * LANES).saturating_sub(self.piece_weights.len());
        self.piece_weights.reserve(weights);
    }

    pub fn clear(&mut self) {
        self.len = 0;
        self.piece_weights.clear();
        self.clipped = 0;
    }

    #[inline(always)]
    pub fn packets(&self) -> &[Packet] {
        &self.packets[..self.len]
    }

    /// The weights of a packet's triangles, lane by lane, if they are pieces.
    #[inline(always)]
    pub fn piece_weights(&self, packet: &Packet) -> Option<&[PieceWeights]> {
        Some(&self.piece_weights[packet.first_piece?..])
    }

    /// Starts a packet of whole triangles. Its lanes hold leftovers.
    #[inline(always)]
    pub(super) fn start_packet(&mut self, instance: InstanceId) -> &mut Packet {
        if self.len == self.packets.len() {
            self.packets.push(Packet::EMPTY);
        }
        let packet = &mut self.packets[self.len];
        self.len += 1;
        packet.instance = instance;
        packet.len = 0;
        packet.first_piece = None;
        packet
    }

    /// Adds a piece to the last packet, if that has room and is not before `first_packet`, and
    /// otherwise to a new one.
    pub(super) fn push_piece(
        &mut self,
        first_packet: usize,
        instance: InstanceId,
        primitive: u32,
        triangle: &ScreenTriangle,
        weights: PieceWeights,
    ) {
        if self.len <= first_packet || self.packets[self.len - 1].len == LANES {
            let first_piece = self.piece_weights.len();
            self.start_packet(instance).first_piece = Some(first_piece);
        }
        self.packets[self.len - 1].push(triangle, primitive);
        self.piece_weights.push(weights);
    }
}
