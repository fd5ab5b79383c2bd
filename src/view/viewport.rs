//! The part of the picture that a view fills.

use glam::{UVec2, Vec2};

/// A part of the picture, in fractions of its width and height from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The left edge.
    pub left: f32,
    /// The top edge.
    pub top: f32,
    /// The width.
    pub width: f32,
    /// The height.
    pub height: f32,
}

impl Viewport {
    /// The whole picture.
    pub const FULL: Self = Self {
        left: 0.0,
        top: 0.0,
        width: 1.0,
        height: 1.0,
    };

    /// `inner`, taken as fractions of this viewport.
    pub(crate) fn part(self, inner: Self) -> Self {
        Self {
            left: self.left + inner.left * self.width,
            top: self.top + inner.top * self.height,
            width: inner.width * self.width,
            height: inner.height * self.height,
        }
    }

    /// The first pixel and the size. Edges are rounded, not sizes, so neighbours neither overlap nor part.
    pub fn pixels(self, picture: UVec2) -> (UVec2, UVec2) {
        let nearest_corner = |x: f32, y: f32| {
            let in_pixels = Vec2::new(x, y) * picture.as_vec2();
            in_pixels.round().as_uvec2().min(picture)
        };
        let first = nearest_corner(self.left, self.top);
        let end = nearest_corner(self.left + self.width, self.top + self.height);
        (first, end.saturating_sub(first))
    }
}
