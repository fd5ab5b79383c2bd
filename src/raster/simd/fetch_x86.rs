//! The x86 overrides of [`Lanes`]. Holding an instruction set's token proves that the processor has it.

use super::{F, I, LANES, Lanes, Row, check, element};
use crate::raster::simd::level::Baseline;
use bytemuck::cast;
use fearless_simd::{Avx2, Avx512, prelude::*, u16x32};
use std::arch::x86_64::*;

impl Lanes for Baseline {
    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let (mut a, b): ([__m128i; 4], [__m128i; 4]) = (cast(*a), cast(*b));
        for i in 0..4 {
            // SAFETY: the token proves SSE2.
            a[i] = unsafe { _mm_mulhi_epu16(a[i], b[i]) };
        }
        u16x32::load_array(self, cast(a))
    }
}

/// The 64-bit pairs of two lanes.
///
/// # Safety
/// Two elements from each of the two indices must lie inside `table`.
#[inline(always)]
unsafe fn two_pairs(table: &[u32], index: &Row<i32>, lane: usize) -> __m128i {
    // SAFETY: the caller's promise; SSE2 is part of x86-64.
    unsafe {
        let read = |lane: usize| element(table, index, lane).cast::<i64>().read_unaligned();
        _mm_set_epi64x(read(lane + 1), read(lane))
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: I<Self>) -> I<Self> {
        let ([low, high], mut index): ([__m256; 2], [__m256i; 2]) = (cast(*table), cast(*index));
        for half in &mut index {
            // SAFETY: the token proves AVX2.
            unsafe {
                let upper = cast(_mm256_slli_epi32::<28>(*half));
                let (low, high) = (
                    _mm256_permutevar8x32_ps(low, *half),
                    _mm256_permutevar8x32_ps(high, *half),
                );
                *half = cast(_mm256_blendv_ps(low, high, upper));
            }
        }
        I::load_array(self, cast(index))
    }

    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        let (a, b): ([__m256i; 2], [__m256i; 2]) = (cast(*a), cast(*b));
        // SAFETY: the token proves AVX2.
        u16x32::load_array(
            self,
            cast(unsafe {
                [
                    _mm256_mulhi_epu16(a[0], b[0]),
                    _mm256_mulhi_epu16(a[1], b[1]),
                ]
            }),
        )
    }

    #[inline(always)]
    fn gather_pairs(self, table: &[u32], index: &Row<i32>) -> [u16x32<Self>; 2] {
        const LOWS_THEN_HIGHS: [u8; 16] = [0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15];
        check(self, index, table.len(), 2);
        let mut halves: [[__m256i; 2]; 2] = bytemuck::Zeroable::zeroed();
        for (half, lane) in [(0, 0), (1, 8)] {
            // SAFETY: the token proves AVX2, and `check` that every pair lies inside the table.
            unsafe {
                let order = cast([LOWS_THEN_HIGHS; 2]);
                let a = _mm256_set_m128i(
                    two_pairs(table, index, lane + 4),
                    two_pairs(table, index, lane),
                );
                let b = _mm256_set_m128i(
                    two_pairs(table, index, lane + 6),
                    two_pairs(table, index, lane + 2),
                );
                let (a, b) = (_mm256_shuffle_epi8(a, order), _mm256_shuffle_epi8(b, order));
                (halves[0][half], halves[1][half]) =
                    (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            }
        }
        [
            u16x32::load_array(self, cast(halves[0])),
            u16x32::load_array(self, cast(halves[1])),
        ]
    }

    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[F<Self>; 4]; N] {
        check(self, index, table.len(), (N - 1) * stride + 4);
        let mut found: [[[__m256; 2]; 4]; N] = bytemuck::Zeroable::zeroed();
        for half in 0..2 {
            let mut firsts = [table.as_ptr(); 8];
            for (lane, first) in firsts.iter_mut().enumerate() {
                *first = element(table, index, half * 8 + lane);
            }
            for (k, columns) in found.iter_mut().enumerate() {
                // SAFETY: the token proves AVX2, and `check` that every quad lies inside the table.
                unsafe {
                    let mut rows = [_mm256_setzero_ps(); 4];
                    for (i, row) in rows.iter_mut().enumerate() {
                        *row = _mm256_loadu2_m128(
                            firsts[i + 4].add(k * stride),
                            firsts[i].add(k * stride),
                        );
                    }
                    let (a, b) = (
                        _mm256_unpacklo_ps(rows[0], rows[1]),
                        _mm256_unpacklo_ps(rows[2], rows[3]),
                    );
                    let (c, d) = (
                        _mm256_unpackhi_ps(rows[0], rows[1]),
                        _mm256_unpackhi_ps(rows[2], rows[3]),
                    );
                    (columns[0][half], columns[1][half]) = (
                        _mm256_shuffle_ps::<0x44>(a, b),
                        _mm256_shuffle_ps::<0xee>(a, b),
                    );
                    (columns[2][half], columns[3][half]) = (
                        _mm256_shuffle_ps::<0x44>(c, d),
                        _mm256_shuffle_ps::<0xee>(c, d),
                    );
                }
            }
        }
        load_quads(self, bytemuck::cast_slice(&found))
    }
}

