//! Laying texels out. Bounced light changes quickly only near something else, so they are the
//! closer together the nearer that is (Ward, Rubinstein and Clear, 1988).

use super::patch::{Patch, SLACK};
use super::remoteness::{REMOTEST, remoteness};
use crate::asset::baked::{Chart, Lightmap, Page, Placement};
use crate::bake::quality::Quality;
use crate::bake::scene::{Face, LitScene, Side};
use crate::bake::work::{Cancelled, Work};
use crate::ray::Ground;
use glam::{UVec2, Vec2};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Texels are this share of that distance apart.
const SPACING_BY_DISTANCE: f32 = 0.2;

/// A page that would need more cells along a side than the first is split into pages of about the second.
const MOST_CELLS: u32 = 10;
const USUAL_CELLS: u32 = 6;

/// When the texels do not fit, their spacing grows by this much.
const COARSENING: f32 = 1.35;

/// A strip that is narrower than its texels may have them this many times as far apart, since no
/// blotch would show on it.
const ALONG_A_STRIP: f32 = 2.5;

const FACES_PER_JOB: usize = 128;

pub(in crate::bake) struct Layout {
    /// It has no light yet.
    pub lightmap: Lightmap,
    /// In the order of their texels.
    pub patches: Vec<Patch>,
    pub texel_count: usize,
    /// That of the finest texels.
    pub spacing: f32,
}

impl Layout {
    pub(super) fn new(
        lit: &LitScene<'_>,
        quality: Quality,
        work: &Work,
    ) -> Result<Self, Cancelled> {
        let sides = lit.scene.charted_sides();
        let jobs: Vec<&[Side]> = sides.chunks(FACES_PER_JOB).collect();
        let finest = lit.scene.core.spacing * quality.coarseness;
        let mut spacing = finest / REMOTEST;
        loop {
            let planner = Planner {
                lit,
                finest,
                spacing,
                room: 4 * sides.len() + quality.most_texels,
                taken: AtomicUsize::new(0),
            };
            let pieces = work.map(jobs.len(), |job| planner.plan(jobs[job]))?;
            if !planner.is_full() {
                return Ok(Self::join(lit, pieces, spacing.max(finest)));
            }
            // At first only what is remote gives way.
            spacing = (spacing * COARSENING).max(finest * 0.75);
        }
    }

    fn join(lit: &LitScene<'_>, pieces: Vec<Piece>, spacing: f32) -> Self {
        let mut lightmap = Lightmap::default();
        let mut patches = Vec::new();
        let mut texel_count = 0;
        for piece in pieces {
            let page_count = lightmap.pages.len();
            let moved = |page: Page| {
                if page.is_split() {
                    Page::of_pages(page.size(), page.first() + page_count)
                } else {
                    Page::of_cells(page.size(), page.first() + texel_count)
                }
            };
            lightmap.pages.extend(piece.pages.into_iter().map(moved));
            for chart in piece.charts {
                let root = moved(chart.root);
                lightmap.charts.push(Chart { root, ..chart });
            }
            for mut patch in piece.patches {
                patch.first_texel += texel_count as u32;
                patches.push(patch);
            }
            texel_count += piece.texel_count;
        }

        for part in lit.scene.parts.iter().filter(|part| part.chart_count() > 0) {
            lightmap
                .placements
                .extend(part.fingerprint.map(|fingerprint| Placement {
                    fingerprint,
                    first_chart: part.first_chart.into(),
                }));
        }
        lightmap
            .placements
            .sort_by_key(|placement| placement.fingerprint);
        Self {
            lightmap,
            patches,
            texel_count,
            spacing,
        }
    }
}

/// The layout of some faces, with its pages and texels counted from 0.
#[derive(Default)]
struct Piece {
    charts: Vec<Chart>,
    pages: Vec<Page>,
    patches: Vec<Patch>,
    texel_count: usize,
}

