//! Projecting an equirectangular picture on to a cube.

use super::atlas::CubeAtlas;
use super::cube::{FACE_AXES, FaceRow};
use super::picture::SkyPicture;
use crate::simd::prelude::*;
use crate::simd::{Token, atan2, dispatch};
use glam::{Vec2, Vec3A};
use std::f32::consts::{PI, TAU};

pub(super) fn project_on_cube(picture: SkyPicture<'_>, side: u32) -> CubeAtlas {
    let size = picture.size().as_vec2();
    let token = Token::best();
    CubeAtlas::from_rows(&[side], |_, row, light| {
        let mut footprints = vec![Footprints::default(); light.len().div_ceil(LANES)];
        dispatch!(token, simd => find_footprints(simd, row, side, size, &mut footprints));
        for (light, footprints) in light.chunks_mut(LANES).zip(&footprints) {
            filter(picture, footprints, light);
        }
    })
}

/// The two by two pixels that each of sixteen texels lies among.
#[derive(Clone, Copy, Default)]
struct Footprints {
    columns: [Row<i32>; 2],
    rows: [Row<i32>; 2],
    /// The shares of the second column and of the second row.
    across: Row,
    down: Row,
}

/// The picture wraps round in longitude, and stops at the poles.
#[simd]
fn find_footprints<S: Lanes>(
    simd: S,
    row: FaceRow,
    side: u32,
    size: Vec2,
    footprints: &mut [Footprints],
) {
    let [center, right, up] = FACE_AXES[row.face];
    let below_center = (row.y as f32 + 0.5) * 2.0 / side as f32 - 1.0;
    let middle = Vec3s::splat(simd, center - up * below_center);
    let lane_centers: Row = Row(std::array::from_fn(|lane| lane as f32 + 0.5));
    for (index, footprints) in footprints.iter_mut().enumerate() {
        let along = lane_centers.load(simd) + (index * LANES) as f32;
        let from_center = along * 2.0 / side as f32 - 1.0;
        let Vec3s { x, y, z } = middle + Vec3s::gray(from_center) * right;
        let longitude = atan2(x, -z);
        let from_zenith = atan2((x * x + z * z).sqrt(), y);
        let across = (longitude / TAU + 0.5) * size.x - 0.5;
        let down = from_zenith / PI * size.y - 0.5;

        let left = across.floor();
        let top = down.floor();
        footprints.across.store(across - left);
        footprints.down.store(down - top);
        for k in 0..2 {
            let column = left + k as f32;
            let wrapped = column - ((column + 0.5) / size.x).floor() * size.x;
            footprints.columns[k].store(to_int(clamp(wrapped, 0.0, size.x - 1.0)));
            footprints.rows[k].store(to_int(clamp(top + k as f32, 0.0, size.y - 1.0)));
        }
    }
}

/// Filters bilinearly, in linear light.
fn filter(picture: SkyPicture<'_>, footprints: &Footprints, light: &mut [Vec3A]) {
    for (lane, light) in light.iter_mut().enumerate().take(LANES) {
        let left = footprints.columns[0].0[lane] as u32;
        let right = footprints.columns[1].0[lane] as u32;
        let top = footprints.rows[0].0[lane] as u32;
        let bottom = footprints.rows[1].0[lane] as u32;
        let across = footprints.across.0[lane];
        let upper = picture
            .light(left, top)
            .lerp(picture.light(right, top), across);
        let lower = picture
            .light(left, bottom)
            .lerp(picture.light(right, bottom), across);
        *light = upper.lerp(lower, footprints.down.0[lane]);
    }
}
