//! Drawing triangles into a tile: the depth test, alpha masks, and the listing of transparent fragments.

use super::attributes::Drawn;
use super::buffer::Layer;
use super::tiled::{Candidates, Sampled, Sink};
use super::{BLOCKS, Context, Coverage, Faces, Run, Source, barycentric, block_at, lane_at, scanline};
use crate::raster::geometry::{Packet, Rect, SUBPIXELS, Triangles, pixel_span};
use crate::raster::shade::{Opacity, Recipe};
use crate::raster::simd::prefetch;
use crate::raster::simd::prelude::*;
use crate::raster::stage::Stage;
use crate::raster::{PrimitiveKind, Rasterizer};
use glam::IVec2;

/// The z-buffer test.
struct DepthTest<'a> {
    stage: &'a Stage,
    faces: &'a Faces,
    layer: &'a mut Layer,
    first_id: i32,
    /// The triangles that have won a sample.
    won: u16,
}

impl<S: Lanes> Sink<S> for DepthTest<'_> {
    #[inline(always)]
    fn block(&mut self, simd: S, triangle: usize, block: usize, covered: M<S>, depth: F<S>) {
        let (stored, id) = (self.layer.depth[block].load(simd), self.first_id + triangle as i32);
        let mut wins = covered & depth.simd_ge(stored);
        let ties = wins & depth.simd_eq(stored);
        if ties.any_true() {
            wins = (wins & !ties)
                | mask(simd, self.faces.ties_won(self.stage, id, &self.layer.face[block], bits(ties)));
        }
        // Whole stores, unlike masked ones, can be forwarded to the next triangle's load of the same block.
        self.layer.depth[block].store(wins.select(depth, stored));
        self.layer.face[block].store_where(wins, I::splat(simd, id));
        self.won |= u16::from(wins.any_true()) << triangle;
    }
}

/// Lists the samples that are not yet hidden, as one run for each triangle and block.
struct Collect<'a> {
    layer: &'a Layer,
    runs: &'a mut Vec<Run>,
    /// For each block and triangle of the packet, the index of its run if it has one.
    run_at: &'a mut [[u32; LANES]],
    sample: usize,
    first_id: i32,
    won: u16,
}

impl<S: Lanes> Sink<S> for Collect<'_> {
    #[inline(always)]
    fn block(&mut self, simd: S, triangle: usize, block: usize, covered: M<S>, depth: F<S>) {
        let lanes = bits(covered & depth.simd_ge(self.layer.depth[block].load(simd)));
        if lanes == 0 {
            return;
        }
        let (source, index) =
            (Source::Face(self.first_id + triangle as i32), &mut self.run_at[block][triangle]);
        if self
            .runs
            .get(*index as usize)
            .is_none_or(|run| run.source != source || usize::from(run.block) != block)
        {
            *index = self.runs.len() as u32;
            self.runs.push(Run { block: block as u16, samples: [0; 4], source });
        }
        self.runs[*index as usize].samples[self.sample % 4] |= lanes;
        self.won |= 1 << triangle;
    }
}

/// Hands `sink` the samples that a packet's `members` cover at one offset, found by the chosen rasteriser.
#[simd]
fn rasterize<S: Lanes>(
    simd: S,
    rasterizer: Rasterizer,
    sampled: &Sampled<'_, S>,
    (packet, members, tile): (&Packet, u16, IVec2),
    candidates: &mut Candidates,
    sink: &mut impl Sink<S>,
) {
    if rasterizer == Rasterizer::Tiled {
        return sampled.cover(simd, members, candidates, sink);
    }
    let cover = if rasterizer == Rasterizer::Scanline { scanline::cover } else { barycentric::cover };
    let (mut covered, [x, y]) = (Vec::new(), sampled.pixels);
    for lane in set_bits(members) {
        let pixels =
            Rect { min: IVec2::new(x[0][lane], y[0][lane]), max: IVec2::new(x[1][lane], y[1][lane]) };
        cover(
            &packet.triangle(lane),
            tile * SUBPIXELS + SUBPIXELS / 2 + sampled.offset,
            pixels,
            &mut |pixel, depth| covered.push((pixel, depth)),
        );
        for (pixel, depth) in covered.drain(..) {
            sink.block(
                simd,
                lane,
                block_at(pixel),
                mask(simd, 1 << lane_at(pixel)),
                at_most(splat(simd, depth), sampled.depth.nearest.0[lane]),
            );
        }
    }
}

