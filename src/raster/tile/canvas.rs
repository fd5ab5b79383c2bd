//! Sharing one frame between threads: each tile is handed out once, so no two threads write the same pixel.
#![allow(unsafe_code)]

use crate::raster::geometry::{Rect, TileGrid};
use glam::UVec2;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

/// The three pictures of a frame.
#[derive(Clone, Copy)]
pub(super) enum Channel {
    Color,
    Depth,
    Id,
}

/// A viewport of a frame.
pub(crate) struct Canvas<'a> {
    /// Each channel's first pixel within the viewport, if the frame has that channel.
    channels: [Option<AtomicPtr<u32>>; 3],
    stride: usize,
    grid: TileGrid,
    next: AtomicUsize,
    borrow: PhantomData<&'a mut [u32]>,
}

impl<'a> Canvas<'a> {
    pub fn new(channels: [&'a mut [u32]; 3], frame: UVec2, origin: UVec2, size: UVec2) -> Self {
        assert!((origin + size).cmple(frame).all() && size.min_element() > 0);
        let first = (origin.y * frame.x + origin.x) as usize;
        let is_whole = |pixels: &[u32]| pixels.len() == frame.element_product() as usize;
        let channels = channels
            .map(|pixels| is_whole(pixels).then(|| AtomicPtr::new(pixels[first..].as_mut_ptr())));
        Self {
            channels,
            stride: frame.x as usize,
            grid: TileGrid::new(size.as_ivec2()),
            next: AtomicUsize::new(0),
            borrow: PhantomData,
        }
    }

    pub(super) fn next_tile(&self) -> Option<Target<'_>> {
        let index = self.next.fetch_add(1, Ordering::Relaxed);
        (index < self.grid.len()).then(|| Target {
            canvas: self,
            index,
            rect: self.grid.rect(index),
        })
    }
}

/// The sole right to write one tile.
pub(super) struct Target<'a> {
    canvas: &'a Canvas<'a>,
    index: usize,
    rect: Rect,
}

impl Target<'_> {
    pub fn tile(&self) -> (usize, Rect) {
        (self.index, self.rect)
    }

    pub fn has(&self, channel: Channel) -> bool {
        self.canvas.channels[channel as usize].is_some()
    }

    /// One of the tile's rows; empty below its last, or if the frame lacks the channel.
    #[inline(always)]
    pub fn row(&mut self, channel: Channel, y: usize) -> &mut [u32] {
        let (Rect { min, .. }, size) = (self.rect, self.rect.size());
        let Some(first) = self.canvas.channels[channel as usize]
            .as_ref()
            .filter(|_| y < size.y as usize)
        else {
            return &mut [];
        };
        let offset = (min.y as usize + y) * self.canvas.stride + min.x as usize;
        // SAFETY: `new` checked that the viewport lies in the frame, which the canvas borrows, and the grid cuts
        // tiles to the viewport. Tiles are disjoint and each has one `Target`, which this borrows mutably.
        unsafe {
            std::slice::from_raw_parts_mut(
                first.load(Ordering::Relaxed).add(offset),
                size.x as usize,
            )
        }
    }

    pub fn clear(&mut self, color: u32) {
        for y in 0..self.rect.size().y as usize {
            for (channel, value) in [
                (Channel::Color, color),
                (Channel::Depth, f32::INFINITY.to_bits()),
                (Channel::Id, 0),
            ] {
                self.row(channel, y).fill(value);
            }
        }
    }
}
