//! Triangles on the screen, snapped to the sub-pixel grid, in packets of sixteen.

use super::clip::GUARD_BAND;
use super::setup::Vertices;
use super::{Rect, roomy};
use crate::simd::prelude::*;
use glam::{DVec4, IVec2, Vec3};

/// Vertices are snapped to this many steps in a pixel.
pub(crate) const SUBPIXELS: i32 = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScreenVertex {
    /// In sub-pixels from the viewport's top left.
    pub at: IVec2,
    pub depth: f32,
    /// 1 / W: the reciprocal of the distance in a perspective, and otherwise 1.
    pub over_w: f32,
}

impl ScreenVertex {
    /// Divides and snaps with the very operations of the SIMD set-up, so that a clipped triangle and a
    /// whole one agree on the vertices that they share.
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
            min: a.min(b).min(c) >> 8,
            max: (a.max(b).max(c) >> 8) + 1,
        }
    }

    /// Twice the signed area in square sub-pixels: positive when the corners run clockwise on the screen.
    pub fn doubled_area(&self) -> i64 {
        let [a, b, c] = &self.corners;
        (b.at - a.at)
            .as_i64vec2()
            .perp_dot((c.at - a.at).as_i64vec2())
    }
}

/// The cross product of two vectors of sub-pixels. It needs 48 bits, and is `high` × 2³² + `low`.
#[derive(Clone, Copy)]
pub(crate) struct Cross<S: Lanes> {
    pub high: Floats<S>,
    pub low: Ints<S>,
}

impl<S: Lanes> Cross<S> {
    /// Wrapping integers give the low bits exactly, and floats are easily close enough to give the rest.
    #[inline(always)]
    pub fn new([ax, ay]: [Ints<S>; 2], [bx, by]: [Ints<S>; 2]) -> Self {
        let low = ax * by - ay * bx;
        let rough = ax.to_float::<Floats<S>>() * by.to_float::<Floats<S>>()
            - ay.to_float::<Floats<S>>() * bx.to_float::<Floats<S>>();
        Self {
            high: ((rough - low.to_float::<Floats<S>>()) * 2f32.powi(-32)).round_ties_even(),
            low,
        }
    }

    /// Rounded, but with the exact sign.
    #[inline(always)]
    pub fn value(self) -> Floats<S> {
        self.high * 2f32.powi(32) + self.low.to_float::<Floats<S>>()
    }
}

/// For sixteen triangles' coordinates along one axis: the first pixel, and the one after the last, that has a
/// point within `reach` of its centre between their extremes.
#[inline(always)]
pub(crate) fn pixel_span<S: Lanes>(
    [a, b, c]: [Ints<S>; 3],
    reach: i32,
    within: Rect,
    axis: usize,
) -> [Ints<S>; 2] {
    let first = (a.min(b).min(c) + (SUBPIXELS / 2 - 1 - reach)) >> 8;
    let end = (a.max(b).max(c) + (SUBPIXELS / 2 + reach)) >> 8;
    [first.max(within.min[axis]), end.min(within.max[axis])]
}

/// Up to sixteen triangles of one instance. None is without area.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packet {
    /// x and y, of each corner.
    pub at: [[Row<i32>; 3]; 2],
    pub depth: [Row; 3],
    pub over_w: [Row; 3],
    /// Indices into the geometry's primitives.
    pub primitive: Row<i32>,
    pub instance: u32,
    pub len: usize,
    /// If they were cut from clipped triangles, lines or points: where their [`Triangles::weights`] start.
    pub parts: Option<usize>,
}

impl Packet {
    #[inline(always)]
    pub fn present(&self) -> u16 {
        ((1u32 << self.len) - 1) as u16
    }

    #[inline(always)]
    pub fn coordinates<S: Lanes>(&self, simd: S, axis: usize) -> [Ints<S>; 3] {
        [
            self.at[axis][0].load(simd),
            self.at[axis][1].load(simd),
            self.at[axis][2].load(simd),
        ]
    }

    #[inline(always)]
    pub fn nearest<S: Lanes>(&self, simd: S) -> Floats<S> {
        at_least(
            at_least(self.depth[0].load(simd), self.depth[1].load(simd)),
            self.depth[2].load(simd),
        )
    }

    pub fn triangle(&self, lane: usize) -> ScreenTriangle {
        let at = |k: usize| IVec2::new(self.at[0][k].0[lane], self.at[1][k].0[lane]);
        ScreenTriangle {
            corners: [0, 1, 2].map(|k| ScreenVertex {
                at: at(k),
                depth: self.depth[k].0[lane],
                over_w: self.over_w[k].0[lane],
            }),
        }
    }

    pub fn push(&mut self, triangle: &ScreenTriangle, primitive: u32) {
        for (k, corner) in triangle.corners.iter().enumerate() {
            (self.at[0][k].0[self.len], self.at[1][k].0[self.len]) = corner.at.into();
            (self.depth[k].0[self.len], self.over_w[k].0[self.len]) = (corner.depth, corner.over_w);
        }
        self.primitive.0[self.len] = primitive as i32;
        self.len += 1;
    }
}

pub(crate) struct Triangles {
    /// Only the first `used` count. The rest are kept so that they need not be cleared again.
    packets: Vec<Packet>,
    used: usize,
    /// For each corner of a part, the weights of the vertices of the primitive that it was cut from.
    pub weights: Vec<[Vec3; 3]>,
    /// How many primitives crossed a clipping plane.
    pub clipped: u64,
    /// Working memory for the cluster being set up.
    pub(super) vertices: Box<Vertices>,
}

impl Triangles {
    pub fn with_room_for(packets: usize) -> Self {
        Self {
            packets: roomy(packets),
            used: 0,
            weights: roomy(packets * LANES),
            clipped: 0,
            vertices: Box::default(),
        }
    }

    pub fn clear(&mut self) {
        (self.used, self.clipped) = (0, 0);
        self.weights.clear();
    }

    #[inline(always)]
    pub fn packets(&self) -> &[Packet] {
        &self.packets[..self.used]
    }

    /// Starts a packet, whose lanes hold leftovers.
    #[inline(always)]
    pub(super) fn start_packet(
        &mut self,
        instance: u32,
        parts: Option<usize>,
    ) -> (&mut Packet, &Vertices) {
        if self.used == self.packets.len() {
            self.packets.push(Packet::default());
        }
        let packet = &mut self.packets[self.used];
        (packet.instance, packet.len, packet.parts, self.used) =
            (instance, 0, parts, self.used + 1);
        (packet, &self.vertices)
    }

    /// Adds a part to the last packet if that has room and is not before `first_packet`, and else to a new one.
    pub(super) fn push_part(
        &mut self,
        first_packet: usize,
        instance: u32,
        primitive: u32,
        triangle: &ScreenTriangle,
        weights: [Vec3; 3],
    ) {
        if self.used <= first_packet || self.packets[self.used - 1].len == LANES {
            self.start_packet(instance, Some(self.weights.len()));
        }
        self.packets[self.used - 1].push(triangle, primitive);
        self.weights.push(weights);
    }
}
