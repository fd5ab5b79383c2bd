//! Running the steps of sampling for one batch of pixels.

use super::anisotropic::{SampleLines, accumulate, find_sample_lines, step_along};
use super::bicubic;
use super::fetch::{Texels, fetch_alpha, fetch_colors, prefetch_texels};
use super::footprint::{SamplePoints, TexCoords, find_sample_points};
use super::locate::{Taps, locate};
use super::mask::{add_blend_bias, limit_levels};
use crate::asset::{Encoding, Filter, Map, Mipmap, Sampler, UvSet};
use crate::simd::prelude::*;
use glam::{Affine2, UVec2};

/// Settings that take the place of every map's own.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct SamplerOverrides {
    pub filter: Option<Filter>,
    pub mipmap: Option<Mipmap>,
    pub anisotropy: Option<u8>,
}

impl SamplerOverrides {
    fn apply(self, own: Sampler) -> Sampler {
        Sampler {
            filter: self.filter.unwrap_or(own.filter),
            min_filter: own.min_filter.filter(|_| self.filter.is_none()),
            mipmap: self.mipmap.unwrap_or(own.mipmap),
            anisotropy: self.anisotropy.unwrap_or(own.anisotropy),
            wrap: own.wrap,
        }
    }
}

/// What one step of sampling hands to the next. A thread keeps one for all its batches.
#[derive(Default)]
pub(crate) struct SamplerMemory {
    points: PerRow<SamplePoints>,
    taps: PerRow<Taps>,
    lines: PerRow<SampleLines>,
}

/// All that a map's taps depend on, for given pixels. A material's maps mostly agree in this.
#[derive(Clone, Copy, PartialEq)]
struct TapKey {
    size: UVec2,
    sampler: Sampler,
    uv_set: UvSet,
    transform: Affine2,
}

impl TapKey {
    fn new(map: &Map, sampler: Sampler) -> Self {
        Self {
            size: map.texture.layout().size,
            sampler,
            uv_set: map.uv_set,
            transform: map.transform,
        }
    }
}

/// Samples any number of maps at the pixels of one batch.
pub(crate) struct TextureSampler<'a> {
    memory: &'a mut SamplerMemory,
    /// For each [`UvSet`], a row of coordinates for each row of the batch.
    pixels: [&'a [TexCoords]; 2],
    overrides: SamplerOverrides,
    /// What the taps in `memory` were found for.
    located: Option<TapKey>,
}

impl<'a> TextureSampler<'a> {
    pub fn new(
        memory: &'a mut SamplerMemory,
        pixels: [&'a [TexCoords]; 2],
        overrides: SamplerOverrides,
    ) -> Self {
        Self {
            memory,
            pixels,
            overrides,
            located: None,
        }
    }

    /// Starts loading the texels that [`Self::colors`] will want, so that other work can hide the
    /// wait. It does nothing for a map that cannot share the taps of one prefetched before it.
    pub fn prefetch<S: Lanes>(&mut self, simd: S, map: &Map, chain: &[u32]) {
        let sampler = self.overrides.apply(map.sampler);
        let would_evict = self
            .located
            .is_some_and(|key| key != TapKey::new(map, sampler));
        if sampler.anisotropy <= 1 && !would_evict {
            self.find_taps(simd, map, sampler);
            prefetch_texels(chain, &self.memory.taps[..self.rows()]);
        }
    }

    /// A map's red, green and blue at each pixel.
    pub fn colors<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        encoding: Encoding,
        colors: &mut [Row3],
    ) {
        self.colors_from(simd, map, map.texture.colors(encoding), encoding, colors);
    }

    /// The same, from any of its texture's chains of that encoding.
    pub fn colors_from<S: Lanes>(
        &mut self,
        simd: S,
        map: &Map,
        chain: &[u32],
        encoding: Encoding,
        colors: &mut [Row3],
    ) {
        let texels = match encoding {
            Encoding::Srgb => Texels::Roots(chain),
            Encoding::Linear => Texels::Linear(chain),
        };
        self.sample(simd, map, texels, colors);
    }

    /// A map's alpha at each pixel. Its smaller levels count the texels under `cutoff` as clear.
    pub fn alpha<S: Lanes>(&mut self, simd: S, map: &Map, cutoff: f32, alphas: &mut [Row]) {
        match map.texture.trimmed_alpha(cutoff) {
            Some(chain) => self.sample(
                simd,
                map,
                Texels::Alpha(chain),
                alphas.as_chunks_mut::<1>().0,
            ),
            None => alphas[..self.rows()].fill(Row([1.0; LANES])),
        }
    }

