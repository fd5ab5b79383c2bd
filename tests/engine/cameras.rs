//! Cameras in scene files. Each preset's geometry is tested beside the view model.

use crate::support::*;
use veduta::VedutaApp;
use veduta::image::imageops::crop_imm;

const CUBE: &str = "[[entity]]\nmesh = 'cube'\n";
const UNLIT: &[&str] = &["shading=unlit"];

#[test]
fn viewports_share_one_picture() {
    let scene = "
        [[entity]]
        mesh = 'cube'
        material.color = [1, 0, 0]
        [[entity]]
        mesh = 'cube'
        material.color = [0, 1, 0]
        transform.position = [5, 0, 0]
        [[entity]]
        camera = { preset = 'front', target = [5, 0, 0], height = 0.5, viewport = [0, 0, 0.5, 0.5] }
        [[entity]]
        camera = { preset = 'front', target = [0, 0, 0], height = 0.5, viewport = [0.5, 0, 0.5, 0.5] }
    ";
    let picture = draw(scene, UNLIT, 16);
    assert_eq!(quarters(&picture), [GREEN, RED, BLACK, BLACK]);
}

#[test]
fn an_oblique_view_culls_by_its_projectors() {
    // A cavalier view of a unit cube is a square and two parallelograms: 1 + 2 sin 45°.
    let scene = format!(
        "{CUBE}[[entity]]\ncamera = {{ preset = 'cavalier', target = [0, 0, 0], height = 2 }}"
    );
    let square_units = area(&draw(&scene, UNLIT, 200)) as f32 / (100.0 * 100.0);
    assert!((square_units - 2.414).abs() < 0.02, "{square_units}");
}

#[test]
fn a_monge_sheet_of_odd_size_keeps_its_quarters_equal() {
    let scene = format!("{CUBE}[[entity]]\ncamera.preset = 'monge'");
    let even = draw(&scene, UNLIT, 32);
    let odd = draw(&scene, UNLIT, 33);
    assert!(area(&even) > 0);
    assert!(crop_imm(&odd, 0, 0, 32, 32).to_image() == even);
}

#[test]
fn a_camera_is_chosen_by_name_and_a_wrong_name_gets_the_choices() {
    let camera = |name: &str, x: i32| {
        format!("[[entity]]\nname = '{name}'\ncamera = {{}}\ntransform.position = [{x}, 0, 9]\n")
    };
    let folder = Folder::with("scene.toml", camera("porch", 1) + &camera("garden", 2));
    let render = "render scene.toml --size 1x1 -o out.png --camera";
    let report = folder.json(&format!("{render} garden"));
    assert_near(vector(&report["camera"]["position"]), [2.0, 0.0, 9.0], 1e-5);
    assert_says(
        &folder.fail(1, &format!("{render} qqqqqq")),
        &["`qqqqqq`; the choices are"],
    );
    assert_says(
        &folder.fail(1, &format!("{render} gardn")),
        &["`garden`", "porch, garden, front"],
    );
}

#[test]
fn a_chosen_preset_keeps_the_aim_of_the_scenes_own() {
    let scene = "
        [[entity]]
        mesh = 'cube'
        [[entity]]
        mesh = 'cube'
        transform.position = [90, 0, 90]
        [[entity]]
        camera = { preset = 'front', target = [0, 0, 0], height = 2 }
    ";
    let folder = Folder::with("scene.toml", scene);
    folder.run("render scene.toml --camera top --size 16x16 -o top.png");
    assert_eq!(area(&folder.open("top.png")), 64);
}

#[test]
fn a_scene_without_a_camera_is_framed_at_any_scale() {
    let area_at = |scale: f32| area(&draw(&format!("{CUBE}transform.scale = {scale}"), &[], 64));
    let plain = area_at(1.0);
    assert!(plain > 64 * 64 / 5, "{plain}");
    for scale in [1e-3, 1e4] {
        assert!(area_at(scale).abs_diff(plain) < 9, "at {scale}");
    }
}

#[test]
fn framing_fits_the_width_of_a_tall_picture() {
    let mut app = Folder::with("scene.toml", CUBE).load("scene.toml", UNLIT);
    let picture = app.render_image(40, 160).unwrap();
    let area_in_column = |x| area(&crop_imm(&picture, x, 0, 1, 160).to_image());
    assert_eq!([area_in_column(0), area_in_column(39)], [0, 0]);
    assert!(area_in_column(4) > 0 && area_in_column(35) > 0);
}

#[test]
fn a_camera_at_the_end_of_the_numbers_sees_nothing() {
    let eye =
        "transform = { position = [3e38, 1.7, 6], look_at = [0, 1.2, 0] }\ncamera.fov = 1e-38";
    let picture = draw(&format!("{CUBE}[[entity]]\n{eye}"), &[], 16);
    assert_eq!(area(&picture), 0);
}

#[test]
fn depth_and_ids_name_the_nearest_opaque_surface() {
    let wall = format!("[[entity]]\nname = 'wall'\n{SQUARE}\ntransform.position = [0, 1, 3]");
    let glass =
        format!("[[entity]]\n{SQUARE}\nmaterial.opacity = 0.5\ntransform.position = [0, 0, 5]");
    let scene = format!("{STRAIGHT_ON}{wall}\n{glass}");
    let folder = Folder::with("scene.toml", scene);
    let report = folder.json("render scene.toml --size 1x2 --depth depth.npy --ids ids.npy");
    let values = |name: &str| -> [[u8; 4]; 2] {
        let after_header = &folder.read(name)[128..];
        after_header.as_chunks().0.try_into().unwrap()
    };
    let [to_wall, to_nothing] = values("depth.npy").map(f32::from_le_bytes);
    assert!((to_wall - 7.0).abs() < 1e-4, "{to_wall}");
    assert_eq!(to_nothing, f32::INFINITY);
    let [wall, nothing] = values("ids.npy").map(u32::from_le_bytes);
    assert_eq!(nothing, 0);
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
fn as_pictures_depth_is_white_when_near_and_ids_count_in_red() {
    let square =
        |position: &str| format!("[[entity]]\n{SQUARE}\ntransform.position = {position}\n");
    let scene = format!(
        "{STRAIGHT_ON}{}{}",
        square("[-1, 1, 3]"),
        square("[1, 1, 0]")
    );
    let folder = Folder::with("scene.toml", scene);
    let report = folder.json("render scene.toml --size 8x8 --depth depth.png --ids ids.png");
    assert_eq!(
        quarters(&folder.open("depth.png")),
        [WHITE, [32; 3], BLACK, BLACK]
    );
    let numbers = report["ids"].as_object().unwrap().keys();
    let colors: Vec<[u8; 3]> = numbers
        .map(|number| [number.parse().unwrap(), 0, 0])
        .collect();
    assert_eq!(quarters(&folder.open("ids.png"))[..2], colors);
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
    let [one_layer, two_layers, ..] = quarters(&twice);
    assert_eq!(one_layer, quarters(&view("overdraw"))[0]);
    assert_ne!(one_layer, two_layers);
}
