//! Global illumination, against answers that can be worked out by hand.

mod cache;
mod changes;
mod leaks;
mod mirrors;

use crate::support::*;
use veduta::prelude::*;

/// The share of its view that a square takes, seen from half its side below its middle.
const FORM_FACTOR: f32 = 0.554;

/// No light at all, and a camera. The far speck makes the scene as wide as a house, so that small
/// rooms get the usual texels and are quick to bake.
const START: &str = r#"
[render]
global_illumination = true
gamma = false
ambient = [0, 0, 0]

[[entity]]
light.intensity = 0

[[entity]]
name = "eye"
camera = { near = 0.01 }

[[entity]]
mesh = "cube"
transform = { position = [0, 0, 9], scale = 0.001 }
"#;

const WALLS: [([f32; 3], [i32; 3]); 6] = [
    ([0.0, -0.5, 0.0], [0, 0, 0]),
    ([0.0, 0.5, 0.0], [180, 0, 0]),
    ([-0.5, 0.0, 0.0], [0, 0, -90]),
    ([0.5, 0.0, 0.0], [0, 0, 90]),
    ([0.0, 0.0, -0.5], [90, 0, 0]),
    ([0.0, 0.0, 0.5], [-90, 0, 0]),
];

/// A metre cube about the origin, seen from inside: floor, ceiling, left, right, back and front.
fn room(materials: [&str; 6]) -> String {
    let wall = |((position, rotation), material)| {
        format!(
            "[[entity]]\nmesh = {{ shape = 'plane', size = 1 }}\nmaterial = {{ {material} }}\n\
             transform = {{ position = {position:?}, rotation = {rotation:?} }}\n"
        )
    };
    WALLS.into_iter().zip(materials).map(wall).collect()
}

/// Lit by its ceiling, with a red wall on the left and a green one on the right.
pub fn coloured_room() -> String {
    let grey = "color = [0.7, 0.7, 0.7]";
    let ceiling = "color = [0, 0, 0], emissive = [1, 1, 1]";
    let walls = [
        grey,
        ceiling,
        "color = [0.9, 0, 0]",
        "color = [0, 0.9, 0]",
        grey,
        grey,
    ];
    format!("{START}{}", room(walls))
}

/// A level square about the y axis.
fn square(size: f32, height: f32, faces_up: bool, material: &str) -> String {
    let turn = if faces_up { 0 } else { 180 };
    format!(
        "[[entity]]\nmesh = {{ shape = 'plane', size = {size} }}\nmaterial = {{ {material} }}\n\
         transform = {{ position = [0, {height}, 0], rotation = [{turn}, 0, 0] }}\n"
    )
}

fn load(scene: &str, settings: &[&str]) -> App {
    Folder::with("scene.toml", scene).load("scene.toml", settings)
}

fn aim(app: &mut App, from: [f32; 3], at: [f32; 3]) {
    let eye = entity_named(app, "eye");
    let pose =
        Transform::from_translation(from.into()).looking_at(at.into(), Vec3::new(0.01, 1.0, 0.02));
    app.world_mut().entity_mut(eye).insert(pose);
}

fn look(app: &mut App, from: [f32; 3], at: [f32; 3]) -> Vec3 {
    aim(app, from, at);
    light_of(app, 1)[0]
}

fn floor_at(app: &mut App, x: f32, z: f32) -> Vec3 {
    look(app, [x, -0.47, z], [x, -0.5, z])
}

#[test]
fn light_bounces_as_often_as_it_takes() {
    for albedo in [0.5, 0.9] {
        let wall = format!("color = [{albedo}, {albedo}, {albedo}], emissive = [0.1, 0.1, 0.1]");
        let mut app = load(&format!("{START}{}", room([&wall; 6])), &[]);
        let expected = 0.1 / (1.0 - albedo);
        for at in [[0.0, -0.5, 0.0], [0.49, 0.5, 0.49], [0.5, 0.2, -0.3]] {
            assert_near(look(&mut app, [0.0; 3], at), [expected; 3], expected * 0.04);
        }
    }
}

