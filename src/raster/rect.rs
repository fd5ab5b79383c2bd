//! Rectangles of pixels.

use glam::IVec2;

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
    pub fn area(self) -> i32 {
        self.size().element_product()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.max.x <= self.min.x || self.max.y <= self.min.y
    }

    pub fn contains(self, pixel: IVec2) -> bool {
        pixel.cmpge(self.min).all() && pixel.cmplt(self.max).all()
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
        // Unsigned division by a power of two is a bare shift.
        let cell_of = |pixel: IVec2| (pixel.as_uvec2() / cell.as_uvec2()).as_ivec2();
        Self {
            min: cell_of(self.min),
            max: cell_of(self.max + cell - 1),
        }
    }
}
