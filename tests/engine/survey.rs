//! Scenes in survey coordinates look and walk as they do at the origin.

use crate::support::*;
use veduta::WorldOrigin;
use veduta::glam::DVec3;
use veduta::image::RgbaImage;
use veduta::prelude::*;

/// Single precision has steps of 3 cm and 50 cm here.
const FAR: DVec3 = DVec3::new(512_345.678, 312.5, 5_012_345.321);

/// What is left of that after the origin has moved. Shadow maps' grids then fall alike.
const NEAR: DVec3 = DVec3::new(45.678, 12.5, 45.321);

/// Replaces each `<x y z>` with that point plus `offset`, its numbers joined by `separator`.
fn moved(text: &str, offset: DVec3, separator: &str) -> String {
    let mut pieces = text.split(['<', '>']);
    let mut result = String::new();
    while let Some(plain) = pieces.next() {
        result += plain;
        if let Some(point) = pieces.next() {
            let numbers: Vec<f64> = point.split(' ').map(|it| it.parse().unwrap()).collect();
            let point = DVec3::from_slice(&numbers) + offset;
            result += &point
                .to_array()
                .map(|it| format!("{it:.4}"))
                .join(separator);
        }
    }
    result
}

fn folder_at(offset: DVec3, files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        let separator = if name.ends_with("toml") || name.ends_with("gltf") {
            ", "
        } else {
            " "
        };
        folder.write(name, moved(text, offset, separator));
    }
    folder
}

/// The first file is opened, near the origin and far from it.
#[track_caller]
fn assert_looks_the_same(files: &[(&str, &str)], seconds: f64) {
    let [near, far] = [NEAR, FAR].map(|offset| {
        let mut app = folder_at(offset, files).load(files[0].0, &[]);
        app.insert_resource(SceneTime::held_at(seconds));
        app.render_image(96, 96).unwrap()
    });
    assert_alike(&near, &far);
}

#[track_caller]
fn assert_alike(near: &RgbaImage, far: &RgbaImage) {
    assert!(area(near) > 300, "there is little to see");
    let differs = |(a, b): (&u8, &u8)| a.abs_diff(*b) > 8;
    let differing = near
        .iter()
        .zip(far.iter())
        .filter(|&pair| differs(pair))
        .count();
    assert!(differing <= 24, "{differing} channels differ");
}

const YARD: &str = "
[[entity]]
mesh = { shape = 'plane', size = 9 }
transform.position = [<0 0 0>]
[[entity]]
mesh = { shape = 'cube', size = 0.3 }
transform.position = [<-0.6 0.4 0.1>]
grid = { count = [3, 1, 1], step = [0.45, 0, 0] }
spin = [0, 40, 0]
[[entity]]
light = { shadows = true }
transform.rotation = [-50, 30, 0]
[[entity]]
light = { kind = 'point', intensity = 0.1 }
transform.position = [<0.2 0.3 0.6>]
";

const EYE: &str =
    "[[entity]]\ncamera = {}\ntransform = { position = [<0.3 1.7 2.2>], look_at = [<0 0.2 0>] }\n";

const PYRAMID: &str = "v <-0.4 0 -0.4>\nv <0.4 0 -0.4>\nv <0.4 0 0.4>\nv <-0.4 0 0.4>\nv <0.1 0.7 0>\nf 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\n";

#[test]
fn a_scene_file_is_lit_and_shadowed_alike_from_every_kind_of_camera() {
    for camera in [
        EYE,
        "",
        "[[entity]]\ncamera = { preset = 'isometric', target = [<0.1 0.2 0.3>], height = 2 }",
        "[[entity]]\ncamera.view = { vrp = [<0.1 0.3 0>], vpn = [0, 1, 2], vup = [0, 1, 0], prp = [0, 0, 3], window = [-1, 1, -1, 1], front = 2, back = -9 }",
        "[[entity]]\ncamera = {}\ntour = { seconds = 4, stops = [{ position = [<0.3 1 2>], look_at = [<0 0 0>] }, { position = [<2.2 1 0>], look_at = [<0 0.3 0>] }] }",
    ] {
        assert_looks_the_same(&[("scene.toml", &format!("{YARD}{camera}"))], 1.0);
    }
}

#[test]
fn a_mesh_that_a_scene_file_lists_keeps_its_shape() {
    let mesh = "[[entity]]\nmesh.positions = [[<-0.6 0.1 0.3>], [<0.7 0 0.4>], [<0.1 0.8 -0.2>]]\n";
    assert_looks_the_same(&[("scene.toml", &format!("{mesh}{EYE}"))], 0.0);
}

#[test]
fn a_model_is_the_same_opened_placed_or_turned_upright() {
    assert_looks_the_same(&[("m.obj", PYRAMID)], 0.0);
    let placed = format!("{YARD}{EYE}[[entity]]\nmodel = 'm.obj'");
    assert_looks_the_same(&[("scene.toml", &placed), ("m.obj", PYRAMID)], 0.0);
    let turned = "[[entity]]\nmodel = 'm.obj'\ntransform.rotation = [-90, 180, 0]";
    assert_looks_the_same(&[("scene.toml", turned), ("m.obj", PYRAMID)], 0.0);
}

