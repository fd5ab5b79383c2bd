//! The x86 overrides of [`Lanes`]. Holding an instruction set's token proves that the processor
//! has it.
//!
//! None uses a gather instruction. Each lane's data is contiguous, so one plain load brings all of
//! it, and a few shuffles then transpose the loads into lanes.

use super::portable::{Lanes, check_bounds, element};
use crate::simd::row::{Floats, Ints, LANES, Mask, Row, bits};
use bytemuck::{Zeroable, cast};
use fearless_simd::{Avx2, Avx512, Sse2, prelude::*, u16x32};
use std::arch::x86_64::*;

/// Shuffles that take the lower, or the upper, two floats of every four from both operands.
const LOWER_PAIRS: i32 = 0x44;
const UPPER_PAIRS: i32 = 0xee;

impl Lanes for Sse2 {
    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let a: [__m128i; 4] = cast(*a);
        let b: [__m128i; 4] = cast(*b);
        let mut products = a;
        for i in 0..4 {
            // SAFETY: the token proves SSE2.
            products[i] = unsafe { _mm_mulhi_epu16(a[i], b[i]) };
        }
        u16x32::load_array(self, cast(products))
    }
}

/// The `N` pairs of `lane`, each beside that of the lane after it.
///
/// # Safety
/// Every pair of the two lanes must lie inside `table`.
#[inline(always)]
unsafe fn two_pairs<const N: usize>(
    table: &[u32],
    index: &Row<i32>,
    stride: usize,
    lane: usize,
) -> [__m128i; N] {
    let first = element(table, index, lane);
    let second = element(table, index, lane + 1);
    let mut pairs = <[__m128i; N]>::zeroed();
    for k in 0..N {
        // SAFETY: the caller's promise; SSE2 is part of x86-64.
        unsafe {
            // As doubles, the second is loaded straight into its place.
            let low = first.add(k * stride).cast::<f64>().read_unaligned();
            let high = second.add(k * stride).cast::<f64>().read_unaligned();
            pairs[k] = _mm_castpd_si128(_mm_set_pd(high, low));
        }
    }
    pairs
}

