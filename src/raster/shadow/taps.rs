//! Which of the filter's taps a wall hides from their point.

use super::walls::Wall;
use crate::simd::prelude::*;

/// A wall within 20° of a point's own plane is taken for more of that surface, not for a side of its room.
const PARALLEL: f32 = 0.94;

/// The taps of sixteen points, in the view's local space.
pub(super) struct TapGrid<S: Lanes> {
    /// Of the plane that they lie on.
    normal: Vec3s<S>,
    /// A place just off the surface, from which the taps must be in sight.
    start: Vec3s<S>,
    /// From there to the middle of the taps, and from one tap to the next along x and y.
    to_middle: Vec3s<S>,
    step: [Vec3s<S>; 2],
    /// Half the size of a box about that middle, which holds the taps and the start.
    reach: Vec3s<S>,
}

/// A linear function of a tap's place in the grid.
#[derive(Clone, Copy)]
struct Slope<S: Lanes> {
    middle: Floats<S>,
    right: Floats<S>,
    down: Floats<S>,
}

/// How many steps the outer taps are from the middle.
const HALF_SIDE: f32 = 1.5;

impl<S: Lanes> TapGrid<S> {
    /// `to_first` leads from the start to the first tap.
    #[inline(always)]
    pub fn new(
        simd: S,
        normal: Vec3s<S>,
        start: Vec3s<S>,
        to_first: Vec3s<S>,
        step: [Vec3s<S>; 2],
    ) -> Self {
        let half_side = splat(simd, HALF_SIDE);
        let to_middle = to_first + (step[0] + step[1]) * half_side;
        let taps = (step[0].abs() + step[1].abs()) * half_side;
        let reach = Vec3s::new(
            at_least(taps.x, to_middle.x.abs()),
            at_least(taps.y, to_middle.y.abs()),
            at_least(taps.z, to_middle.z.abs()),
        );
        Self {
            normal,
            start,
            to_middle,
            step,
            reach,
        }
    }

    /// A bit for each tap that the wall hides, in reading order. Those are beyond its plane, and
    /// inside the three planes that join its edges to the start. Most walls hide none, so the
    /// cheapest tests come first.
    #[inline(always)]
    pub fn behind(&self, simd: S, wall: Wall, wanted: Mask<S>) -> Ints<S> {
        let none = Ints::splat(simd, 0);
        let [a, b, c] = wall.corners;

        // 1. The boxes must overlap.
        let half_size = (a.max(b).max(c) - a.min(b).min(c)) / 2.0;
        let center = a.min(b).min(c) + half_size;
        let gap = (self.start + self.to_middle - center).abs() - self.reach - half_size;
        let is_across = self.normal.along(wall.normal).abs().simd_lt(PARALLEL);
        let mut is_reached = wanted & is_across & gap.max_element().simd_le(0.0);
        if !is_reached.any_true() {
            return none;
        }

        // 2. Some tap must be beyond the plane. With `side`, the tests hold from either side of it.
        let to_a = Vec3s::splat(simd, a) - self.start;
        let distance = to_a.along(wall.normal);
        let side = splat(simd, 1.0).copysign(distance);
        let mut beyond = self.measure(Vec3s::splat(simd, wall.normal), side);
        beyond.middle -= distance.abs();
        is_reached &= beyond.greatest().simd_ge(0.0);
        if !is_reached.any_true() {
            return none;
        }

        // 3. Some tap must be inside each edge.
        let to_b = Vec3s::splat(simd, b) - self.start;
        let to_c = Vec3s::splat(simd, c) - self.start;
        let ab = self.measure(to_a.cross(to_b), side);
        let bc = self.measure(to_b.cross(to_c), side);
        let ca = self.measure(to_c.cross(to_a), side);
        is_reached &= least(ab.greatest(), bc.greatest(), ca.greatest()).simd_ge(0.0);
        if !is_reached.any_true() {
            return none;
        }

        // 4. Try each tap. Far from a wall's edges, its plane alone decides.
        let mut hidden = beyond.taps_at_least_0(simd);
        for edge in [ab, bc, ca] {
            if (is_reached & edge.smallest().simd_lt(0.0)).any_true() {
                hidden &= edge.taps_at_least_0(simd);
            }
        }
        is_reached.select(hidden, none)
    }

    /// How far along `direction` each tap is from the start.
    #[inline(always)]
    fn measure(&self, direction: Vec3s<S>, side: Floats<S>) -> Slope<S> {
        Slope {
            middle: self.to_middle.dot(direction) * side,
            right: self.step[0].dot(direction) * side,
            down: self.step[1].dot(direction) * side,
        }
    }
}

impl<S: Lanes> Slope<S> {
    #[inline(always)]
    fn greatest(self) -> Floats<S> {
        self.middle + self.down.abs() * HALF_SIDE + self.right.abs() * HALF_SIDE
    }

    #[inline(always)]
    fn smallest(self) -> Floats<S> {
        self.middle - self.down.abs() * HALF_SIDE - self.right.abs() * HALF_SIDE
    }

    /// A bit for each tap. Shifting a float's sign down gives it without a comparison.
    #[inline(always)]
    fn taps_at_least_0(self, simd: S) -> Ints<S> {
        let mut negative = Ints::splat(simd, 0);
        for y in 0..4 {
            let line = self.middle + self.down * (y as f32 - HALF_SIDE);
            for x in 0..4 {
                let value: Ints<S> = (line + self.right * (x as f32 - HALF_SIDE)).bitcast();
                negative |= (value >> 31) & (1 << (4 * y + x));
            }
        }
        negative ^ 0xffff
    }
}

#[inline(always)]
fn least<S: Lanes>(a: Floats<S>, b: Floats<S>, c: Floats<S>) -> Floats<S> {
    at_most(at_most(a, b), c)
}
