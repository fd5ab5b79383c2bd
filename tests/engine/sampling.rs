//! Filters, wrap modes, mip levels and masks.

use crate::support::*;
use veduta::image::{Rgba, RgbaImage};

fn reds(folder: &Folder, material: &str, settings: &[&str], side: u32) -> Vec<u8> {
    let scene = format!(
        "{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', texture = 't.png', {material} }}"
    );
    let picture = folder.draw(&scene, settings, side);
    (0..side).map(|x| rgb(&picture, x, 0)[0]).collect()
}

fn row_of(texels: &[u8]) -> Folder {
    let folder = Folder::new();
    folder.paint("t.png", texels.len() as u32, 1, |x, _| {
        [texels[x as usize]; 3]
    });
    folder
}

#[track_caller]
fn assert_levels(found: &[u8], expected: &[u8]) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= 1),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn each_filter_weighs_texels_by_its_own_kernel() {
    let folder = row_of(&[40, 40, 200, 200]);
    let with = |filter: &str| {
        reds(
            &folder,
            &format!("wrap = 'clamp', filter = '{filter}'"),
            &[],
            8,
        )
    };
    assert_levels(&with("nearest"), &[40, 40, 40, 40, 200, 200, 200, 200]);
    assert_levels(&with("bilinear"), &[40, 40, 40, 80, 160, 200, 200, 200]);
    // A quarter of the way along, Catmull-Rom's weights are −9, 111, 29 and −3 in 128.
    assert_levels(&with("bicubic"), &[40, 36, 29, 72, 168, 211, 204, 200]);
}

#[test]
fn wrap_modes_work_on_a_texture_of_odd_size() {
    let folder = row_of(&[10, 100, 250]);
    let with = |wrap: &str| {
        reds(
            &folder,
            &format!("wrap = '{wrap}', tiling = 3, offset = [-1, 0]"),
            &["mipmap=none"],
            9,
        )
    };
    assert_levels(&with("repeat"), &[10, 100, 250, 10, 100, 250, 10, 100, 250]);
    assert_levels(&with("clamp"), &[10, 10, 10, 10, 100, 250, 250, 250, 250]);
    assert_levels(&with("mirror"), &[250, 100, 10, 10, 100, 250, 250, 100, 10]);
}

#[test]
fn mip_levels_average_in_linear_light_and_blend() {
    let folder = row_of(&[0, 255, 0, 255, 0, 255, 0, 255]);
    assert_levels(&reds(&folder, "mipmap = 'linear'", &[], 4), &[128; 4]);
    assert_levels(
        &reds(&folder, "mipmap = 'linear'", &["gamma=true"], 4),
        &[188; 4],
    );
    // Six pixels for eight texels are level 0.415, and the first pixel lies in a black texel.
    assert_levels(
        &reds(&folder, "filter = 'nearest', mipmap = 'nearest'", &[], 6),
        &[0],
    );
    assert_levels(
        &reds(&folder, "filter = 'nearest', mipmap = 'linear'", &[], 6),
        &[53],
    );
}

#[test]
fn anisotropy_keeps_stripes_that_trilinear_blurs() {
    let folder = Folder::new();
    folder.paint("t.png", 8, 8, |x, _| [x as u8 % 2 * 255; 3]);
    assert_levels(&reds(&folder, "tiling = [1, 4]", &[], 8), &[128; 8]);
    assert_levels(
        &reds(&folder, "tiling = [1, 4], anisotropy = 4", &[], 8),
        &[0, 255, 0, 255],
    );
}

#[test]
fn a_texture_stands_upright() {
    let scene = format!(
        "{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', texture = 't.png' }}"
    );
    assert_eq!(
        quarters(&Folder::new().paint_quarters("t.png").draw(&scene, &[], 16)),
        [RED, GREEN, BLUE, WHITE]
    );
}

#[test]
fn alpha_cuts_holes_or_blends() {
    let folder = Folder::new();
    RgbaImage::from_fn(2, 1, |x, _| Rgba([255, 255, 255, [51, 204][x as usize]]))
        .save(folder.path("t.png"))
        .unwrap();
    assert_levels(&reds(&folder, "opacity = 1", &[], 2), &[255, 255]);
    assert_levels(
        &reds(&folder, "alpha_cutoff = 0.5, mipmap = 'none'", &[], 2),
        &[0, 255],
    );
    assert_levels(&reds(&folder, "blend = true", &[], 2), &[51, 204]);
}

#[test]
fn the_bicubic_kernel_wraps_as_the_texture_does() {
    // At the first pixel, the weights are −3, 29, 111 and −9 in 128, from two texels before the edge.
    let folder = row_of(&[40, 100, 160, 220]);
    for (wrap, expected) in [("repeat", 74), ("mirror", 34), ("clamp", 36)] {
        let material = format!("wrap = '{wrap}', filter = 'bicubic'");
        assert_levels(&reds(&folder, &material, &[], 8), &[expected]);
    }
}

#[test]
fn tiling_along_either_axis_raises_the_mip_level() {
    let folder = Folder::new();
    folder.paint("t.png", 8, 8, |x, y| [(x + y) as u8 % 2 * 255; 3]);
    for tiling in ["[2, 1]", "[1, 2]"] {
        let material = format!("filter = 'nearest', tiling = {tiling}");
        assert_levels(&reds(&folder, &material, &[], 8), &[128; 8]);
    }
}

#[test]
fn a_level_of_odd_size_weighs_every_texel_by_its_area() {
    // The middle texel of five lies half in each texel of the next level.
    let folder = row_of(&[0, 0, 100, 0, 200]);
    assert_levels(
        &reds(&folder, "filter = 'nearest', mipmap = 'nearest'", &[], 2),
        &[20, 100],
    );
}

#[test]
fn a_wide_texture_is_read_rightly_at_every_column_and_at_any_stride() {
    // Textures are stored in strips, and a sample may lie on the seam between two.
    let level = |x: u32, y: u32| ((x * 37 + y * 101) % 200 + 40) as u8;
    let folder = Folder::new();
    folder.paint("t.png", 300, 300, |x, y| [level(x, y); 3]);
    for stride in [1, 2, 5] {
        // Each pixel's centre is at the corner between four texels.
        let offset = (1.0 - f64::from(stride) / 2.0) / 300.0;
        let scene = format!(
            "{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', texture = 't.png', offset = [{}, {offset}] }}",
            offset + 7.0 / 300.0
        );
        let picture = folder.draw(&scene, &["mipmap=none"], 300 / stride);
        for (x, y, pixel) in picture.enumerate_pixels() {
            let [left, top] = [x * stride + 7, (y + 1) * stride + 298];
            let taps = (0..4).map(|k| u32::from(level((left + k % 2) % 300, (top + k / 2) % 300)));
            let expected = taps.sum::<u32>() as f32 / 4.0;
            assert!(
                (f32::from(pixel.0[0]) - expected).abs() <= 2.5,
                "{x}, {y} at stride {stride}: {pixel:?}, {expected}"
            );
        }
    }
}
