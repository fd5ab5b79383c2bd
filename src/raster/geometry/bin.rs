//! Binning: listing, for each tile, what may show in it.

use super::{
    Placed, Projector, Rect, Scissor, TILE_SIZE, TileGrid, Triangles, pixel_span, roomy,
    set_up_cluster, visible_clusters,
};
use crate::raster::stats::Amount;
use crate::simd::prelude::*;
use glam::IVec2;
use std::ops::Range;
use std::time::Instant;

/// A cluster that touches more tiles than this is set up here, and its triangles are binned one by one.
const MOST_TILES_FOR_A_CLUSTER: i32 = 4;

const END: u32 = u32::MAX;

/// A node of the scene's tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    Group(u32),
    Instance(u32),
    Cluster {
        instance: u32,
        cluster: u32,
    },
    /// Some of the triangles of a packet in one thread's [`Bins::triangles`].
    Triangles {
        thread: u16,
        packet: u32,
        members: u16,
    },
}

/// Something to draw, with the bounds that decide whether it is hidden.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub rect: Rect,
    pub nearest: f32,
    pub content: Content,
}

/// One thread's bins. Each tile's items form a linked list, so that all tiles share one allocation.
#[repr(align(128))]
pub(crate) struct Bins {
    thread: u16,
    grid: TileGrid,
    heads: Vec<u32>,
    entries: Vec<(Item, u32)>,
    pub triangles: Triangles,
    /// What came out of the instances that were opened.
    pub amount: Amount,
    /// When this thread began and ended its share.
    pub worked: Option<(Instant, Instant)>,
}

impl Bins {
    pub fn new(thread: usize) -> Self {
        let (grid, heads, amount) = Default::default();
        Self {
            thread: thread as u16,
            grid,
            heads,
            entries: roomy(1 << 17),
            triangles: Triangles::with_room_for(1 << 14),
            amount,
            worked: None,
        }
    }

    pub fn reset(&mut self, grid: TileGrid) {
        (self.grid, self.amount) = (grid, Amount::default());
        self.heads.clear();
        self.heads.resize(grid.len(), END);
        self.entries.clear();
        self.triangles.clear();
    }

    pub fn items(&self, tile: usize) -> impl Iterator<Item = &Item> {
        let entry = |index: u32| self.entries.get(index as usize);
        std::iter::successors(entry(self.heads[tile]), move |(_, next)| entry(*next))
            .map(|(item, _)| item)
    }

    pub fn add(&mut self, item: Item) {
        let tiles = item.rect.cells(TILE_SIZE);
        for row in tiles.min.y..tiles.max.y {
            (tiles.min.x..tiles.max.x)
                .for_each(|column| self.link(self.grid.index(column, row), item));
        }
    }

    /// Culls some of a large instance's clusters, and bins the rest.
    pub fn open<S: Lanes>(
        &mut self,
        simd: S,
        placed: &Placed<'_>,
        rows: Range<usize>,
        projector: &Projector,
        reach: i32,
    ) {
        self.amount.entities += u64::from(rows.start == 0);
        visible_clusters(
            simd,
            placed,
            rows,
            projector,
            projector.viewport(),
            &mut |cluster, item| {
                self.amount.clusters += 1;
                if item.rect.tiles_touched() <= MOST_TILES_FOR_A_CLUSTER {
                    self.amount.triangles +=
                        placed.geometry.cluster(cluster).primitive_count as u64;
                    return self.add(item);
                }
                let (first, scissor) = (
                    self.triangles.packets().len(),
                    Scissor {
                        rect: projector.viewport(),
                        reach,
                    },
                );
                set_up_cluster(
                    simd,
                    placed,
                    cluster,
                    projector,
                    scissor,
                    &mut self.triangles,
                );
                (first..self.triangles.packets().len())
                    .for_each(|packet| self.add_packet(simd, packet, scissor));
            },
        );
    }

    /// Gives each tile those of a packet's triangles whose bounding boxes touch it.
    #[simd]
    fn add_packet<S: Lanes>(
        &mut self,
        simd: S,
        index: usize,
        Scissor {
            rect: viewport,
            reach,
        }: Scissor,
    ) {
        let packet = &self.triangles.packets()[index];
        let ([left, right], [top, bottom]) = (
            pixel_span(packet.coordinates(simd, 0), reach, viewport, 0),
            pixel_span(packet.coordinates(simd, 1), reach, viewport, 1),
        );
        let (present, nearest) = (
            mask(simd, packet.present()) & left.simd_lt(right) & top.simd_lt(bottom),
            packet.nearest(simd),
        );
        self.amount.triangles += u64::from(bits(present).count_ones());
        let tiles = around(present, [left, top], [right, bottom]).cells(TILE_SIZE);
        for row in tiles.min.y..tiles.max.y {
            let in_row =
                present & top.simd_lt((row + 1) * TILE_SIZE.y) & bottom.simd_gt(row * TILE_SIZE.y);
            for column in tiles.min.x..tiles.max.x {
                let members = in_row
                    & left.simd_lt((column + 1) * TILE_SIZE.x)
                    & right.simd_gt(column * TILE_SIZE.x);
                if members.any_true() {
                    let (rect, nearest) = (
                        around(members, [left, top], [right, bottom]),
                        members.select(nearest, splat(simd, f32::MIN)).reduce_max(),
                    );
                    let content = Content::Triangles {
                        thread: self.thread,
                        packet: index as u32,
                        members: bits(members),
                    };
                    self.link(
                        self.grid.index(column, row),
                        Item {
                            rect,
                            nearest,
                            content,
                        },
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn link(&mut self, tile: usize, item: Item) {
        let next = std::mem::replace(&mut self.heads[tile], self.entries.len() as u32);
        self.entries.push((item, next));
    }
}

/// The rectangle around the chosen ones of sixteen.
#[inline(always)]
fn around<S: Lanes>(chosen: Mask<S>, min: [Ints<S>; 2], max: [Ints<S>; 2]) -> Rect {
    let (far, zero) = (
        Ints::splat(min[0].simd, 1 << 30),
        Ints::splat(min[0].simd, 0),
    );
    Rect {
        min: IVec2::new(
            chosen.select(min[0], far).reduce_min(),
            chosen.select(min[1], far).reduce_min(),
        ),
        max: IVec2::new(
            chosen.select(max[0], zero).reduce_max(),
            chosen.select(max[1], zero).reduce_max(),
        ),
    }
}
