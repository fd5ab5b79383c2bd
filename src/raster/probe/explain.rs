//! Finding and shading every fragment on one pixel.

use super::report::{Explanation, LightingReport, Verdict, VertexReport};
use crate::raster::geometry::needs_clipping;
use crate::raster::renderer::Renderer;
use crate::raster::settings::Settings;
use crate::raster::shade::{FragmentValues, ShaderVariant};
use crate::raster::shadow::PageRenderer;
use crate::raster::tile::{TileRenderer, ViewJob};
use crate::raster::tiling::{TILE_SIZE, block_at, lane_at};
use crate::raster::view_pass::ViewPass;
use crate::raster::visibility::fragments::{Batch, FragmentBlock, Source};
use crate::raster::visibility::{DrawnTriangle, Purpose, Rank, TileVisibility, TriangleId};
use crate::simd::dispatch;
use crate::simd::prelude::*;
use crate::stage::{InstanceId, Stage};
use glam::{Affine3A, IVec2, UVec2, Vec2, Vec3};
use std::cmp::Ordering;

impl Renderer {
    /// Every fragment on a pixel of the frame last drawn, nearest first. None if the stage has changed since.
    pub(crate) fn explain(
        &mut self,
        stage: &Stage,
        settings: &Settings,
        pixel: UVec2,
    ) -> Vec<Explanation> {
        if stage.revision() != self.revision {
            return Vec::new();
        }
        // Later shots are drawn over earlier ones.
        let pixel = pixel.as_ivec2();
        let Some(pass) = self.passes.iter().rfind(|pass| pass.rect().contains(pixel)) else {
            return Vec::new();
        };
        let job = ViewJob {
            stage,
            settings,
            pass,
            shadows: &self.shadows,
        };
        let renderer = &mut self.tile_renderers[0];
        let in_viewport = pixel - pass.origin.as_ivec2();
        let mut found =
            dispatch!(self.token, simd => find_fragments(simd, renderer, &job, in_viewport));
        found.sort_by(|a, b| a.samples[0].order.front_to_back(b.samples[0].order));
        found
            .iter()
            .map(|fragment| fragment.explain(&job))
            .collect()
    }
}

/// What decides which of two fragments is in front.
#[derive(Clone, Copy)]
struct DepthOrder {
    depth: f32,
    rank: Rank,
}

impl DepthOrder {
    fn front_to_back(self, other: Self) -> Ordering {
        other
            .depth
            .total_cmp(&self.depth)
            .then(other.rank.cmp(&self.rank))
    }
}

/// A sample that a fragment covers.
struct CoveredSample {
    index: usize,
    order: DepthOrder,
    /// The distance along the view axis.
    distance: f32,
    /// The opaque triangle that is seen there.
    winner: Option<DepthOrder>,
}

/// A fragment, shaded in a batch of its own.
struct ProbedFragment<'a> {
    instance: InstanceId,
    primitive: usize,
    is_back_facing: bool,
    samples: Vec<CoveredSample>,
    variant: ShaderVariant<'a>,
    values: FragmentValues,
}

fn find_fragments<'a, S: Lanes>(
    simd: S,
    renderer: &mut TileRenderer,
    job: &ViewJob<'a>,
    pixel: IVec2,
) -> Vec<ProbedFragment<'a>> {
    let tile = job.pass.grid().tile_at(pixel);
    let block = block_at(pixel % TILE_SIZE);
    let lane = lane_at(pixel);

    // 1. Draw the tile as usual, to learn which triangle wins each sample.
    job.find_visibility(simd, Purpose::Picture, tile, &mut renderer.visibility);
    let winners = winners_at(&renderer.visibility.tile, job.stage, block, lane);

    // 2. Draw it again with nothing hidden, and shade each fragment on the pixel.
    job.find_visibility(simd, Purpose::AllFragments, tile, &mut renderer.visibility);
    let context = job.context(Purpose::AllFragments);
    let inputs = job.shading_inputs(
        &context,
        &renderer.visibility.tile,
        &mut renderer.lights_in_tile,
    );
    let mut shadows = PageRenderer {
        viewer: &context,
        tools: &mut renderer.page_tools,
        stats: &mut renderer.stats,
    };
    let mut batch = Batch::default();
    let mut found = Vec::new();
    for list in inputs.tile.transparent.lists() {
        let Some(material) = list.material else {
            continue;
        };
        for listed in &list.blocks {
            let Source::Triangle(id) = listed.source else {
                continue;
            };
            let on_pixel = FragmentBlock::new(
                block,
                listed.samples.map(|lanes| lanes & (1 << lane)),
                listed.source,
            );
            if listed.block() != block || on_pixel.lanes() == 0 {
                continue;
            }
            let variant = job.pass.variants.variant(
                job.stage.materials.get(material),
                job.settings,
                context.purpose,
            );
            batch.fill(
                simd,
                &mut &[on_pixel][..],
                job.settings.samples,
                &inputs.tile.buffer,
            );
            renderer
                .shader
                .shade(simd, &inputs, &variant, &batch, &mut shadows);

            let triangle = inputs.tile.triangles.get(id);
            found.push(ProbedFragment {
                instance: triangle.instance(),
                primitive: triangle.primitive(),
                is_back_facing: triangle.is_back_facing(),
                samples: covered_samples(simd, job, triangle, &on_pixel, &winners),
                values: renderer.shader.inspect(simd, &inputs, &variant, &batch),
                variant,
            });
        }
    }
    found
}

