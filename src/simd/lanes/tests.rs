//! Every instruction set that this processor has, against plain indexing.

use super::Lanes;
use crate::simd::level::{Token, dispatch};
use crate::simd::row::{LANES, Row, mask};
use fearless_simd::u16x32;
use std::array::from_fn;
use std::panic::catch_unwind;

fn check_against_indexing<S: Lanes>(simd: S, random: &mut fastrand::Rng) {
    let table: [u32; 64] = from_fn(|_| random.u32(..));
    let floats = table.map(|value| value as f32);
    let rows: [Row<i32>; 4] = bytemuck::cast(table);
    let index = Row(from_fn(|_| random.i32(0..=52)));
    let at = |lane: usize| index.0[lane] as usize;

    let found = simd.look_up_16(&rows[0], index.load(simd));
    assert_eq!(*found, from_fn(|lane| table[at(lane) % 16] as i32));
    let found = simd.look_up_64(&rows, index.load(simd) + 0x4b00 + 11);
    assert_eq!(*found, from_fn(|lane| table[at(lane) + 11] as i32));
    assert_eq!(
        *simd.gather(&table, &index),
        from_fn(|lane| table[at(lane)] as i32)
    );

    let [first, [lows, highs]] = simd.gather_pairs(&table, &index, 7);
    assert_eq!(*first[0], from_fn(|i| table[at(i / 2) + i % 2] as u16));
    assert_eq!(*lows, from_fn(|i| table[at(i / 2) + 7 + i % 2] as u16));
    assert_eq!(
        *highs,
        from_fn(|i| (table[at(i / 2) + 7 + i % 2] >> 16) as u16)
    );

    let lanes = random.u16(..);
    let mut row = Row([1.0; LANES]);
    simd.store_lanes(&mut row, mask(simd, lanes), Row([0.0; LANES]).load(simd));
    assert_eq!(row.0, from_fn(|lane| f32::from(!lanes >> lane & 1)));

    let product: u16x32<S> = simd.multiply_high(lows, highs);
    assert_eq!(
        *product,
        from_fn(|i| ((u32::from(lows[i]) * u32::from(highs[i])) >> 16) as u16)
    );

    let quads = simd.gather_quads::<2>(&floats, &index, 8);
    for k in 0..2 {
        for c in 0..4 {
            assert_eq!(*quads[k][c], from_fn(|lane| floats[at(lane) + 8 * k + c]));
        }
    }
}

#[test]
fn every_fetch_equals_plain_indexing() {
    let mut random = fastrand::Rng::with_seed(1);
    for token in Token::available() {
        for _ in 0..100 {
            dispatch!(token, simd => check_against_indexing(simd, &mut random));
        }
    }
}

#[test]
fn a_fetch_that_would_leave_its_table_panics() {
    let table = [0u32; 11];
    for token in Token::available() {
        for (last, is_inside) in [(6, true), (7, false), (-1, false)] {
            let mut index = Row([0; LANES]);
            index.0[LANES - 1] = last;
            let outcome = catch_unwind(
                || dispatch!(token, simd => _ = simd.gather_pairs::<2>(&table, &index, 3)),
            );
            assert_eq!(outcome.is_ok(), is_inside, "{token:?} at {last}");
        }
    }
}
