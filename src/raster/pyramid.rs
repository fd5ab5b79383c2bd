//! A picture of linear light at every size, for blurring it widely at little cost (Burt and
//! Adelson, 1983). Glass and bloom both use one.

use super::workers::Workers;
use crate::simd::power_of_two;
use crate::simd::prelude::*;
use glam::{UVec2, Vec2, Vec4};

/// A thread takes at least this many texels at a time.
const TEXELS_PER_JOB: usize = 1 << 13;

/// Each level is half of the one before, rounded up, so a texel always lies on four of those.
#[derive(Default)]
pub(crate) struct Pyramid {
    /// Level by level, top row first; and one to spare, so that any texel can be read with its next.
    texels: Vec<Vec4>,
    pub levels: usize,
    starts: Row<i32>,
    widths: Row<i32>,
    heights: Row<i32>,
}

/// One level, to read.
#[derive(Clone, Copy)]
pub(crate) struct Level<'a> {
    pub texels: &'a [Vec4],
    pub size: UVec2,
}

impl Level<'_> {
    /// Beyond its edges it keeps their values.
    #[inline(always)]
    pub fn row(&self, y: i32) -> &[Vec4] {
        let y = y.clamp(0, self.size.y as i32 - 1) as usize;
        &self.texels[y * self.size.x as usize..][..self.size.x as usize]
    }

    /// Interpolates bilinearly, with texels' centres at whole numbers.
    #[inline(always)]
    fn at(&self, place: Vec2) -> Vec4 {
        let place = place.max(Vec2::ZERO);
        let left = place.x as usize;
        let right = (left + 1).min(self.size.x as usize - 1);
        let across = place.x - left as f32;
        let top = place.y as i32;
        let [upper, lower] = [self.row(top), self.row(top + 1)];
        let upper = upper[left].lerp(upper[right], across);
        upper.lerp(lower[left].lerp(lower[right], across), place.y - top as f32)
    }
}

impl Pyramid {
    /// Makes room for a picture, and returns its texels to be filled in.
    pub fn start(&mut self, mut size: UVec2) -> &mut [Vec4] {
        let first_length = size.element_product() as usize;
        let mut length = 0;
        self.levels = 0;
        loop {
            self.starts.0[self.levels] = length as i32;
            self.widths.0[self.levels] = size.x as i32;
            self.heights.0[self.levels] = size.y as i32;
            self.levels += 1;
            length += size.element_product() as usize;
            if size == UVec2::ONE {
                break;
            }
            size = (size + 1) / 2;
        }
        self.texels.resize(length + 1, Vec4::ZERO);
        &mut self.texels[..first_length]
    }

    pub fn size(&self, level: usize) -> UVec2 {
        UVec2::new(self.widths.0[level] as u32, self.heights.0[level] as u32)
    }

    pub fn level(&self, level: usize) -> Level<'_> {
        let size = self.size(level);
        let texels = &self.texels[self.starts.0[level] as usize..];
        Level {
            texels: &texels[..size.element_product() as usize],
            size,
        }
    }

    /// Makes the smaller levels from the first. A tent of 4 × 4 texels shimmers less than a box would.
    pub(super) fn shrink(&mut self, workers: &mut dyn Workers) {
        for level in 1..self.levels {
            self.rewrite(level, level - 1, workers, |source, y, row| {
                let rows = [-1, 0, 1, 2].map(|offset| source.row(2 * y as i32 + offset));
                let last = source.size.x as usize - 1;
                let column = |x: usize| {
                    let x = x.min(last);
                    rows[0][x] + rows[3][x] + (rows[1][x] + rows[2][x]) * 3.0
                };
                let mut before = column(0);
                let mut left = before;
                for (x, texel) in row.iter_mut().enumerate() {
                    let right = column(2 * x + 1);
                    let after = column(2 * x + 2);
                    *texel = (before + after + (left + right) * 3.0) * (1.0 / 64.0);
                    before = right;
                    left = after;
                }
            });
        }
    }

    /// Mixes this share of the next smaller level into one.
    pub(super) fn mix_in_smaller(&mut self, level: usize, share: f32, workers: &mut dyn Workers) {
        self.rewrite(level, level + 1, workers, |source, y, row| {
            for (x, texel) in row.iter_mut().enumerate() {
                let place = Vec2::new(x as f32, y as f32) / 2.0 - 0.25;
                *texel = texel.lerp(source.at(place), share);
            }
        });
    }

    /// Has `write` change each row of a level, given one of its two neighbours.
    fn rewrite(
        &mut self,
        level: usize,
        neighbour: usize,
        workers: &mut dyn Workers,
        write: impl Fn(Level<'_>, usize, &mut [Vec4]) + Sync,
    ) {
        let [size, source_size] = [self.size(level), self.size(neighbour)];
        let range_of = |level: usize, size: UVec2| {
            let start = self.starts.0[level] as usize;
            start..start + size.element_product() as usize
        };
        let ranges = [range_of(level, size), range_of(neighbour, source_size)];
        let [target, source] = self
            .texels
            .get_disjoint_mut(ranges)
            .expect("levels lie apart");
        let source = Level {
            texels: source,
            size: source_size,
        };
        let width = size.x as usize;
        let band_rows = TEXELS_PER_JOB.div_ceil(width);
        workers.for_each(
            target.chunks_mut(band_rows * width).enumerate(),
            |(band, rows)| {
                for (y, row) in (band * band_rows..).zip(rows.chunks_mut(width)) {
                    write(source, y, row);
                }
            },
        );
    }

    /// Interpolates trilinearly. The centres of the first level's texels are at whole numbers.
    #[simd]
    pub fn sample<S: Lanes>(
        &self,
        simd: S,
        x: Floats<S>,
        y: Floats<S>,
        level: Floats<S>,
    ) -> [Floats<S>; 4] {
        let level = clamp(level, 0.0, (self.levels - 1) as f32);
        let mut light = self.sample_level(simd, x, y, to_int(level));
        let share = level - level.floor();
        if share.simd_gt(0.0).any_true() {
            let smaller = self.sample_level(simd, x, y, to_int(level.ceil()));
            for c in 0..4 {
                light[c] += (smaller[c] - light[c]) * share;
            }
        }
        light
    }

    #[inline(always)]
    fn sample_level<S: Lanes>(
        &self,
        simd: S,
        x: Floats<S>,
        y: Floats<S>,
        level: Ints<S>,
    ) -> [Floats<S>; 4] {
        let width = simd.look_up_16(&self.widths, level);
        let last_row = simd.look_up_16(&self.heights, level) - 1;
        let scale = power_of_two(-level);
        let x = clamp((x + 0.5) * scale - 0.5, 0.0, to_float(width - 1));
        let y = clamp((y + 0.5) * scale - 0.5, 0.0, to_float(last_row));
        let first = simd.look_up_16(&self.starts, level) + to_int(x);
        let across = x - x.floor();
        let down = y - y.floor();

        let floats: &[f32] = bytemuck::cast_slice(&self.texels);
        let upper_starts = Row(*((first + to_int(y) * width) * 4));
        let lower_starts = Row(*((first + (to_int(y) + 1).min(last_row) * width) * 4));
        let upper = simd.gather_quads::<2>(floats, &upper_starts, 4);
        let lower = simd.gather_quads::<2>(floats, &lower_starts, 4);
        let mut light = [x; 4];
        for c in 0..4 {
            let above = upper[0][c] + (upper[1][c] - upper[0][c]) * across;
            let below = lower[0][c] + (lower[1][c] - lower[0][c]) * across;
            light[c] = above + (below - above) * down;
        }
        light
    }
}
