//! Sixteen values in registers, and the same sixteen in memory.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use glam::Vec3;

/// How many values one operation works on: one AVX-512 register, two of AVX2, or four of NEON.
pub(crate) const LANES: usize = 16;

/// A set of lanes is a `u16`, with one bit for each. This is the full set.
pub(crate) const ALL_LANES: u16 = u16::MAX;

/// Pixels are textured and lit in batches of up to this many rows. What one material uses of a
/// batch then fits the first-level cache.
pub(crate) const BATCH_ROWS: usize = 16;

pub(crate) type Floats<S> = f32x16<S>;
pub(crate) type Ints<S> = i32x16<S>;
/// The result of comparing lane by lane. Its `select` is a kernel's `if`.
pub(crate) type Mask<S> = mask32x16<S>;

/// Sixteen values in memory, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Row<T = f32>(pub [T; LANES]);

/// Sixteen points, directions or colours: all the x, then all the y, then all the z.
pub(crate) type Row3 = [Row; 3];

/// One `T` for each row of a batch.
pub(crate) type PerRow<T> = [T; BATCH_ROWS];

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
            pub fn store_where<S: Simd>(&mut self, chosen: Mask<S>, value: $vector<S>) {
                self.store(chosen.select(value, self.load(value.simd)));
            }
        }
    };
}
row_of!(f32, Floats);
row_of!(i32, Ints);

impl Row {
    /// One lane's vector, out of three rows.
    pub fn get_vec3(rows: &Row3, lane: usize) -> Vec3 {
        Vec3::new(rows[0].0[lane], rows[1].0[lane], rows[2].0[lane])
    }

    #[inline]
    pub fn set_vec3(rows: &mut Row3, lane: usize, value: Vec3) {
        for axis in 0..3 {
            rows[axis].0[lane] = value[axis];
        }
    }
}

/// The same value in every lane.
#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub(crate) fn to_float<S: Simd>(value: Ints<S>) -> Floats<S> {
    value.to_float()
}

/// Rounds towards zero. Instruction sets disagree on what does not fit, so bound the value first.
#[inline(always)]
pub(crate) fn to_int<S: Simd>(value: Floats<S>) -> Ints<S> {
    value.to_int()
}

/// The set of lanes in which a mask is true.
#[inline(always)]
pub(crate) fn bits<S: Simd>(mask: Mask<S>) -> u16 {
    mask.to_bitmask() as u16
}

/// The mask that is true in a set of lanes.
#[inline(always)]
pub(crate) fn mask<S: Simd>(simd: S, lanes: u16) -> Mask<S> {
    Mask::from_bitmask(simd, lanes.into())
}

/// The set of the first `count` lanes; all of them from sixteen on.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> u16 {
    ((1u32 << count.min(LANES)) - 1) as u16
}

/// Given a set of lanes for each row of a batch, the rows that have any.
#[inline(always)]
pub(crate) fn rows_with_lanes(lanes: &PerRow<u16>) -> impl Iterator<Item = usize> + Clone + use<> {
    let mut rows = 0u16;
    for row in 0..BATCH_ROWS {
        rows |= u16::from(lanes[row] != 0) << row;
    }
    set_bits(rows).map(|row| row % BATCH_ROWS)
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut remaining: u64 = bits.into();
    std::iter::from_fn(move || {
        if remaining == 0 {
            return None;
        }
        let position = remaining.trailing_zeros() as usize;
        // Taking 1 off borrows from the lowest set bit, so this clears it.
        remaining &= remaining - 1;
        Some(position)
    })
}
