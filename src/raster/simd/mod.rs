//! Sixteen-lane arithmetic that gives the same bits on every instruction set.
//!
//! Kernels are generic over [`Lanes`] and marked `#[simd]`; their helpers are `#[inline(always)]`, or they
//! would be compiled without the instruction set. To keep the bits equal they use no fused multiply-add and
//! no approximate reciprocal, and bound a value with [`at_least`] and [`at_most`] where it may be NaN.

mod fetch;
mod level;
mod math;
mod vector;

pub(crate) use fetch::{Lanes, prefetch};
pub use level::{SimdLevel, UnsupportedSimd};
pub(crate) use level::{Token, dispatch};
pub(crate) use math::{acos, at_least, at_most, exp2, log2, polynomial, saturate};
pub(crate) use vector::V3;

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

/// What every kernel's file imports.
pub(crate) mod prelude {
    pub(crate) use super::{
        F, I, LANES, Lanes, M, Row, V3, at_least, at_most, bits, mask, saturate, set_bits, splat,
    };
    pub(crate) use fearless_simd::prelude::*;
    pub(crate) use fearless_simd_macros::simd;
}

pub(crate) const LANES: usize = 16;

pub(crate) type F<S> = f32x16<S>;
pub(crate) type I<S> = i32x16<S>;
pub(crate) type M<S> = mask32x16<S>;

/// Sixteen values at rest, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Row<T = f32>(pub [T; LANES]);

macro_rules! row_of {
    ($element:ty, $vector:ident) => {
        // SAFETY: sixteen four-byte numbers fill the 64-byte struct, and all zeros is a valid value.
        #[allow(unsafe_code)]
        unsafe impl Zeroable for Row<$element> {}
        // SAFETY: as above, there is no padding; and any bit pattern is a valid number.
        #[allow(unsafe_code)]
        unsafe impl Pod for Row<$element> {}

        impl Row<$element> {
            #[inline(always)]
            pub fn load<S: Simd>(&self, simd: S) -> $vector<S> {
                $vector::load_array_ref(simd, &self.0)
            }

            #[inline(always)]
            pub fn store<S: Simd>(&mut self, value: $vector<S>) {
                value.store_array(&mut self.0);
            }

            /// Stores only the chosen lanes.
            #[inline(always)]
            pub fn store_where<S: Simd>(&mut self, chosen: M<S>, value: $vector<S>) {
                self.store(chosen.select(value, self.load(value.simd)));
            }
        }
    };
}
row_of!(f32, F);
row_of!(i32, I);

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> F<S> {
    F::splat(simd, value)
}

/// One bit for each lane.
#[inline(always)]
pub(crate) fn bits<S: Simd>(mask: M<S>) -> u16 {
    mask.to_bitmask() as u16
}

#[inline(always)]
pub(crate) fn mask<S: Simd>(simd: S, bits: u16) -> M<S> {
    M::from_bitmask(simd, bits.into())
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut left: u64 = bits.into();
    std::iter::from_fn(move || {
        let position = (left != 0).then(|| left.trailing_zeros() as usize);
        left &= left.wrapping_sub(1);
        position
    })
}