impl Coverage {
    /// Draws some of a packet's triangles. What is masked or blended waits for [`Coverage::flush`].
    #[simd]
    pub(super) fn draw_packet<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        recipe: &Recipe<'_>,
        (triangles, packet): (&Triangles, &Packet),
        members: u16,
    ) {
        let (instance, tile) = (context.stage.instance(packet.instance), self.rect);
        if recipe.attributes != Default::default() {
            // The vertex indices will be wanted if a triangle wins, and are on their way while it is drawn.
            (0..packet.len).step_by(2).for_each(|lane| {
                prefetch(instance.geometry.primitives(), packet.primitive.0[lane % LANES] as usize)
            });
        }
        self.edges.set_up(simd, packet, tile.min, &mut self.weights);
        let (faces, first_id) = self.faces.next_packet(instance.paint);
        faces.depth.fit(simd, packet, &self.weights);
        let back_facing = if instance.is_mirrored() { !self.edges.clockwise } else { self.edges.clockwise };
        (faces.primitive, faces.instance) = (packet.primitive, packet.instance);
        faces.back_facing = if recipe.kind == PrimitiveKind::Triangle { back_facing } else { 0 };

        let (faces, mut won) = (self.faces.current_packet(), 0);
        for (sample, (layer, &offset)) in
            self.visibility.layers.iter_mut().zip(context.settings.samples.offsets()).enumerate()
        {
            if offset != IVec2::ZERO {
                self.edges.aim(simd, packet, tile.min, offset);
            }
            let [left, right] = pixel_span(packet.coordinates(simd, 0), offset.x, 0, tile, 0);
            let [top, bottom] = pixel_span(packet.coordinates(simd, 1), offset.y, 0, tile, 1);
            let pixels = [[left - tile.min.x, right - tile.min.x], [top - tile.min.y, bottom - tile.min.y]];
            let (sampled, which) = (
                Sampled { edges: &self.edges, depth: &faces.depth, pixels, offset },
                (packet, members, tile.min),
            );
            won = if recipe.opacity == Opacity::Opaque {
                let mut test = DepthTest { stage: context.stage, faces: &self.faces, layer, first_id, won };
                rasterize(
                    simd,
                    context.settings.rasterizer,
                    &sampled,
                    which,
                    &mut self.candidates,
                    &mut test,
                );
                test.won
            } else {
                let mut collect = Collect {
                    layer,
                    runs: &mut self.collected,
                    run_at: &mut self.run_at,
                    sample,
                    first_id,
                    won,
                };
                rasterize(
                    simd,
                    context.settings.rasterizer,
                    &sampled,
                    which,
                    &mut self.candidates,
                    &mut collect,
                );
                collect.won
            };
        }
        if won != 0 {
            let parts = packet.parts.map(|first| &triangles.weights[first..]);
            let drawn = Drawn {
                packet,
                lanes: won,
                back_facing: faces.back_facing,
                first_id,
                weights: &self.weights,
                parts,
            };
            if recipe.attributes != Default::default() {
                self.planes.fit(simd, context, instance, recipe.attributes, &drawn);
            }
            self.step.output.triangles += u64::from(won.count_ones());
            self.faces.keep_packet();
        }
    }

    /// Finishes with the packets of one paint.
    #[inline(always)]
    pub(super) fn flush<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        recipe: &Recipe<'_>,
        paint: u32,
    ) {
        match recipe.opacity {
            _ if self.collected.is_empty() => {}
            Opacity::Masked => self.apply_mask(simd, context, recipe),
            _ => self.collected.drain(..).for_each(|run| self.transparent.push(Some(paint), run)),
        }
    }

    /// Reads the alpha of the collected fragments, and gives the depth test those that pass.
    #[simd]
    fn apply_mask<S: Lanes>(&mut self, simd: S, context: &Context<'_>, recipe: &Recipe<'_>) {
        let mut waiting = &self.collected[..];
        while !waiting.is_empty() {
            let runs = self.mask_batch.fill(simd, context, &mut waiting, &self.visibility);
            self.mask_batch.find_alpha(simd, context, recipe, &self.planes);
            let mut offset = 0;
            for run in runs {
                let Source::Face(id) = run.source else { continue };
                let (solid, block) = (
                    self.mask_batch.take_alpha(simd, run, offset).simd_gt(0.0),
                    usize::from(run.block) % BLOCKS,
                );
                for ((layer, &sample), lanes) in
                    self.visibility.layers.iter_mut().zip(context.settings.samples.offsets()).zip(run.samples)
                {
                    let mut test =
                        DepthTest { stage: context.stage, faces: &self.faces, layer, first_id: id, won: 0 };
                    test.block(
                        simd,
                        0,
                        block,
                        solid & mask(simd, lanes),
                        self.faces.get(id).depth(simd, block, sample),
                    );
                }
                offset += run.lanes().count_ones() as usize;
            }
        }
        self.collected.clear();
    }
}
