//! Drawing a view whose light must leave its tiles: for glass that refracts, for bloom, automatic
//! exposure and a program's effects, or for a frame that keeps its light. Other views take the short way, in `tile.rs`.

use super::canvas::DisjointViewports;
use super::frame::Frame;
use super::kept::KeptView;
use super::post::{Bloom, CustomEffects, automatic_exposure, copy_light, resolve_colors};
use super::stats::Phase;
use super::tile::{FrameInputs, TileRenderer};
use super::view_pass::ViewPass;
use super::workers::Workers;
use crate::simd::dispatch;
use crate::thread_pool::ThreadPool;

/// The memory that it takes, which the views of a frame use in turn.
#[derive(Default)]
pub(super) struct WholeView {
    viewport: DisjointViewports,
    kept: KeptView,
    bloom: Bloom,
    pub effects: CustomEffects,
}

impl FrameInputs<'_> {
    pub fn need_whole_views(&self, frame: &Frame) -> bool {
        let settings = self.settings;
        let looks_around =
            self.stage.materials.refracting > 0 || settings.bloom > 0.0 || settings.auto_exposure;
        (looks_around && settings.shows_light()) || !frame.light().is_empty()
    }
}

pub(super) struct FrameThreads<'a> {
    pub pool: &'a mut ThreadPool,
    /// One for each thread.
    pub renderers: &'a mut [TileRenderer],
}

impl Workers for FrameThreads<'_> {
    fn run(&mut self, count: usize, work: &(dyn Fn() + Sync)) {
        self.pool.run(self.renderers, count, |own, _| {
            own.stats.start_clock();
            work();
            own.stats.lap(Phase::Resolve);
        });
    }
}

impl WholeView {
    pub fn draw(
        &mut self,
        inputs: FrameInputs<'_>,
        pass: &mut ViewPass,
        workers: &mut FrameThreads<'_>,
        frame: &mut Frame,
    ) {
        let FrameInputs {
            token, settings, ..
        } = inputs;
        self.viewport.take_from([pass.rect()]);
        self.kept.start(pass.grid());

        // 1. Draw every tile, leaving out the nearest refracting glass.
        self.draw_tiles(inputs, pass, workers, frame);

        // 2. Draw those with such glass again, now that there is a picture of what is behind it.
        pass.has_glass = pass
            .behind_glass
            .fill(token, &self.kept, settings.transparent, workers);
        if pass.has_glass {
            self.draw_tiles(inputs, pass, workers, frame);
        }

        // 3. Measure the light, and scatter some of it.
        let mut exposure = settings.exposure;
        if !settings.shows_light() {
            exposure = 1.0;
        } else {
            if settings.auto_exposure {
                exposure *= automatic_exposure(token, &self.kept, workers);
            }
            if settings.bloom > 0.0 {
                self.bloom.apply(token, settings.bloom, &self.kept, workers);
            }
            self.effects.apply(token, &self.kept, pass.origin, frame);
        }

        // 4. Write the frame.
        copy_light(token, &self.kept, exposure, pass.origin, frame, workers);
        let canvas = frame.canvas(&self.viewport);
        let workers: &mut dyn Workers = workers;
        workers.for_each(0..pass.grid().len(), |_| {
            if let Some(mut target) = canvas.take_tile() {
                let colors = &self.kept.lock(target.tile()).colors;
                dispatch!(token, simd => resolve_colors(simd, settings, exposure, colors, &mut target));
            }
        });
    }

    fn draw_tiles(
        &self,
        inputs: FrameInputs<'_>,
        pass: &ViewPass,
        workers: &mut FrameThreads<'_>,
        frame: &mut Frame,
    ) {
        let job = inputs.job(pass);
        let canvas = frame.canvas(&self.viewport);
        workers.pool.run(workers.renderers, pass.grid().len(), |renderer, _| {
            dispatch!(inputs.token, simd => renderer.keep_tiles(simd, &job, &canvas, &self.kept));
        });
    }
}
