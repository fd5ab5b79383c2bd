//! The grids on the screen, from coarse to fine.
//!
//! | Cell      | Size            | Is the unit of               |
//! |-----------|-----------------|------------------------------|
//! | Tile      | 128 × 64 pixels | A thread's work              |
//! | Block     | 4 × 4 pixels    | SIMD: one pixel in each lane |
//! | Sub-pixel | 1/256 pixel     | Vertex and sample positions  |

use super::rect::Rect;
use crate::simd::prelude::*;
use glam::{IVec2, Vec2};

/// A tile's depths, ids and colours take 192 KiB for each sample. So they mostly stay in a core's
/// second-level cache, of 512 KiB or more, and are large enough that few triangles touch several.
pub(crate) const TILE_SIZE: IVec2 = IVec2::new(128, 64);

/// The pixel from which a tile's edges and planes are measured, which keeps their numbers small.
pub(crate) const TILE_MIDDLE: IVec2 = IVec2::new(TILE_SIZE.x / 2, TILE_SIZE.y / 2);

pub(crate) const BLOCK_SIDE: usize = 4;
pub(crate) const BLOCK_SHIFT: u32 = BLOCK_SIDE.ilog2();
pub(crate) const BLOCK_SIZE: IVec2 = IVec2::splat(BLOCK_SIDE as i32);

/// A tile's blocks are numbered in reading order.
pub(crate) const BLOCKS_ACROSS: usize = TILE_SIZE.x as usize / BLOCK_SIDE;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * TILE_SIZE.y as usize / BLOCK_SIDE;

/// The column and the row of each lane within its block.
pub(crate) const LANE_X: Row<i32> = Row([0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
pub(crate) const LANE_Y: Row<i32> = Row([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);

/// Vertices are snapped to this many steps in a pixel, so that coverage is exact integer arithmetic.
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
pub(crate) const SUBPIXEL_BITS: u32 = 8;

#[inline(always)]
pub(crate) fn tiles_touched(rect: Rect) -> i32 {
    rect.cells(TILE_SIZE).area()
}

/// The tiles of a viewport, numbered in reading order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TileGrid {
    viewport: Rect,
    columns: i32,
}

impl TileGrid {
    pub fn new(size: IVec2) -> Self {
        let viewport = Rect::of_size(size);
        Self {
            viewport,
            columns: viewport.cells(TILE_SIZE).max.x,
        }
    }

    pub fn len(self) -> usize {
        tiles_touched(self.viewport) as usize
    }

    /// How much of something to reserve, so that a steady frame allocates nothing and a small view takes
    /// little memory. A large picture has no more in it than one of 128 tiles.
    pub fn room_for(self, in_each_tile: usize) -> usize {
        self.len().min(128) * in_each_tile
    }

    #[inline(always)]
    pub fn index(self, column: i32, row: i32) -> usize {
        (row * self.columns + column) as usize
    }

    pub fn tile(self, index: usize) -> Tile {
        let min = IVec2::new(index as i32 % self.columns, index as i32 / self.columns) * TILE_SIZE;
        let whole = Rect {
            min,
            max: min + TILE_SIZE,
        };
        Tile {
            index,
            rect: whole.intersect(self.viewport),
        }
    }

    pub fn size(self) -> IVec2 {
        self.viewport.size()
    }

    pub fn tiles(self) -> impl ExactSizeIterator<Item = Tile> {
        (0..self.len()).map(move |index| self.tile(index))
    }

    pub fn row_of_tiles(self, row: usize) -> impl Iterator<Item = Tile> {
        (0..self.columns).map(move |column| self.tile(self.index(column, row as i32)))
    }

    pub fn tile_at(self, pixel: IVec2) -> Tile {
        self.tile(self.index(pixel.x / TILE_SIZE.x, pixel.y / TILE_SIZE.y))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tile {
    pub index: usize,
    /// Its pixels. At the viewport's right and bottom there are fewer.
    pub rect: Rect,
}

impl Tile {
    /// Those of its blocks that have any pixel in the viewport.
    #[inline(always)]
    pub fn blocks(self) -> impl Iterator<Item = usize> {
        let size = self.rect.size();
        (0..BLOCKS).filter(move |&block| block_start(block).cmplt(size).all())
    }

    /// Which of a block's pixels are in the viewport.
    #[inline(always)]
    pub fn lanes_in_view<S: Lanes>(self, simd: S, block: usize) -> Mask<S> {
        let room = self.rect.size() - block_start(block);
        LANE_X.load(simd).simd_lt(room.x) & LANE_Y.load(simd).simd_lt(room.y)
    }
}

/// The block that holds a pixel of the tile.
#[inline(always)]
pub(crate) fn block_at(pixel: IVec2) -> usize {
    let block = pixel >> BLOCK_SHIFT;
    (block.y as usize * BLOCKS_ACROSS + block.x as usize) % BLOCKS
}

/// The lane that holds a pixel within its block.
#[inline(always)]
pub(crate) fn lane_at(pixel: IVec2) -> usize {
    pixel.y as usize % BLOCK_SIDE * BLOCK_SIDE + pixel.x as usize % BLOCK_SIDE
}

/// The first pixel of a block, within its tile.
#[inline(always)]
pub(crate) const fn block_start(block: usize) -> IVec2 {
    IVec2::new(
        (block % BLOCKS_ACROSS * BLOCK_SIDE) as i32,
        (block / BLOCKS_ACROSS * BLOCK_SIDE) as i32,
    )
}

/// The same, counted from the tile's middle. From a table it loads straight into every lane.
#[inline(always)]
pub(crate) fn block_start_from_middle(block: usize) -> Vec2 {
    static CORNERS: [Vec2; BLOCKS] = {
        let mut corners = [Vec2::ZERO; BLOCKS];
        let mut block = 0;
        while block < BLOCKS {
            let origin = block_start(block);
            corners[block] = Vec2::new(
                (origin.x - TILE_MIDDLE.x) as f32,
                (origin.y - TILE_MIDDLE.y) as f32,
            );
            block += 1;
        }
        corners
    };
    CORNERS[block % BLOCKS]
}

/// The x and y of a block's pixels, counted from the tile's middle.
#[inline(always)]
pub(crate) fn block_pixels<S: Lanes>(simd: S, block: usize) -> [Floats<S>; 2] {
    let corner = block_start_from_middle(block);
    [
        to_float(LANE_X.load(simd)) + corner.x,
        to_float(LANE_Y.load(simd)) + corner.y,
    ]
}
