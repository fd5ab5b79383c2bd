//! Covering a tile: finding the nearest opaque triangle at each sample, and listing the transparent ones.
//!
//! The result is a visibility buffer (Burns and Hunt, 2013): a depth and a face number for each sample.
//! Items are drawn nearest first, and skipped when what is already drawn hides their whole rectangle.

mod attributes;
mod barycentric;
mod buffer;
mod draw;
mod edges;
mod faces;
mod plane;
mod runs;
mod scanline;
mod tiled;

pub(crate) use attributes::{Attribute, Attributes, Planes};
pub(crate) use buffer::{
    BLOCKS, BLOCKS_ACROSS, MIDDLE, Visibility, block_at, block_origin, lane_at, pixels_of,
};
pub(crate) use faces::{Faces, NO_FACE, NUMBER_MASK, SHARED_TAG, TAG_SHIFT};
pub(crate) use runs::{Run, RunLists, Source};

use super::Settings;
use super::geometry::{
    Bins, Content, Item, Placed, Projector, Rect, Scissor, Triangles, roomy, set_up_cluster,
    visible_clusters, visible_members,
};
use super::shade::{Batch, Opacity, Recipe};
use super::stage::{Group, Stage};
use super::stats::Step;
use crate::simd::prelude::*;
use std::collections::BinaryHeap;

/// What a tile is covered for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Picture,
    /// Only depth, of the instances that have moved or of those that have not.
    Shadow {
        moved: bool,
    },
    /// Every fragment, hidden or not, is listed as if it were transparent.
    Census,
}

impl Purpose {
    /// Those of a group's members that are drawn for this purpose.
    #[inline(always)]
    pub fn members(self, group: &Group) -> u64 {
        match self {
            Self::Shadow { moved: true } => group.taken & group.moved,
            Self::Shadow { moved: false } => group.taken & !group.moved,
            Self::Picture | Self::Census => group.taken,
        }
    }
}

/// What every step of drawing a view can read.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub projector: &'a Projector,
    pub purpose: Purpose,
    /// Whether lit surfaces must know where they are, for lamps, shadows or fog.
    pub needs_position: bool,
}

/// The items of a tile, nearest first.
struct Queue {
    items: Vec<Item>,
    order: BinaryHeap<u64>,
}

impl Queue {
    #[inline(always)]
    fn push(&mut self, item: Item) {
        let bits = item.nearest.to_bits();
        let ascending = if item.nearest.is_sign_negative() {
            !bits
        } else {
            bits | 1 << 31
        };
        self.order
            .push(u64::from(ascending) << 32 | self.items.len() as u64);
        self.items.push(item);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Item> {
        self.order.pop().map(|key| self.items[key as u32 as usize])
    }
}

/// What covering a tile leaves behind.
pub(crate) struct Coverage {
    /// The tile's pixels within the viewport.
    pub rect: Rect,
    pub visibility: Visibility,
    pub faces: Faces,
    pub planes: Planes,
    /// Transparent fragments that were not hidden when they were drawn.
    pub transparent: RunLists,
    pub step: Step,
    pub clipped: u64,
    /// The runs of the masked or blended triangles being drawn.
    collected: Vec<Run>,
    mask_batch: Box<Batch>,
    run_at: Vec<[u32; LANES]>,
    /// Of the packet being drawn.
    edges: edges::Edges,
    weights: plane::WeightPlanes,
    candidates: tiled::Candidates,
}

/// One thread's means of covering tiles.
pub(crate) struct Coverer {
    pub coverage: Coverage,
    queue: Queue,
    triangles: Triangles,
}

impl Default for Coverer {
    fn default() -> Self {
        let (
            rect,
            visibility,
            faces,
            transparent,
            step,
            mask_batch,
            planes,
            edges,
            weights,
            candidates,
        ) = Default::default();
        Self {
            coverage: Coverage {
                rect,
                visibility,
                faces,
                transparent,
                step,
                clipped: 0,
                collected: roomy(1 << 15),
                mask_batch,
                run_at: vec![[0; LANES]; BLOCKS],
                planes,
                edges,
                weights,
                candidates,
            },
            queue: Queue {
                items: roomy(1 << 15),
                order: roomy(1 << 15).into(),
            },
            triangles: Triangles::with_room_for(1 << 7),
        }
    }
}

impl Coverer {
    /// Clears the tile.
    pub fn begin<S: Lanes>(&mut self, simd: S, context: &Context<'_>, rect: Rect) {
        let coverage = &mut self.coverage;
        (coverage.rect, coverage.step, coverage.clipped) = (rect, Step::default(), 0);
        coverage
            .visibility
            .clear(simd, rect.size(), context.settings.samples);
        coverage.faces.clear();
        coverage.transparent.clear();
        self.queue.items.clear();
    }

