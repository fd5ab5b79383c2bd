//! `veduta probe`

use crate::support::*;
use serde_json::Value;
use veduta::glam::{Vec2, Vec3};

const TRIANGLE: &str = r#"
[render]
gamma = false

[[entity]]
name = "slanted"
mesh = { positions = [[-1, -1, -1], [3, -3, -3], [0, 2, -2]], colors = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] }
material.shading = "unlit"

[[entity]]
name = "behind"
mesh = "cube"
transform.position = [0, 0, -9]

[[entity]]
camera.fov = 90
"#;

#[test]
fn both_sets_of_weights_are_those_worked_by_hand() {
    // The corners land on (−1, −1), (1, −1) and (0, 1), so the middle's screen weights are ¼, ¼ and ½.
    let (screen, distance) = ([0.25, 0.25, 0.5], 1.0 / (0.25 + 0.25 / 3.0 + 0.5 / 2.0));
    let corrected = [3.0 / 7.0, 1.0 / 7.0, 3.0 / 7.0];
    let folder = Folder::with("scene.toml", TRIANGLE);
    let report = folder.json("probe scene.toml --size 33x33 --pixel 16,16");
    let (front, back) = (&report["fragments"][0], &report["fragments"][1]);
    assert_near(vector(&front["screen_weights"]), screen, 1e-3);
    assert_near(vector(&front["corrected_weights"]), corrected, 1e-3);
    assert!((front["depth"].as_f64().unwrap() - distance).abs() < 1e-3);
    assert_near(vector(&report["color"]) / 255.0, corrected, 0.004);
    assert!(
        front["entity"] == "slanted"
            && front["visible"] == true
            && back["entity"] == "behind"
            && back["visible"] == false
    );

    let affine = folder
        .json("probe scene.toml --size 33x33 --pixel 16,16 --set render.perspective_correct=false");
    assert_near(vector(&affine["color"]) / 255.0, screen, 0.004);
    assert_eq!(affine["fragments"][0]["depth"], front["depth"]);
}

/// Blends the light that the probe gives for each visible fragment, and encodes it as sRGB.
fn color_from_fragments(report: &Value) -> [f64; 3] {
    let mut light = Vec3::ZERO;
    for fragment in report["fragments"].as_array().unwrap().iter().rev() {
        let result = vector(&fragment["lighting"]["result"]);
        match fragment["verdict"].as_str().unwrap() {
            "nearest" => light = result,
            "blended" => {
                light = light.lerp(
                    result,
                    fragment["lighting"]["alpha"].as_f64().unwrap() as f32,
                )
            }
            _ => {}
        }
    }
    light
        .to_array()
        .map(|value| 1.055 * f64::from(value).powf(1.0 / 2.4) - 0.055)
}

#[test]
fn the_fragments_light_adds_up_to_the_rendered_colour() {
    let flags = "--size 64x36 --set render.samples=1 --set render.tonemap=none --set render.exposure=1 --set render.global_illumination=false";
    let folder = Folder::new();
    folder.run(&format!("render {flags} -o town.png"));
    for (x, y) in [(28, 24), (52, 10), (10, 33)] {
        let report = folder.json(&format!("probe {flags} --pixel {x},{y}"));
        assert_color(
            rgb(&folder.open("town.png"), x, y),
            color_from_fragments(&report),
        );
    }
    assert_says(
        &folder.fail(2, "probe --size 64x36 --pixel 64,0"),
        &["64x36"],
    );
}

#[test]
fn each_fragment_gets_its_own_verdict() {
    let mut scene = STRAIGHT_ON.replace("gamma = false", "");
    for (name, z, material) in [
        ("hole", 3, "opacity = 0"),
        ("pane", 2, "color = [1, 0.1, 0.1], opacity = 0.25"),
        ("earlier", 1, "color = [0.1, 1, 0.1]"),
        ("later", 1, "color = [0.1, 0.1, 1]"),
        ("behind", 0, "opacity = 0.5"),
    ] {
        scene += &format!(
            "[[entity]]\nname = '{name}'\n{SQUARE}\ntransform.position = [0, 0, {z}]\nmaterial = {{ shading = 'unlit', {material} }}\n"
        );
    }
    let folder = Folder::with("scene.toml", scene);
    let report = folder.json("probe scene.toml --size 8x8 --pixel 1,2");
    let fragments = report["fragments"].as_array().unwrap();
    let verdicts: Vec<String> = fragments
        .iter()
        .map(|it| format!("{} {}", it["entity"], it["verdict"]).replace('"', ""))
        .collect();
    assert_eq!(
        verdicts,
        [
            "hole cut-out",
            "pane blended",
            "later nearest",
            "earlier tied",
            "behind hidden"
        ]
    );

    folder.run("render scene.toml --size 8x8 -o out.png");
    assert_color(
        rgb(&folder.open("out.png"), 1, 2),
        color_from_fragments(&report),
    );
}

#[test]
fn a_textured_fragment_names_its_uv_its_level_and_its_texel() {
    let material = "material = { texture = 't.png', color = [0.5, 0.5, 0.5], double_sided = true }";
    let scene =
        format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\ntransform.rotation = [0, 180, 0]\n{material}");
    let folder = Folder::with("scene.toml", scene);
    let report = folder
        .paint_quarters("t.png")
        .json("probe scene.toml --size 4x4 --pixel 0,0");
    let fragment = &report["fragments"][0];
    // It is seen from behind, so the picture's top left shows the texture's top right.
    let uv: [Vec2; 3] = ["uv", "uv_right", "uv_down"]
        .map(|key| serde_json::from_value(fragment[key].clone()).unwrap());
    for (found, expected) in uv
        .into_iter()
        .zip([[0.875, 0.875], [-0.25, 0.0], [0.0, -0.25]])
    {
        assert!(found.abs_diff_eq(expected.into(), 1e-4), "{found}");
    }
    assert!((fragment["mip_level"].as_f64().unwrap() - 2.0).abs() < 1e-3);
    assert_near(vector(&fragment["texel"]), [0.0, 1.0, 0.0], 2e-3);
    assert_near(vector(&fragment["lighting"]["base"]), [0.0, 0.5, 0.0], 2e-3);
    assert_near(
        vector(&fragment["lighting"]["normal"]),
        [0.0, 0.0, 1.0],
        1e-4,
    );
    assert_near(
        vector(&fragment["lighting"]["position"]),
        [-0.75, 0.75, 0.0],
        1e-3,
    );
    assert!(fragment["back_facing"] == true && fragment["clipped"] == false);
}
