//! Drawing triangles into a tile: the depth test, alpha masks, and the listing of transparent fragments.

use super::attributes::Drawn;
use super::buffer::Layer;
use super::edges::Edges;
use super::plane::DepthPlanes;
use super::tiled::{Candidates, Sampled, Sink};
use super::{
    BLOCKS, Context, Coverage, Faces, Run, Source, barycentric, block_at, lane_at, scanline,
};
use crate::raster::geometry::{Packet, Rect, SUBPIXELS, ScreenTriangle, Triangles};
use crate::raster::shade::{Opacity, Recipe};
use crate::raster::stage::Stage;
use crate::raster::{PrimitiveKind, Rasterizer, Samples, Settings};
use crate::simd::prefetch;
use crate::simd::prelude::*;
use glam::IVec2;

/// The z-buffer test.
struct DepthTest<'a> {
    stage: &'a Stage,
    faces: &'a Faces,
    layers: &'a mut [Layer],
    first_id: i32,
    /// The triangles that have won a sample.
    won: u16,
}

impl<S: Lanes> Sink<S> for DepthTest<'_> {
    #[inline(always)]
    fn block(
        &mut self,
        simd: S,
        triangle: usize,
        (sample, block): (usize, usize),
        covered: Mask<S>,
        depth: Floats<S>,
    ) {
        let (stored, id) = (
            self.layers[sample].depth[block].load(simd),
            self.first_id + triangle as i32,
        );
        let mut wins = covered & depth.simd_ge(stored);
        let ties = wins & depth.simd_eq(stored);
        if ties.any_true() {
            wins = (wins & !ties)
                | mask(
                    simd,
                    self.faces.ties_won(
                        self.stage,
                        id,
                        &self.layers[sample].face[block],
                        bits(ties),
                    ),
                );
        }
        self.layers[sample].depth[block].store(wins.select(depth, stored));
        self.layers[sample].face[block].store_where(wins, Ints::splat(simd, id));
        self.won |= u16::from(wins.any_true()) << triangle;
    }

    /// Ties are rare, so one test for them serves all the samples.
    #[inline(always)]
    fn samples<const N: usize>(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        samples: [(Mask<S>, Floats<S>); N],
    ) {
        let (layers, id) = (
            &mut self.layers[..N],
            Ints::splat(simd, self.first_id + triangle as i32),
        );
        let (mut ties, mut won) = (Mask::splat(simd, false), Mask::splat(simd, false));
        for sample in 0..N {
            let ((covered, depth), layer) = (samples[sample], &mut layers[sample]);
            let stored = layer.depth[block].load(simd);
            let wins = covered & depth.simd_gt(stored);
            layer.depth[block].store(wins.select(depth, stored));
            layer.face[block].store_where(wins, id);
            (ties, won) = (ties | (covered & depth.simd_eq(stored)), won | wins);
        }
        self.won |= u16::from(won.any_true()) << triangle;
        if ties.any_true() {
            for sample in 0..N {
                self.block(
                    simd,
                    triangle,
                    (sample, block),
                    samples[sample].0,
                    samples[sample].1,
                );
            }
        }
    }
}

/// Lists the samples that are not yet hidden, as one run for each triangle and block.
struct Collect<'a> {
    layers: &'a [Layer],
    runs: &'a mut Vec<Run>,
    /// For each block and triangle of the packet, the index of its run if it has one.
    run_at: &'a mut [[u32; LANES]],
    first_id: i32,
    won: u16,
}

impl<S: Lanes> Sink<S> for Collect<'_> {
    #[inline(always)]
    fn block(
        &mut self,
        simd: S,
        triangle: usize,
        (sample, block): (usize, usize),
        covered: Mask<S>,
        depth: Floats<S>,
    ) {
        let lanes = bits(covered & depth.simd_ge(self.layers[sample].depth[block].load(simd)));
        if lanes == 0 {
            return;
        }
        let (source, index) = (
            Source::Face(self.first_id + triangle as i32),
            &mut self.run_at[block][triangle],
        );
        if self
            .runs
            .get(*index as usize)
            .is_none_or(|run| run.source != source || usize::from(run.block) != block)
        {
            *index = self.runs.len() as u32;
            self.runs.push(Run {
                block: block as u16,
                samples: [0; 4],
                source,
            });
        }
        self.runs[*index as usize].samples[sample % 4] |= lanes;
        self.won |= 1 << triangle;
    }
}

/// A packet that has been set up, and those of its triangles that are to be drawn.
struct Ready<'a> {
    packet: &'a Packet,
    members: u16,
    edges: &'a Edges,
    depth: &'a DepthPlanes,
    tile: Rect,
}

