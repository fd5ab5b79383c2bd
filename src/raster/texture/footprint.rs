//! The first step of sampling: where a pixel falls on the texture, and how much of it the pixel covers.

use super::{Coordinates, Map, Mipmap, Sampler};
use crate::simd::log2;
use crate::simd::prelude::*;
use glam::Affine2;

/// The points at which sixteen pixels sample a texture.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    pub u: Row,
    pub v: Row,
    /// The mip level, between 0 and the last.
    pub level: Row,
}

/// The line of samples that anisotropic filtering spreads along a footprint's longer axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Streak {
    center: Spot,
    step: [Row; 2],
    count: Row,
}

struct Footprint<S: Lanes> {
    uv: [Floats<S>; 2],
    /// How far the uv moves for one pixel right and one pixel down, and the squares of that in texels.
    axes: [[Floats<S>; 2]; 2],
    squares: [Floats<S>; 2],
}

impl<S: Lanes> Footprint<S> {
    #[inline(always)]
    fn new(simd: S, map: &Map, transformed: bool, at: &Coordinates) -> Self {
        let mut uv = load_pair(simd, &at.uv);
        let mut axes = [load_pair(simd, &at.right), load_pair(simd, &at.down)];
        if transformed {
            let moved = turn(&map.transform, uv);
            uv = [
                moved[0] + map.transform.translation.x,
                moved[1] + map.transform.translation.y,
            ];
            axes = [turn(&map.transform, axes[0]), turn(&map.transform, axes[1])];
        }
        let size = map.texture.size().as_vec2();
        let (a, b, c, d) = (
            axes[0][0] * size.x,
            axes[0][1] * size.y,
            axes[1][0] * size.x,
            axes[1][1] * size.y,
        );
        Self {
            uv,
            axes,
            squares: [a * a + b * b, c * c + d * d],
        }
    }

    /// The spot whose samples lie `square.sqrt()` texels apart.
    #[inline(always)]
    fn store(&self, map: &Map, mipmap: Mipmap, square: Floats<S>, spot: &mut Spot) {
        let level = at_most(
            log2(at_least(square, 1.0)) * 0.5,
            (map.texture.layout().levels - 1) as f32,
        );
        spot.u.store(self.uv[0]);
        spot.v.store(self.uv[1]);
        spot.level.store(match mipmap {
            Mipmap::None => splat(level.simd, 0.0),
            Mipmap::Nearest => (level + 0.5).floor(),
            Mipmap::Linear => level,
        });
    }
}

#[inline(always)]
fn load_pair<S: Lanes>(simd: S, rows: &[Row; 2]) -> [Floats<S>; 2] {
    [rows[0].load(simd), rows[1].load(simd)]
}

#[inline(always)]
fn turn<S: Lanes>(matrix: &Affine2, [u, v]: [Floats<S>; 2]) -> [Floats<S>; 2] {
    [
        u * matrix.x_axis.x + v * matrix.y_axis.x,
        u * matrix.x_axis.y + v * matrix.y_axis.y,
    ]
}

/// The level is log₂ of the longer of the footprint's two axes.
#[simd]
pub(super) fn find_spots<S: Lanes>(
    simd: S,
    map: &Map,
    mipmap: Mipmap,
    pixels: &[Coordinates],
    spots: &mut [Spot],
) {
    let transformed = map.transform != Affine2::IDENTITY;
    for (at, spot) in pixels.iter().zip(spots) {
        let footprint = Footprint::new(simd, map, transformed, at);
        footprint.store(
            map,
            mipmap,
            at_least(footprint.squares[0], footprint.squares[1]),
            spot,
        );
    }
}

/// As in `EXT_texture_filter_anisotropic`: n = ⌈long / short⌉ samples, each at the level of long / n.
/// Returns the largest n.
#[simd]
pub(super) fn find_streaks<S: Lanes>(
    simd: S,
    map: &Map,
    sampler: Sampler,
    pixels: &[Coordinates],
    streaks: &mut [Streak],
) -> usize {
    let mut most = splat(simd, 1.0);
    for (at, streak) in pixels.iter().zip(streaks) {
        let footprint = Footprint::new(simd, map, true, at);
        let [across, down] = footprint.squares;
        let wide = across.simd_gt(down);
        let (long, short) = (
            wide.select(across, down),
            at_least(wide.select(down, across), 1.0),
        );
        // The slack keeps rounding from doubling the work on footprints that are as good as square.
        let count = at_most(
            at_least(((long / short).sqrt() - 0.05).ceil(), 1.0),
            f32::from(sampler.anisotropy.min(16)),
        );
        footprint.store(
            map,
            sampler.mipmap,
            long / (count * count),
            &mut streak.center,
        );
        for axis in 0..2 {
            streak.step[axis]
                .store(wide.select(footprint.axes[0][axis], footprint.axes[1][axis]) / count);
        }
        streak.count.store(count);
        most = most.max(count);
    }
    most.reduce_max() as usize
}

/// The `index`th sample of each streak, and its weight: 0 where the streak is shorter.
#[simd]
pub(super) fn step_along<S: Lanes>(
    simd: S,
    streaks: &[Streak],
    index: usize,
    spots: &mut [Spot],
    weights: &mut [Row],
) {
    for ((streak, spot), weight) in streaks.iter().zip(spots).zip(weights) {
        let count = streak.count.load(simd);
        let offset = at_most(count - 1.0, index as f32) - (count - 1.0) * 0.5;
        spot.u
            .store(streak.center.u.load(simd) + streak.step[0].load(simd) * offset);
        spot.v
            .store(streak.center.v.load(simd) + streak.step[1].load(simd) * offset);
        spot.level = streak.center.level;
        weight.store(
            count
                .simd_gt(index as f32)
                .select(count.recip(), splat(simd, 0.0)),
        );
    }
}
