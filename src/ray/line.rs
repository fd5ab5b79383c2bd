//! A ray, and what it hits.

use glam::{Vec2, Vec3A};

/// The points `origin + direction × t`, for t above `start` and below `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: Vec3A,
    /// Of unit length.
    pub direction: Vec3A,
    pub start: f32,
    pub end: f32,
}

impl Ray {
    pub fn endless(origin: Vec3A, direction: Vec3A) -> Self {
        Self {
            origin,
            direction,
            start: 0.0,
            end: f32::MAX,
        }
    }

    pub fn between(from: Vec3A, to: Vec3A) -> Self {
        let length = from.distance(to);
        Self {
            origin: from,
            direction: (to - from) / length.max(f32::MIN_POSITIVE),
            start: 0.0,
            end: length,
        }
    }

    pub fn at(&self, distance: f32) -> Vec3A {
        self.origin + self.direction * distance
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub triangle: u32,
    pub distance: f32,
    /// The barycentric weights of the second corner and the third.
    pub weights: Vec2,
    /// Whether the corners wind clockwise, as the ray sees them.
    pub is_clockwise: bool,
}
