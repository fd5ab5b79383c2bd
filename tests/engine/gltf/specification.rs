//! The corners of the core specification.

use super::Model;
use crate::support::*;
use serde_json::{Value, json};
use veduta::image::RgbaImage;
use veduta::prelude::*;

/// Over the square, as glTF counts them.
const UVS: [f32; 8] = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];

impl Model {
    /// With this material, whose texture 0 is `t.png`.
    pub(super) fn wearing(material: Value) -> Self {
        let mut model = Self::square();
        model.primitive()["material"] = 0.into();
        model.json["images"] = json!([{ "uri": "t.png" }]);
        model.json["textures"] = json!([{ "source": 0 }]);
        model.json["materials"] = json!([material]);
        model
    }

    /// In the colour that a picture has at one point.
    pub fn showing(picture: &str, uv: [f32; 2]) -> Self {
        let pbr = json!({ "baseColorTexture": { "index": 0 } });
        let mut model = Self::wearing(json!({ "pbrMetallicRoughness": pbr }));
        model.json["images"][0]["uri"] = picture.into();
        model.attribute("TEXCOORD_0", "VEC2", &uv.repeat(4));
        model
    }

    pub(super) fn attribute(&mut self, name: &str, kind: &str, numbers: &[f32]) {
        self.primitive()["attributes"][name] = self.floats(kind, numbers).into();
    }

    /// Through a camera at z = 5.
    fn seen_by(mut self, camera: Value) -> RgbaImage {
        let eye = json!({ "name": "eye", "camera": 0, "translation": [0, 0, 5] });
        self.json["scenes"][0]["nodes"] = json!([0, self.push("nodes", eye)]);
        self.json["cameras"] = json!([camera]);
        let folder = self.folder();
        folder.run("render m.gltf --camera eye --set render.shading=unlit --size 16x16 -o out.png");
        folder.open("out.png")
    }
}

#[test]
fn an_integer_may_be_written_as_a_decimal_or_with_an_exponent() {
    let text = Model::square().text();
    let text = text
        .replace("5126", "5.126e3")
        .replace("\"count\": 4", "\"count\": 4.0");
    assert_eq!(
        area(&Folder::with("m.gltf", &text).draw_model("m.gltf", None)),
        64
    );
    assert_says(
        &Folder::with("m.gltf", text.replace("4.0", "4.5")).refusal("m.gltf"),
        &["accessors[0].count", "whole number"],
    );
}

#[test]
fn only_a_later_min_version_is_refused() {
    let mut model = Model::square();
    model.json["asset"] = json!({ "version": "2.1", "minVersion": "2.0" });
    assert_eq!(model.filled(None), "#...");
    model.json["asset"]["minVersion"] = "2.1".into();
    assert_says(&model.folder().refusal("m.gltf"), &["minVersion", "2.1"]);
}

#[test]
fn a_skinned_mesh_ignores_its_nodes_transform() {
    for scale in [[0, 0, 0], [-1, 1, 1], [3, 3, 3]] {
        let mut model = Model::skinned();
        model.json["nodes"][0]["scale"] = json!(scale);
        assert_eq!(model.filled(Some(1.0)), "...#", "{scale:?}");

        let mut model = Model::skinned();
        let parent = model.push("nodes", json!({ "children": [0], "scale": scale }));
        model.json["scenes"][0]["nodes"] = json!([parent, 1]);
        assert_eq!(model.filled(Some(1.0)), "...#", "under {scale:?}");
    }
}

#[test]
fn a_skinned_mesh_on_a_flattened_node_still_morphs() {
    let mut model = Model::skinned();
    model.json["nodes"][0]["scale"] = json!([0, 0, 0]);
    model.primitive()["targets"] =
        json!([{ "POSITION": model.floats("VEC3", &[2.0, 0.0, 0.0].repeat(4)) }]);
    model.animate(0, "weights", "LINEAR", &[0.0, 1.0]);
    assert_eq!(model.filled(Some(1.0)), ".#..");
}

