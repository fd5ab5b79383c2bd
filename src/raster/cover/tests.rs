use super::{barycentric, block_origin, scanline, tiled};
use crate::raster::geometry::{Rect, ScreenTriangle, ScreenVertex, TILE_SIZE};
use crate::raster::simd::{Token, bits, dispatch, set_bits};
use glam::{IVec2, ivec2};
use std::collections::BTreeSet;

const CENTER: IVec2 = IVec2::splat(128);

fn triangle(corners: [IVec2; 3]) -> ScreenTriangle {
    ScreenTriangle {
        corners: corners.map(|at| ScreenVertex { at, depth: 0.5, over_w: 1.0 }),
        ..Default::default()
    }
}

/// The pixels of the first tile that a triangle covers, after checking that all three rasterisers agree.
fn covered(corners: [IVec2; 3]) -> BTreeSet<(i32, i32)> {
    let triangle = triangle(corners);
    let pixels = triangle.pixels(IVec2::ZERO, 0).intersect(Rect::of_size(TILE_SIZE));
    let mut found = [const { BTreeSet::new() }; 3];
    if triangle.doubled_area() != 0 && !pixels.is_empty() {
        barycentric::cover(&triangle, CENTER, pixels, &mut |pixel, _| assert!(found[0].insert(pixel.into())));
        scanline::cover(&triangle, CENTER, pixels, &mut |pixel, _| assert!(found[1].insert(pixel.into())));
        dispatch!(Token::best(), simd => tiled::cover(simd, &triangle, CENTER, pixels, |block, lanes| {
            found[2].extend(set_bits(bits(lanes)).map(|lane| block_origin(block) + ivec2(lane as i32 % 4, lane as i32 / 4)).map(<(i32, i32)>::from));
        }));
    }
    let [barycentric, scanline, tiled] = found;
    assert_eq!(barycentric, scanline, "{corners:?}");
    assert_eq!(barycentric, tiled, "{corners:?}");
    tiled
}

#[test]
fn edges_through_pixel_centres_follow_the_top_left_rule() {
    let [a, b, c, d] = [ivec2(1, 0), ivec2(5, 0), ivec2(5, 4), ivec2(1, 4)].map(|pixel| pixel * 256 + CENTER);
    let (upper, lower) = (covered([a, b, c]), covered([a, d, c]));
    let letter = |at| match (upper.contains(&at), lower.contains(&at)) {
        (true, true) => '!',
        (true, false) => 'u',
        (false, true) => 'l',
        (false, false) => '.',
    };
    let picture: Vec<String> = (0..5).map(|y| (0..6).map(|x| letter((x, y))).collect()).collect();
    #[rustfmt::skip]
    assert_eq!(picture, [
        ".uuuu.",
        ".luuu.",
        ".lluu.",
        ".lllu.",
        "......",
    ]);
}

#[test]
fn all_rasterisers_agree_from_slivers_to_the_guard_band() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut pixels = 0;
    for round in 0..1500 {
        let (reach, grid) = ([300, 2000, 20_000, 300_000, 4_170_000][round % 5], [1, 128][round / 5 % 2]);
        let middle = ivec2(random.i32(0..TILE_SIZE.x * 256), random.i32(0..TILE_SIZE.y * 256));
        let corners = [(); 3]
            .map(|()| (middle + ivec2(random.i32(-reach..reach), random.i32(-reach..reach))) / grid * grid);
        pixels += covered(corners).len();
        pixels += covered([corners[0], middle * 2 - corners[0], middle + corners[2] % 700]).len();
    }
    assert!(pixels > 500_000, "{pixels}");
}

#[test]
fn a_jittered_mesh_covers_every_pixel_exactly_once() {
    let mut random = fastrand::Rng::with_seed(2);
    for grid in [1, 64, 128] {
        let points: Vec<IVec2> = (0..20 * 12)
            .map(|i| {
                (ivec2(i % 20 - 1, i / 20 - 1) * 2048 + ivec2(random.i32(-450..450), random.i32(-450..450)))
                    / grid
                    * grid
            })
            .collect();
        let cells = (0..20 * 11).filter(|i| i % 20 != 19);
        let triangles = cells.flat_map(|i| [[i, i + 1, i + 20], [i + 1, i + 21, i + 20]]);
        let all: Vec<(i32, i32)> =
            triangles.flat_map(|corners| covered(corners.map(|i| points[i]))).collect();
        assert_eq!([all.len(), BTreeSet::from_iter(&all).len()], [TILE_SIZE.element_product() as usize; 2]);
    }
}
