//! Sharing one frame between threads. Each tile is handed out once, so no two threads write the
//! same pixel.
#![allow(unsafe_code)]

use super::rect::Rect;
use super::tiling::{Tile, TileGrid};
use crate::simd::prefetch_all;
use glam::{IVec2, UVec2};
use std::marker::PhantomData;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

/// The pictures of a frame.
#[derive(Clone, Copy)]
pub(super) enum Channel {
    Color,
    Depth,
    Id,
    Normal,
}

/// How many words a pixel of each channel has.
const WORDS: [usize; 4] = [1, 1, 1, 3];

/// The frame is not in the cache, so a row is asked for this long before it is cleared.
const ROWS_AHEAD: usize = 4;

/// Viewports that share no pixel, and so can be drawn at the same time.
#[derive(Default)]
pub(super) struct DisjointViewports {
    rects: Vec<Rect>,
    /// How many tiles each has, together with all before it.
    tiles_so_far: Vec<usize>,
}

impl DisjointViewports {
    /// Takes the first of the rectangles, and those after it until one overlaps. Returns how many that is.
    pub fn take_from(&mut self, rects: impl IntoIterator<Item = Rect>) -> usize {
        self.rects.clear();
        self.tiles_so_far.clear();
        for rect in rects {
            if self.rects.iter().any(|&it| !it.intersect(rect).is_empty()) {
                break;
            }
            let tiles = self.tile_count() + TileGrid::new(rect.size()).len();
            self.tiles_so_far.push(tiles);
            self.rects.push(rect);
        }
        self.rects.len()
    }

    pub fn tile_count(&self) -> usize {
        self.tiles_so_far.last().copied().unwrap_or(0)
    }

    pub fn fill(&self, frame_size: UVec2) -> bool {
        let area: u32 = self.rects.iter().map(|rect| rect.area() as u32).sum();
        area == frame_size.element_product()
    }
}

/// Some viewports of a frame.
pub(super) struct Canvas<'a> {
    /// For each [`Channel`] that the frame has, its first pixel. The pointers never change: they are
    /// atomic only so that they may cross threads.
    channels: [Option<AtomicPtr<u32>>; 4],
    stride: usize,
    viewports: &'a DisjointViewports,
    next_tile: AtomicUsize,
    borrow: PhantomData<&'a mut [u32]>,
}

impl<'a> Canvas<'a> {
    /// Each channel has all of the frame's pixels, or none.
    pub fn new(
        channels: [&'a mut [u32]; 4],
        frame_size: UVec2,
        viewports: &'a DisjointViewports,
    ) -> Self {
        for rect in &viewports.rects {
            assert!(
                !rect.is_empty()
                    && rect.min.min_element() >= 0
                    && rect.max.as_uvec2().cmple(frame_size).all()
            );
        }
        let channels = std::array::from_fn(|channel| {
            let is_whole =
                channels[channel].len() == frame_size.element_product() as usize * WORDS[channel];
            is_whole.then(|| AtomicPtr::new(channels[channel].as_mut_ptr()))
        });
        Self {
            channels,
            stride: frame_size.x as usize,
            viewports,
            next_tile: AtomicUsize::new(0),
            borrow: PhantomData,
        }
    }

    pub fn take_tile(&self) -> Option<TileTarget<'_>> {
        let count = self.next_tile.fetch_add(1, Ordering::Relaxed);
        let ends = &self.viewports.tiles_so_far;
        let viewport = ends.partition_point(|&end| end <= count);
        let rect = self.viewports.rects.get(viewport)?;
        let grid = TileGrid::new(rect.size());
        let tile = grid.tile(count + grid.len() - ends[viewport]);
        Some(TileTarget {
            canvas: self,
            viewport,
            tile,
            corner: rect.min + tile.rect.min,
        })
    }
}

/// The sole right to write one tile.
pub(super) struct TileTarget<'a> {
    canvas: &'a Canvas<'a>,
    viewport: usize,
    tile: Tile,
    /// Its first pixel within the frame.
    corner: IVec2,
}

impl TileTarget<'_> {
    pub fn tile(&self) -> Tile {
        self.tile
    }

    /// Which of the canvas's it is in.
    pub fn viewport(&self) -> usize {
        self.viewport
    }

    pub fn has(&self, channel: Channel) -> bool {
        self.canvas.channels[channel as usize].is_some()
    }

    /// One of the tile's rows; empty below its last, or if the frame lacks the channel.
    #[inline(always)]
    pub fn row(&mut self, channel: Channel, y: usize) -> &mut [u32] {
        let corner = self.corner.as_usizevec2();
        let size = self.tile.rect.size().as_usizevec2();
        let Some(first) = &self.canvas.channels[channel as usize] else {
            return &mut [];
        };
        if y >= size.y {
            return &mut [];
        }
        let words = WORDS[channel as usize];
        let offset = ((corner.y + y) * self.canvas.stride + corner.x) * words;
        // SAFETY: `new` checked that the viewports lie in the frame, which the canvas borrows, and
        // a grid cuts tiles to its viewport. Viewports and their tiles are disjoint, and each tile
        // has one `TileTarget`, which this borrows mutably.
        unsafe {
            std::slice::from_raw_parts_mut(
                first.load(Ordering::Relaxed).add(offset),
                size.x * words,
            )
        }
    }

    /// Makes the tile one that shows nothing.
    pub fn clear(&mut self, color: u32) {
        let nothing = [
            (Channel::Color, color),
            (Channel::Depth, f32::INFINITY.to_bits()),
            (Channel::Id, 0),
            (Channel::Normal, 0),
        ];
        for (channel, word) in nothing {
            // Filling an empty row is not free: `memset` then makes a masked store to no page, which is slow.
            if !self.has(channel) {
                continue;
            }
            for y in 0..self.tile.rect.size().y as usize {
                prefetch_all(self.row(channel, y + ROWS_AHEAD));
                self.row(channel, y).fill(word);
            }
        }
    }
}
