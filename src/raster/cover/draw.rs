//! Drawing triangles into a tile: the depth test, alpha masks, and the listing of transparent fragments.

use super::buffer::Layer;
use super::faces::{Face, Fitting};
use super::plane::{DepthPlane, ScreenWeights};
use super::{
    BLOCKS, Context, Coverage, Faces, NO_FACE, Run, Source, barycentric, block_at, lane_at, pixels_of,
    scanline, tiled,
};
use crate::raster::Rasterizer;
use crate::raster::geometry::{Rect, SUBPIXELS, ScreenTriangle, Triangles};
use crate::raster::shade::{Opacity, Recipe};
use crate::raster::simd::prelude::*;
use glam::IVec2;

/// What becomes of the samples that a triangle covers.
trait Sink<S: Lanes> {
    fn block(&mut self, simd: S, block: usize, covered: M<S>, depth: F<S>);
}

/// Hands `sink` the samples that a triangle covers at one offset, found by the chosen rasteriser.
#[inline(always)]
fn rasterize<S: Lanes>(
    simd: S,
    context: &Context<'_>,
    triangle: &ScreenTriangle,
    face: &Face,
    tile: Rect,
    offset: IVec2,
    sink: &mut impl Sink<S>,
) {
    let pixels = triangle.pixels(offset, 0).intersect(tile).relative_to(tile.min);
    if pixels.is_empty() {
        return;
    }
    let first_sample = tile.min * SUBPIXELS + SUBPIXELS / 2 + offset;
    if context.settings.rasterizer != Rasterizer::Tiled {
        return rasterize_plainly(simd, context.settings.rasterizer, triangle, first_sample, pixels, sink);
    }
    let plane = face.depth.shifted(offset);
    tiled::cover(
        simd,
        triangle,
        first_sample,
        pixels,
        #[inline(always)]
        |block, covered| sink.block(simd, block, covered, plane.at(pixels_of(simd, block))),
    );
}

#[inline(always)]
fn rasterize_plainly<S: Lanes>(
    simd: S,
    rasterizer: Rasterizer,
    triangle: &ScreenTriangle,
    first_sample: IVec2,
    pixels: Rect,
    sink: &mut impl Sink<S>,
) {
    let mut covered = Vec::new();
    let cover = if rasterizer == Rasterizer::Scanline { scanline::cover } else { barycentric::cover };
    cover(triangle, first_sample, pixels, &mut |pixel, depth| covered.push((pixel, depth)));
    for (pixel, depth) in covered {
        sink.block(
            simd,
            block_at(pixel),
            mask(simd, 1 << lane_at(pixel)),
            at_most(splat(simd, depth), triangle.nearest()),
        );
    }
}

/// The z-buffer test.
struct DepthTest<'a, S: Lanes> {
    context: &'a Context<'a>,
    faces: &'a Faces,
    layer: &'a mut Layer,
    face: &'a Face,
    number: i32,
    won: M<S>,
}

impl<S: Lanes> Sink<S> for DepthTest<'_, S> {
    #[inline(always)]
    fn block(&mut self, simd: S, block: usize, covered: M<S>, depth: F<S>) {
        let stored = self.layer.depth[block].load(simd);
        let mut wins = covered & depth.simd_gt(stored);
        let ties = covered & depth.simd_eq(stored);
        if ties.any_true() {
            wins |=
                mask(simd, self.faces.ties_won(self.context, self.face, &self.layer.face[block], bits(ties)));
        }
        self.layer.depth[block].store(wins.select(depth, stored));
        self.layer.face[block].store_where(wins, I::splat(simd, self.number));
        self.won |= wins;
    }
}

impl Faces {
    /// Equal depths go to the later entity and then the later triangle, whichever was drawn first.
    #[cold]
    pub fn ties_won(&self, context: &Context<'_>, face: &Face, holders: &Row<i32>, ties: u16) -> u16 {
        let rank = face.rank(context.stage);
        let beats =
            |holder: i32| holder == NO_FACE || self.list_rank(context, holder).is_none_or(|held| held < rank);
        set_bits(ties).filter(|&lane| beats(holders.0[lane])).fold(0, |won, lane| won | 1 << lane)
    }

    fn list_rank(&self, context: &Context<'_>, number: i32) -> Option<u64> {
        (number < self.next_number()).then(|| self.get(number).rank(context.stage))
    }
}

/// Lists the samples that are not yet hidden, as one run for each block.
struct Collect<'a> {
    layer: &'a Layer,
    runs: &'a mut Vec<Run>,
    latest_run: &'a mut [u32],
    sample: usize,
    number: i32,
}

impl<S: Lanes> Sink<S> for Collect<'_> {
    #[inline(always)]
    fn block(&mut self, simd: S, block: usize, covered: M<S>, depth: F<S>) {
        let lanes = bits(covered & depth.simd_ge(self.layer.depth[block].load(simd)));
        if lanes == 0 {
            return;
        }
        let (source, latest) = (Source::Face(self.number), &mut self.latest_run[block]);
        if self
            .runs
            .get(*latest as usize)
            .is_none_or(|run| run.source != source || usize::from(run.block) != block)
        {
            *latest = self.runs.len() as u32;
            self.runs.push(Run { block: block as u16, samples: [0; 4], source });
        }
        self.runs[*latest as usize].samples[self.sample % 4] |= lanes;
    }
}

