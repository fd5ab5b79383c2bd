//! Pictures with clear parts: how much they cover in the distance, and what colour their edges have.

use crate::support::*;
use veduta::image::{Rgba, RgbaImage};

const FILTERS: [&str; 5] = [
    "filter = 'bilinear'",
    "filter = 'nearest'",
    "filter = 'bicubic'",
    "mipmap = 'nearest'",
    "anisotropy = 8",
];

/// White, and black wherever it is clear.
fn picture_of(side: u32, alpha: impl Fn(u32, u32) -> u8) -> Folder {
    let folder = Folder::new();
    let texel = |x, y| match alpha(x, y) {
        0 => Rgba([0; 4]),
        alpha => Rgba([255, 255, 255, alpha]),
    };
    let picture = RgbaImage::from_fn(side, side, texel);
    picture.save(folder.path("t.png")).unwrap();
    folder
}

/// Small, soft-edged discs, scattered at random.
fn leaves() -> Folder {
    let mut random = fastrand::Rng::with_seed(5);
    let centers: Vec<[f32; 2]> = (0..160)
        .map(|_| [random.f32() * 128.0, random.f32() * 128.0])
        .collect();
    picture_of(128, |x, y| {
        let distances = centers
            .iter()
            .map(|[u, v]| (x as f32 - u).hypot(y as f32 - v));
        ((4.0 - distances.fold(f32::MAX, f32::min)) * 128.0) as u8
    })
}

fn card(material: &str) -> String {
    let material = format!("material = {{ shading = 'unlit', texture = 't.png', {material} }}");
    format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{material}\n")
}

fn brightness(picture: &RgbaImage) -> f32 {
    let sum: f32 = picture.pixels().map(|pixel| f32::from(pixel[0])).sum();
    sum / 255.0 / picture.pixels().len() as f32
}

#[track_caller]
fn assert_keeps_cover(folder: &Folder, scene: &str, within: f32) {
    let [far, full] =
        [&[][..], &["mipmap=none"]].map(|set| brightness(&folder.draw(scene, set, 97)));
    assert!(full > 0.03, "{scene}");
    assert!(
        (far - full).abs() < within,
        "{far}, not {full}, in\n{scene}"
    );
}

#[test]
fn leaves_keep_their_cover_at_any_distance_cut_off_and_filter() {
    let folder = leaves();
    for cutoff in [0.1, 0.5, 0.9, 1.0] {
        for tiling in ["2.3", "[4.1, 13]", "301"] {
            for filter in FILTERS {
                let material = format!("alpha_cutoff = {cutoff}, tiling = {tiling}, {filter}");
                assert_keeps_cover(&folder, &card(&material), 0.06);
            }
        }
    }
}

#[test]
fn a_fence_keeps_its_cover_though_its_small_levels_are_even() {
    let folder = picture_of(64, |x, _| if x % 4 == 0 { 255 } else { 0 });
    for tiling in [3.3, 7.1, 40.7] {
        let material = format!("alpha_cutoff = 0.5, tiling = {tiling}");
        assert_keeps_cover(&folder, &card(&material), 0.07);
    }
}

#[test]
fn leaves_that_are_also_blended_keep_their_cover() {
    let material = "alpha_cutoff = 0.6, opacity = 0.8, tiling = 23";
    assert_keeps_cover(&leaves(), &card(material), 0.02);
}

#[test]
fn distant_leaves_keep_their_shadow() {
    let wall = format!("[[entity]]\n{SQUARE}\n");
    let sun = "[[entity]]\ntransform.rotation = [0, 45, 0]\nlight = { intensity = 1.414, shadows = true }";
    let scene = card("alpha_cutoff = 0.5, tiling = 31")
        + "transform = { position = [4, 0, 4], scale = 2 }\n"
        + &wall
        + sun;
    let folder = leaves();
    assert!(brightness(&folder.draw(&scene, &[], 97)) < 0.85);
    assert_keeps_cover(&folder, &scene, 0.05);
}

#[test]
fn a_cut_off_of_one_makes_no_hole_in_opaque_texels() {
    let folder = picture_of(64, |_, y| if y < 60 && y > 4 { 255 } else { 0 });
    for filter in FILTERS {
        for tiling in [0.3, 2.9] {
            let placed = format!("tiling = [{tiling}, 0.4], offset = [0, 0.3]");
            let picture = folder.draw(
                &card(&format!("alpha_cutoff = 1, {placed}, {filter}")),
                &[],
                97,
            );
            assert_eq!(area(&picture), 97 * 97, "{filter}");
        }
    }
}

#[test]
fn clear_texels_leave_no_fringe() {
    let folder = leaves();
    for alpha in ["blend = true", "alpha_cutoff = 0.1"] {
        for tiling in [0.1, 2.3, 40.0] {
            for filter in FILTERS {
                let scene = card(&format!("{alpha}, tiling = {tiling}, {filter}"));
                let picture = folder.draw(&scene, &["background=[1,1,1]"], 64);
                assert!(picture.iter().all(|&level| level >= 254), "{scene}");
            }
        }
    }
}

#[test]
fn an_opaque_surface_still_shows_the_colours_of_clear_texels() {
    let folder = picture_of(2, |x, _| x as u8 * 255);
    let blended = format!(
        "[[entity]]\n{SQUARE}\ntransform.position = [0, 1, 1]\nmaterial = {{ shading = 'unlit', texture = 't.png', blend = true, color = [1, 0, 0], filter = 'nearest' }}"
    );
    let picture = folder.draw(&(card("filter = 'nearest'") + &blended), &[], 8);
    assert_eq!(quarters(&picture), [BLACK, RED, BLACK, WHITE]);
}
