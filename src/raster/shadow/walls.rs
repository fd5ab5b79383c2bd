//! The walls of a page: its large, solid triangles, kept as they are.
//!
//! The filter reaches two texels from its point, and far from the eye that is more than a wall is
//! thick. It would then see the sunlit ground outside a sealed room, and depths alone cannot tell
//! that from a shadow's soft edge. So where its taps disagree, those that a wall cuts off from the
//! point are left out. Any lit tap is outside the room, so none remains, at any size of texel.

use crate::simd::Aabb;
use crate::simd::prelude::*;
use glam::Vec3;

/// How many rows of walls a page can hold before its list must grow.
const USUAL_ROWS: usize = 16;

/// A wall within this cosine of the plane that a row of points share can hide nothing from them.
const PARALLEL: f32 = 0.95;

#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub corners: [Vec3; 3],
    /// Of unit length.
    pub normal: Vec3,
}

/// A ball around some points and their taps.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    pub center: Vec3,
    pub radius: f32,
    /// That of the points' planes, or zero if they differ.
    pub normal: Vec3,
}

/// Sixteen boxes, by their ends.
#[derive(Clone, Copy)]
struct Extents {
    min: Row3,
    max: Row3,
}

#[derive(Clone, Copy)]
struct WallRow {
    extents: Extents,
    /// Each one's plane holds the points p for which normal · p = offset.
    normal: Row3,
    offset: Row,
    corners: [[Vec3; 3]; LANES],
    len: usize,
    bounds: Aabb,
}

/// In the world.
#[derive(Default)]
pub(super) struct Walls {
    rows: Vec<WallRow>,
    /// The rows' own boxes, so that most rows are never read.
    summary: Vec<Extents>,
    /// The rows before this are of static casters.
    static_rows: usize,
}

impl Walls {
    pub fn reserve(&mut self) {
        self.rows.reserve(USUAL_ROWS);
        self.summary.reserve(1);
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.static_rows = 0;
    }

    pub fn mark_all_static(&mut self) {
        self.static_rows = self.rows.len();
    }

    pub fn keep_only_static(&mut self) {
        self.rows.truncate(self.static_rows);
    }

    pub fn push(&mut self, corners: [Vec3; 3]) {
        let open_rows = &self.rows[self.static_rows..];
        if open_rows.last().is_none_or(|row| row.len == LANES) {
            self.rows.push(WallRow {
                extents: Extents::EMPTY,
                normal: Row3::default(),
                offset: Row::default(),
                corners: [[Vec3::ZERO; 3]; LANES],
                len: 0,
                bounds: Aabb::EMPTY,
            });
        }
        let row = self.rows.last_mut().expect("a row with room is there");
        let [a, b, c] = corners;
        let bounds = Aabb {
            min: a.min(b).min(c),
            max: a.max(b).max(c),
        };
        row.extents.set(row.len, bounds);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        Row::set_vec3(&mut row.normal, row.len, normal);
        row.offset.0[row.len] = normal.dot(a);
        row.corners[row.len] = corners;
        row.bounds = row.bounds.union(bounds);
        row.len += 1;
    }

    /// Must follow the last [`Self::push`].
    pub fn summarize(&mut self) {
        self.summary.clear();
        self.summary
            .resize(self.rows.len().div_ceil(LANES), Extents::EMPTY);
        for (index, row) in self.rows.iter().enumerate() {
            self.summary[index / LANES].set(index % LANES, row.bounds);
        }
    }

    /// Visits the walls that may hide something in the ball, moved into the local space that has its
    /// zero at `origin`. Sixteen are tried at once, and mostly none is left. Mark the closure
    /// `#[inline(always)]`.
    #[inline(always)]
    pub fn visit_within<S: Lanes>(
        &self,
        simd: S,
        ball: Surroundings,
        origin: Vec3,
        mut visit: impl FnMut(Wall),
    ) {
        let center = ball.center + origin;
        let region = Aabb {
            min: center - ball.radius,
            max: center + ball.radius,
        };
        for (index, extents) in self.summary.iter().enumerate() {
            for lane in set_bits(extents.touching(simd, region)) {
                let row = &self.rows[index * LANES + lane];
                let normal = Vec3s::load(simd, &row.normal);
                let distance = (normal.along(center) - row.offset.load(simd)).abs();
                let is_across = normal.along(ball.normal).abs().simd_lt(PARALLEL);
                let cutting = bits(is_across & distance.simd_le(ball.radius));
                if cutting == 0 {
                    continue;
                }
                for lane in set_bits(cutting & row.extents.touching(simd, region)) {
                    let [a, b, c] = row.corners[lane % LANES];
                    visit(Wall {
                        corners: [a - origin, b - origin, c - origin],
                        normal: Row::get_vec3(&row.normal, lane % LANES),
                    });
                }
            }
        }
    }
}

impl Extents {
    const EMPTY: Self = Self {
        min: [Row([f32::NAN; LANES]); 3],
        max: [Row([f32::NAN; LANES]); 3],
    };

    fn set(&mut self, lane: usize, bounds: Aabb) {
        Row::set_vec3(&mut self.min, lane, bounds.min);
        Row::set_vec3(&mut self.max, lane, bounds.max);
    }

    /// An empty lane is NaN, which fails every comparison.
    #[inline(always)]
    fn touching<S: Lanes>(&self, simd: S, region: Aabb) -> u16 {
        let min = Vec3s::load(simd, &self.min);
        let max = Vec3s::load(simd, &self.max);
        let along_x = min.x.simd_le(region.max.x) & max.x.simd_ge(region.min.x);
        let along_y = min.y.simd_le(region.max.y) & max.y.simd_ge(region.min.y);
        let along_z = min.z.simd_le(region.max.z) & max.z.simd_ge(region.min.z);
        bits(along_x & along_y & along_z)
    }
}
