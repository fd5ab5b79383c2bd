//! Binning: listing, for each tile, what may show in it.

use super::{
    Placed, Projector, Rect, Scissor, TILE_SIZE, TileGrid, Triangles, roomy, set_up_cluster, visible_clusters,
};
use crate::raster::simd::prelude::*;
use crate::raster::stats::Amount;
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
    /// Some of the 64 triangles from `first` on in one thread's [`Bins::triangles`], all of one cluster.
    Triangles {
        thread: u16,
        first: u32,
        members: u64,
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
            triangles: Triangles::with_room_for(1 << 17),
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
        std::iter::successors(entry(self.heads[tile]), move |(_, next)| entry(*next)).map(|(item, _)| item)
    }

    pub fn add(&mut self, item: Item) {
        self.for_each_tile(item.rect, |bins, tile| bins.link(tile, item));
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
        visible_clusters(simd, placed, rows, projector, projector.viewport(), &mut |cluster, item| {
            self.amount.clusters += 1;
            if item.rect.tiles_touched() <= MOST_TILES_FOR_A_CLUSTER {
                self.amount.triangles += placed.geometry.cluster(cluster).primitive_count as u64;
                return self.add(item);
            }
            let (first, scissor) = (self.triangles.list.len(), Scissor { rect: projector.viewport(), reach });
            set_up_cluster(simd, placed, cluster, projector, scissor, &mut self.triangles);
            self.amount.triangles += (self.triangles.list.len() - first) as u64;
            self.add_triangles(first, scissor);
        });
    }

    fn add_triangles(&mut self, start: usize, scissor: Scissor) {
        for index in start..self.triangles.list.len() {
            let triangle = &self.triangles.list[index];
            let (rect, nearest) =
                (triangle.pixels(IVec2::ZERO, scissor.reach).intersect(scissor.rect), triangle.nearest());
            let place = (index - start) % 64;
            let (first, member) = ((index - place) as u32, 1 << place);
            self.for_each_tile(rect, |bins, tile| match bins.entries.get_mut(bins.heads[tile] as usize) {
                Some((
                    Item {
                        rect: all,
                        nearest: all_nearest,
                        content: Content::Triangles { first: same, members, .. },
                    },
                    _,
                )) if *same == first => {
                    (*all, *all_nearest) = (all.union(rect), all_nearest.max(nearest));
                    *members |= member;
                }
                _ => bins.link(
                    tile,
                    Item {
                        rect,
                        nearest,
                        content: Content::Triangles { thread: bins.thread, first, members: member },
                    },
                ),
            });
        }
    }

    #[inline(always)]
    fn for_each_tile(&mut self, rect: Rect, mut visit: impl FnMut(&mut Self, usize)) {
        let tiles = rect.cells(TILE_SIZE);
        for row in tiles.min.y..tiles.max.y {
            for column in tiles.min.x..tiles.max.x {
                visit(self, self.grid.index(column, row));
            }
        }
    }

    #[inline(always)]
    fn link(&mut self, tile: usize, item: Item) {
        let next = std::mem::replace(&mut self.heads[tile], self.entries.len() as u32);
        self.entries.push((item, next));
    }
}
