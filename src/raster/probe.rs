//! Explaining one pixel. Its tile is covered and shaded again by the code that drew it, and the values are
//! read out of that code's own buffers.

use super::cover::{Context, NO_FACE, Purpose, Run, Source, block_at, lane_at};
use super::geometry::{TILE_SIZE, TileGrid, needs_clipping};
use super::renderer::Pass;
use super::shade::{Recipe, Surroundings};
use super::shadow::Caster;
use super::tile::{Job, Worker};
use super::{InstanceId, Renderer, Settings, Shading, Stage};
use crate::simd::dispatch;
use crate::simd::prelude::*;
use glam::{DVec4, IVec2, UVec2, Vec2, Vec3};
use serde::Serialize;

/// Why a fragment does or does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    /// It is the nearest opaque fragment.
    Nearest,
    /// It is transparent, and in front of the nearest opaque one.
    Blended,
    Hidden,
    /// It is as near as the winner, which comes later in the scene.
    Tied,
    /// Its alpha is below the cut-off, or zero.
    CutOut,
}

/// One vertex in each of the five spaces.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Journey {
    pub model: Vec3,
    pub world: Vec3,
    pub view: Vec3,
    /// Before the division by w.
    pub clip: glam::Vec4,
    pub projection: Vec3,
    /// Pixels from the picture's top left, and a depth from 0 at the front plane to 1 at the back.
    pub device: Vec3,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Lit {
    pub shading: Shading,
    pub position: Vec3,
    pub normal: Vec3,
    pub base: Vec3,
    /// The light that leaves it, before blending and tone mapping.
    pub result: Vec3,
    pub alpha: f32,
}

/// All that is known of one fragment.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Explanation {
    #[serde(skip)]
    pub instance: InstanceId,
    pub triangle: u32,
    pub visible: bool,
    pub verdict: Verdict,
    pub vertices: [Journey; 3],
    pub clipped: bool,
    pub back_facing: bool,
    /// The samples of the pixel that it covers.
    pub samples: Vec<usize>,
    pub screen_weights: Vec3,
    pub corrected_weights: Vec3,
    /// The distance along the view axis.
    pub depth: f32,
    pub uv: Vec2,
    pub uv_right: Vec2,
    pub uv_down: Vec2,
    pub mip_level: Option<f32>,
    pub texel: Option<Vec3>,
    pub lighting: Lit,
    #[serde(skip)]
    order: (f32, u64),
}

impl Renderer {
    /// Every fragment on a pixel of the frame last drawn, nearest first.
    pub(crate) fn explain(
        &mut self,
        stage: &Stage,
        settings: &Settings,
        pixel: UVec2,
    ) -> Vec<Explanation> {
        let within = |pass: &Pass| pixel.as_ivec2() - pass.origin.as_ivec2();
        let holds = |pass: &&Pass| {
            (within(pass).cmpge(IVec2::ZERO) & within(pass).cmplt(pass.projector.size)).all()
        };
        let Some(pass) = self.passes.iter().rfind(holds) else {
            return Vec::new();
        };
        let (job, worker) = (
            pass.job(stage, settings, &self.shadows),
            &mut self.workers[0],
        );
        let mut found =
            dispatch!(self.simd, simd => explain(simd, worker, pass, &job, within(pass)));
        found.sort_by(|a, b| {
            b.order
                .0
                .total_cmp(&a.order.0)
                .then(b.order.1.cmp(&a.order.1))
        });
        found
    }
}

/// The depth and the rank of the opaque face at a sample.
type Winner = Option<(f32, u64)>;

fn explain<S: Lanes>(
    simd: S,
    worker: &mut Worker,
    pass: &Pass,
    job: &Job<'_>,
    pixel: IVec2,
) -> Vec<Explanation> {
    let (grid, stage) = (TileGrid::new(pass.projector.size), job.context.stage);
    let tile = grid.index(pixel.x / TILE_SIZE.x, pixel.y / TILE_SIZE.y);
    let (block, lane) = (block_at(pixel % TILE_SIZE), lane_at(pixel));

    // 1. Draw the tile as usual, to learn which face won each sample.
    worker.cover(simd, job, Purpose::Picture, tile, grid.rect(tile));
    let coverage = &worker.coverer.coverage;
    let winner = |face: i32, depth: f32| {
        (face != NO_FACE).then(|| (depth, coverage.faces.get(face).rank(stage)))
    };
    let winners: Vec<Winner> = coverage
        .visibility
        .layers
        .iter()
        .map(|layer| winner(layer.face[block].0[lane], layer.depth[block].0[lane]))
        .collect();

    // 2. Draw it again with nothing hidden, and shade each fragment on the pixel in a batch of its own.
    worker.cover(simd, job, Purpose::Census, tile, grid.rect(tile));
    let Worker {
        coverer,
        batch,
        log,
        shadow_coverer,
        lamps,
        ..
    } = worker;
    let (context, around) = (
        Context {
            purpose: Purpose::Census,
            ..job.context
        },
        job.surroundings(coverer, lamps),
    );
    let mut found = Vec::new();
    for list in coverer.coverage.transparent.lists() {
        for run in list
            .runs
            .iter()
            .filter(|run| usize::from(run.block) == block && run.lanes() & 1 << lane != 0)
        {
            let (Some(paint), Source::Face(number)) = (list.paint, run.source) else {
                continue;
            };
            let (recipe, run) = (
                Recipe::new(&context, paint),
                Run {
                    samples: run.samples.map(|lanes| lanes & 1 << lane),
                    ..*run
                },
            );
            batch.fill(
                simd,
                &context,
                &mut &[run][..],
                &coverer.coverage.visibility,
            );
            batch.shade(
                simd,
                &recipe,
                &around,
                &mut Caster {
                    coverer: shadow_coverer,
                    log,
                },
            );
            let shaded = Shaded {
                pass,
                around: &around,
                batch,
                recipe: &recipe,
                number,
                run,
                lane,
            };
            found.push(shaded.explain(simd, &winners));
        }
    }
    found
}

