//! One tile from start to finish, on one thread, while it is in that core's cache.

use super::blend::Blending;
use super::canvas::{Canvas, TileTarget};
use super::color_buffer::ColorBuffer;
use super::kept::KeptView;
use super::post::{clear_pixel, resolve_colors, resolve_depths_and_ids, resolve_normals};
use super::settings::{DebugView, Settings};
use super::shade::{BatchShader, OpaqueShading, ShadingInputs, TileLights, show_overdraw};
use super::shadow::{PageRenderer, PageTools, ShadowMaps};
use super::stats::{Phase, ThreadStats};
use super::tiling::Tile;
use super::view_pass::ViewPass;
use super::visibility::{PassContext, Purpose, TileVisibility, VisibilityPass};
use crate::simd::{Lanes, Token};
use crate::stage::Stage;

/// What all views of a frame are drawn from.
#[derive(Clone, Copy)]
pub(super) struct FrameInputs<'a> {
    pub token: Token,
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub shadows: &'a ShadowMaps,
}

impl<'a> FrameInputs<'a> {
    pub fn job(self, pass: &'a ViewPass) -> ViewJob<'a> {
        ViewJob {
            stage: self.stage,
            settings: self.settings,
            pass,
            shadows: self.shadows,
        }
    }
}

/// What all threads read while they draw a view's tiles.
pub(super) struct ViewJob<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub pass: &'a ViewPass,
    pub shadows: &'a ShadowMaps,
}

impl ViewJob<'_> {
    pub fn context(&self, purpose: Purpose) -> PassContext<'_> {
        self.pass.context(self.stage, self.settings, purpose)
    }

    /// Draws the nodes in a tile's bins.
    pub fn find_visibility<S: Lanes>(
        &self,
        simd: S,
        purpose: Purpose,
        tile: Tile,
        visibility: &mut VisibilityPass,
    ) {
        let context = self.context(purpose);
        visibility.begin(simd, &context, tile.rect);
        for bins in &self.pass.bins {
            for &node in bins.nodes(tile.index).flatten() {
                visibility.enqueue(node);
            }
        }
        visibility.draw(simd, &context, &self.pass.bins);
    }

    /// Culls the lights against a tile, into `lights_in_tile`, and gathers all that shading reads.
    pub fn shading_inputs<'a>(
        &'a self,
        context: &'a PassContext<'a>,
        tile: &'a TileVisibility,
        lights_in_tile: &'a mut TileLights,
    ) -> ShadingInputs<'a> {
        lights_in_tile.cull(&self.pass.lights, tile.rect);
        ShadingInputs {
            context,
            tile,
            variants: &self.pass.variants,
            unprojector: &self.pass.unprojector,
            lights: &self.pass.lights,
            lights_in_tile,
            contact_shadows: &self.pass.contact_shadows,
            shadows: self.shadows,
            behind_glass: self.pass.has_glass.then_some(&self.pass.behind_glass),
        }
    }

    fn shows_nothing_in(&self, tile: Tile) -> bool {
        self.settings.backdrop().is_none()
            && !self.settings.dither
            && self.pass.bins.iter().all(|bins| bins.is_empty(tile.index))
    }
}

/// One thread's working memory. The alignment keeps two threads' off one cache line.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct TileRenderer {
    pub visibility: VisibilityPass,
    /// For the shadow pages that shading asks for.
    pub page_tools: PageTools,
    pub lights_in_tile: TileLights,
    pub shader: Box<BatchShader>,
    opaque: OpaqueShading,
    blending: Blending,
    colors: ColorBuffer,
    pub stats: ThreadStats,
}