    /// Reads a map's mask for `cutoff` at each pixel, and returns the mask's own cut-off.
    ///
    /// Averaging many samples would lose the mask's cover, so an anisotropic one takes only the
    /// middle of its line.
    pub fn mask<S: Lanes>(&mut self, simd: S, map: &Map, cutoff: f32, stored: &mut [Row]) -> f32 {
        let sampler = self.overrides.apply(map.sampler);
        let pixels = self.pixels[map.uv_set as usize];
        let mask = map.texture.mask(cutoff, sampler.filter);
        let mask = mask.expect("only a map with alpha is masked");
        self.located = None;
        let memory = &mut *self.memory;
        let points = &mut memory.points[..pixels.len()];
        if sampler.anisotropy > 1 && sampler.mipmap != Mipmap::None {
            find_sample_lines(simd, map, sampler, pixels, &mut memory.lines);
            for (points, lines) in points.iter_mut().zip(&memory.lines) {
                *points = lines.center;
            }
        } else {
            find_sample_points(simd, map, sampler.mipmap, pixels, points);
        }
        limit_levels(simd, points, mask.last_level);
        locate(
            simd,
            map.texture.layout(),
            sampler,
            points,
            &mut memory.taps,
        );
        let results = stored[..pixels.len()].as_chunks_mut::<1>().0;
        memory.filter(simd, map, sampler, Texels::Alpha(mask.texels()), results);
        add_blend_bias(simd, mask, &memory.points, results.as_flattened_mut());
        mask.cutoff
    }

    /// The mip levels at which a row of pixels read the map that was sampled last.
    #[inline(always)]
    pub fn last_mip_levels(&self, row: usize) -> &Row {
        &self.memory.points[row].level
    }

    /// The mip level at which a pixel read the map that was sampled last.
    pub fn last_mip_level(&self, pixel: usize) -> f32 {
        self.memory.points[pixel / LANES].level.0[pixel % LANES]
    }

    fn rows(&self) -> usize {
        self.pixels[0].len()
    }

    fn sample<S: Lanes, const CHANNELS: usize>(
        &mut self,
        simd: S,
        map: &Map,
        texels: Texels<'_>,
        results: &mut [[Row; CHANNELS]],
    ) {
        let sampler = self.overrides.apply(map.sampler);
        let results = &mut results[..self.rows()];
        if sampler.anisotropy > 1 && sampler.mipmap != Mipmap::None {
            self.sample_along_lines(simd, map, sampler, texels, results);
        } else {
            self.find_taps(simd, map, sampler);
            self.memory.filter(simd, map, sampler, texels, results);
        }
    }

    fn find_taps<S: Lanes>(&mut self, simd: S, map: &Map, sampler: Sampler) {
        let key = Some(TapKey::new(map, sampler));
        if self.located == key {
            return;
        }
        let pixels = self.pixels[map.uv_set as usize];
        let points = &mut self.memory.points[..pixels.len()];
        find_sample_points(simd, map, sampler.mipmap, pixels, points);
        locate(
            simd,
            map.texture.layout(),
            sampler,
            points,
            &mut self.memory.taps,
        );
        self.located = key;
    }

    fn sample_along_lines<S: Lanes, const CHANNELS: usize>(
        &mut self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        texels: Texels<'_>,
        means: &mut [[Row; CHANNELS]],
    ) {
        self.located = None;
        let memory = &mut *self.memory;
        let pixels = self.pixels[map.uv_set as usize];
        let rows = pixels.len();
        let mut samples = [[Row::default(); CHANNELS]; BATCH_ROWS];
        means.fill([Row::default(); CHANNELS]);
        for index in 0..find_sample_lines(simd, map, sampler, pixels, &mut memory.lines) {
            step_along(simd, &memory.lines[..rows], index, &mut memory.points);
            locate(
                simd,
                map.texture.layout(),
                sampler,
                &memory.points[..rows],
                &mut memory.taps,
            );
            memory.filter(simd, map, sampler, texels, &mut samples[..rows]);
            accumulate(simd, &memory.lines, index, &samples, means);
        }
    }
}

impl SamplerMemory {
    /// Reads and weighs the texels around the points. Colours have three channels, and alpha one.
    fn filter<S: Lanes, const CHANNELS: usize>(
        &self,
        simd: S,
        map: &Map,
        sampler: Sampler,
        texels: Texels<'_>,
        results: &mut [[Row; CHANNELS]],
    ) {
        if sampler.filter == Filter::Bicubic {
            for (points, result) in self.points.iter().zip(results) {
                let color =
                    bicubic::sample(simd, map.texture.layout(), texels, sampler.wrap, points);
                result.copy_from_slice(&color[..CHANNELS]);
            }
            return;
        }
        let rows = results.as_flattened_mut();
        match texels {
            Texels::Roots(chain) => {
                fetch_colors::<S, true>(simd, chain, &self.taps, rows.as_chunks_mut().0)
            }
            Texels::Linear(chain) => {
                fetch_colors::<S, false>(simd, chain, &self.taps, rows.as_chunks_mut().0)
            }
            Texels::Alpha(chain) => fetch_alpha(simd, chain, &self.taps, rows),
        }
    }
}
