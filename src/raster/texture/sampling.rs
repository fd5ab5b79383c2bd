//! Sampling a map for a batch of pixels, in three short loops: footprint, locate, fetch.

use super::fetch::{fetch_alpha, fetch_colors, prefetch_texels};
use super::footprint::{Spot, Streak, find_spots, find_streaks, step_along};
use super::locate::{Taps, locate};
use super::{Encoding, Filter, Map, Mipmap, Sampler, UvSet, bicubic};
use crate::raster::shade::ROWS;
use crate::simd::prelude::*;
use glam::{Affine2, UVec2};

/// The texture coordinates of sixteen pixels, and how they change for one pixel right and one pixel down.
#[derive(Clone, Copy, Default)]
pub(crate) struct Coordinates {
    pub uv: [Row; 2],
    pub right: [Row; 2],
    pub down: [Row; 2],
}

/// The texels that a sample reads.
#[derive(Clone, Copy)]
pub(super) enum Plane<'a> {
    Colors { texels: &'a [u32], squared: bool },
    Alpha(&'a [u16]),
}

/// The working memory of sampling.
#[derive(Default)]
pub(crate) struct Sampling {
    spots: [Spot; ROWS],
    taps: [Taps; ROWS],
    /// What `taps` were found for. A material's maps mostly agree in all this, and so share their taps.
    located: Option<(UVec2, Sampler, UvSet, Affine2)>,
    streaks: [Streak; ROWS],
    streak_weights: [Row; ROWS],
}

impl Sampling {
    /// Must be called whenever the coordinates change.
    pub fn forget(&mut self) {
        self.located = None;
    }

    /// The mip level at which a pixel was last sampled.
    pub fn level(&self, pixel: usize) -> f32 {
        self.spots[pixel / LANES].level.0[pixel % LANES]
    }

    /// Starts loading the texels that [`Sampling::colors`] will want, so that other work can hide the wait.
    /// It does nothing for a map that cannot share the taps of one that was prepared before it.
    pub fn prepare<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        encoding: Encoding,
        pixels: &[Coordinates],
    ) {
        if sampler.anisotropy <= 1
            && self
                .located
                .is_none_or(|key| key == (map.texture.size(), sampler, map.uv_set, map.transform))
        {
            self.find_taps(simd, map, sampler, pixels);
            prefetch_texels(map.texture.colors(encoding), &self.taps[..pixels.len()]);
        }
    }

    pub fn colors<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        encoding: Encoding,
        pixels: &[Coordinates],
        out: &mut [[Row; 3]],
    ) {
        let (texels, squared) = (map.texture.colors(encoding), encoding == Encoding::Srgb);
        let fetch = |taps: &[Taps], out: &mut [[Row; 3]]| match squared {
            true => fetch_colors::<S, true>(simd, texels, taps, out),
            false => fetch_colors::<S, false>(simd, texels, taps, out),
        };
        self.sample(
            simd,
            Source {
                map,
                sampler,
                plane: Plane::Colors { texels, squared },
                fetch: &fetch,
            },
            pixels,
            out,
        );
    }

    pub fn alpha<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        pixels: &[Coordinates],
        out: &mut [[Row; 1]],
    ) {
        let Some(texels) = map.texture.alpha() else {
            return out.fill([Row([1.0; LANES])]);
        };
        let fetch = |taps: &[Taps], out: &mut [[Row; 1]]| fetch_alpha(simd, texels, taps, out);
        self.sample(
            simd,
            Source {
                map,
                sampler,
                plane: Plane::Alpha(texels),
                fetch: &fetch,
            },
            pixels,
            out,
        );
    }

    fn sample<S: Lanes, const N: usize>(
        &mut self,
        simd: S,
        source: Source<'_, N>,
        pixels: &[Coordinates],
        out: &mut [[Row; N]],
    ) {
        let (Source { map, sampler, .. }, rows) = (source, pixels.len());
        if sampler.anisotropy > 1 && sampler.mipmap != Mipmap::None {
            self.forget();
            out[..rows].fill([Row::default(); N]);
            let mut one = [[Row::default(); N]; ROWS];
            for index in 0..find_streaks(simd, map, sampler, pixels, &mut self.streaks) {
                step_along(
                    simd,
                    &self.streaks[..rows],
                    index,
                    &mut self.spots,
                    &mut self.streak_weights,
                );
                locate(
                    simd,
                    map.texture.layout(),
                    sampler,
                    &self.spots[..rows],
                    &mut self.taps,
                );
                self.read_spots(simd, source, &mut one[..rows]);
                accumulate(simd, &one[..rows], &self.streak_weights, out);
            }
            return;
        }
        self.find_taps(simd, map, sampler, pixels);
        self.read_spots(simd, source, &mut out[..rows]);
    }

    fn find_taps<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        pixels: &[Coordinates],
    ) {
        let key = Some((map.texture.size(), sampler, map.uv_set, map.transform));
        if std::mem::replace(&mut self.located, key) != key {
            find_spots(simd, map, sampler.mipmap, pixels, &mut self.spots);
            locate(
                simd,
                map.texture.layout(),
                sampler,
                &self.spots[..pixels.len()],
                &mut self.taps,
            );
        }
    }

    fn read_spots<S: Lanes, const N: usize>(
        &self,
        simd: S,
        source: Source<'_, N>,
        out: &mut [[Row; N]],
    ) {
        if source.sampler.filter != Filter::Bicubic {
            return (source.fetch)(&self.taps, out);
        }
        for (spot, channels) in self.spots.iter().zip(out) {
            channels.copy_from_slice(
                &bicubic::sample(
                    simd,
                    source.map.texture.layout(),
                    source.plane,
                    source.sampler.wrap,
                    spot,
                )[..N],
            );
        }
    }
}

/// What to sample, for `N` channels.
#[derive(Clone, Copy)]
struct Source<'a, const N: usize> {
    map: &'a Map,
    sampler: Sampler,
    plane: Plane<'a>,
    fetch: &'a Fetch<'a, N>,
}

type Fetch<'a, const N: usize> = dyn Fn(&[Taps], &mut [[Row; N]]) + 'a;

#[simd]
fn accumulate<S: Lanes, const N: usize>(
    simd: S,
    values: &[[Row; N]],
    weights: &[Row],
    sums: &mut [[Row; N]],
) {
    for ((value, weight), sum) in values.iter().zip(weights).zip(sums) {
        for (value, sum) in value.iter().zip(sum) {
            sum.store(sum.load(simd) + value.load(simd) * weight.load(simd));
        }
    }
}