impl Lanes for Avx2 {
    /// A permute reads eight entries, so both halves of the table are read and bit 3 chooses.
    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: Ints<Self>) -> Ints<Self> {
        let [lower_table, upper_table]: [__m256; 2] = cast(*table);
        let index: [__m256i; 2] = cast(*index);
        let mut found = index;
        for half in 0..2 {
            // SAFETY: the token proves AVX2.
            unsafe {
                let bit_3_as_sign = cast(_mm256_slli_epi32::<28>(index[half]));
                let lower = _mm256_permutevar8x32_ps(lower_table, index[half]);
                let upper = _mm256_permutevar8x32_ps(upper_table, index[half]);
                found[half] = cast(_mm256_blendv_ps(lower, upper, bit_3_as_sign));
            }
        }
        Ints::load_array(self, cast(found))
    }

    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let a: [__m256i; 2] = cast(*a);
        let b: [__m256i; 2] = cast(*b);
        // SAFETY: the token proves AVX2.
        let products = unsafe {
            [
                _mm256_mulhi_epu16(a[0], b[0]),
                _mm256_mulhi_epu16(a[1], b[1]),
            ]
        };
        u16x32::load_array(self, cast(products))
    }

    /// AVX2 shuffles only within each 128 bits, so the lanes are loaded in the order 0 1 4 5 and
    /// 2 3 6 7, which the final interleaving puts right.
    #[inline(always)]
    fn gather_pairs<const N: usize>(
        self,
        table: &[u32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[u16x32<Self>; 2]; N] {
        const LOWS_THEN_HIGHS: [u8; 16] = [0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15];
        check_bounds(self, index, table.len(), (N - 1) * stride + 2);
        let mut lows = <[[__m256i; 2]; N]>::zeroed();
        let mut highs = <[[__m256i; 2]; N]>::zeroed();
        for half in 0..2 {
            let lane = half * 8;
            // SAFETY: the token proves AVX2, and `check_bounds` that every pair is in the table.
            unsafe {
                let order = cast([LOWS_THEN_HIGHS; 2]);
                let lanes_01 = two_pairs::<N>(table, index, stride, lane);
                let lanes_45 = two_pairs::<N>(table, index, stride, lane + 4);
                let lanes_23 = two_pairs::<N>(table, index, stride, lane + 2);
                let lanes_67 = two_pairs::<N>(table, index, stride, lane + 6);
                for k in 0..N {
                    let a = _mm256_shuffle_epi8(_mm256_set_m128i(lanes_45[k], lanes_01[k]), order);
                    let b = _mm256_shuffle_epi8(_mm256_set_m128i(lanes_67[k], lanes_23[k]), order);
                    lows[k][half] = _mm256_unpacklo_epi64(a, b);
                    highs[k][half] = _mm256_unpackhi_epi64(a, b);
                }
            }
        }
        let mut found = [[u16x32::splat(self, 0); 2]; N];
        for k in 0..N {
            found[k] = [
                u16x32::load_array(self, cast(lows[k])),
                u16x32::load_array(self, cast(highs[k])),
            ];
        }
        found
    }

    /// Loads the quads of lanes i and i + 4 into one register, and transposes 4 × 4 in each half.
    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[Floats<Self>; 4]; N] {
        check_bounds(self, index, table.len(), (N - 1) * stride + 4);
        let mut found = <[[[__m256; 2]; 4]; N]>::zeroed();
        for half in 0..2 {
            let mut starts = [table.as_ptr(); 8];
            for lane in 0..8 {
                starts[lane] = element(table, index, half * 8 + lane);
            }
            for k in 0..N {
                // SAFETY: the token proves AVX2, and `check_bounds` that every quad is in the table.
                unsafe {
                    let mut quads = [_mm256_setzero_ps(); 4];
                    for i in 0..4 {
                        quads[i] = _mm256_loadu2_m128(
                            starts[i + 4].add(k * stride),
                            starts[i].add(k * stride),
                        );
                    }
                    let xy_01 = _mm256_unpacklo_ps(quads[0], quads[1]);
                    let xy_23 = _mm256_unpacklo_ps(quads[2], quads[3]);
                    let zw_01 = _mm256_unpackhi_ps(quads[0], quads[1]);
                    let zw_23 = _mm256_unpackhi_ps(quads[2], quads[3]);
                    found[k][0][half] = _mm256_shuffle_ps::<LOWER_PAIRS>(xy_01, xy_23);
                    found[k][1][half] = _mm256_shuffle_ps::<UPPER_PAIRS>(xy_01, xy_23);
                    found[k][2][half] = _mm256_shuffle_ps::<LOWER_PAIRS>(zw_01, zw_23);
                    found[k][3][half] = _mm256_shuffle_ps::<UPPER_PAIRS>(zw_01, zw_23);
                }
            }
        }
        load_quads(self, bytemuck::cast_slice(&found))
    }
}

