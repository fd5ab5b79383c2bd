//! Automatic exposure: what brings a view's typical brightness to middle grey.
//!
//! The typical brightness is the geometric mean of the luminance (Reinhard, 2002), without the darkest
//! and the brightest pixels. It depends on this frame alone, so there is no adapting over time.

use crate::raster::kept::KeptView;
use crate::raster::tiling::Tile;
use crate::raster::workers::Workers;
use crate::simd::prelude::*;
use crate::simd::{Token, dispatch, exp2, log2};
use glam::Vec3;
use std::sync::{Mutex, PoisonError};

const MIDDLE_GREY: f32 = 0.18;

/// Rec. 709's weights.
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

/// This share of the pixels is left out at either end.
const OUTLIERS: f64 = 0.1;

/// The histogram has a bin for each stop, from 2^−16 up to 2^24. What is darker counts as black.
const DARKEST_STOP: f32 = -16.0;
const BINS: usize = 40;

/// Stops are summed in whole steps of this many, so that the order of the sum does not matter.
const STEPS_PER_STOP: usize = 256;

struct Histogram {
    counts: [u64; BINS],
    /// Of the steps above the darkest stop.
    sums: [u64; BINS],
}

pub(in crate::raster) fn automatic_exposure(
    token: Token,
    kept: &KeptView,
    workers: &mut dyn Workers,
) -> f32 {
    let total = Mutex::new(Histogram::EMPTY);
    workers.for_each(kept.grid.tiles(), |tile| {
        let own = dispatch!(token, simd => measure(simd, kept, tile));
        total
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .add(&own);
    });
    let total = total.into_inner().unwrap_or_else(PoisonError::into_inner);
    match total.trimmed_mean() {
        Some(stops) => MIDDLE_GREY * dispatch!(token, simd => exp2(splat(simd, -stops))[0]),
        None => 1.0,
    }
}

/// Counts a tile's pixels, but for those that are black or show the plain background.
#[simd]
fn measure<S: Lanes>(simd: S, view: &KeptView, tile: Tile) -> Histogram {
    let colors = &view.lock(tile).colors;
    let background = Vec3s::splat(simd, colors.clear_color().truncate());
    let mut histogram = Histogram::EMPTY;
    for block in tile.blocks() {
        let [red, green, blue, _] = colors.mean(simd, block);
        let light = Vec3s::new(red, green, blue);
        let stops = log2(at_least(light.along(LUMINANCE), 1e-9)) - DARKEST_STOP;
        let is_drawn = (light - background).abs().max_element().simd_gt(0.0);
        let counts = tile.lanes_in_view(simd, block) & is_drawn & stops.simd_gt(0.0);
        let last_step = (BINS * STEPS_PER_STOP - 1) as f32;
        let steps = to_int(clamp(stops * STEPS_PER_STOP as f32 + 0.5, 0.0, last_step));
        // A block's pixels mostly share a bin or two, so each bin takes all of its own at once.
        let bins = steps >> STEPS_PER_STOP.ilog2();
        let mut waiting = bits(counts);
        while waiting != 0 {
            let bin = bins[waiting.trailing_zeros() as usize];
            let is_in_bin = counts & bins.simd_eq(bin);
            let sum: i32 = is_in_bin.select(steps, Ints::splat(simd, 0)).iter().sum();
            histogram.counts[bin as usize] += u64::from(bits(is_in_bin).count_ones());
            histogram.sums[bin as usize] += sum as u64;
            waiting &= !bits(is_in_bin);
        }
    }
    histogram
}

impl Histogram {
    const EMPTY: Self = Self {
        counts: [0; BINS],
        sums: [0; BINS],
    };

    fn add(&mut self, other: &Self) {
        for bin in 0..BINS {
            self.counts[bin] += other.counts[bin];
            self.sums[bin] += other.sums[bin];
        }
    }

    /// In stops. A bin that straddles a cut counts in part, so that the mean never jumps.
    fn trimmed_mean(&self) -> Option<f32> {
        let pixels = self.counts.iter().sum::<u64>() as f64;
        if pixels == 0.0 {
            return None;
        }
        let first = pixels * OUTLIERS;
        let last = pixels - first;
        let mut darker = 0.0;
        let mut steps = 0.0;
        for bin in (0..BINS).filter(|&bin| self.counts[bin] > 0) {
            let count = self.counts[bin] as f64;
            let taken = (darker + count).clamp(first, last) - darker.clamp(first, last);
            steps += self.sums[bin] as f64 * taken / count;
            darker += count;
        }
        Some((steps / (last - first)) as f32 / STEPS_PER_STOP as f32 + DARKEST_STOP)
    }
}
