//! A frame, step by step.

use super::cover::{Context, Purpose};
use super::geometry::{Bins, Placed, Projector, TileGrid, Visible};
use super::shade::{Lamp, Lighting, Optics};
use super::shadow::Shadows;
use super::stats::{Counters, Logbook, Phase};
use super::tile::{Job, Worker, background_pixel};
use super::{Frame, Settings, SimdLevel, Stage, UnsupportedSimd};
use crate::simd::{Token, dispatch};
use crate::thread_pool::ThreadPool;
use crate::view::{View, Viewport};
use glam::UVec2;
use std::num::NonZeroUsize;

/// More threads than this would only wait for each other.
const MOST_THREADS: usize = 256;

/// How many small items a thread bins at a time.
const ITEMS_IN_A_TASK: usize = 512;

/// A view, and the part of the picture that it fills.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// What is seen.
    pub view: View,
    /// Where it is drawn.
    pub viewport: Viewport,
    /// Another view to cull by, so that what it would drop can be seen missing.
    pub culling: Option<View>,
}

impl Shot {
    /// A view that fills the picture.
    pub fn new(view: View) -> Self {
        Self {
            view,
            viewport: Viewport::FULL,
            culling: None,
        }
    }
}

/// One shot on its way through the pipeline.
pub(super) struct Pass {
    pub view: View,
    pub origin: UVec2,
    pub projector: Projector,
    optics: Optics,
    lamps: Vec<Lamp>,
    visible: Visible,
    /// One for each thread.
    bins: Vec<Bins>,
}

impl Pass {
    pub fn job<'a>(
        &'a self,
        stage: &'a Stage,
        settings: &'a Settings,
        shadows: &'a Shadows,
    ) -> Job<'a> {
        let needs_position = self.lamps.iter().any(Lamp::needs_position);
        Job {
            context: Context {
                stage,
                settings,
                projector: &self.projector,
                purpose: Purpose::Picture,
                needs_position,
            },
            lighting: Lighting {
                optics: &self.optics,
                lamps: &self.lamps,
                shadows,
            },
            bins: &self.bins,
        }
    }
}

/// The threads and the memory that draw frames. Keep one for as long as you draw.
pub struct Renderer {
    pub(super) simd: Token,
    pool: ThreadPool,
    pub(super) workers: Vec<Worker>,
    pub(super) passes: Vec<Pass>,
    pub(super) shadows: Shadows,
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

    fn with_token(threads: Option<NonZeroUsize>, simd: Token) -> Self {
        let threads = threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let pool = ThreadPool::new(threads.min(MOST_THREADS));
        let workers = (0..pool.threads()).map(|_| Worker::default()).collect();
        Self {
            simd,
            pool,
            workers,
            passes: Vec::new(),
            shadows: Shadows::default(),
            counters: Counters::default(),
        }
    }

    /// How many threads draw.
    pub fn threads(&self) -> usize {
        self.pool.threads()
    }

    /// The instruction set in use; never [`SimdLevel::Auto`].
    pub fn simd(&self) -> SimdLevel {
        self.simd.level()
    }

    /// Draws the shots, in order, into `frame`.
    pub fn render(
        &mut self,
        stage: &mut Stage,
        settings: &Settings,
        shots: &[Shot],
        frame: &mut Frame,
    ) {
        self.cull(stage, shots, frame.size());
        self.clip_and_bin(stage, settings);
        self.raster(stage, settings, frame);
    }

