//! Reading memory lane by lane, and the few other operations that fearless_simd lacks.
//!
//! Each has one portable definition. An instruction set overrides it only to get the same result sooner.
#![allow(unsafe_code)]

use super::{F, I, LANES, Row};
use fearless_simd::{prelude::*, u16x32, u32x16};

/// An instruction set that the kernels are compiled for.
pub(crate) trait Lanes: Simd {
    /// `table[index]` in each lane, for indices below 16.
    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: I<Self>) -> I<Self> {
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            found.0[lane] = table.0[index[lane] as usize % LANES];
        }
        found.load(self)
    }

    /// `table[index]` in each lane, by the low six bits of the index.
    #[inline(always)]
    fn look_up_64(self, table: &[Row<i32>; 4], index: I<Self>) -> I<Self> {
        let table: &[i32; 64] = bytemuck::cast_ref(table);
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            found.0[lane] = table[index[lane] as usize % 64];
        }
        found.load(self)
    }

    /// The upper 16 bits of each product.
    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let (low, high) = a.widening_mul(b);
        (low >> 16).narrow(high >> 16)
    }

    /// The four bytes that start at `table[index]`, in each lane.
    #[inline(always)]
    fn gather<T: bytemuck::Pod>(self, table: &[T], index: &Row<i32>) -> I<Self> {
        check(self, index, table.len(), 4 / size_of::<T>());
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            // SAFETY: `check` showed that four bytes from every index lie inside the table.
            found.0[lane] = unsafe { element(table, index, lane).cast::<i32>().read_unaligned() };
        }
        found.load(self)
    }

    /// `table[index]` and `table[index + 1]` in each lane, as their low halves and their high halves.
    #[inline(always)]
    fn gather_pairs(self, table: &[u32], index: &Row<i32>) -> [u16x32<Self>; 2] {
        check(self, index, table.len(), 2);
        let mut pairs = [0u64; LANES];
        for (lane, pair) in pairs.iter_mut().enumerate() {
            // SAFETY: `check` showed that two elements from every index lie inside the table.
            *pair = unsafe { element(table, index, lane).cast::<u64>().read_unaligned() };
        }
        let [first, second]: [[u16; 32]; 2] = bytemuck::cast(pairs);
        let (first, second) = (
            u16x32::load_array(self, first),
            u16x32::load_array(self, second),
        );
        [first.unzip_low(second), first.unzip_high(second)]
    }

    /// `table[index + k * stride + c]` in each lane, for `N` values of `k` and four of `c`.
    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[F<Self>; 4]; N] {
        let mut found = [[F::splat(self, 0.0); 4]; N];
        for (k, columns) in found.iter_mut().enumerate() {
            let mut rows = [Row::<f32>::default(); 4];
            for (lane, &first) in index.0.iter().enumerate() {
                for (row, &value) in rows
                    .iter_mut()
                    .zip(&table[first as usize + k * stride..][..4])
                {
                    row.0[lane] = value;
                }
            }
            *columns = [
                rows[0].load(self),
                rows[1].load(self),
                rows[2].load(self),
                rows[3].load(self),
            ];
        }
        found
    }
}

/// Panics unless `span` elements from every index lie within `len`.
#[inline(always)]
fn check<S: Simd>(simd: S, index: &Row<i32>, len: usize, span: usize) {
    let end = (len + 1).saturating_sub(span).min(i32::MAX as usize) as u32;
    assert!(
        index
            .load(simd)
            .bitcast::<u32x16<S>>()
            .simd_lt(end)
            .all_true(),
        "a lane's index is out of range"
    );
}

#[inline(always)]
fn element<T>(table: &[T], index: &Row<i32>, lane: usize) -> *const T {
    // SAFETY: a reference is valid to read. The read is volatile only so that it stays a cheap scalar load,
    // instead of being rewritten as an extraction from the vector that `check` loaded.
    let index = unsafe { std::ptr::read_volatile(&index.0[lane]) };
    table.as_ptr().wrapping_add(index as u32 as usize)
}

/// Asks for `table[index]` to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], index: usize) {
    let address = table.as_ptr().wrapping_add(index);
    // SAFETY: a prefetch never faults, whatever the address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    let _ = address;
}

#[cfg(not(target_arch = "x86_64"))]
impl Lanes for super::level::Baseline {}

#[cfg(target_arch = "aarch64")]
impl Lanes for fearless_simd::Neon {}

#[cfg(target_arch = "x86_64")]
#[path = "fetch_x86.rs"]
mod x86;
