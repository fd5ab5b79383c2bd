//! One tile from start to finish, while it is in the cache: cover, shade, blend, resolve.

mod blend;
mod canvas;
mod colors;
mod opaque;
mod resolve;
mod tonemap;

pub(crate) use canvas::Canvas;
pub(crate) use resolve::background_pixel;

use super::DebugView;
use super::cover::{Context, Coverer, MIDDLE, Purpose, RunLists};
use super::geometry::{Bins, Rect, roomy};
use super::shade::{Batch, Lighting, Surroundings};
use super::shadow::Caster;
use super::stats::{Logbook, Phase};
use crate::simd::prelude::*;
use blend::Layers;
use colors::Colors;

/// What all threads read while they draw a view's tiles.
pub(crate) struct Job<'a> {
    pub context: Context<'a>,
    pub lighting: Lighting<'a>,
    pub bins: &'a [Bins],
}

/// One thread's working memory.
#[repr(align(128))]
pub(crate) struct Worker {
    pub coverer: Coverer,
    pub batch: Box<Batch>,
    pub log: Logbook,
    /// A second coverer, for the shadow pages that shading asks for.
    pub shadow_coverer: Coverer,
    pub lamps: Vec<u32>,
    opaque: RunLists,
    colors: Colors,
    layers: Layers,
}

impl Default for Worker {
    fn default() -> Self {
        let (coverer, batch, log, shadow_coverer, opaque, colors, layers) = Default::default();
        Self {
            coverer,
            batch,
            log,
            shadow_coverer,
            lamps: roomy(1 << 12),
            opaque,
            colors,
            layers,
        }
    }
}

impl Worker {
    pub fn draw_tiles<S: Lanes>(&mut self, simd: S, job: &Job<'_>, canvas: &Canvas<'_>) {
        self.log.start();
        while let Some(mut target) = canvas.next_tile() {
            let (tile, rect) = target.tile();
            if job.context.settings.backdrop().is_none()
                && job
                    .bins
                    .iter()
                    .all(|bins| bins.items(tile).next().is_none())
            {
                target.clear(background_pixel(simd, job.context.settings));
            } else {
                self.draw_tile(simd, job, tile, rect);
                self.colors
                    .resolve(simd, job, &self.coverer.coverage, &mut target);
            }
            self.log.lap(Phase::Resolve);
        }
    }

    /// Leaves the tile's light in `colors`.
    fn draw_tile<S: Lanes>(&mut self, simd: S, job: &Job<'_>, tile: usize, rect: Rect) {
        let counts_overdraw = job.context.settings.view == DebugView::Overdraw;
        self.cover(
            simd,
            job,
            if counts_overdraw {
                Purpose::Census
            } else {
                Purpose::Picture
            },
            tile,
            rect,
        );
        let Self {
            coverer,
            batch,
            log,
            shadow_coverer,
            lamps,
            opaque,
            colors,
            layers,
        } = self;
        let coverage = &coverer.coverage;
        log.counters.raster += coverage.step;
        log.counters.triangles_clipped += coverage.clipped;
        log.lap(Phase::Cover);
        colors.begin(job.context.settings);
        if counts_overdraw {
            return colors.show_overdraw(&coverage.transparent);
        }

        let around = job.surroundings(coverer, lamps);
        let mut caster = Caster {
            coverer: shadow_coverer,
            log,
        };
        opaque::sort_by_paint(simd, &job.context, coverage, opaque);
        opaque::shade(
            simd,
            &around,
            &coverage.visibility,
            opaque,
            batch,
            &mut caster,
            colors,
        );
        caster.log.lap(Phase::Shade);

        if !coverage.transparent.is_empty() {
            layers.shade(simd, &around, coverage, batch, &mut caster);
            layers.blend(simd, &job.context, coverage, colors);
            caster.log.lap(Phase::Blend);
        }
    }

    pub fn cover<S: Lanes>(
        &mut self,
        simd: S,
        job: &Job<'_>,
        purpose: Purpose,
        tile: usize,
        rect: Rect,
    ) {
        let context = Context {
            purpose,
            ..job.context
        };
        self.coverer.begin(simd, &context, rect);
        job.bins
            .iter()
            .flat_map(|bins| bins.items(tile))
            .for_each(|&item| self.coverer.enqueue(item));
        self.coverer.draw(simd, &context, job.bins);
        self.coverer.coverage.transparent.finish();
        self.lamps.clear();
        self.lamps.extend(
            (0..)
                .zip(job.lighting.lamps)
                .filter(|(_, lamp)| !lamp.rect.intersect(rect).is_empty())
                .map(|(index, _)| index),
        );
    }
}

impl<'a> Job<'a> {
    pub fn surroundings(&'a self, coverer: &'a Coverer, lamps: &'a [u32]) -> Surroundings<'a> {
        let coverage = &coverer.coverage;
        Surroundings {
            context: &self.context,
            faces: &coverage.faces,
            planes: &coverage.planes,
            lighting: &self.lighting,
            lamps,
            tile: (coverage.rect.min + MIDDLE).as_vec2(),
        }
    }
}