impl Lanes for Avx512 {
    /// A masked store does not wait for the row to reach the cache, as a load would.
    #[inline(always)]
    fn store_lanes(self, row: &mut Row, lanes: Mask<Self>, values: Floats<Self>) {
        // SAFETY: the token proves AVX-512, and a row is sixteen aligned floats.
        unsafe { _mm512_mask_store_ps(row.0.as_mut_ptr(), bits(lanes), values.into()) }
    }

    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: Ints<Self>) -> Ints<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe { _mm512_permutexvar_epi32(index.into(), table.load(self).into()) }.simd_into(self)
    }

    /// A permute reads 32 entries, so both halves of the table are read and bit 5 chooses.
    #[inline(always)]
    fn look_up_64(self, table: &[Row<i32>; 4], index: Ints<Self>) -> Ints<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe {
            let index = index.into();
            let lower = _mm512_permutex2var_epi32(
                table[0].load(self).into(),
                index,
                table[1].load(self).into(),
            );
            let upper = _mm512_permutex2var_epi32(
                table[2].load(self).into(),
                index,
                table[3].load(self).into(),
            );
            let is_upper = _mm512_test_epi32_mask(index, _mm512_set1_epi32(32));
            _mm512_mask_blend_epi32(is_upper, lower, upper).simd_into(self)
        }
    }

    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe { _mm512_mulhi_epu16(a.into(), b.into()) }.simd_into(self)
    }

    #[inline(always)]
    fn gather_pairs<const N: usize>(
        self,
        table: &[u32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[u16x32<Self>; 2]; N] {
        check_bounds(self, index, table.len(), (N - 1) * stride + 2);
        let mut found = [[u16x32::splat(self, 0); 2]; N];
        for half in 0..2 {
            let lane = half * 8;
            // SAFETY: the token proves AVX-512, and `check_bounds` that every pair is in the table.
            unsafe {
                let lanes_01 = two_pairs::<N>(table, index, stride, lane);
                let lanes_23 = two_pairs::<N>(table, index, stride, lane + 2);
                let lanes_45 = two_pairs::<N>(table, index, stride, lane + 4);
                let lanes_67 = two_pairs::<N>(table, index, stride, lane + 6);
                for k in 0..N {
                    let a = _mm256_set_m128i(lanes_23[k], lanes_01[k]);
                    let b = _mm256_set_m128i(lanes_67[k], lanes_45[k]);
                    found[k][half] =
                        _mm512_inserti64x4::<1>(_mm512_castsi256_si512(a), b).simd_into(self);
                }
            }
        }
        for halves in &mut found {
            *halves = [
                halves[0].unzip_low(halves[1]),
                halves[0].unzip_high(halves[1]),
            ];
        }
        found
    }

    /// Loads the quads of lanes i, i + 4, i + 8 and i + 12 into one register, and transposes 4 × 4
    /// in each quarter.
    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[Floats<Self>; 4]; N] {
        check_bounds(self, index, table.len(), (N - 1) * stride + 4);
        // SAFETY: the token proves AVX-512, and `check_bounds` that every quad is in the table.
        unsafe {
            let mut found = [[_mm512_setzero_ps(); 4]; N];
            for i in 0..4 {
                let a = element(table, index, i);
                let b = element(table, index, i + 4);
                let c = element(table, index, i + 8);
                let d = element(table, index, i + 12);
                for k in 0..N {
                    let one = _mm512_broadcast_f32x4(_mm_loadu_ps(a.add(k * stride)));
                    let two =
                        _mm512_mask_broadcast_f32x4(one, 0x00f0, _mm_loadu_ps(b.add(k * stride)));
                    let three =
                        _mm512_mask_broadcast_f32x4(two, 0x0f00, _mm_loadu_ps(c.add(k * stride)));
                    found[k][i] =
                        _mm512_mask_broadcast_f32x4(three, 0xf000, _mm_loadu_ps(d.add(k * stride)));
                }
            }
            for quads in &mut found {
                let xy_01 = _mm512_unpacklo_ps(quads[0], quads[1]);
                let xy_23 = _mm512_unpacklo_ps(quads[2], quads[3]);
                let zw_01 = _mm512_unpackhi_ps(quads[0], quads[1]);
                let zw_23 = _mm512_unpackhi_ps(quads[2], quads[3]);
                quads[0] = _mm512_shuffle_ps::<LOWER_PAIRS>(xy_01, xy_23);
                quads[1] = _mm512_shuffle_ps::<UPPER_PAIRS>(xy_01, xy_23);
                quads[2] = _mm512_shuffle_ps::<LOWER_PAIRS>(zw_01, zw_23);
                quads[3] = _mm512_shuffle_ps::<UPPER_PAIRS>(zw_01, zw_23);
            }
            load_quads(self, bytemuck::cast_slice(&found))
        }
    }
}

#[inline(always)]
fn load_quads<S: Simd, const N: usize>(
    simd: S,
    values: &[[[f32; LANES]; 4]],
) -> [[Floats<S>; 4]; N] {
    let mut quads = [[Floats::splat(simd, 0.0); 4]; N];
    for k in 0..N {
        for c in 0..4 {
            quads[k][c] = Floats::load_array(simd, values[k][c]);
        }
    }
    quads
}