struct Planner<'a> {
    lit: &'a LitScene<'a>,
    /// No texels are closer together than this.
    finest: f32,
    /// What the spacing is where a viewer is close, unless that is finer still.
    spacing: f32,
    /// How many texels there may be, and how many all threads have taken.
    room: usize,
    taken: AtomicUsize,
}

impl Planner<'_> {
    fn is_full(&self) -> bool {
        self.taken.load(Ordering::Relaxed) > self.room
    }

    fn plan(&self, sides: &[Side]) -> Piece {
        let mut piece = Piece::default();
        for &side in sides {
            let face = self.lit.scene.face(side);
            let whole = Patch {
                side,
                start: Vec2::ZERO,
                size: Vec2::ONE,
                grid: UVec2::ONE,
                first_texel: 0,
                spacing: self.spacing,
                is_crowded: true,
            };
            let root = self.plan_page(&face, whole, &mut piece);
            piece.charts.push(Chart {
                root,
                origin: face.origin as u32,
            });
        }
        piece
    }

    /// Only the patch's place counts. The rest of it is filled in here.
    fn plan_page(&self, face: &Face<'_>, mut patch: Patch, piece: &mut Piece) -> Page {
        if patch.start.element_sum() > 1.0 + SLACK || self.is_full() {
            return Page::default();
        }
        let lengths = Vec2::from(face.edges.map(|edge| edge.length())) * patch.size;
        self.choose_spacing(face, lengths.max_element(), &mut patch);
        let cells = (lengths / patch.spacing).ceil().as_uvec2().max(UVec2::ONE);

        // Below this size, a float could not tell one cell's u from the next.
        if cells.max_element() <= MOST_CELLS || patch.size.min_element() < 1e-5 {
            patch.grid = cells.min(UVec2::splat(MOST_CELLS));
            patch.first_texel = piece.texel_count as u32;
            piece.texel_count += patch.texel_count();
            piece.patches.push(patch);
            self.taken.fetch_add(patch.texel_count(), Ordering::Relaxed);
            return Page::of_cells(patch.grid, patch.first_texel as usize);
        }

        let grid = cells.map(|cells| cells.div_ceil(USUAL_CELLS).min(Page::LARGEST_SIDE));
        let first = piece.pages.len();
        piece
            .pages
            .resize(first + grid.element_product() as usize, Page::default());
        let size = patch.size / grid.as_vec2();
        for index in 0..grid.element_product() {
            let start = patch.start + UVec2::new(index % grid.x, index / grid.x).as_vec2() * size;
            let page = self.plan_page(
                face,
                Patch {
                    start,
                    size,
                    ..patch
                },
                piece,
            );
            piece.pages[first + index as usize] = page;
        }
        Page::of_pages(grid, first)
    }

    fn choose_spacing(&self, face: &Face<'_>, length: f32, patch: &mut Patch) {
        let scene = &self.lit.scene;
        let (middle, radius) = patch.ball(face);
        let mut finest = self.finest;
        if self.spacing * REMOTEST > self.finest * 1.01 {
            let mut coarseness = remoteness(scene, middle, radius, face.up);
            let width = 2.0 * face.area / face.edges[0].distance(face.edges[1]);
            if width < self.spacing && length > 4.0 * width {
                coarseness = coarseness.max(ALONG_A_STRIP);
            }
            finest = finest.max(self.spacing * coarseness);
        }
        finest *= scene.core.coarseness_at(middle.length() - radius);
        patch.spacing = finest;
        patch.is_crowded = true;
        if length <= finest {
            return;
        }
        let ground = Ground {
            point: middle.into(),
            up: face.up.into(),
        };
        let mut distance = scene
            .tree
            .clearance(ground, length / SPACING_BY_DISTANCE + radius);
        patch.is_crowded = distance <= radius;
        // So does the light that a lamp gives, which is the start of all that bounces.
        for position in self.lit.lamps.iter().filter_map(|lamp| lamp.position) {
            distance = distance.min(position.distance(middle) * 2.0);
        }
        patch.spacing = finest.max((distance - radius) * SPACING_BY_DISTANCE * 1.001);
    }
}
