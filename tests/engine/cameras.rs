//! Cameras in scene files. Each preset's geometry is tested beside the view model.

use crate::support::*;

const UNLIT: &[&str] = &["shading=unlit"];

#[test]
fn viewports_share_one_picture() {
    let camera = |x: i32, left: f32| {
        format!(
            "[[entity]]\ncamera = {{ preset = 'front', target = [{x}, 0, 0], height = 0.5, viewport = [{left}, 0, 0.5, 0.5] }}\n"
        )
    };
    let cubes = "[[entity]]\nmesh = 'cube'\nmaterial.color = [1, 0, 0]\n[[entity]]\nmesh = 'cube'\nmaterial.color = [0, 1, 0]\ntransform.position = [5, 0, 0]\n";
    let picture = draw(
        &format!("{cubes}{}{}", camera(5, 0.0), camera(0, 0.5)),
        UNLIT,
        16,
    );
    assert_eq!(quarters(&picture), [GREEN, RED, BLACK, BLACK]);
}

#[test]
fn an_oblique_view_culls_by_its_projectors() {
    // A cavalier view of a unit cube is a square and two parallelograms: 1 + 2 sin 45°.
    let scene = "[[entity]]\nmesh = 'cube'\n[[entity]]\ncamera = { preset = 'cavalier', target = [0, 0, 0], height = 2 }";
    assert!((area(&draw(scene, UNLIT, 200)) as f32 / 10_000.0 - 2.414).abs() < 0.02);
}

#[test]
fn a_chosen_preset_keeps_the_aim_of_the_scenes_own() {
    let scene = "[[entity]]\nmesh = 'cube'\n[[entity]]\nmesh = 'cube'\ntransform.position = [90, 0, 90]\n[[entity]]\ncamera = { preset = 'front', target = [0, 0, 0], height = 2 }";
    let folder = Folder::with("scene.toml", scene);
    folder.run("render scene.toml --camera top --size 16x16 -o top.png");
    assert_eq!(area(&folder.open("top.png")), 64);
}

#[test]
fn a_scene_without_a_camera_is_framed_at_any_scale() {
    let [tiny, plain, huge] = [1e-3, 1.0, 1e4].map(|scale| {
        area(&draw(
            &format!("[[entity]]\nmesh = 'cube'\ntransform.scale = {scale}"),
            &[],
            64,
        ))
    });
    assert!(
        plain > 64 * 64 / 5 && tiny.abs_diff(plain) < 9 && huge.abs_diff(plain) < 9,
        "{tiny}, {plain}, {huge}"
    );
}

#[test]
fn a_camera_at_the_end_of_the_numbers_sees_nothing() {
    let eye =
        "transform = { position = [3e38, 1.7, 6], look_at = [0, 1.2, 0] }\ncamera.fov = 1e-38";
    assert_eq!(
        area(&draw(
            &format!("[[entity]]\nmesh = 'cube'\n[[entity]]\n{eye}"),
            &[],
            16
        )),
        0
    );
}

#[test]
fn depth_and_ids_name_the_nearest_opaque_surface() {
    let scene = format!(
        "{STRAIGHT_ON}[[entity]]\nname = 'wall'\n{SQUARE}\ntransform.position = [0, 1, 3]\n[[entity]]\n{SQUARE}\nmaterial.opacity = 0.5\ntransform.position = [0, 0, 5]"
    );
    let folder = Folder::with("scene.toml", scene);
    let report = folder.json("render scene.toml --size 1x2 --depth depth.npy --ids ids.npy");
    let last_two = |name: &str| {
        *folder
            .read(name)
            .as_chunks::<4>()
            .0
            .last_chunk::<2>()
            .unwrap()
    };
    let ([near, none], [wall, nothing]) = (
        last_two("depth.npy").map(f32::from_le_bytes),
        last_two("ids.npy").map(u32::from_le_bytes),
    );
    assert!((near - 7.0).abs() < 1e-4 && none == f32::INFINITY && nothing == 0);
    assert_eq!(report["ids"][wall.to_string()], "wall");
    assert_says(
        &String::from_utf8_lossy(&folder.read("depth.npy")),
        &["NUMPY", "'<f4'", "(2, 1)"],
    );

    folder.run("render scene.toml --size 1x2 --depth depth.png --ids ids.exr");
    assert_eq!(area(&folder.open("depth.png")), 1);
    assert!(folder.read("ids.exr").starts_with(b"v/1\x01"));
}

#[test]
fn each_debug_view_shows_its_own_quantity() {
    let scene = format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}");
    let view = |name: &str| draw(&scene, &[&format!("view={name}")], 16);
    assert_color(rgb(&view("normals"), 4, 4), [0.5, 0.5, 1.0]);
    assert_color(rgb(&view("uvs"), 4, 4), [4.5 / 16.0, 11.5 / 16.0, 0.0]);
    let wires = view("wireframe");
    assert!(rgb(&wires, 7, 8)[0] > 200 && rgb(&wires, 4, 5)[0] < 100);
    let twice = draw(
        &format!("{scene}\n[[entity]]\n{SQUARE}\ntransform.position = [1, 0, -1]"),
        &["view=overdraw"],
        16,
    );
    assert!(
        quarters(&twice)[0] == quarters(&view("overdraw"))[0]
            && quarters(&twice)[0] != quarters(&twice)[1]
    );
}
