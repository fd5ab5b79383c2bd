//! Anisotropic filtering, as `EXT_texture_filter_anisotropic` describes it.
//!
//! A slanted pixel's footprint is long and thin, and one sample at the level of its long side
//! blurs the short one. So n = ⌈long / short⌉ samples are spread along the long side, each at the
//! finer level of long / n.

use super::footprint::{Footprint, SamplePoints, TexCoords};
use crate::asset::{Map, Sampler};
use crate::simd::prelude::*;

const MAX_SAMPLES: u8 = 16;

/// Keeps rounding from doubling the work on footprints that are as good as square.
const RATIO_SLACK: f32 = 0.05;

/// For sixteen pixels, the line along which each one's samples lie.
#[derive(Clone, Copy, Default)]
pub(super) struct SampleLines {
    pub center: SamplePoints,
    /// From one sample to the next, in u and v.
    step: [Row; 2],
    count: Row,
}

/// Returns the most samples that any pixel takes.
#[simd]
pub(super) fn find_sample_lines<S: Lanes>(
    simd: S,
    map: &Map,
    sampler: Sampler,
    pixels: &[TexCoords],
    lines: &mut [SampleLines],
) -> usize {
    let allowed = f32::from(sampler.anisotropy.min(MAX_SAMPLES));
    let mut most = splat(simd, 1.0);
    for (pixels, lines) in pixels.iter().zip(lines) {
        let footprint = Footprint::new(simd, map, true, pixels);
        let Footprint { right, down, .. } = footprint;
        let is_wide = right.length_squared.simd_gt(down.length_squared);
        let long_squared = is_wide.select(right.length_squared, down.length_squared);
        let short_squared = is_wide.select(down.length_squared, right.length_squared);

        // Samples closer together than a texel would add nothing.
        let ratio = (long_squared / at_least(short_squared, 1.0)).sqrt();
        let count = clamp((ratio - RATIO_SLACK).ceil(), 1.0, allowed);
        footprint.store_center(
            map,
            sampler.mipmap,
            long_squared / (count * count),
            &mut lines.center,
        );
        for axis in 0..2 {
            lines.step[axis].store(is_wide.select(right.uv[axis], down.uv[axis]) / count);
        }
        lines.count.store(count);
        most = most.max(count);
    }
    most.reduce_max() as usize
}

/// The `index`th sample of each line. A line that has fewer repeats its last.
#[simd]
pub(super) fn step_along<S: Lanes>(
    simd: S,
    lines: &[SampleLines],
    index: usize,
    points: &mut [SamplePoints],
) {
    for (lines, points) in lines.iter().zip(points) {
        let last = lines.count.load(simd) - 1.0;
        let from_center = at_most(last, index as f32) - last * 0.5;
        for axis in 0..2 {
            let offset = lines.step[axis].load(simd) * from_center;
            points.uv[axis].store(lines.center.uv[axis].load(simd) + offset);
        }
        points.level = lines.center.level;
        points.spacing_squared = lines.center.spacing_squared;
    }
}

/// Adds the `index`th sample of each line to its mean. A repeated sample weighs nothing.
#[simd]
pub(super) fn accumulate<S: Lanes, const CHANNELS: usize>(
    simd: S,
    lines: &[SampleLines],
    index: usize,
    samples: &[[Row; CHANNELS]],
    means: &mut [[Row; CHANNELS]],
) {
    for ((lines, sample), mean) in lines.iter().zip(samples).zip(means) {
        let count = lines.count.load(simd);
        let weight = count
            .simd_gt(index as f32)
            .select(count.recip(), splat(simd, 0.0));
        for c in 0..CHANNELS {
            mean[c].store(mean[c].load(simd) + sample[c].load(simd) * weight);
        }
    }
}
