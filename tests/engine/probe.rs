//! `veduta probe`

use crate::support::*;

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

#[test]
fn the_probed_colour_is_the_rendered_one() {
    let folder = Folder::new();
    folder.run("render --size 64x36 -o town.png");
    for (x, y) in [(28, 24), (50, 15), (5, 2)] {
        let report = folder.json(&format!("probe --size 64x36 --pixel {x},{y}"));
        assert_eq!(
            report["color"],
            serde_json::json!(rgb(&folder.open("town.png"), x, y))
        );
    }
    assert_says(
        &folder.fail(2, "probe --size 64x36 --pixel 64,0"),
        &["64x36"],
    );
}
