//! A function of two numbers from 0 to 1, worked out in advance.

use super::prelude::*;

/// Two values at each point of a square grid that includes its edges.
#[derive(Clone)]
pub(crate) struct Table {
    side: usize,
    values: Vec<[f32; 2]>,
}

impl Table {
    /// `entry` is given a column and a row, each under `side`, which must be at least 2.
    pub fn new(side: usize, entry: impl Fn(usize, usize) -> [f32; 2]) -> Self {
        let values = (0..side * side).map(|index| entry(index % side, index / side));
        Self {
            side,
            values: values.collect(),
        }
    }

    /// Interpolates bilinearly. Beyond its edges, the table keeps their values.
    #[inline(always)]
    pub fn look_up<S: Lanes>(&self, simd: S, u: Floats<S>, v: Floats<S>) -> [Floats<S>; 2] {
        let last = (self.side - 1) as f32;
        let x = saturate(u) * last;
        let y = saturate(v) * last;
        let column = at_most(x.floor(), last - 1.0);
        let row = at_most(y.floor(), last - 1.0);
        let starts = Row(*(to_int(row * self.side as f32 + column) * 2));

        // Two entries side by side are four floats, so each row takes one load.
        let [upper, lower] =
            simd.gather_quads::<2>(self.values.as_flattened(), &starts, 2 * self.side);
        let mut found = [x; 2];
        for k in 0..2 {
            let above = upper[k] + (upper[k + 2] - upper[k]) * (x - column);
            let below = lower[k] + (lower[k + 2] - lower[k]) * (x - column);
            found[k] = above + (below - above) * (y - row);
        }
        found
    }
}
