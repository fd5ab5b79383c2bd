//! The definitions that run anywhere.

use crate::simd::row::{Floats, Ints, LANES, Mask, Row};
use fearless_simd::{prelude::*, u16x32, u32x16};

/// An instruction set that the kernels are compiled for.
pub(crate) trait Lanes: Simd {
    /// Sets the chosen lanes of a row, and leaves the others.
    #[inline(always)]
    fn store_lanes(self, row: &mut Row, lanes: Mask<Self>, values: Floats<Self>) {
        let merged = lanes.select(values, row.load(self));
        // Seeing that it stores where it loaded, the compiler would make a masked store of this, and
        // AVX2's are many times slower on AMD's processors.
        std::hint::black_box(row).store(merged);
    }

    /// `table[index]` in each lane, by the low four bits of the index.
    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: Ints<Self>) -> Ints<Self> {
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            found.0[lane] = table.0[index[lane] as usize % LANES];
        }
        found.load(self)
    }

    /// `table[index]` in each lane, by the low six bits of the index.
    #[inline(always)]
    fn look_up_64(self, table: &[Row<i32>; 4], index: Ints<Self>) -> Ints<Self> {
        let table: &[i32; 64] = bytemuck::cast_ref(table);
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            found.0[lane] = table[index[lane] as usize % 64];
        }
        found.load(self)
    }

    /// The upper 16 bits of each product: a × b, where b is a fraction in 65536ths.
    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let (first_half, second_half) = a.widening_mul(b);
        (first_half >> 16).narrow(second_half >> 16)
    }

    /// The four bytes that start at `table[index]`, in each lane.
    #[inline(always)]
    fn gather<T: bytemuck::Pod>(self, table: &[T], index: &Row<i32>) -> Ints<Self> {
        check_bounds(self, index, table.len(), 4 / size_of::<T>());
        let mut found = Row::<i32>::default();
        for lane in 0..LANES {
            // SAFETY: `check_bounds` showed that four bytes from every index lie inside the table.
            found.0[lane] = unsafe { element(table, index, lane).cast::<i32>().read_unaligned() };
        }
        found.load(self)
    }

    /// `N` pairs for each lane: pair `k` starts at `table[index + k * stride]`. Its first result has both of
    /// their low 16 bits side by side, and the second both of their high 16 bits.
    #[inline(always)]
    fn gather_pairs<const N: usize>(
        self,
        table: &[u32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[u16x32<Self>; 2]; N] {
        check_bounds(self, index, table.len(), (N - 1) * stride + 2);
        let mut pairs = [[0u64; LANES]; N];
        for lane in 0..LANES {
            let start = element(table, index, lane);
            for k in 0..N {
                // SAFETY: `check_bounds` showed that every pair lies inside the table.
                pairs[k][lane] = unsafe { start.add(k * stride).cast::<u64>().read_unaligned() };
            }
        }
        let mut found = [[u16x32::splat(self, 0); 2]; N];
        for k in 0..N {
            let [first, second]: [[u16; 32]; 2] = bytemuck::cast(pairs[k]);
            let first = u16x32::load_array(self, first);
            let second = u16x32::load_array(self, second);
            found[k] = [first.unzip_low(second), first.unzip_high(second)];
        }
        found
    }

    /// `N` runs of four floats for each lane: `found[k][c]` is `table[index + k * stride + c]`.
    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[Floats<Self>; 4]; N] {
        let mut found = [[Floats::splat(self, 0.0); 4]; N];
        for k in 0..N {
            let mut rows = [Row::<f32>::default(); 4];
            for lane in 0..LANES {
                let quad = &table[index.0[lane] as usize + k * stride..][..4];
                for c in 0..4 {
                    rows[c].0[lane] = quad[c];
                }
            }
            for c in 0..4 {
                found[k][c] = rows[c].load(self);
            }
        }
        found
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl Lanes for fearless_simd::Fallback {}

#[cfg(target_arch = "aarch64")]
impl Lanes for fearless_simd::Neon {}

/// Panics unless `span` elements from every index lie within `len`.
#[inline(always)]
pub(super) fn check_bounds<S: Simd>(simd: S, index: &Row<i32>, len: usize, span: usize) {
    let end = (len + 1).saturating_sub(span).min(i32::MAX as usize) as u32;
    // Read as unsigned, a negative index is huge, so one comparison checks both ends.
    let unsigned: u32x16<S> = index.load(simd).bitcast();
    assert!(
        unsigned.simd_lt(end).all_true(),
        "a lane's index is out of range"
    );
}

/// The address of one lane's element.
#[inline(always)]
pub(super) fn element<T>(table: &[T], index: &Row<i32>, lane: usize) -> *const T {
    // SAFETY: a reference is valid to read. The read is volatile only so that it stays a cheap
    // scalar load, instead of becoming an extraction from the vector that `check_bounds` loaded.
    let index = unsafe { std::ptr::read_volatile(&index.0[lane]) };
    table.as_ptr().wrapping_add(index as u32 as usize)
}

/// Asks for `table[index]` to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], index: usize) {
    prefetch_address(table.as_ptr().wrapping_add(index));
}

#[inline(always)]
fn prefetch_address<T>(address: *const T) {
    // SAFETY: a prefetch never faults, whatever the address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    let _ = address;
}

/// Asks for every cache line of some values.
#[inline(always)]
pub(crate) fn prefetch_all<T>(values: &[T]) {
    const LINE: usize = 64;
    if values.is_empty() {
        return;
    }
    let start = values.as_ptr().cast::<u8>();
    let into_line = start.addr() % LINE;
    for offset in (0..into_line + size_of_val(values)).step_by(LINE) {
        prefetch_address(start.wrapping_add(offset).wrapping_sub(into_line));
    }
}
