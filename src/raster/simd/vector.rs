//! Sixteen 3-vectors at once.

use super::{F, Row, at_least, splat};
use fearless_simd::prelude::*;
use glam::Vec3;
use std::ops::{Add, Mul, Sub};

/// Sixteen points, directions or colours, one in each lane.
#[derive(Clone, Copy)]
pub(crate) struct V3<S: Simd> {
    pub x: F<S>,
    pub y: F<S>,
    pub z: F<S>,
}

impl<S: Simd> V3<S> {
    #[inline(always)]
    pub fn new(x: F<S>, y: F<S>, z: F<S>) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn splat(simd: S, v: Vec3) -> Self {
        Self::new(splat(simd, v.x), splat(simd, v.y), splat(simd, v.z))
    }

    /// The same value on all three axes.
    #[inline(always)]
    pub fn gray(value: F<S>) -> Self {
        Self::new(value, value, value)
    }

    #[inline(always)]
    pub fn load(simd: S, rows: &[Row; 3]) -> Self {
        Self::new(rows[0].load(simd), rows[1].load(simd), rows[2].load(simd))
    }

    #[inline(always)]
    pub fn store(self, rows: &mut [Row; 3]) {
        rows[0].store(self.x);
        rows[1].store(self.y);
        rows[2].store(self.z);
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> F<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The dot product with one vector that all lanes share.
    #[inline(always)]
    pub fn along(self, v: Vec3) -> F<S> {
        self.x * v.x + self.y * v.y + self.z * v.z
    }

    #[inline(always)]
    pub fn cross(self, o: Self) -> Self {
        Self::new(
            self.y * o.z - self.z * o.y,
            self.z * o.x - self.x * o.z,
            self.x * o.y - self.y * o.x,
        )
    }

    /// Unit length; a zero vector stays zero.
    #[inline(always)]
    pub fn normalize(self) -> Self {
        self * at_least(self.dot(self), 1e-36).sqrt().recip()
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(self.x.abs(), self.y.abs(), self.z.abs())
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, t: F<S>) -> Self {
        self + (other - self) * t
    }
}

macro_rules! lanewise {
    ($trait:ident, $method:ident, $op:tt) => {
        impl<S: Simd> $trait for V3<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, o: Self) -> Self {
                Self::new(self.x $op o.x, self.y $op o.y, self.z $op o.z)
            }
        }

        impl<S: Simd> $trait<F<S>> for V3<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, o: F<S>) -> Self {
                self $op Self::gray(o)
            }
        }

        impl<S: Simd> $trait<Vec3> for V3<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, o: Vec3) -> Self {
                self $op Self::splat(self.x.simd, o)
            }
        }
    };
}
lanewise!(Add, add, +);
lanewise!(Sub, sub, -);
lanewise!(Mul, mul, *);