#[test]
fn a_glowing_square_lights_every_kind_of_shading_by_its_form_factor() {
    let glow = square(1.0, 0.0, false, "color = [0, 0, 0], emissive = [1, 0.5, 0]");
    for shading in ["diffuse", "phong", "pbr"] {
        let floor = square(0.2, -0.5, true, &format!("shading = '{shading}'"));
        let light = floor_at(&mut load(&format!("{START}{glow}{floor}"), &[]), 0.0, 0.0);
        assert_near(light, [FORM_FACTOR, FORM_FACTOR / 2.0, 0.0], 0.025);
    }
}

#[test]
fn a_flame_too_small_for_rays_to_find_lights_the_floor() {
    let flame = "[[entity]]\nmesh = { shape = 'sphere', radius = 0.005 }\nmaterial.emissive = [1e4, 1e4, 1e4]\n";
    let mut app = load(
        &format!("{START}{flame}{}", square(0.4, -0.5, true, "")),
        &[],
    );
    assert_near(floor_at(&mut app, 0.0, 0.0), [1.0; 3], 0.05);
}

#[test]
fn a_roof_blocks_its_share_of_the_sky_and_of_ambient_light() {
    let roof = square(1.0, 0.0, false, "color = [0, 0, 0]");
    let scene = format!("{START}{roof}{}", square(0.2, -0.5, true, ""));
    for light in [
        "ambient=[1,1,1]",
        "sky={zenith=[1,1,1],horizon=[1,1,1],ground=[1,1,1]}",
    ] {
        assert_near(
            floor_at(&mut load(&scene, &[light]), 0.0, 0.0),
            [1.0 - FORM_FACTOR; 3],
            0.02,
        );
    }
}

#[test]
fn sunlight_bounces_up_in_the_colour_of_the_ground() {
    let sun = "[[entity]]\ntransform.rotation = [-90, 0, 0]\nlight.shadows = true\n";
    let ground = square(1.0, -0.5, true, "color = [0.8, 0.4, 0]");
    let mut app = load(
        &format!("{START}{sun}{ground}{}", square(0.05, 0.0, false, "")),
        &[],
    );
    let light = look(&mut app, [0.0, -0.1, 0.0], [0.0; 3]);
    assert_near(light, [0.8 * FORM_FACTOR, 0.4 * FORM_FACTOR, 0.0], 0.02);
}

#[test]
fn a_lamp_fills_an_integrating_sphere() {
    let scene = "[[entity]]\nmesh = 'sphere'\nmaterial = { color = [0.5, 0.5, 0.5], double_sided = true }\n\
                 [[entity]]\nmesh = { shape = 'sphere', radius = 0.04 }\nmaterial.emissive = 1e-3\n\
                 light = { kind = 'point', intensity = 0.1, shadows = true }";
    // 0.1 / 0.5² falls on it at first, and each bounce adds half as much as the last.
    let light = look(
        &mut load(&format!("{START}{scene}"), &[]),
        [0.0; 3],
        [0.3, 0.2, 0.1],
    );
    assert_near(light, [0.4; 3], 0.02);
}

#[test]
fn colour_bleeds_onto_the_floor_beside_a_wall() {
    let mut app = load(&coloured_room(), &[]);
    let left = floor_at(&mut app, -0.45, 0.0);
    let right = floor_at(&mut app, 0.45, 0.0);
    assert!(left.x > left.y * 1.2 && left.y > left.z, "{left}");
    assert_near(right, [left.y, left.x, left.z], 0.01);
}

#[test]
fn the_glow_beside_a_thin_lamp_leaves_no_ring_on_the_ceiling() {
    let lamp = "[[entity]]\nmesh = 'cube'\ntransform = { position = [-0.6, 0.49, 0], scale = [1.1, 0.02, 1.1] }\nmaterial.emissive = [12, 12, 12]\n";
    let ceiling = square(3.0, 0.5, false, "");
    let mut app = load(
        &format!("{START}{lamp}{ceiling}"),
        &["ambient=[0.2,0.2,0.2]"],
    );
    // The lamp's edge gives under 0.02 from here on.
    for step in 0..10 {
        let x = 0.25 + 0.05 * step as f32;
        assert_near(
            look(&mut app, [x, 0.4, 0.0], [x, 0.5, 0.0]),
            [0.21; 3],
            0.02,
        );
    }
}

