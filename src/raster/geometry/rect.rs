//! Rectangles of pixels, and the grid of tiles.

use glam::IVec2;

/// A tile's depth, ids and colours together fit a core's second-level cache, even with four samples.
pub(crate) const TILE_SIZE: IVec2 = IVec2::new(128, 64);

/// The pixels from `min` up to, but not including, `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub min: IVec2,
    pub max: IVec2,
}

impl Rect {
    pub fn of_size(size: IVec2) -> Self {
        Self {
            min: IVec2::ZERO,
            max: size,
        }
    }

    #[inline(always)]
    pub fn size(self) -> IVec2 {
        self.max - self.min
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.max.x <= self.min.x || self.max.y <= self.min.y
    }

    #[inline(always)]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    /// The same pixels, counted from `origin`.
    #[inline(always)]
    pub fn relative_to(self, origin: IVec2) -> Self {
        Self {
            min: self.min - origin,
            max: self.max - origin,
        }
    }

    /// The cells of a grid that this rectangle touches. It must not reach below zero.
    #[inline(always)]
    pub fn cells(self, cell: IVec2) -> Self {
        let cell_of = |pixel: IVec2| (pixel.as_uvec2() / cell.as_uvec2()).as_ivec2();
        Self {
            min: cell_of(self.min),
            max: cell_of(self.max + cell - 1),
        }
    }

    #[inline(always)]
    pub fn tiles_touched(self) -> i32 {
        self.cells(TILE_SIZE).size().element_product()
    }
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
        self.viewport.tiles_touched() as usize
    }

    #[inline(always)]
    pub fn index(self, column: i32, row: i32) -> usize {
        (row * self.columns + column) as usize
    }

    pub fn rect(self, tile: usize) -> Rect {
        let min = IVec2::new(tile as i32 % self.columns, tile as i32 / self.columns) * TILE_SIZE;
        Rect {
            min,
            max: min + TILE_SIZE,
        }
        .intersect(self.viewport)
    }
}
