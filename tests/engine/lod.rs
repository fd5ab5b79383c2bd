//! Levels of detail.

use crate::support::*;
use veduta::image::RgbaImage;
use veduta::prelude::*;

const SIDE: u32 = 160;

/// A white ring of some 60,000 triangles. Its inside is culled, so a crack shows as black.
fn ring(camera: &str) -> Folder {
    Folder::with(
        "scene.toml",
        format!(
            "[[entity]]
mesh = {{ shape = 'torus', segments = 256 }}
material.shading = 'unlit'
transform = {{ rotation = [50, 0, 20], scale = [2, 1.5, 1] }}
[[entity]]
transform.position = [0, 0, 3]
camera = {camera}"
        ),
    )
}

/// The pixels that differ, though all their neighbours are alike in the true picture.
fn wrong_away_from_edges(truth: &RgbaImage, found: &RgbaImage) -> usize {
    let inner = (1..SIDE - 1).flat_map(|y| (1..SIDE - 1).map(move |x| (x, y)));
    inner
        .filter(|&(x, y)| {
            (0..9).all(|k| rgb(truth, x + k % 3 - 1, y + k / 3 - 1) != rgb(found, x, y))
        })
        .count()
}

#[test]
fn at_any_distance_there_is_no_crack_and_no_outline_moves_by_a_pixel() {
    for camera in [
        "{ near = 0.01 }",
        "{ fov = 110, near = 0.01 }",
        "{ projection = 'orthographic', height = 3 }",
    ] {
        let folder = ring(camera);
        let mut apps =
            ["lod=false", "lod=true"].map(|setting| folder.load("scene.toml", &[setting]));
        let mut changed = 0;
        for step in 0..16 {
            let [truth, found] = apps.each_mut().map(|app| {
                let mut cameras = app
                    .world_mut()
                    .query_filtered::<&mut Transform, With<Camera>>();
                cameras.single_mut(app.world_mut()).unwrap().translation.z =
                    0.7 * 1.25f32.powi(step);
                app.render_image(SIDE, SIDE).unwrap()
            });
            assert!(area(&truth) > 0);
            assert_eq!(
                wrong_away_from_edges(&truth, &found),
                0,
                "{camera}, step {step}"
            );
            changed += usize::from(truth != found);
        }
        assert!(changed > 0, "{camera} drew only the true mesh");
    }
}

#[test]
fn the_triangles_follow_the_pictures_size_and_not_the_meshs() {
    let folder = ring("{}");
    let triangles = |flags: &str| {
        let report = folder.json(&format!("bench scene.toml --frames 1 {flags}"));
        report["counters"]["raster_triangles_in"].as_u64().unwrap()
    };
    let all = triangles("--size 40x40");
    let small = triangles("--size 40x40 --set render.lod=true");
    let large = triangles("--size 640x640 --set render.lod=true");
    assert!(
        small * 20 < all && small * 3 < large,
        "{small}, {large}, {all}"
    );
}

#[test]
fn turning_it_off_brings_back_the_true_picture() {
    let folder = ring("{}");
    let truth = folder
        .load("scene.toml", &["view=normals"])
        .render_image(48, 48)
        .unwrap();
    let mut app = folder.load("scene.toml", &["view=normals", "lod=true"]);
    assert!(app.render_image(48, 48).unwrap() != truth);
    app.world_mut().resource_mut::<RenderSettings>().lod = false;
    assert!(app.render_image(48, 48).unwrap() == truth);
}

#[test]
fn a_simplified_ball_does_not_shade_itself() {
    let picture = |shadows: bool| {
        let scene = format!(
            "{STRAIGHT_ON}[[entity]]\nmesh = {{ shape = 'sphere', radius = 0.9, segments = 256 }}
[[entity]]\ntransform = {{ position = [1, 1, 2], look_at = [0, 0, 0] }}\nlight.shadows = {shadows}"
        );
        draw(&scene, &["lod=true"], 96)
    };
    let [plain, shadowed] = [false, true].map(picture);
    let darkened = plain
        .pixels()
        .zip(shadowed.pixels())
        .filter(|(a, b)| a.0[0].abs_diff(b.0[0]) > 24);
    assert_eq!(darkened.count(), 0);
    assert!(area(&plain) > 3000);
}

#[test]
fn a_crown_of_leaves_that_are_each_under_a_pixel_keeps_its_cover() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut leaves = String::new();
    for _ in 0..8000 {
        let [x, y, z] = [0; 3].map(|_| random.f32() * 2.0 - 1.0);
        for (right, up) in [(0.0, 0.0), (0.03, 0.0), (0.03, 0.03), (0.0, 0.03)] {
            leaves += &format!("v {} {} {z}\n", x + right, y + up);
        }
        leaves += "f -4 -3 -2 -1\n";
    }
    let folder = Folder::with("leaves.obj", leaves);
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmodel = 'leaves.obj'");
    for side in [8, 16, 32] {
        let [truth, found] = ["lod=false", "lod=true"]
            .map(|lod| area(&folder.draw(&scene, &[lod, "shading=unlit"], side)));
        assert!(
            truth * 3 > (side * side * 2) as usize && found * 10 >= truth * 9,
            "{found} of {truth} at {side}"
        );
    }
}
