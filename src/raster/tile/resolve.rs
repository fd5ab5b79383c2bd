//! From a tile's samples to the frame's pixels: expose, tone-map, average, encode.

use super::Job;
use super::canvas::{Channel, Target};
use super::colors::{Block, Colors, State, background};
use super::tonemap::tonemap;
use crate::raster::color::encode_lanes;
use crate::raster::cover::{BLOCKS_ACROSS, Coverage, NO_FACE};
use crate::raster::{DebugView, Settings, Tonemap};
use crate::simd::prefetch;
use crate::simd::prelude::*;

/// How light becomes bytes.
#[derive(Clone, Copy)]
struct Film {
    exposure: f32,
    curve: Tonemap,
    gamma: bool,
    keeps_alpha: bool,
}

impl Film {
    fn new(settings: &Settings) -> Self {
        let film = Self {
            exposure: settings.exposure,
            curve: settings.tonemap,
            gamma: settings.gamma,
            keeps_alpha: settings.transparent,
        };
        if settings.view == DebugView::Shaded {
            film
        } else {
            Self {
                exposure: 1.0,
                curve: Tonemap::None,
                gamma: false,
                ..film
            }
        }
    }

    /// Samples are tone-mapped before they are averaged, or one bright sample would harden an edge.
    #[inline(always)]
    fn develop<'a, S: Lanes>(
        self,
        simd: S,
        samples: impl ExactSizeIterator<Item = &'a Block>,
    ) -> Ints<S> {
        let (zero, count) = (splat(simd, 0.0), samples.len());
        let (mut sum, mut coverage) = (Vec3s::gray(zero), zero);
        for [red, green, blue, alpha] in samples {
            let alpha = if self.keeps_alpha {
                alpha.load(simd)
            } else {
                splat(simd, 1.0)
            };
            let exposure = if self.keeps_alpha {
                at_least(alpha, 1e-6).recip() * self.exposure
            } else {
                splat(simd, self.exposure)
            };
            let shown = tonemap(
                self.curve,
                Vec3s::new(red.load(simd), green.load(simd), blue.load(simd)) * exposure,
            );
            (sum, coverage) = (
                sum + if self.keeps_alpha {
                    shown * alpha
                } else {
                    shown
                },
                coverage + alpha,
            );
        }
        if self.keeps_alpha || count > 1 {
            sum = sum * at_least(coverage, 1e-6).recip();
        }
        let alpha = if self.keeps_alpha {
            (saturate(coverage * (1.0 / count as f32)) * 255.0 + 0.5).to_int()
        } else {
            Ints::splat(simd, 255)
        };
        let pixel =
            self.code(sum.x) | (self.code(sum.y) << 8) | (self.code(sum.z) << 16) | (alpha << 24);
        if cfg!(target_endian = "big") {
            pixel.swap_bytes()
        } else {
            pixel
        }
    }

    #[inline(always)]
    fn code<S: Lanes>(self, light: Floats<S>) -> Ints<S> {
        (if self.gamma {
            encode_lanes(light)
        } else {
            light * 255.0
        } + 0.5)
            .to_int()
    }
}

#[simd]
pub(crate) fn background_pixel<S: Lanes>(simd: S, settings: &Settings) -> u32 {
    let block = background(settings)
        .to_array()
        .map(|value| Row([value; LANES]));
    Film::new(settings).develop(simd, std::iter::once(&block))[0] as u32
}

/// Writes a row of blocks as four rows of pixels.
#[inline(always)]
fn write_strip(
    target: &mut Target<'_>,
    channel: Channel,
    strip: usize,
    blocks: &[Row<i32>; BLOCKS_ACROSS],
) {
    let quads: &[[[u32; 4]; 4]] = bytemuck::cast_slice(blocks);
    for y in 0..4 {
        let (whole, rest) = target.row(channel, strip * 4 + y).as_chunks_mut::<4>();
        for (pixels, block) in whole.iter_mut().zip(quads) {
            *pixels = block[y];
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&quads[whole.len()][y][..rest.len()]);
        }
    }
}

impl Colors {
    #[simd]
    pub fn resolve<S: Lanes>(
        &self,
        simd: S,
        job: &Job<'_>,
        coverage: &Coverage,
        target: &mut Target<'_>,
    ) {
        let (film, background) = (
            Film::new(job.context.settings),
            background_pixel(simd, job.context.settings),
        );
        let mut pixels = [Row::<i32>::default(); BLOCKS_ACROSS];
        for strip in 0..(coverage.rect.size().y as usize).div_ceil(4) {
            // The frame is not in the cache. Its lines can come while the colours are worked out.
            for y in strip * 4..strip * 4 + 4 {
                let row = target.row(Channel::Color, y);
                (0..row.len()).step_by(LANES).for_each(|x| prefetch(row, x));
            }
            for (block, pixels) in (strip * BLOCKS_ACROSS..).zip(&mut pixels) {
                pixels.store(match self.states[block] {
                    State::Empty => Ints::splat(simd, background as i32),
                    State::Uniform => film.develop(simd, std::iter::once(self.block(0, block))),
                    State::Varied => film.develop(
                        simd,
                        (0..self.samples).map(|sample| self.block(sample, block)),
                    ),
                });
            }
            write_strip(target, Channel::Color, strip, &pixels);
            if target.has(Channel::Depth) {
                write_depth_and_ids(simd, job, coverage, strip, target);
            }
        }
    }
}

/// Both come from each pixel's first sample: an average of depths or of ids would name nothing in the scene.
#[simd]
fn write_depth_and_ids<S: Lanes>(
    simd: S,
    job: &Job<'_>,
    coverage: &Coverage,
    strip: usize,
    target: &mut Target<'_>,
) {
    let layer = &coverage.visibility.layers[0];
    let (mut distances, mut ids) = (
        [Row::<i32>::default(); BLOCKS_ACROSS],
        [Row::<i32>::default(); BLOCKS_ACROSS],
    );
    for (column, block) in (strip * BLOCKS_ACROSS..).take(BLOCKS_ACROSS).enumerate() {
        let (is_empty, distance) = (
            layer.face[block].load(simd).simd_eq(NO_FACE),
            job.lighting.optics.distance(layer.depth[block].load(simd)),
        );
        distances[column].store(
            is_empty
                .select(splat(simd, f32::INFINITY), distance)
                .bitcast::<Ints<S>>(),
        );
        for lane in set_bits(!bits(is_empty)) {
            ids[column].0[lane] = job
                .context
                .stage
                .instance(coverage.faces.get(layer.face[block].0[lane]).instance())
                .number as i32;
        }
    }
    write_strip(target, Channel::Depth, strip, &distances);
    write_strip(target, Channel::Id, strip, &ids);
}