    pub fn enqueue(&mut self, item: Item) {
        self.queue.push(item);
    }

    /// Draws the queue, opening each item that is not hidden.
    #[simd]
    pub fn draw<S: Lanes>(&mut self, simd: S, context: &Context<'_>, bins: &[Bins]) {
        let Context {
            stage, projector, ..
        } = *context;
        while let Some(item) = self.queue.pop() {
            let Self {
                coverage, queue, ..
            } = self;
            let (area, hidden) = (coverage.rect, coverage.hides(simd, &item));
            match item.content {
                Content::Group(index) => {
                    let group = &stage.groups.groups[index as usize];
                    if hidden {
                        coverage.step.input.entities += group.amount.entities;
                    } else {
                        visible_members(
                            simd,
                            group,
                            context.purpose.members(group),
                            projector,
                            area,
                            &mut |_, member| {
                                if coverage.hides(simd, &member) {
                                    coverage.step.input.entities += 1
                                } else {
                                    queue.push(member)
                                }
                            },
                        );
                    }
                }
                Content::Instance(_) if hidden => coverage.step.input.entities += 1,
                Content::Instance(index) => {
                    coverage.step.input.entities += 1;
                    coverage.step.output.entities += 1;
                    let placed = Placed::new(stage, projector, index);
                    if placed.geometry.cluster_count() == 1 {
                        self.draw_cluster(simd, context, &placed, 0);
                    } else {
                        let rows = 0..placed.geometry.boxes.len();
                        visible_clusters(
                            simd,
                            &placed,
                            rows,
                            projector,
                            area,
                            &mut |_, cluster| queue.push(cluster),
                        );
                    }
                }
                Content::Cluster { .. } | Content::Triangles { .. } if hidden => {
                    coverage.step.input.clusters += 1
                }
                Content::Cluster { instance, cluster } => {
                    self.draw_cluster(
                        simd,
                        context,
                        &Placed::new(stage, projector, instance),
                        cluster as usize,
                    );
                }
                Content::Triangles {
                    thread,
                    packet,
                    members,
                } => {
                    let binned = &bins[usize::from(thread)].triangles;
                    coverage.count_cluster(members.count_ones() as usize);
                    coverage.draw_packets(
                        simd,
                        context,
                        binned,
                        packet as usize..packet as usize + 1,
                        members,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn draw_cluster<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        placed: &Placed<'_>,
        cluster: usize,
    ) {
        let scissor = Scissor {
            rect: self.coverage.rect,
            reach: context.settings.samples.reach(),
        };
        self.triangles.clear();
        set_up_cluster(
            simd,
            placed,
            cluster,
            context.projector,
            scissor,
            &mut self.triangles,
        );
        self.coverage
            .count_cluster(placed.geometry.cluster(cluster).primitive_count);
        self.coverage.clipped += self.triangles.clipped;
        self.coverage.draw_packets(
            simd,
            context,
            &self.triangles,
            0..self.triangles.packets().len(),
            u16::MAX,
        );
    }
}

impl Coverage {
    /// Draws the `members` of some packets, all of one instance.
    #[inline(always)]
    fn draw_packets<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        triangles: &Triangles,
        range: std::ops::Range<usize>,
        members: u16,
    ) {
        let packets = &triangles.packets()[range];
        let Some(paint) = packets
            .first()
            .map(|packet| context.stage.instance(packet.instance).paint)
        else {
            return;
        };
        let recipe = Recipe::new(context, paint);
        if recipe.opacity != Opacity::Invisible {
            for packet in packets {
                self.draw_packet(
                    simd,
                    context,
                    &recipe,
                    (triangles, packet),
                    members & packet.present(),
                );
            }
            self.flush(simd, context, &recipe, paint);
        }
    }

    #[simd]
    fn hides<S: Lanes>(&self, simd: S, item: &Item) -> bool {
        self.visibility.hides(
            simd,
            item.rect.intersect(self.rect).relative_to(self.rect.min),
            item.nearest,
        )
    }

    #[inline(always)]
    fn count_cluster(&mut self, triangles: usize) {
        self.step.input.clusters += 1;
        self.step.output.clusters += 1;
        self.step.input.triangles += triangles as u64;
    }
}
