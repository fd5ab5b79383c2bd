//! No light gets into a sealed room, however bright it is outside.

use super::*;

const DAYLIGHT: &str = "[[entity]]\ntransform = { position = [1, 2, 1.5], look_at = [0, 0, 0] }\n\
                        light = { intensity = 5, shadows = true }\n";

/// A mirror ball, and ground that runs on under the walls.
const CONTENTS: &str = "{ mesh = { shape = 'sphere', radius = 0.1 }, transform.position = [0.25, -0.3, 0], material = { shading = 'pbr', metallic = 1, roughness = 0 } }, \
    { mesh = { shape = 'plane', size = 1.6 }, transform.position = [0, -0.47, 0] }";

fn brightest_inside(walls: &str, view: &str) -> f32 {
    let house =
        format!("[[entity]]\ntransform.rotation = [0, 33, 0]\nchildren = [{walls}, {CONTENTS}]");
    let mut app = load(
        &format!("{START}{DAYLIGHT}{house}"),
        &["ambient=[2,2,2]", view],
    );
    assert!(look(&mut app, [0.0, 2.0, 0.0], [0.0; 3]).x > 1.9);
    let mut brightest = 0f32;
    for corner in 0..8 {
        aim(
            &mut app,
            [0.0; 3],
            [1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }),
        );
        let pixels = light_of(&mut app, 32).into_iter();
        brightest = pixels.map(Vec3::max_element).fold(brightest, f32::max);
    }
    brightest
}

#[test]
fn walls_of_ten_centimetres_let_nothing_in() {
    let slabs = WALLS.map(|(position, rotation)| {
        let position = position.map(|place| place * 1.1);
        format!("{{ mesh = 'cube', transform = {{ position = {position:?}, rotation = {rotation:?}, scale = [1.2, 0.1, 1.2] }} }}")
    });
    let mover = "{ mesh = 'cube', transform = { position = [-0.35, -0.35, 0.35], scale = 0.15 }, spin = [0, 10, 0] }";
    let brightest = brightest_inside(&format!("{}, {mover}", slabs.join(", ")), "view=shaded");
    assert!(brightest < 0.002, "{brightest}");
}

#[test]
fn walls_of_no_thickness_let_no_bounced_light_in() {
    let brightest = brightest_inside(
        "{ mesh = 'cube', material.double_sided = true }",
        "view=bounce",
    );
    assert!(brightest < 0.002, "{brightest}");
}

#[test]
fn a_gltf_files_lamp_does_not_shine_through_a_wall() {
    let lamp = r#"{ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }],
        "extensions": { "KHR_lights_punctual": { "lights": [{ "type": "point" }] } },
        "nodes": [{ "translation": [0, 0.5, 0], "extensions": { "KHR_lights_punctual": { "light": 0 } } }] }"#;
    let roof = square(1.0, 0.0, true, "");
    let scene = format!(
        "{START}{roof}{}[[entity]]\nmodel = 'lamp.gltf'",
        square(0.2, -0.5, true, "")
    );
    let folder = Folder::with("scene.toml", scene);
    folder.write("lamp.gltf", lamp);
    for (is_on, expected) in [(false, std::f32::consts::FRAC_1_PI), (true, 0.0)] {
        let mut app = folder.load("scene.toml", &[&format!("global_illumination={is_on}")]);
        assert_near(floor_at(&mut app, 0.0, 0.0), [expected; 3], 0.002);
    }
}

#[test]
fn an_inverted_hull_leaves_its_mesh_lit() {
    let corners: Vec<[f32; 3]> = (0..8)
        .map(|corner| [1, 2, 4].map(|bit| if corner & bit == 0 { -0.52 } else { 0.52 }))
        .collect();
    let inwards = [
        [0, 1, 3, 2],
        [4, 6, 7, 5],
        [0, 4, 5, 1],
        [2, 3, 7, 6],
        [0, 2, 6, 4],
        [1, 5, 7, 3],
    ];
    let indices = inwards.map(|[a, b, c, d]| [a, b, c, a, c, d]).concat();
    let scene = format!(
        "{START}[[entity]]\nmesh = 'cube'\n[[entity]]\nmesh = {{ positions = {corners:?}, indices = {indices:?} }}\nmaterial.color = 0"
    );
    assert_near(
        look(&mut load(&scene, &["ambient=1"]), [0.0, 0.0, 2.0], [0.0; 3]),
        [1.0; 3],
        0.02,
    );
}

#[test]
fn coloured_glass_tints_the_sun_and_the_sky_behind_it() {
    let sun = "[[entity]]\ntransform.rotation = [-90, 0, 0]\nlight.shadows = true\n";
    let glass = "shading = 'pbr', color = [1, 0.5, 0], transmission = 1, roughness = 0, double_sided = true";
    let scene = format!(
        "{START}{}{}",
        square(1.0, 0.0, true, glass),
        square(0.2, -0.5, true, "")
    );
    let sunlit = floor_at(&mut load(&format!("{scene}{sun}"), &[]), 0.0, 0.0);
    assert_near(sunlit, [1.0, 0.5, 0.0], 0.09);
    let skylit = floor_at(&mut load(&scene, &["ambient=[1,1,1]"]), 0.0, 0.0);
    assert_near(
        skylit,
        [1.0, 1.0 - FORM_FACTOR / 2.0, 1.0 - FORM_FACTOR],
        0.06,
    );
}
