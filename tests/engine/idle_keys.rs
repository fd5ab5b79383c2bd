//! A scene file's keys either have an effect or get a warning.

use crate::support::*;
use veduta::prelude::*;

fn warnings(scene: &str) -> Vec<veduta::Problem> {
    let folder = Folder::with("scene.toml", scene);
    folder.paint_quarters("t.png");
    let loaded = App::new().load_scene(folder.path("scene.toml"));
    loaded.unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_key_with_no_effect_gets_one_warning_at_its_place() {
    const TRIANGLE: &str = "mesh.positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]";
    const TOUR: &str =
        "tour = { seconds = 1, stops = [{ position = [0, 0, 1], look_at = [0, 0, 0] }] }";
    let cases = [
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.metallic = 1",
            "pbr",
        ),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.shininess = 9",
            "phong",
        ),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.normal_map = 't.png'",
            "pbr",
        ),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.tiling = 2",
            "no map",
        ),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.line_width = 2",
            "lines",
        ),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.blend = true",
            "texture",
        ),
        ("[[entity]]", TRIANGLE, "material.texture = 't.png'", "uvs"),
        (
            "[materials.a]",
            "shading = 'pbr'",
            "normal_scale = 2",
            "normal_map",
        ),
        (
            "[[entity]]",
            "children = [{ mesh = 'cube' }]",
            "material.color = '#f00'",
            "inherit",
        ),
        ("[[entity]]", "light = {}", "solid = false", "no mesh"),
        (
            "[[entity]]",
            "light = {}",
            "transform.position = [1, 2, 3]",
            "look_at",
        ),
        (
            "[[entity]]",
            "light.kind = 'point'",
            "spin = [0, 9, 0]",
            "every way",
        ),
        ("[[entity]]", "camera = {}", "transform.scale = 2", "size"),
        ("[[entity]]", TOUR, "transform.position = [1, 2, 3]", "tour"),
        (
            "[[entity]]",
            "camera.preset = 'top'",
            "camera.fov = 30",
            "parallel",
        ),
        (
            "[[entity]]",
            "camera.preset = 'top'",
            "camera.angle = 30",
            "cabinet",
        ),
        (
            "[[entity]]",
            "camera.preset = 'top'",
            "camera.projection = 'parallel'",
            "preset",
        ),
        (
            "[[entity]]",
            "camera.preset = 'top'",
            "transform.position = [1, 2, 3]",
            "world",
        ),
        (
            "[render]",
            "sky.panorama = 't.png'",
            "sky.ground = '#000'",
            "gradient",
        ),
        (
            "[render]",
            "transparent = true",
            "background = '#123'",
            "transparent",
        ),
        ("[render]", "", "sky_light = 2", "no `sky`"),
        ("", "", "include = 'props/*.toml'", "matches no file"),
        (
            "[[entity]]",
            "mesh = 'cube'",
            "material.color = [200, 120, 80]",
            "#c87850",
        ),
        ("[render]", "", "background = [135, 206, 235]", "255"),
        (
            "[[entity]]",
            TRIANGLE,
            "mesh.colors = [[255, 0, 0], [0, 255, 0], 9]",
            "255",
        ),
    ];
    for (header, first, idle, reason) in cases {
        let warnings = warnings(&format!("{header}\n{first}\n{idle}"));
        assert_eq!(warnings.len(), 1, "{idle}: {warnings:?}");
        assert_eq!(warnings[0].position().unwrap().0, 3, "{idle}");
        assert_says(&warnings[0].to_string(), &[reason]);
    }
}

#[test]
fn a_key_that_acts_in_any_of_its_uses_gets_none() {
    let scene = "
        [materials.steel]
        metallic = 1
        emissive = [8, 4, 2]
        [prefabs.thing]
        material = 'steel'
        [[entity]]
        prefab = 'thing'
        mesh = 'cube'
        material.shading = 'pbr'
        [[entity]]
        prefab = 'thing'
        mesh = 'cube'
        [[entity]]
        name = 'sun'
        light = {}
        transform.position = [1, 2, 3]
        [[entity]]
        parent = 'sun'
        mesh = 'sphere'";
    assert_eq!(warnings(scene), []);
    let overridden = "render.shading = 'phong'\nmaterials.a.shininess = 3";
    assert_eq!(warnings(overridden), []);
}

#[test]
fn a_strict_check_fails_on_a_warning() {
    let folder = Folder::with("scene.toml", "render.sky_light = 2");
    assert_eq!(folder.json("check scene.toml")["ok"], true);
    assert_says(&folder.fail(1, "check scene.toml --strict"), &["sky_light"]);
    let output = folder
        .command("check scene.toml --strict --json")
        .output()
        .unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(report["ok"], false);
    assert_eq!(report["problems"][0]["severity"], "warning");

    folder.run("new starter");
    folder.run("check starter/scene.toml --strict");
    folder.run("check --strict");
}