/// For each sample of a pixel, the opaque triangle that holds it.
fn winners_at(
    tile: &TileVisibility,
    stage: &Stage,
    block: usize,
    lane: usize,
) -> Vec<Option<DepthOrder>> {
    let mut winners = Vec::new();
    for buffer in &tile.buffer.samples {
        let id = TriangleId(buffer.ids[block].0[lane]);
        if id == TriangleId::NONE {
            winners.push(None);
        } else {
            winners.push(Some(DepthOrder {
                depth: buffer.depth[block].0[lane],
                rank: tile.triangles.get(id).rank(stage),
            }));
        }
    }
    winners
}

/// `fragment` has only one lane.
fn covered_samples<S: Lanes>(
    simd: S,
    job: &ViewJob<'_>,
    triangle: DrawnTriangle<'_>,
    fragment: &FragmentBlock,
    winners: &[Option<DepthOrder>],
) -> Vec<CoveredSample> {
    let lane = fragment.lanes().trailing_zeros() as usize;
    let mut samples = Vec::new();
    for (index, &offset) in job.settings.samples.offsets().iter().enumerate() {
        if fragment.samples[index] != 0 {
            let depths = triangle.depth(simd, fragment.block(), offset);
            samples.push(CoveredSample {
                index,
                order: DepthOrder {
                    depth: depths[lane],
                    rank: triangle.rank(job.stage),
                },
                distance: job.pass.unprojector.distance(depths)[lane],
                winner: winners[index],
            });
        }
    }
    samples
}

impl ProbedFragment<'_> {
    fn explain(&self, job: &ViewJob<'_>) -> Explanation {
        let instance = job.stage.instance(self.instance);
        let primitive = instance.drawn().primitives()[self.primitive];
        let vertices = primitive.vertices.map(|vertex| {
            let model = instance.drawn().data().positions[vertex as usize];
            follow_vertex(model, instance.world_from_model, job.pass)
        });

        // The planes give one set of weights. The other differs from it by the vertices' W.
        let vertex_w = Vec3::from(vertices.map(|vertex| vertex.clip.w));
        let mut screen_weights = self.values.weights_over_w;
        let mut corrected_weights = self.values.weights_over_w;
        if job.settings.perspective_correct {
            screen_weights *= vertex_w;
        } else {
            corrected_weights /= vertex_w;
        }

        let verdicts = self.samples.iter().map(|sample| self.verdict(sample));
        let verdict = verdicts.min().unwrap_or(Verdict::Hidden);
        let surface = &self.values.surface;
        Explanation {
            instance: self.instance,
            triangle: primitive.number,
            visible: matches!(verdict, Verdict::Nearest | Verdict::Blended),
            verdict,
            vertices,
            clipped: vertices
                .iter()
                .any(|vertex| is_clipped(vertex.world.0.as_vec3(), job.pass)),
            back_facing: self.is_back_facing,
            samples: self.samples.iter().map(|sample| sample.index).collect(),
            screen_weights: screen_weights / screen_weights.element_sum(),
            corrected_weights: corrected_weights / corrected_weights.element_sum(),
            depth: self.samples[0].distance,
            uv: self.values.uv,
            uv_right: self.values.uv_right,
            uv_down: self.values.uv_down,
            mip_level: self.values.color_map.map(|sample| sample.mip_level),
            texel: self.values.color_map.map(|sample| sample.texel),
            lighting: LightingReport {
                shading: self.variant.shading,
                position: surface.position.into(),
                normal: surface.normal,
                base: surface.color,
                result: self.values.radiance,
                bounced: self.values.bounced,
                bounced_share: self
                    .values
                    .bounced
                    .map(|light| share_of(light, self.values.radiance)),
                alpha: surface.alpha,
                material: self.values.material.iter().cloned().collect(),
                transmittance: self.values.transmittance,
            },
        }
    }

    fn verdict(&self, sample: &CoveredSample) -> Verdict {
        let own = sample.order;
        if sample.winner.is_some_and(|winner| winner.rank == own.rank) {
            return Verdict::Nearest;
        }
        if self.values.surface.alpha == 0.0 {
            return Verdict::CutOut;
        }
        let Some(winner) = sample.winner else {
            return Verdict::Blended;
        };
        if winner.depth == own.depth && winner.rank > own.rank {
            Verdict::Tied
        } else if winner.depth > own.depth || !self.variant.is_transparent {
            Verdict::Hidden
        } else {
            Verdict::Blended
        }
    }
}

fn share_of(part: Vec3, whole: Vec3) -> f32 {
    (part.element_sum() / whole.element_sum().max(f32::MIN_POSITIVE)).min(1.0)
}

/// Takes a vertex through the five spaces, by the view's own matrices.
fn follow_vertex(model: Vec3, world_from_model: Affine3A, pass: &ViewPass) -> VertexReport {
    let world = world_from_model.transform_point3(model);
    let view = pass
        .view
        .view_from_world()
        .transform_point3(world.as_dvec3());
    let clip = pass.view.clip_from_view() * view.extend(1.0);
    let projection = (clip.truncate() / clip.w).as_vec3();
    let across = (Vec2::new(projection.x, -projection.y) + 1.0) / 2.0;
    let pixel = across * pass.device.size.as_vec2() + pass.origin.as_vec2();
    VertexReport {
        model,
        world: world.into(),
        view: view.as_vec3(),
        clip: clip.as_vec4(),
        projection,
        device: pixel.extend(-projection.z),
    }
}

fn is_clipped(world: Vec3, pass: &ViewPass) -> bool {
    let local = (world - pass.device.origin).as_dvec3().extend(1.0);
    needs_clipping(
        pass.device.device_from_local.as_dmat4() * local,
        pass.device.depth_range,
    )
}
