//! Sixteen 3-vectors at once.

use super::math::at_least;
use super::row::{Floats, Mask, Row3, splat};
use fearless_simd::prelude::*;
use glam::{Mat3, Vec3, Vec4};
use std::ops::{Add, Mul, Sub};

/// Sixteen points, directions or colours, one in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Vec3s<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vec3s<S> {
    #[inline(always)]
    pub fn new(x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Self {
        Self { x, y, z }
    }

    /// The same vector in every lane.
    #[inline(always)]
    pub fn splat(simd: S, v: Vec3) -> Self {
        Self::new(splat(simd, v.x), splat(simd, v.y), splat(simd, v.z))
    }

    /// The same value on all three axes.
    #[inline(always)]
    pub fn gray(value: Floats<S>) -> Self {
        Self::new(value, value, value)
    }

    #[inline(always)]
    pub fn load(simd: S, rows: &Row3) -> Self {
        Self::new(rows[0].load(simd), rows[1].load(simd), rows[2].load(simd))
    }

    #[inline(always)]
    pub fn store(self, rows: &mut Row3) {
        rows[0].store(self.x);
        rows[1].store(self.y);
        rows[2].store(self.z);
    }

    #[inline(always)]
    pub fn add_to(self, rows: &mut Row3) {
        (Self::load(self.x.simd, rows) + self).store(rows);
    }

    /// `if_true` in the chosen lanes, and `if_false` in the others.
    #[inline(always)]
    pub fn select(chosen: Mask<S>, if_true: Self, if_false: Self) -> Self {
        Self::new(
            chosen.select(if_true.x, if_false.x),
            chosen.select(if_true.y, if_false.y),
            chosen.select(if_true.z, if_false.z),
        )
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The dot product with one vector that all lanes share.
    #[inline(always)]
    pub fn along(self, v: Vec3) -> Floats<S> {
        self.x * v.x + self.y * v.y + self.z * v.z
    }

    /// Its dot products with a matrix's columns: the product with that matrix's transpose.
    #[inline(always)]
    pub fn along_columns(self, matrix: &Mat3) -> Self {
        Self::new(
            self.along(matrix.x_axis),
            self.along(matrix.y_axis),
            self.along(matrix.z_axis),
        )
    }

    /// The dot product of (x, y, z, 1) with a row of a matrix, or with a plane.
    #[inline(always)]
    pub fn dot_affine(self, row: Vec4) -> Floats<S> {
        self.along(row.truncate()) + row.w
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    #[inline(always)]
    pub fn length_squared(self) -> Floats<S> {
        self.dot(self)
    }

    /// Unit length; a zero vector stays zero.
    #[inline(always)]
    pub fn normalize(self) -> Self {
        self * at_least(self.length_squared(), 1e-36).sqrt().recip()
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(self.x.abs(), self.y.abs(), self.z.abs())
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::new(
            self.x.min(other.x),
            self.y.min(other.y),
            self.z.min(other.z),
        )
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::new(
            self.x.max(other.x),
            self.y.max(other.y),
            self.z.max(other.z),
        )
    }

    /// Applies a function to each axis. Mark the closure `#[inline(always)]`.
    #[inline(always)]
    pub fn map(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self::new(f(self.x), f(self.y), f(self.z))
    }

    #[inline(always)]
    pub fn min_element(self) -> Floats<S> {
        self.x.min(self.y).min(self.z)
    }

    #[inline(always)]
    pub fn max_element(self) -> Floats<S> {
        self.x.max(self.y).max(self.z)
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, t: Floats<S>) -> Self {
        self + (other - self) * t
    }
}

/// An operator axis by axis: with sixteen vectors, with sixteen numbers, or with one vector.
macro_rules! lanewise {
    ($trait:ident, $method:ident, $op:tt) => {
        impl<S: Simd> $trait for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.x $op other.x, self.y $op other.y, self.z $op other.z)
            }
        }

        impl<S: Simd> $trait<Floats<S>> for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                self $op Self::gray(other)
            }
        }

        impl<S: Simd> $trait<Vec3> for Vec3s<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Vec3) -> Self {
                self $op Self::splat(self.x.simd, other)
            }
        }
    };
}
lanewise!(Add, add, +);
lanewise!(Sub, sub, -);
lanewise!(Mul, mul, *);