impl Coverage {
    /// Draws the `members` of the 64 triangles from `first` on. They all belong to one instance.
    #[simd]
    pub(super) fn draw_triangles<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        triangles: &Triangles,
        first: usize,
        members: u64,
    ) {
        let list = &triangles.list[first..];
        let instance = context.stage.instance(list[members.trailing_zeros() as usize].instance);
        let recipe = Recipe::new(context, instance.paint);
        let first_number = self.faces.next_number();
        let drawn = match recipe.opacity {
            Opacity::Invisible => return,
            Opacity::Opaque => self.test_depth(simd, context, list, members, instance.paint),
            Opacity::Masked | Opacity::Blended => self.collect(simd, context, list, members, instance.paint),
        };
        self.step.output.triangles += u64::from(drawn.count_ones());
        if drawn != 0 && recipe.attributes != Default::default() {
            let fitting = Fitting::new(context, instance, recipe.attributes, self.rect.min);
            for (number, index) in (first_number..).zip(set_bits(drawn)) {
                self.faces.fit(number, &list[index], triangles.weights_of(&list[index]), &fitting);
            }
        }
        match recipe.opacity {
            Opacity::Masked => self.apply_mask(simd, context, &recipe),
            _ => self.collected.drain(..).for_each(|run| self.transparent.push(Some(instance.paint), run)),
        }
    }

    #[inline(always)]
    fn face_of(&self, triangle: &ScreenTriangle) -> Face {
        let depth = DepthPlane::new(triangle, &ScreenWeights::new(triangle, self.rect.min));
        Face {
            instance: triangle.instance,
            primitive: triangle.primitive,
            depth,
            back_facing: triangle.back_facing,
        }
    }

    /// Returns the members that won a sample.
    #[simd]
    fn test_depth<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        list: &[ScreenTriangle],
        members: u64,
        paint: u32,
    ) -> u64 {
        let mut drawn = 0;
        for index in set_bits(members) {
            let (face, number) = (self.face_of(&list[index]), self.faces.next_number());
            let mut won = M::splat(simd, false);
            for (layer, &offset) in self.visibility.layers.iter_mut().zip(context.settings.samples.offsets())
            {
                let mut test = DepthTest { context, faces: &self.faces, layer, face: &face, number, won };
                rasterize(simd, context, &list[index], &face, self.rect, offset, &mut test);
                won = test.won;
            }
            if won.any_true() {
                self.faces.push(face, paint);
                drawn |= 1 << index;
            }
        }
        drawn
    }

    /// Returns the members that made a run.
    #[simd]
    fn collect<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        list: &[ScreenTriangle],
        members: u64,
        paint: u32,
    ) -> u64 {
        let mut drawn = 0;
        for index in set_bits(members) {
            let (face, number, before) =
                (self.face_of(&list[index]), self.faces.next_number(), self.collected.len());
            for (sample, (layer, &offset)) in
                self.visibility.layers.iter().zip(context.settings.samples.offsets()).enumerate()
            {
                let mut collect = Collect {
                    layer,
                    runs: &mut self.collected,
                    latest_run: &mut self.latest_run,
                    sample,
                    number,
                };
                rasterize(simd, context, &list[index], &face, self.rect, offset, &mut collect);
            }
            if self.collected.len() > before {
                self.faces.push(face, paint);
                drawn |= 1 << index;
            }
        }
        drawn
    }

    /// Reads the alpha of the collected fragments, and gives the depth test those that pass.
    #[simd]
    fn apply_mask<S: Lanes>(&mut self, simd: S, context: &Context<'_>, recipe: &Recipe<'_>) {
        let mut waiting = &self.collected[..];
        while !waiting.is_empty() {
            let runs = self.mask_batch.fill(simd, context, &mut waiting, &self.visibility);
            self.mask_batch.find_alpha(simd, context, recipe, &self.faces);
            let mut offset = 0;
            for run in runs {
                let Source::Face(number) = run.source else { continue };
                let solid = self.mask_batch.take_alpha(simd, run, offset).simd_gt(0.0);
                let (face, block) = (self.faces.get(number), usize::from(run.block) % BLOCKS);
                let samples = self
                    .visibility
                    .layers
                    .iter_mut()
                    .zip(context.settings.samples.offsets())
                    .zip(run.samples);
                for ((layer, &sample), lanes) in samples {
                    let depth = face.depth.shifted(sample).at(pixels_of(simd, block));
                    DepthTest { context, faces: &self.faces, layer, face, number, won: solid }.block(
                        simd,
                        block,
                        solid & mask(simd, lanes),
                        depth,
                    );
                }
                offset += run.lanes().count_ones() as usize;
            }
        }
        self.collected.clear();
    }
}
