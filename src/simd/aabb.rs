//! One axis-aligned bounding box.

use glam::{Affine3A, BVec3, Vec3};

/// An axis-aligned box. It is empty when `min` exceeds `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The corner with the smallest coordinates.
    pub min: Vec3,
    /// The corner with the largest coordinates.
    pub max: Vec3,
}

impl Default for Aabb {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Aabb {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self {
        min: Vec3::INFINITY,
        max: Vec3::NEG_INFINITY,
    };

    /// The smallest box around the finite ones of `points`.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            if point.is_finite() {
                bounds.min = bounds.min.min(point);
                bounds.max = bounds.max.max(point);
            }
        }
        bounds
    }

    /// Whether the box holds no point.
    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// The middle of the box.
    pub fn center(self) -> Vec3 {
        self.min * 0.5 + self.max * 0.5
    }

    /// Half of the box's size along each axis.
    pub fn half_size(self) -> Vec3 {
        self.max * 0.5 - self.min * 0.5
    }

    /// The smallest box around both.
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// The box around this one's image under `matrix`; empty if that is not finite.
    pub fn transformed(self, matrix: &Affine3A) -> Self {
        // Each axis of the box reaches as far as its image's absolute value (Arvo, 1990).
        let center = matrix.transform_point3(self.center());
        let half = matrix.matrix3.abs() * self.half_size();
        let min = center - half;
        let max = center + half;
        if min.is_finite() && max.is_finite() {
            Self { min, max }
        } else {
            Self::EMPTY
        }
    }

    pub(crate) fn widened(self, by: f32) -> Self {
        Self {
            min: self.min - by,
            max: self.max + by,
        }
    }

    /// The eight corners; bits 0, 1 and 2 of the index choose `max` on x, y and z.
    pub(crate) fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| {
            Vec3::select(
                BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0),
                self.max,
                self.min,
            )
        })
    }

    /// The twelve edges. Each joins two corners whose indices differ in one bit.
    pub(crate) fn edges() -> impl Iterator<Item = [usize; 2]> {
        let pairs = (0..8).flat_map(|corner| [1, 2, 4].map(|bit| [corner, corner | bit]));
        pairs.filter(|[from, to]| from != to)
    }

    /// This box, or a unit cube in place of one that is empty or a single point.
    pub(crate) fn or_unit(self) -> Self {
        let center = if self.is_empty() {
            Vec3::ZERO
        } else {
            self.center()
        };
        let usable = !self.is_empty() && self.min != self.max;
        if usable {
            self
        } else {
            Self {
                min: center - 0.5,
                max: center + 0.5,
            }
        }
    }
}
