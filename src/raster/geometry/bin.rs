//! Binning: listing, for each tile, what may show in it. This makes the renderer *sort-middle*
//! (Molnar and others, 1994): after it, each tile can be drawn without the others.

use super::assemble::PrimitiveAssembler;
use super::cull::visible_meshlets;
use super::device_view::InstanceView;
use super::node::{Node, ScreenNode};
use super::packet::{PacketList, Scissor};
use crate::raster::stats::PhaseSpan;
use crate::raster::tiling::{TILE_SIZE, TileGrid, tiles_touched};
use crate::simd::prefetch_all;
use crate::simd::prelude::*;
use crate::stage::GeometryCount;
use arrayvec::ArrayVec;
use std::ops::Range;

/// A meshlet that touches more tiles than this is assembled here, and its triangles are binned.
const MAX_TILES_FOR_A_MESHLET: i32 = 4;

/// What a tile may have before the lists must grow.
const USUAL_CHUNKS: usize = 64;
const USUAL_PACKETS: usize = 128;

/// Ends a list. No chunk has this index.
const END: u32 = u32::MAX;

/// Following a link mostly misses the cache, so each leads to this many nodes.
const CHUNK_NODES: usize = 15;

struct Chunk {
    next: u32,
    nodes: ArrayVec<ScreenNode, CHUNK_NODES>,
}

/// One thread's bins. Each tile's nodes form a linked list of chunks, so that all tiles share one allocation.
/// The alignment keeps two threads' bins off one cache line.
#[repr(align(128))]
pub(crate) struct Bins {
    thread: u16,
    grid: TileGrid,
    /// Each tile's first chunk.
    heads: Vec<u32>,
    chunks: Vec<Chunk>,
    assembler: Box<PrimitiveAssembler>,
    /// What [`Node::Triangles`] refers to.
    pub packets: PacketList,
    /// What came out of the instances that were opened.
    pub count: GeometryCount,
    /// When this thread worked, if it did.
    pub span: Option<PhaseSpan>,
}

impl Bins {
    pub fn new(thread: usize) -> Self {
        Self {
            thread: thread as u16,
            grid: TileGrid::default(),
            heads: Vec::new(),
            chunks: Vec::new(),
            assembler: Box::default(),
            packets: PacketList::with_capacity(0),
            count: GeometryCount::default(),
            span: None,
        }
    }

    pub fn reset(&mut self, grid: TileGrid) {
        self.grid = grid;
        self.heads.clear();
        self.heads.resize(grid.len(), END);
        self.chunks.clear();
        self.chunks.reserve(grid.room_for(USUAL_CHUNKS));
        self.packets.clear();
        self.packets.reserve(grid.room_for(USUAL_PACKETS));
        self.count = GeometryCount::default();
        self.span = None;
    }

    pub fn is_empty(&self, tile: usize) -> bool {
        self.heads[tile] == END
    }

    /// A tile's nodes, some at a time.
    pub fn nodes(&self, tile: usize) -> impl Iterator<Item = &[ScreenNode]> {
        let mut next = self.heads[tile];
        std::iter::from_fn(move || {
            let chunk = self.chunks.get(next as usize)?;
            next = chunk.next;
            if let Some(following) = self.chunks.get(next as usize) {
                prefetch_all(std::slice::from_ref(following));
            }
            Some(&chunk.nodes[..])
        })
    }

    /// Adds a node, unopened, to every tile that it touches.
    pub fn add(&mut self, node: ScreenNode) {
        let tiles = node.rect.cells(TILE_SIZE);
        for row in tiles.min.y..tiles.max.y {
            for column in tiles.min.x..tiles.max.x {
                self.link(column, row, node);
            }
        }
    }

    /// Culls some rows of a large instance's meshlets, and bins the rest.
    pub fn add_meshlets<S: Lanes>(
        &mut self,
        simd: S,
        instance: &InstanceView<'_>,
        rows: Range<usize>,
        scissor: Scissor,
    ) {
        if rows.start == 0 {
            self.count.instances += 1;
        }
        visible_meshlets(simd, instance, rows, scissor.rect, |index, node| {
            let meshlet = instance.geometry.meshlet(index);
            self.count.meshlets += 1;
            if tiles_touched(node.rect) <= MAX_TILES_FOR_A_MESHLET {
                self.count.triangles += meshlet.primitives.len() as u64;
                self.add(node);
            } else {
                let first = self.packets.packets().len();
                self.assembler
                    .assemble(simd, instance, &meshlet, scissor, &mut self.packets);
                for packet in first..self.packets.packets().len() {
                    self.add_packet(simd, packet, scissor);
                }
            }
        });
    }

    /// Gives each tile those of a packet's triangles whose bounding boxes touch it.
    #[simd]
    fn add_packet<S: Lanes>(&mut self, simd: S, index: usize, scissor: Scissor) {
        let packet = &self.packets.packets()[index];
        let pixels = packet.pixel_bounds(simd, scissor);
        let nearest = packet.nearest(simd);
        let present = mask(simd, packet.lanes()) & pixels.has_pixels();
        self.count.triangles += u64::from(bits(present).count_ones());

        let tiles = pixels.union(present).cells(TILE_SIZE);
        for row in tiles.min.y..tiles.max.y {
            let in_row = present & pixels.overlaps(1, row * TILE_SIZE.y, (row + 1) * TILE_SIZE.y);
            for column in tiles.min.x..tiles.max.x {
                let in_tile =
                    in_row & pixels.overlaps(0, column * TILE_SIZE.x, (column + 1) * TILE_SIZE.x);
                if in_tile.any_true() {
                    let node = ScreenNode {
                        node: Node::Triangles {
                            thread: self.thread,
                            packet: index as u32,
                            lanes: bits(in_tile),
                        },
                        rect: pixels.union(in_tile),
                        nearest: in_tile.select(nearest, splat(simd, f32::MIN)).reduce_max(),
                    };
                    self.link(column, row, node);
                }
            }
        }
    }

    #[inline(always)]
    fn link(&mut self, column: i32, row: i32, node: ScreenNode) {
        let head = &mut self.heads[self.grid.index(column, row)];
        if self
            .chunks
            .get(*head as usize)
            .is_none_or(|chunk| chunk.nodes.is_full())
        {
            let next = std::mem::replace(head, self.chunks.len() as u32);
            self.chunks.push(Chunk {
                next,
                nodes: ArrayVec::new(),
            });
        }
        self.chunks[*head as usize].nodes.push(node);
    }
}