#[test]
fn instances_keep_their_skin() {
    let mut model = Model::skinned();
    let places = model.floats("VEC3", &[0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    model.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": places } } });
    assert_eq!(model.filled(Some(1.0)), ".#.#");
}

#[test]
fn a_fifth_joint_counts() {
    let mut model = Model::skinned();
    model.attribute("WEIGHTS_0", "VEC4", &[0.0; 16]);
    model.primitive()["attributes"]["JOINTS_1"] = model.accessor("VEC4", 5121, 4, &[0; 16]).into();
    model.attribute("WEIGHTS_1", "VEC4", &[1.0, 0.0, 0.0, 0.0].repeat(4));
    assert_eq!(model.filled(Some(1.0)), "...#");
}

#[test]
fn a_mirrored_node_keeps_its_front() {
    let mut model = Model::square();
    model.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    assert_eq!(model.filled(None), ".#..");
}

#[test]
fn minifying_and_magnifying_have_a_filter_each() {
    const NEAREST: u32 = 9728;
    const LINEAR: u32 = 9729;
    let is_blurred = |magnifying: u32, minifying: u32, side: u32| {
        let pbr = json!({ "baseColorTexture": { "index": 0 } });
        let mut model = Model::wearing(json!({ "pbrMetallicRoughness": pbr }));
        model.attribute("TEXCOORD_0", "VEC2", &UVS);
        model.json["textures"][0]["sampler"] = 0.into();
        model.json["samplers"] = json!([{ "magFilter": magnifying, "minFilter": minifying }]);
        let folder = model.folder();
        folder.paint("t.png", side, side, |x, _| [BLACK, WHITE][x as usize % 2]);
        let picture = folder.draw_model("m.gltf", None);
        picture.pixels().any(|pixel| (8..248).contains(&pixel[0]))
    };
    // The square is eight pixels wide.
    assert_eq!(
        [2, 32].map(|side| is_blurred(NEAREST, LINEAR, side)),
        [false, true]
    );
    assert_eq!(
        [2, 32].map(|side| is_blurred(LINEAR, NEAREST, side)),
        [true, false]
    );
}

#[test]
fn a_map_may_follow_any_set_of_uvs() {
    let pbr = json!({ "baseColorTexture": { "index": 0, "texCoord": 3 } });
    let mut model = Model::wearing(json!({ "pbrMetallicRoughness": pbr }));
    for set in 0..3 {
        model.attribute(&format!("TEXCOORD_{set}"), "VEC2", &[0.25; 8]);
    }
    model.attribute("TEXCOORD_3", "VEC2", &[0.75, 0.25].repeat(4));
    assert_eq!(model.color(), GREEN);
}

#[test]
fn tangents_come_from_the_normal_maps_own_uvs() {
    let mut model = Model::wearing(json!({ "normalTexture": { "index": 0, "texCoord": 1 } }));
    model.attribute("TEXCOORD_0", "VEC2", &UVS);
    // Here u grows upwards, and the top of the picture is to the left.
    model.attribute(
        "TEXCOORD_1",
        "VEC2",
        &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 0.0],
    );
    // Without normals, these must be ignored.
    model.attribute("TANGENT", "VEC4", &[1.0, 0.0, 0.0, 1.0].repeat(4));
    let folder = model.folder();
    folder.paint("t.png", 1, 1, |_, _| [204, 128, 230]);
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'");
    let picture = folder.draw(&scene, &["view=normals"], 16);
    assert_color(quarters(&picture)[0], [0.5, 0.8, 0.9]);
}

#[test]
fn colours_and_uvs_morph() {
    let mut model = Model::square();
    model.attribute("COLOR_0", "VEC4", &[1.0, 0.0, 0.0, 1.0].repeat(4));
    model.primitive()["targets"] =
        json!([{ "COLOR_0": model.floats("VEC3", &[-4.0, 1.0, 0.0].repeat(4)) }]);
    model.json["meshes"][0]["weights"] = json!([0.5]);
    assert_color(model.color(), [0.0, 0.5, 0.0]);

    let mut model = Model::showing("t.png", [0.25, 0.4]);
    model.primitive()["targets"] =
        json!([{ "TEXCOORD_0": model.floats("VEC2", &[0.0, 0.25].repeat(4)) }]);
    model.json["nodes"][0]["weights"] = json!([1]);
    assert_eq!(model.color(), BLUE);
}

#[test]
fn a_narrow_picture_shows_all_of_a_cameras_width() {
    let orthographic = json!({ "xmag": 2, "ymag": 0.5, "znear": 0, "zfar": 9 });
    let perspective = json!({ "yfov": 2.0 * 0.1f32.atan(), "aspectRatio": 4, "znear": 1 });
    for (kind, lens) in [("orthographic", orthographic), ("perspective", perspective)] {
        // Four units across sixteen pixels.
        let picture = Model::square().seen_by(json!({ "type": kind, kind: lens }));
        assert_eq!(area(&picture), 16, "{kind}");
    }
}

#[test]
fn a_huge_or_missing_far_plane_clips_nothing() {
    let yfov = 2.0 * 0.2f32.atan();
    for (kind, lens) in [
        (
            "perspective",
            json!({ "yfov": yfov, "znear": 0.1, "zfar": f64::MAX }),
        ),
        ("perspective", json!({ "yfov": yfov, "znear": 1e-9 })),
        (
            "orthographic",
            json!({ "xmag": 1, "ymag": 1, "znear": 0, "zfar": 1e300 }),
        ),
    ] {
        let picture = Model::square().seen_by(json!({ "type": kind, kind: lens }));
        assert_eq!(area(&picture), 64, "{lens}");
    }
}

#[test]
fn without_its_map_a_surface_is_not_all_glow_metal_or_glass() {
    let map = json!({ "index": 0 });
    let glass = json!({ "transmissionFactor": 1, "transmissionTexture": map });
    let model = Model::wearing(json!({
        "emissiveFactor": [1, 1, 1], "emissiveTexture": map,
        "pbrMetallicRoughness": { "metallicRoughnessTexture": map },
        "extensions": { "KHR_materials_transmission": glass }
    }));
    let mut app = model.folder().load("m.gltf", &[]);
    let mut materials = app.world_mut().query::<&Material>();
    let surface = materials.single(app.world()).unwrap();
    assert_eq!(surface.emissive, Vec3::ZERO);
    assert_eq!([surface.metallic, surface.transmission], [0.0; 2]);
}

#[test]
fn a_clips_last_moment_shows_its_last_pose() {
    // In single precision, 0.7 is a little less than itself and 0.1 a little more.
    for end in [2.0, 0.7, 0.1] {
        let mut model = Model::square();
        model.animate(0, "translation", "STEP", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
        model.json["animations"][0]["samplers"][0]["input"] =
            model.floats("SCALAR", &[0.0, end as f32]).into();
        let poses = [0.0, end, end * 1.01].map(|seconds| model.filled(Some(seconds)));
        assert_eq!(poses, ["#...", ".#..", "#..."], "{end}");
    }
}

#[test]
fn vertices_in_survey_coordinates_are_kept_small() {
    let mut model = Model::square();
    let far = super::CORNERS.as_chunks::<3>().0.iter();
    let far: Vec<f32> = far.flat_map(|&[x, y, z]| [x + 5e6, y, z]).collect();
    model.attribute("POSITION", "VEC3", &far);
    model.json["nodes"][0] = json!({ "mesh": 0, "translation": [-5e6, 0, 0] });
    assert_eq!(model.filled(None), "#...");

    let folder = model.folder();
    let mut app = folder.load("m.gltf", &[]);
    let mut meshes = app.world_mut().query::<&Mesh>();
    assert!(meshes.single(app.world()).unwrap().bounds().max.x.abs() < 256.0);
}
