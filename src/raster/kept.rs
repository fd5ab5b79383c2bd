//! A whole view's linear light, kept tile by tile for the steps that look beyond one tile.

use super::color_buffer::ColorBuffer;
use super::tiling::{BLOCK_SIDE, Tile, TileGrid};
use crate::simd::prelude::*;
use glam::{IVec2, Vec4};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(super) struct KeptTile {
    pub colors: ColorBuffer,
    /// Of the opaque surfaces, for each block's first sample. Larger is nearer. Empty unless glass needs them.
    pub depth: Vec<Row>,
    /// The depth of the nearest glass that waits for a picture of what is behind it.
    pub nearest_glass: Option<f32>,
}

/// No two threads ever want the same tile. The locks only prove that to the compiler.
#[derive(Default)]
pub(super) struct KeptView {
    pub grid: TileGrid,
    tiles: Vec<Mutex<KeptTile>>,
}

impl KeptView {
    pub fn start(&mut self, grid: TileGrid) {
        self.grid = grid;
        if self.tiles.len() < grid.len() {
            self.tiles.resize_with(grid.len(), Mutex::default);
        }
    }

    pub fn lock(&self, tile: Tile) -> MutexGuard<'_, KeptTile> {
        let kept = &self.tiles[tile.index];
        kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The rows of a picture that one row of tiles covers.
pub(super) struct Band<'a> {
    pub texels: &'a mut [Vec4],
    pub stride: usize,
    /// The column at which the view starts.
    pub left: usize,
}

impl Band<'_> {
    /// Stores those of a block's pixels that are in the view. `start` is its first, within the tile.
    #[inline(always)]
    pub fn write<S: Lanes>(&mut self, tile: Tile, start: IVec2, [r, g, b, a]: [Floats<S>; 4]) {
        let size = (tile.rect.size() - start).as_usizevec2();
        let left = self.left + (tile.rect.min.x + start.x) as usize;
        for y in 0..size.y.min(BLOCK_SIDE) {
            let row = &mut self.texels[(start.y as usize + y) * self.stride + left..];
            for x in 0..size.x.min(BLOCK_SIDE) {
                let lane = y * BLOCK_SIDE + x;
                row[x] = Vec4::new(r[lane], g[lane], b[lane], a[lane]);
            }
        }
    }
}