impl Ready<'_> {
    /// Hands `sink` the samples that the triangles cover, found by the chosen rasteriser.
    #[inline(always)]
    fn rasterize<S: Lanes>(
        &self,
        simd: S,
        settings: &Settings,
        candidates: &mut Candidates,
        sink: &mut impl Sink<S>,
    ) {
        match (settings.rasterizer, settings.samples) {
            (Rasterizer::Tiled, Samples::One) => {
                self.tiled::<S, 1>(simd, Samples::One, candidates, sink)
            }
            (Rasterizer::Tiled, Samples::Four) => {
                self.tiled::<S, 4>(simd, Samples::Four, candidates, sink)
            }
            (Rasterizer::Barycentric, samples) => {
                self.plainly(simd, barycentric::cover, samples, sink)
            }
            (Rasterizer::Scanline, samples) => self.plainly(simd, scanline::cover, samples, sink),
        }
    }

    #[simd]
    fn tiled<S: Lanes, const N: usize>(
        &self,
        simd: S,
        samples: Samples,
        candidates: &mut Candidates,
        sink: &mut impl Sink<S>,
    ) {
        Sampled::<S, N>::new(
            simd,
            self.packet,
            self.edges,
            self.depth,
            self.tile,
            samples,
        )
        .cover(simd, self.members, candidates, sink);
    }

    #[simd]
    fn plainly<S: Lanes>(
        &self,
        simd: S,
        cover: PlainRasterizer,
        samples: Samples,
        sink: &mut impl Sink<S>,
    ) {
        let mut covered = Vec::new();
        for (lane, (sample, &offset)) in set_bits(self.members).flat_map(|lane| {
            samples
                .offsets()
                .iter()
                .enumerate()
                .map(move |it| (lane, it))
        }) {
            let (triangle, first_sample) = (
                self.packet.triangle(lane),
                self.tile.min * SUBPIXELS + SUBPIXELS / 2 + offset,
            );
            cover(
                &triangle,
                first_sample,
                triangle
                    .pixels()
                    .intersect(self.tile)
                    .relative_to(self.tile.min),
                &mut |pixel, depth| covered.push((pixel, depth)),
            );
            for (pixel, depth) in covered.drain(..) {
                let depth = at_most(splat(simd, depth), self.depth.nearest.0[lane]);
                sink.block(
                    simd,
                    lane,
                    (sample, block_at(pixel)),
                    mask(simd, 1 << lane_at(pixel)),
                    depth,
                );
            }
        }
    }
}

type PlainRasterizer = fn(&ScreenTriangle, IVec2, Rect, &mut dyn FnMut(IVec2, f32));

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
                prefetch(
                    instance.geometry.primitives(),
                    packet.primitive.0[lane % LANES] as usize,
                )
            });
        }
        self.edges.set_up(simd, packet, tile.min, &mut self.weights);
        let (faces, first_id) = self.faces.next_packet(instance.paint);
        faces.depth.fit(simd, packet, &self.weights);
        let back_facing = if instance.is_mirrored() {
            !self.edges.clockwise
        } else {
            self.edges.clockwise
        };
        (faces.primitive, faces.instance) = (packet.primitive, packet.instance);
        faces.back_facing = if recipe.kind == PrimitiveKind::Triangle {
            back_facing
        } else {
            0
        };

        let (faces, layers) = (self.faces.current_packet(), &mut self.visibility.layers);
        let ready = Ready {
            packet,
            members,
            edges: &self.edges,
            depth: &faces.depth,
            tile,
        };
        let won = if recipe.opacity == Opacity::Opaque {
            let mut test = DepthTest {
                stage: context.stage,
                faces: &self.faces,
                layers,
                first_id,
                won: 0,
            };
            ready.rasterize(simd, context.settings, &mut self.candidates, &mut test);
            test.won
        } else {
            let mut collect = Collect {
                layers,
                runs: &mut self.collected,
                run_at: &mut self.run_at,
                first_id,
                won: 0,
            };
            ready.rasterize(simd, context.settings, &mut self.candidates, &mut collect);
            collect.won
        };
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
                self.planes
                    .fit(simd, context, instance, recipe.attributes, &drawn);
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
            _ => self
                .collected
                .drain(..)
                .for_each(|run| self.transparent.push(Some(paint), run)),
        }
    }

    /// Reads the alpha of the collected fragments, and gives the depth test those that pass.
    #[simd]
    fn apply_mask<S: Lanes>(&mut self, simd: S, context: &Context<'_>, recipe: &Recipe<'_>) {
        let mut waiting = &self.collected[..];
        while !waiting.is_empty() {
            let runs = self
                .mask_batch
                .fill(simd, context, &mut waiting, &self.visibility);
            self.mask_batch
                .find_alpha(simd, context, recipe, &self.planes);
            let mut offset = 0;
            for run in runs {
                let Source::Face(id) = run.source else {
                    continue;
                };
                let (solid, block) = (
                    self.mask_batch.take_alpha(simd, run, offset).simd_gt(0.0),
                    usize::from(run.block) % BLOCKS,
                );
                let mut test = DepthTest {
                    stage: context.stage,
                    faces: &self.faces,
                    layers: &mut self.visibility.layers,
                    first_id: id,
                    won: 0,
                };
                for (sample, (&offset, lanes)) in context
                    .settings
                    .samples
                    .offsets()
                    .iter()
                    .zip(run.samples)
                    .enumerate()
                {
                    test.block(
                        simd,
                        0,
                        (sample, block),
                        solid & mask(simd, lanes),
                        self.faces.get(id).depth(simd, block, offset),
                    );
                }
                offset += run.lanes().count_ones() as usize;
            }
        }
        self.collected.clear();
    }
}