#[test]
fn a_model_that_its_scene_moves_back_to_the_origin_is_exact() {
    let draw = |offset: DVec3| {
        let folder = folder_at(offset, &[("m.obj", PYRAMID)]);
        let yard = moved(&format!("{YARD}{EYE}"), DVec3::ZERO, ", ");
        let model = format!(
            "[[entity]]\nmodel = 'm.obj'\ntransform.position = {}",
            -offset
        );
        folder.draw(&(yard + &model), &[], 96)
    };
    assert_alike(&draw(DVec3::ZERO), &draw(FAR));
}

#[test]
fn vrml_has_its_points_pivots_keys_and_viewpoints_in_place() {
    let text = "#VRML V2.0 utf8
        Viewpoint { position <0.1 0.3 3> } PointLight { location <1 1 1> intensity 0.4 }
        DEF Look Appearance { material Material {} }
        DEF Turn Transform { center <0.2 0 0> children LOD { center <0 0 0> range 4 level [
          Shape { appearance USE Look geometry IndexedFaceSet { coordIndex [0 1 2]
            coord Coordinate { point [<-0.9 -0.7 0> <0.6 -0.6 0.3> <0.1 0.6 0>] } } } Group {} ] } }
        DEF Move Transform { children Billboard { children Shape { appearance USE Look geometry Box { size 0.3 0.3 0.3 } } } }
        DEF C TimeSensor { cycleInterval 4 }
        DEF R OrientationInterpolator { key [0 1] keyValue [0 0 1 0, 0 0 1 2] }
        DEF P PositionInterpolator { key [0 1] keyValue [<0.6 0.7 0.4> <-0.6 0.9 0.4>] }
        ROUTE C.fraction_changed TO R.set_fraction ROUTE R.value_changed TO Turn.rotation
        ROUTE C.fraction_changed TO P.set_fraction ROUTE P.value_changed TO Move.translation";
    assert_looks_the_same(&[("m.wrl", text)], 1.0);
}

#[test]
fn a_walk_ends_at_the_same_place_and_reports_give_the_files_coordinates() {
    let scene = format!("{YARD}{EYE}walker = {{}}");
    let replay = "[[step]]\nseconds = 0.4\nhold = ['left']";
    let numbers =
        |value: &serde_json::Value| -> DVec3 { serde_json::from_value(value.clone()).unwrap() };
    let [near, far] = [DVec3::ZERO, FAR].map(|offset| {
        let folder = folder_at(offset, &[("scene.toml", &scene), ("walk.toml", replay)]);
        let walked = folder.json("render scene.toml --replay walk.toml --size 8x8 -o out.png");
        let probed = folder.json("probe scene.toml --size 9x9 --pixel 4,8");
        let fragment = &probed["fragments"][0];
        [
            numbers(&walked["camera"]["position"]),
            numbers(&fragment["vertices"][0]["world"]),
            numbers(&fragment["lighting"]["position"]),
        ]
    });
    assert!(near[0].x < -0.3, "it did not walk: {}", near[0]);
    for (near, far) in near.into_iter().zip(far) {
        assert!(
            (far - FAR).abs_diff_eq(near, 2e-3),
            "{far} is not {near} + {FAR}"
        );
    }
}

#[test]
fn a_programs_own_entities_may_use_either_coordinates() {
    let mut app = folder_at(FAR, &[("m.obj", PYRAMID)]).load("m.obj", &[]);
    let origin = app.world().resource::<WorldOrigin>().get();
    assert!(origin.distance(FAR) < 300.0);
    let in_the_file = Vec3::new(512_345.5, 313.0, 5_012_345.0);
    let in_the_world = (in_the_file.as_dvec3() - origin).as_vec3();
    let entities = [in_the_file, in_the_world].map(|place| {
        app.world_mut()
            .spawn(Transform::from_translation(place))
            .id()
    });
    app.render_image(1, 1).unwrap();
    for entity in entities {
        let placed = app.world().get::<GlobalTransform>(entity).unwrap();
        assert_eq!(placed.translation(), in_the_world);
    }
}

#[test]
fn a_scene_that_is_merely_large_stays_where_it_is() {
    let ball = |place: &str, radius: f32| {
        format!(
            "[[entity]]\nmesh = {{ shape = 'sphere', radius = {radius} }}\ntransform.position = [{place}]\n"
        )
    };
    for scene in [
        ball("90000, 0, 0", 40_000.0),
        ball("9e6, 0, 0", 9.0) + "[[entity]]\ncamera = {}",
        ball("9e6, 0, 0", 9.0) + &ball("0, 0, 0", 1.0) + &ball("3, 0, 0", 1.0),
    ] {
        let app = Folder::with("scene.toml", &scene).load("scene.toml", &[]);
        assert_eq!(
            app.world().resource::<WorldOrigin>().get(),
            DVec3::ZERO,
            "{scene}"
        );
    }
}
