//! Sharing one frame between threads. Each tile is handed out once, so no two threads write the
//! same pixel.
#![allow(unsafe_code)]

use super::tiling::{Tile, TileGrid};
use glam::UVec2;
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

/// A viewport of a frame.
pub(super) struct Canvas<'a> {
    /// For each [`Channel`] that the frame has, its first pixel within the viewport. The pointers
    /// never change: they are atomic only so that they may cross threads.
    channels: [Option<AtomicPtr<u32>>; 4],
    stride: usize,
    grid: TileGrid,
    next_tile: AtomicUsize,
    borrow: PhantomData<&'a mut [u32]>,
}

impl<'a> Canvas<'a> {
    /// Each channel has all of the frame's pixels, or none.
    pub fn new(
        channels: [&'a mut [u32]; 4],
        frame_size: UVec2,
        origin: UVec2,
        size: UVec2,
    ) -> Self {
        assert!((origin + size).cmple(frame_size).all() && size.min_element() > 0);
        let first = (origin.y * frame_size.x + origin.x) as usize;
        let channels = std::array::from_fn(|channel| {
            let is_whole =
                channels[channel].len() == frame_size.element_product() as usize * WORDS[channel];
            is_whole
                .then(|| AtomicPtr::new(channels[channel][first * WORDS[channel]..].as_mut_ptr()))
        });
        Self {
            channels,
            stride: frame_size.x as usize,
            grid: TileGrid::new(size.as_ivec2()),
            next_tile: AtomicUsize::new(0),
            borrow: PhantomData,
        }
    }

    pub fn take_tile(&self) -> Option<TileTarget<'_>> {
        let index = self.next_tile.fetch_add(1, Ordering::Relaxed);
        if index >= self.grid.len() {
            return None;
        }
        Some(TileTarget {
            canvas: self,
            tile: self.grid.tile(index),
        })
    }
}

/// The sole right to write one tile.
pub(super) struct TileTarget<'a> {
    canvas: &'a Canvas<'a>,
    tile: Tile,
}

impl TileTarget<'_> {
    pub fn tile(&self) -> Tile {
        self.tile
    }

    pub fn has(&self, channel: Channel) -> bool {
        self.canvas.channels[channel as usize].is_some()
    }

    /// One of the tile's rows; empty below its last, or if the frame lacks the channel.
    #[inline(always)]
    pub fn row(&mut self, channel: Channel, y: usize) -> &mut [u32] {
        let corner = self.tile.rect.min.as_usizevec2();
        let size = self.tile.rect.size().as_usizevec2();
        let Some(first) = &self.canvas.channels[channel as usize] else {
            return &mut [];
        };
        if y >= size.y {
            return &mut [];
        }
        let words = WORDS[channel as usize];
        let offset = ((corner.y + y) * self.canvas.stride + corner.x) * words;
        // SAFETY: `new` checked that the viewport lies in the frame, which the canvas borrows, and
        // the grid cuts tiles to the viewport. Tiles are disjoint, and each has one `TileTarget`,
        // which this borrows mutably.
        unsafe {
            std::slice::from_raw_parts_mut(
                first.load(Ordering::Relaxed).add(offset),
                size.x * words,
            )
        }
    }

    /// Makes the tile one that shows nothing.
    pub fn clear(&mut self, color: u32) {
        for y in 0..self.tile.rect.size().y as usize {
            self.row(Channel::Color, y).fill(color);
            self.row(Channel::Depth, y).fill(f32::INFINITY.to_bits());
            self.row(Channel::Id, y).fill(0);
            self.row(Channel::Normal, y).fill(0);
        }
    }
}
