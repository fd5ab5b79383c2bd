//! What is seen through glass.

use crate::support::*;
use veduta::prelude::*;

const SIDE: u32 = 128;

/// Unlit, and white where x is above 0.
const HALF_WHITE: &str = r#"[[entity]]
transform.position = [2, 0, -3]
mesh = { shape = "cube", size = [4, 4, 0.1] }
material.shading = "unlit"
"#;

fn pane(transform: &str, keys: &str) -> String {
    format!(
        "[[entity]]\ntransform = {{ {transform} }}\n{SQUARE}\nmaterial = {{ shading = 'pbr', transmission = 1, specular_strength = 0, {keys} }}\n"
    )
}

/// The light along the middle row.
fn row_through(entities: &str) -> Vec<Vec3> {
    let scene = format!("{STRAIGHT_ON}[[entity]]\nlight.intensity = 0\n{HALF_WHITE}{entities}");
    let light = light_of(
        &mut Folder::with("scene.toml", scene).load("scene.toml", &[]),
        SIDE,
    );
    light[(SIDE * SIDE / 2) as usize..][..SIDE as usize].to_vec()
}

/// The x at which a row seems to turn from black to white.
fn edge(row: &[Vec3]) -> f32 {
    1.0 - row.iter().map(|light| light.y).sum::<f32>() * 2.0 / SIDE as f32
}

#[test]
fn panes_tint_what_is_behind_them_in_turn() {
    for roughness in ["0", "0.1"] {
        let near = pane(
            "",
            &format!("roughness = {roughness}, color = [1, 0.5, 0.2]"),
        );
        let far = pane(
            "position = [0, 0, -1]",
            "roughness = 0, color = [0.5, 0.5, 1]",
        );
        let row = row_through(&(near + &far));
        assert_near(row[100], [0.5, 0.25, 0.2], 1e-3);
        assert_eq!(row[20], Vec3::ZERO);
    }
}

#[test]
fn a_volume_absorbs_by_its_thickness_in_the_world() {
    let keys = "roughness = 0, thickness = 0.5, attenuation_color = [0.5, 1, 0.25], attenuation_distance = 0.5";
    assert_near(row_through(&pane("", keys))[100], [0.5, 1.0, 0.25], 1e-3);
    assert_near(
        row_through(&pane("scale = 2", keys))[100],
        [0.25, 1.0, 0.0625],
        1e-3,
    );
}

#[test]
fn a_shapes_own_measures_do_not_scale_its_thickness() {
    let keys = "roughness = 0, thickness = 1, ior = 1, attenuation_color = 0.5";
    for mesh in [
        "'sphere'",
        "{ shape = 'sphere', radius = 0.3 }",
        "{ shape = 'cube', size = 2 }",
    ] {
        let ball = pane("", keys).replace(SQUARE, &format!("mesh = {mesh}"));
        assert_near(row_through(&ball)[70], [0.5; 3], 1e-3);
    }
}

#[test]
fn a_slab_shifts_the_view_by_snells_law() {
    for (ior, degrees) in [(1.5f32, 40f32), (2.4, -30.0), (1.0, 40.0)] {
        let slab = pane(
            &format!("rotation = [0, {degrees}, 0]"),
            &format!("roughness = 0, thickness = 0.8, ior = {ior}"),
        );
        let incidence = degrees.to_radians();
        let expected = 0.8 * (incidence - (incidence.sin() / ior).asin()).sin();
        let found = edge(&row_through(&slab));
        assert!(
            (found - expected).abs() < 0.005,
            "{found} is not {expected}"
        );
    }
}

#[test]
fn roughness_blurs_without_moving_or_losing_light() {
    let mut last_width = -1;
    for roughness in [0.0, 0.4, 0.7, 1.0] {
        let row = row_through(&pane("", &format!("roughness = {roughness}")));
        let width = row
            .iter()
            .filter(|light| (0.1..0.9).contains(&light.y))
            .count() as i32;
        assert!(width > last_width, "{width} at {roughness}");
        assert!(edge(&row).abs() < 0.02);
        last_width = width;
    }
}

#[test]
fn what_is_in_front_of_glass_does_not_show_in_it() {
    let post = "[[entity]]\ntransform.position = [0.6, 0, 2]\nmesh = { shape = 'cube', size = [0.1, 4, 0.1] }\nmaterial = { shading = 'unlit', color = [1, 0, 0] }";
    let row = row_through(&(pane("", "roughness = 0.7") + post));
    assert_eq!(row[102], Vec3::X);
    assert_near(row[107], [1.0; 3], 0.01);
}

#[test]
fn over_a_clear_background_glass_looks_as_it_would_on_white() {
    let post = "[[entity]]\ntransform.position = [0, 0, -3]\nmesh = { shape = 'cube', size = [0.3, 4, 0.1] }\nmaterial = { shading = 'unlit', color = [1, 0, 0] }\n";
    for keys in [
        "roughness = 0",
        "roughness = 0.6",
        "roughness = 0, thickness = 0.8",
    ] {
        let glass = pane(
            "rotation = [0, 40, 0]",
            &format!("color = [0.3, 0.9, 0.6], {keys}"),
        );
        let scene = format!("{STRAIGHT_ON}[[entity]]\nlight.intensity = 0\n{post}{glass}");
        let [on_white, clear] =
            ["background=1", "transparent=true"].map(|setting| draw(&scene, &[setting], 64));
        for (expected, found) in on_white.pixels().zip(clear.pixels()) {
            let alpha = f64::from(found[3]) / 255.0;
            for c in 0..3 {
                let laid_over = f64::from(found[c]) * alpha + 255.0 * (1.0 - alpha);
                // Both pictures are rounded, and one twice.
                assert!(
                    (laid_over - f64::from(expected[c])).abs() <= 1.5,
                    "{found:?} is not {expected:?}"
                );
            }
        }
    }
}

#[test]
fn fog_in_front_of_glass_is_not_tinted_by_it() {
    let camera = STRAIGHT_ON.replace(r#"projection = "orthographic", height = 2"#, "fov = 1");
    let fog = ["fog={color=1,density=0.1}"];
    let seen = |metres: f64| (-0.1 * metres).exp();
    for roughness in ["0", "0.1"] {
        let glass = pane("", &format!("color = [0, 1, 0], roughness = {roughness}"));
        let scene = format!("{camera}[[entity]]\nlight.intensity = 0\n{glass}");
        // The background has no fog of its own.
        assert_color(rgb(&draw(&scene, &fog, 8), 4, 4), [1.0 - seen(10.0); 3]);

        let wall =
            format!("[[entity]]\ntransform.position = [0, 0, -5]\n{SQUARE}\nmaterial.color = 0");
        let expected = [1.0 - seen(10.0), 1.0 - seen(15.0), 1.0 - seen(10.0)];
        assert_color(rgb(&draw(&(scene + &wall), &fog, 8), 4, 4), expected);
    }
}
