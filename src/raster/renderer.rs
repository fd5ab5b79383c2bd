//! A frame, step by step.

use super::canvas::DisjointViewports;
use super::frame::Frame;
use super::post::{PostEffect, clear_pixel};
use super::settings::Settings;
use super::shadow::ShadowMaps;
use super::stats::{Counters, Phase, ThreadStats};
use super::tile::{FrameInputs, TileRenderer};
use super::view_pass::{Shot, ViewPass};
use super::whole_view::{FrameThreads, WholeView};
use crate::bake::{Baker, Machine};
use crate::simd::{SimdLevel, Token, UnsupportedSimd, dispatch};
use crate::stage::{Revision, Stage};
use crate::thread_pool::{SharedPool, ThreadPool};
use glam::Vec3;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

/// More threads than this would only wait for each other.
const MAX_THREADS: usize = 256;

/// So many views are small, and a thread for each does better than all threads on each in turn.
const MANY_VIEWS: usize = 8;

/// The threads and the memory that draw frames. Keep one for as long as you draw.
pub struct Renderer {
    pub(super) token: Token,
    pub(crate) pool: SharedPool,
    /// One for each thread.
    pub(super) tile_renderers: Vec<TileRenderer>,
    /// One for each shot of the current frame.
    pub(super) passes: Vec<ViewPass>,
    pub(super) shadows: ShadowMaps,
    viewports: DisjointViewports,
    whole_view: WholeView,
    pub(crate) baker: Baker,
    /// That of the stage which the passes were made from.
    pub(super) revision: Revision,
    counters: Counters,
}

impl Default for Renderer {
    /// A renderer with every core and the widest instruction set.
    fn default() -> Self {
        Self::with_token(None, Token::best())
    }
}

impl Renderer {
    /// A renderer with so many threads, the caller's included; `None` means one for each core.
    /// Neither argument changes the picture.
    pub fn new(threads: Option<NonZeroUsize>, simd: SimdLevel) -> Result<Self, UnsupportedSimd> {
        Ok(Self::with_token(threads, Token::new(simd)?))
    }

    fn with_token(threads: Option<NonZeroUsize>, token: Token) -> Self {
        let threads = match threads {
            Some(threads) => threads.get(),
            None => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
        };
        let pool = ThreadPool::new(threads.min(MAX_THREADS));
        Self {
            token,
            tile_renderers: (0..pool.threads())
                .map(|_| TileRenderer::default())
                .collect(),
            pool: SharedPool::new(pool),
            passes: Vec::new(),
            shadows: ShadowMaps::default(),
            viewports: DisjointViewports::default(),
            whole_view: WholeView::default(),
            baker: Baker::default(),
            revision: Revision::default(),
            counters: Counters::default(),
        }
    }

    /// How many threads draw.
    pub fn threads(&self) -> usize {
        self.tile_renderers.len()
    }

    /// The instruction set in use; never [`SimdLevel::Auto`].
    pub fn simd(&self) -> SimdLevel {
        self.token.level()
    }

    /// Draws the shots, in order, into `frame`. With global illumination, it first waits for any light
    /// that must be baked.
    pub fn render(
        &mut self,
        stage: &mut Stage,
        settings: &Settings,
        shots: &[Shot],
        frame: &mut Frame,
    ) {
        self.bake(stage, settings);
        self.cull(stage, settings, shots, frame);
        self.clip_and_bin(stage, settings);
        self.raster(stage, settings, frame);
    }

    /// 0. Brings the stage's bounced light up to date.
    pub(crate) fn bake(&mut self, stage: &mut Stage, settings: &Settings) {
        if !settings.global_illumination {
            self.baker.stop();
            return;
        }
        let machine = Machine {
            token: self.token,
            threads: self.threads(),
        };
        self.baker.update(stage, settings.surroundings(), machine);
    }

    /// 1. Drops the instances and the lights that each shot cannot see.
    pub(crate) fn cull(
        &mut self,
        stage: &mut Stage,
        settings: &Settings,
        shots: &[Shot],
        frame: &Frame,
    ) {
        let picture = frame.size();
        stage.use_lod(settings.lod);
        stage.commit();
        self.revision = stage.revision();
        self.counters = Counters::default();
        for renderer in &mut self.tile_renderers {
            renderer.stats.clear();
        }

        let mut count = 0;
        for shot in shots {
            let (_, size) = shot.viewport.pixels(picture);
            if size.min_element() == 0 {
                continue;
            }
            if count == self.passes.len() {
                self.passes.push(ViewPass::new(shot.view));
            }
            let pass = &mut self.passes[count];
            pass.take_up(shot, picture);
            pass.variants.frame_keeps_normals = !frame.normals().is_empty();
            count += 1;
        }
        self.passes.truncate(count);
        if !self.has_many_views() {
            for pass in &mut self.passes {
                pass.cull(self.token, Some(&mut self.pool.lock()), stage, settings);
            }
        }
    }