    /// 1. Drops the instances and the lights that each shot cannot see.
    pub(crate) fn cull(&mut self, stage: &mut Stage, shots: &[Shot], picture: UVec2) {
        stage.settle();
        self.counters = Counters::default();
        self.workers
            .iter_mut()
            .for_each(|worker| worker.log.clear());
        let mut count = 0;
        for shot in shots {
            let (origin, size) = shot.viewport.pixels(picture);
            if size.min_element() == 0 {
                continue;
            }
            if count == self.passes.len() {
                let (projector, optics, lamps, visible) = Default::default();
                let bins = (0..self.threads()).map(Bins::new).collect();
                self.passes.push(Pass {
                    view: shot.view,
                    origin,
                    projector,
                    optics,
                    lamps,
                    visible,
                    bins,
                });
            }
            let pass = &mut self.passes[count];
            (pass.view, pass.origin, pass.optics) =
                (shot.view, origin, Optics::new(&shot.view, size.as_ivec2()));
            pass.projector = Projector::new(
                &shot.view,
                &shot.culling.unwrap_or(shot.view),
                size.as_ivec2(),
                stage,
            );
            pass.lamps.clear();
            pass.lamps.reserve(stage.lights.len());
            dispatch!(self.simd, simd => {
                pass.visible.cull(simd, stage, &pass.projector);
                pass.lamps.extend(stage.lights.iter().enumerate().filter_map(|(index, light)| Lamp::new(simd, index, light, &pass.projector)));
            });
            self.counters.cull += pass.visible.step;
            count += 1;
        }
        self.passes.truncate(count);
    }

    /// 2. Opens what is large on the screen, clips it, and lists what may show in each tile.
    pub(crate) fn clip_and_bin(&mut self, stage: &Stage, settings: &Settings) {
        for Pass {
            projector,
            visible,
            bins,
            ..
        } in &mut self.passes
        {
            bins.iter_mut()
                .for_each(|bins| bins.reset(TileGrid::new(projector.size)));
            let tasks = visible.large.len() + visible.small.len().div_ceil(ITEMS_IN_A_TASK);
            self.pool.run(bins, tasks, |bins, tasks| {
                let start = std::time::Instant::now();
                for task in tasks {
                    if let Some((instance, rows)) = visible.large.get(task) {
                        let placed = Placed::new(stage, projector, *instance);
                        dispatch!(self.simd, simd => bins.open(simd, &placed, rows.clone(), projector, settings.samples.reach()));
                    } else {
                        let items = visible.small[(task - visible.large.len()) * ITEMS_IN_A_TASK..].iter();
                        items.take(ITEMS_IN_A_TASK).for_each(|&item| bins.add(item));
                    }
                }
                bins.worked = Some((start, std::time::Instant::now()));
            });
            self.counters.clip_and_bin.input += visible.step.output;
            self.counters.clip_and_bin.output += visible.small_amount;
            for (bins, worker) in bins.iter_mut().zip(&mut self.workers) {
                self.counters.clip_and_bin.output += bins.amount;
                self.counters.triangles_clipped += bins.triangles.clipped;
                bins.worked
                    .take()
                    .into_iter()
                    .for_each(|(start, end)| worker.log.book(Phase::Bin, start, end));
            }
        }
    }

    /// 3. Draws every tile, each on whichever thread is free.
    pub(crate) fn raster(&mut self, stage: &Stage, settings: &Settings, frame: &mut Frame) {
        self.shadows.update(stage, settings);
        if !self
            .passes
            .iter()
            .any(|pass| pass.projector.size.as_uvec2() == frame.size())
        {
            frame.clear(dispatch!(self.simd, simd => background_pixel(simd, settings)));
        }
        for pass in &self.passes {
            let (job, canvas) = (
                pass.job(stage, settings, &self.shadows),
                frame.canvas(pass.origin, pass.projector.size.as_uvec2()),
            );
            let tiles = TileGrid::new(pass.projector.size).len();
            self.pool.run(
                &mut self.workers,
                tiles,
                |worker, _| dispatch!(self.simd, simd => worker.draw_tiles(simd, &job, &canvas)),
            );
        }
        self.workers
            .iter()
            .for_each(|worker| self.counters += worker.log.counters);
    }

    /// The counts of the last frame.
    pub(crate) fn counters(&self) -> Counters {
        self.counters
    }

    /// What each thread did in the last frame.
    pub(crate) fn logbooks(&self) -> impl Iterator<Item = &Logbook> {
        self.workers.iter().map(|worker| &worker.log)
    }

    /// Has the logbooks keep every stretch of work, not only the totals.
    pub(crate) fn keep_spans(&mut self) {
        self.workers
            .iter_mut()
            .for_each(|worker| worker.log.spans = Some(Vec::new()));
    }
}