#[test]
fn each_copy_in_a_grid_has_light_of_its_own() {
    let glow = square(1.0, 0.0, false, "color = [0, 0, 0], emissive = [1, 1, 1]");
    let tiles = square(0.2, -0.5, true, "") + "grid = { count = [2, 1, 1], step = [3, 0, 0] }";
    let mut app = load(&format!("{START}{glow}{tiles}"), &[]);
    assert_near(floor_at(&mut app, 0.0, 0.0), [FORM_FACTOR; 3], 0.025);
    assert_near(floor_at(&mut app, 3.0, 0.0), [0.0; 3], 0.005);
}

#[test]
fn a_normal_map_shows_in_bounced_light() {
    let [black, glow] = [
        "color = [0, 0, 0]",
        "color = [0, 0, 0], emissive = [1, 1, 1]",
    ];
    let floor = "shading = 'phong', normal_map = 'n.png'";
    let scene = format!("{START}{}", room([floor, black, black, glow, black, black]));
    let [away, level, towards] = [[38, 128, 218], [128, 128, 255], [218, 128, 218]].map(|normal| {
        let folder = Folder::with("scene.toml", &scene);
        floor_at(
            &mut folder
                .paint("n.png", 1, 1, |_, _| normal)
                .load("scene.toml", &[]),
            0.0,
            0.0,
        )
        .x
    });
    assert!(
        away < level * 0.5 && towards > level * 1.4,
        "{away} {level} {towards}"
    );
}

#[test]
fn the_probe_and_the_debug_view_show_the_bounced_light_alone() {
    let glow = square(1.0, 0.0, false, "color = [0, 0, 0], emissive = [1, 1, 1]");
    let floor = square(0.2, -0.5, true, "color = [0.5, 0.5, 0.5]");
    let sun = "[[entity]]\ntransform.rotation = [-90, 0, 0]\nlight = { intensity = 0.554, shadows = false }";
    let eye = "transform = { position = [0, -0.4, 0], rotation = [-90, 0, 0] }\ncamera = {";
    let folder = Folder::with(
        "scene.toml",
        format!("{START}{glow}{floor}{sun}").replace("camera = {", eye),
    );

    let lighting =
        &folder.json("probe scene.toml --size 1x1 --pixel 0,0")["fragments"][0]["lighting"];
    assert_near(vector(&lighting["bounced"]), [FORM_FACTOR / 2.0; 3], 0.015);
    assert!((lighting["bounced_share"].as_f64().unwrap() - 0.5).abs() < 0.02);
    let shown = light_of(&mut folder.load("scene.toml", &["view=bounce"]), 1)[0];
    assert_near(shown, [FORM_FACTOR; 3], 0.025);
}

#[test]
fn a_sun_that_would_shine_through_roofs_gets_a_warning() {
    let warnings = |light: &str| {
        let folder = Folder::with(
            "scene.toml",
            format!("{START}[[entity]]\nlight = {{ {light} }}"),
        );
        App::new().load_scene(folder.path("scene.toml")).unwrap()
    };
    assert_says(
        &warnings("")[0].to_string(),
        &["scene.toml:18", "`shadows = true`"],
    );
    assert_eq!(warnings("shadows = false"), []);
}

#[test]
fn a_vast_scene_gets_coarser_light_and_says_so() {
    let blocks = "[[entity]]\nmesh = 'cube'\ngrid = { count = [2, 1, 2], step = [3000, 0, 3000] }";
    let folder = Folder::with("scene.toml", format!("{START}{blocks}"));
    let said = folder.run("render scene.toml --size 8x8 -o out.png").stderr;
    assert_says(&String::from_utf8(said).unwrap(), &["warning", "coarser"]);
}