impl Lanes for Avx512 {
    #[inline(always)]
    fn look_up_16(self, table: &Row<i32>, index: I<Self>) -> I<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe { _mm512_permutexvar_epi32(index.into(), table.load(self).into()) }.simd_into(self)
    }

    #[inline(always)]
    fn look_up_64(self, table: &[Row<i32>; 4], index: I<Self>) -> I<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe {
            let index = index.into();
            let low = _mm512_permutex2var_epi32(
                table[0].load(self).into(),
                index,
                table[1].load(self).into(),
            );
            let high = _mm512_permutex2var_epi32(
                table[2].load(self).into(),
                index,
                table[3].load(self).into(),
            );
            _mm512_mask_blend_epi32(
                _mm512_test_epi32_mask(index, _mm512_set1_epi32(32)),
                low,
                high,
            )
            .simd_into(self)
        }
    }

    #[inline(always)]
    fn multiply_high(self, a: u16x32<Self>, b: u16x32<Self>) -> u16x32<Self> {
        // SAFETY: the token proves AVX-512.
        unsafe { _mm512_mulhi_epu16(a.into(), b.into()) }.simd_into(self)
    }

    #[inline(always)]
    fn gather_pairs(self, table: &[u32], index: &Row<i32>) -> [u16x32<Self>; 2] {
        check(self, index, table.len(), 2);
        let mut halves = [u16x32::splat(self, 0); 2];
        for (half, lane) in [(0, 0), (1, 8)] {
            // SAFETY: the token proves AVX-512, and `check` that every pair lies inside the table.
            unsafe {
                let a = _mm256_set_m128i(
                    two_pairs(table, index, lane + 2),
                    two_pairs(table, index, lane),
                );
                let b = _mm256_set_m128i(
                    two_pairs(table, index, lane + 6),
                    two_pairs(table, index, lane + 4),
                );
                halves[half] =
                    _mm512_inserti64x4::<1>(_mm512_castsi256_si512(a), b).simd_into(self);
            }
        }
        [
            halves[0].unzip_low(halves[1]),
            halves[0].unzip_high(halves[1]),
        ]
    }

    #[inline(always)]
    fn gather_quads<const N: usize>(
        self,
        table: &[f32],
        index: &Row<i32>,
        stride: usize,
    ) -> [[F<Self>; 4]; N] {
        check(self, index, table.len(), (N - 1) * stride + 4);
        // SAFETY: the token proves AVX-512, and `check` that every quad lies inside the table.
        unsafe {
            let mut found = [[_mm512_setzero_ps(); 4]; N];
            for i in 0..4 {
                let (a, b) = (element(table, index, i), element(table, index, i + 4));
                let (c, d) = (element(table, index, i + 8), element(table, index, i + 12));
                for (k, rows) in found.iter_mut().enumerate() {
                    let two = _mm512_mask_broadcast_f32x4(
                        _mm512_broadcast_f32x4(_mm_loadu_ps(a.add(k * stride))),
                        0x00f0,
                        _mm_loadu_ps(b.add(k * stride)),
                    );
                    let three =
                        _mm512_mask_broadcast_f32x4(two, 0x0f00, _mm_loadu_ps(c.add(k * stride)));
                    rows[i] =
                        _mm512_mask_broadcast_f32x4(three, 0xf000, _mm_loadu_ps(d.add(k * stride)));
                }
            }
            for rows in &mut found {
                let (a, b) = (
                    _mm512_unpacklo_ps(rows[0], rows[1]),
                    _mm512_unpacklo_ps(rows[2], rows[3]),
                );
                let (c, d) = (
                    _mm512_unpackhi_ps(rows[0], rows[1]),
                    _mm512_unpackhi_ps(rows[2], rows[3]),
                );
                (rows[0], rows[1]) = (
                    _mm512_shuffle_ps::<0x44>(a, b),
                    _mm512_shuffle_ps::<0xee>(a, b),
                );
                (rows[2], rows[3]) = (
                    _mm512_shuffle_ps::<0x44>(c, d),
                    _mm512_shuffle_ps::<0xee>(c, d),
                );
            }
            load_quads(self, bytemuck::cast_slice(&found))
        }
    }
}

#[inline(always)]
fn load_quads<S: Simd, const N: usize>(simd: S, values: &[[[f32; LANES]; 4]]) -> [[F<S>; 4]; N] {
    let mut quads = [[F::splat(simd, 0.0); 4]; N];
    for k in 0..N {
        for c in 0..4 {
            quads[k][c] = F::load_array(simd, values[k][c]);
        }
    }
    quads
}