    /// Then each view is culled and binned by one thread, in the next step.
    fn has_many_views(&self) -> bool {
        self.passes.len() >= MANY_VIEWS
    }

    /// 2. Opens what is large on the screen, clips it, and lists what may show in each tile.
    pub(crate) fn clip_and_bin(&mut self, stage: &Stage, settings: &Settings) {
        let token = self.token;
        if self.has_many_views() {
            let count = self.passes.len();
            let waiting = Mutex::new(self.passes.iter_mut());
            let take_pass = || waiting.lock().ok()?.next();
            self.pool
                .lock()
                .run(&mut self.tile_renderers, count, |own, _| {
                    own.stats.start_clock();
                    while let Some(pass) = take_pass() {
                        pass.cull(token, None, stage, settings);
                        dispatch!(token, simd => pass.bin_alone(simd, stage, settings));
                    }
                    own.stats.lap(Phase::Bin);
                });
        } else {
            for pass in &mut self.passes {
                pass.pose_large_meshes(&mut self.pool.lock(), stage);
                pass.bin_together(token, &mut self.pool.lock(), stage, settings);
            }
        }

        for pass in &self.passes {
            self.counters.cull.input += stage.hierarchy.count;
            for visible in &pass.visible {
                self.counters.cull.output += visible.count;
                self.counters.clip_and_bin.input += visible.count;
                self.counters.clip_and_bin.output += visible.small_count;
            }
            for (bins, renderer) in pass.bins.iter().zip(&mut self.tile_renderers) {
                self.counters.clip_and_bin.output += bins.count;
                self.counters.triangles_clipped += bins.packets.clipped;
                if let Some(span) = bins.span {
                    renderer.stats.record(span);
                }
            }
        }
    }

    /// 3. Draws every tile, each on whichever thread is free.
    pub(crate) fn raster(&mut self, stage: &Stage, settings: &Settings, frame: &mut Frame) {
        self.shadows.update(stage, settings);
        self.viewports
            .take_from(self.passes.iter().map(ViewPass::rect));
        let fills_frame = |pass: &ViewPass| pass.device.size.as_uvec2() == frame.size();
        if !(self.viewports.fill(frame.size()) || self.passes.iter().any(fills_frame)) {
            let pixel = dispatch!(self.token, simd => clear_pixel(simd, settings));
            frame.clear(
                pixel,
                settings.clear_color() * Vec3::splat(settings.exposure).extend(1.0),
            );
        }

        let inputs = FrameInputs {
            token: self.token,
            stage,
            settings,
            shadows: &self.shadows,
        };
        if inputs.need_whole_views(frame) || !self.whole_view.effects.list.is_empty() {
            let mut workers = FrameThreads {
                pool: &mut self.pool.lock(),
                renderers: &mut self.tile_renderers,
            };
            for pass in &mut self.passes {
                self.whole_view.draw(inputs, pass, &mut workers, frame);
            }
        } else {
            // Views that do not overlap share one queue of tiles, so even small ones keep every thread busy.
            let mut waiting = &self.passes[..];
            while !waiting.is_empty() {
                let count = self.viewports.take_from(waiting.iter().map(ViewPass::rect));
                // The canvas hands out the tiles, since with each goes the right to write its pixels.
                let canvas = frame.canvas(&self.viewports);
                self.pool.lock().run(&mut self.tile_renderers, self.viewports.tile_count(), |renderer, _| {
                    dispatch!(inputs.token, simd => renderer.draw_tiles(simd, inputs, waiting, &canvas));
                });
                waiting = &waiting[count..];
            }
        }
        for renderer in &self.tile_renderers {
            self.counters += renderer.stats.counters;
        }
    }

    /// Those of a program's own, in order.
    pub(crate) fn post_effects(&mut self) -> &mut Vec<Arc<dyn PostEffect>> {
        &mut self.whole_view.effects.list
    }

    /// The counts of the last frame.
    pub(crate) fn counters(&self) -> Counters {
        self.counters
    }

    /// What each thread did in the last frame.
    pub(crate) fn thread_stats(&self) -> impl Iterator<Item = &ThreadStats> {
        self.tile_renderers.iter().map(|renderer| &renderer.stats)
    }

    /// Has each thread keep every stretch of its work, not only the totals.
    pub(crate) fn keep_spans(&mut self) {
        for renderer in &mut self.tile_renderers {
            renderer.stats.spans = Some(Vec::new());
        }
    }
}