/// A batch that holds one shaded fragment.
struct Shaded<'a> {
    pass: &'a Pass,
    around: &'a Surroundings<'a>,
    batch: &'a super::shade::Batch,
    recipe: &'a Recipe<'a>,
    number: i32,
    run: Run,
    lane: usize,
}

impl Shaded<'_> {
    fn explain<S: Lanes>(&self, simd: S, winners: &[Winner]) -> Explanation {
        let Context {
            stage,
            settings,
            projector,
            ..
        } = *self.around.context;
        let (face, fragment) = (
            self.around.faces.get(self.number),
            self.batch.fragment(0, self.around),
        );
        let instance = stage.instance(face.instance());
        let primitive = instance.geometry.primitives()[face.primitive()];
        let vertices = primitive.vertices.map(|vertex| {
            self.journey(
                instance.geometry.data().positions[vertex as usize],
                instance.world_from_model,
            )
        });

        // The planes give one set of weights. The other differs from it by the vertices' distances.
        let distances = Vec3::from(vertices.map(|vertex| vertex.clip.w));
        let (drawn, share) = (self.batch.weights(0, self.around).1, |weights: Vec3| {
            weights / weights.element_sum()
        });
        let (screen, corrected) = if settings.perspective_correct {
            (drawn * distances, drawn)
        } else {
            (drawn, drawn / distances)
        };

        let samples: Vec<usize> = (0..winners.len())
            .filter(|&sample| self.run.samples[sample] != 0)
            .collect();
        let depth_at = |sample: usize| {
            face.depth(
                simd,
                usize::from(self.run.block),
                settings.samples.offsets()[sample],
            )
        };
        let order_at = |sample: usize| (depth_at(sample)[self.lane], face.rank(stage));
        let verdicts = samples
            .iter()
            .map(|&sample| self.verdict(order_at(sample), winners[sample], fragment.alpha));
        let verdict = verdicts
            .min_by_key(|&verdict| verdict as u8)
            .unwrap_or(Verdict::Hidden);

        let map = self.recipe.surface.texture.as_ref();
        let at = &self.batch.coordinates[map.map_or(0, |map| map.uv_set as usize)][0];
        let pair = |rows: &[Row; 2]| Vec2::new(rows[0].0[0], rows[1].0[0]);
        let local = |vertex: &Journey| {
            projector.device_from_local.as_dmat4()
                * (vertex.world - projector.origin).as_dvec3().extend(1.0)
        };
        Explanation {
            instance: InstanceId(face.instance()),
            triangle: primitive.number,
            visible: matches!(verdict, Verdict::Nearest | Verdict::Blended),
            verdict,
            vertices,
            clipped: vertices
                .iter()
                .any(|vertex| needs_clipping(local(vertex), projector.depth_range)),
            back_facing: face.is_back_facing(),
            screen_weights: share(screen),
            corrected_weights: share(corrected),
            depth: self.around.lighting.optics.distance(depth_at(samples[0]))[self.lane],
            uv: pair(&at.uv),
            uv_right: pair(&at.right),
            uv_down: pair(&at.down),
            mip_level: map.map(|_| self.batch.sampling.level(0)),
            texel: map.map(|_| Vec3::from(self.batch.texel[0].map(|row| row.0[0]))),
            lighting: Lit {
                shading: self.recipe.shading,
                position: fragment.position,
                normal: fragment.normal,
                base: fragment.color,
                result: Vec3::from(self.batch.light[0].map(|row| row.0[0])),
                alpha: fragment.alpha,
            },
            order: order_at(samples[0]),
            samples,
        }
    }

    fn verdict(&self, (depth, rank): (f32, u64), winner: Winner, alpha: f32) -> Verdict {
        match winner {
            Some((_, best)) if best == rank => Verdict::Nearest,
            _ if alpha == 0.0 => Verdict::CutOut,
            Some((nearest, best)) if nearest == depth && best > rank => Verdict::Tied,
            Some((nearest, _))
                if nearest > depth
                    || !(self.recipe.surface.is_blended() || self.recipe.is_glass) =>
            {
                Verdict::Hidden
            }
            _ => Verdict::Blended,
        }
    }

    fn journey(&self, model: Vec3, world_from_model: glam::Affine3A) -> Journey {
        let world = world_from_model.transform_point3(model);
        let view = self
            .pass
            .view
            .view_from_world()
            .transform_point3(world.as_dvec3());
        let clip: DVec4 = self.pass.view.clip_from_view() * view.extend(1.0);
        let projection = (clip.truncate() / clip.w).as_vec3();
        let pixel = (Vec2::new(projection.x, -projection.y) + 1.0) / 2.0
            * self.pass.projector.size.as_vec2()
            + self.pass.origin.as_vec2();
        Journey {
            model,
            world,
            view: view.as_vec3(),
            clip: clip.as_vec4(),
            projection,
            device: pixel.extend(-projection.z),
        }
    }
}