impl TileRenderer {
    /// Draws and resolves tiles until there are none left. There is a pass for each of the canvas's viewports.
    pub fn draw_tiles<S: Lanes>(
        &mut self,
        simd: S,
        inputs: FrameInputs<'_>,
        passes: &[ViewPass],
        canvas: &Canvas<'_>,
    ) {
        self.stats.start_clock();
        let mut colors = std::mem::take(&mut self.colors);
        while let Some(mut target) = canvas.take_tile() {
            let job = &inputs.job(&passes[target.viewport()]);
            if job.shows_nothing_in(target.tile()) {
                target.clear(clear_pixel(simd, job.settings));
            } else {
                self.draw_tile(simd, job, &mut colors, &mut target);
                resolve_colors(
                    simd,
                    job.settings,
                    job.settings.exposure,
                    &colors,
                    &mut target,
                );
            }
            self.stats.lap(Phase::Resolve);
        }
        self.colors = colors;
    }

    /// Draws tiles into `view`, to be resolved later. Once there is a picture of what is behind the
    /// glass, it draws only those that were waiting for that.
    pub fn keep_tiles<S: Lanes>(
        &mut self,
        simd: S,
        job: &ViewJob<'_>,
        canvas: &Canvas<'_>,
        view: &KeptView,
    ) {
        self.stats.start_clock();
        while let Some(mut target) = canvas.take_tile() {
            let mut kept = view.lock(target.tile());
            if job.pass.has_glass && kept.nearest_glass.is_none() {
                continue;
            }
            kept.depth.clear();
            if job.shows_nothing_in(target.tile()) {
                target.clear(0);
                kept.colors.clear(job.settings);
                kept.nearest_glass = None;
            } else {
                kept.nearest_glass = self.draw_tile(simd, job, &mut kept.colors, &mut target);
                // Only the picture behind the glass reads these.
                if job.stage.materials.refracting > 0 && !job.pass.has_glass {
                    kept.depth
                        .extend(&self.visibility.tile.buffer.samples[0].depth);
                }
            }
            self.stats.lap(Phase::Resolve);
        }
    }

    /// Finds a tile's light, and writes its depths and ids. Returns the depth of the nearest glass
    /// that had to be left out.
    fn draw_tile<S: Lanes>(
        &mut self,
        simd: S,
        job: &ViewJob<'_>,
        colors: &mut ColorBuffer,
        target: &mut TileTarget<'_>,
    ) -> Option<f32> {
        let shows_overdraw = job.settings.view == DebugView::Overdraw;
        let purpose = if shows_overdraw {
            Purpose::AllFragments
        } else {
            Purpose::Picture
        };

        // 1. Visibility: find the nearest triangle at each sample.
        job.find_visibility(simd, purpose, target.tile(), &mut self.visibility);
        let tile = &self.visibility.tile;
        self.stats.counters.raster += tile.throughput;
        self.stats.counters.triangles_clipped += tile.clipped;
        self.stats.lap(Phase::Cover);

        let context = job.context(purpose);
        let inputs = job.shading_inputs(&context, tile, &mut self.lights_in_tile);
        let mut shadows = PageRenderer {
            viewer: &context,
            tools: &mut self.page_tools,
            stats: &mut self.stats,
        };
        colors.clear(job.settings);
        let mut nearest_glass = None;

        if shows_overdraw {
            show_overdraw(&tile.transparent, colors);
        } else {
            // 2. Shade: colour what is visible, drawing any shadow pages that this needs.
            let shaded = self
                .opaque
                .shade(simd, &inputs, &mut self.shader, &mut shadows, colors);
            shadows.stats.counters.pixels_shaded += shaded;
            shadows.stats.lap(Phase::Shade);

            // 3. Blend: lay what is transparent over it.
            if !tile.transparent.is_empty() {
                let blended =
                    self.blending
                        .blend(simd, &inputs, &mut self.shader, &mut shadows, colors);
                shadows.stats.counters.pixels_blended += blended.fragments;
                nearest_glass = blended.nearest_glass;
                shadows.stats.lap(Phase::Blend);
            }
        }

        resolve_depths_and_ids(simd, &inputs, target);
        resolve_normals(tile, target);
        nearest_glass
    }
}
