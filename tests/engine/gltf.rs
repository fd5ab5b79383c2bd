//! glTF, from files built here.

use crate::support::*;
use base64::prelude::*;
use serde_json::{Value, json};

/// A glTF file being built. It starts as a white square over the top left quarter.
#[derive(Clone)]
pub struct Model {
    json: Value,
    bytes: Vec<u8>,
}

const CORNERS: [f32; 12] = [-1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1.0, 1.0, 0.0];
const FLOAT: u32 = 5126;

impl Model {
    fn square() -> Self {
        let json = json!({
            "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 6 }] }], "bufferViews": [], "accessors": []
        });
        let mut model = Self {
            json,
            bytes: Vec::new(),
        };
        model.floats("VEC3", &CORNERS);
        model
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len() });
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, kind: &str, component: u32, count: usize, bytes: &[u8]) -> usize {
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({ "bufferView": view, "type": kind, "componentType": component, "count": count }),
        )
    }

    fn floats(&mut self, kind: &str, numbers: &[f32]) -> usize {
        let width = kind
            .strip_prefix("VEC")
            .map_or(1, |digit| digit.parse().unwrap());
        self.accessor(
            kind,
            FLOAT,
            numbers.len() / width,
            bytemuck::cast_slice(numbers),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn animate(&mut self, node: usize, path: &str, interpolation: &str, values: &[f32]) {
        let (input, output) = (
            self.floats("SCALAR", &[0.0, 2.0]),
            self.floats(if path == "weights" { "SCALAR" } else { "VEC3" }, values),
        );
        let (sampler, target) = (
            json!({ "input": input, "output": output, "interpolation": interpolation }),
            json!({ "node": node, "path": path }),
        );
        self.json["animations"] =
            json!([{ "samplers": [sampler], "channels": [{ "sampler": 0, "target": target }] }]);
    }

    /// One joint, which the clip moves to the bottom right quarter in a second.
    pub fn skinned() -> Self {
        let mut model = Self::square();
        model.primitive()["attributes"]["JOINTS_0"] =
            model.accessor("VEC4", 5121, 4, &[0; 16]).into();
        model.primitive()["attributes"]["WEIGHTS_0"] =
            model.floats("VEC4", &[1.0, 0.0, 0.0, 0.0].repeat(4)).into();
        (model.json["nodes"], model.json["skins"]) = (
            json!([{ "mesh": 0, "skin": 0 }, {}]),
            json!([{ "joints": [1] }]),
        );
        model.json["scenes"][0]["nodes"] = json!([0, 1]);
        model.animate(
            1,
            "translation",
            "LINEAR",
            &[-50.0, 0.0, 0.0, 52.0, -2.0, 0.0],
        );
        model
    }

    pub fn text(&self) -> String {
        let (mut json, uri) = (
            self.json.clone(),
            format!(
                "data:application/octet-stream;base64,{}",
                BASE64_STANDARD.encode(&self.bytes)
            ),
        );
        let others = json["buffers"].as_array().cloned().unwrap_or_default();
        json["buffers"] = [json!({ "byteLength": self.bytes.len(), "uri": uri })]
            .into_iter()
            .chain(others)
            .collect();
        serde_json::to_string_pretty(&json).unwrap()
    }

    fn folder(&self) -> Folder {
        Folder::with("m.gltf", self.text())
    }

    /// A letter for each quarter of the picture, in reading order.
    fn filled(&self, seconds: Option<f64>) -> String {
        quarters(&self.folder().draw_model("m.gltf", seconds))
            .map(|color| if color == BLACK { '.' } else { '#' })
            .iter()
            .collect()
    }
}

#[test]
fn every_primitive_mode_is_drawn() {
    let modes: [(u32, &[u8], usize); 7] = [
        (0, &[0, 1, 2, 3], 4),
        (1, &[0, 1, 2, 3], 16),
        (2, &[0, 1, 2, 3], 31),
        (3, &[0, 1, 2, 3], 24),
        (4, &[0, 1, 2, 0, 2, 3], 64),
        (5, &[0, 1, 3, 2], 64),
        (6, &[0, 1, 2, 3], 64),
    ];
    for (mode, indices, pixels) in modes {
        let mut model = Model::square();
        model.json["nodes"][0]["translation"] = json!([0.55, -0.55, 0]);
        model.primitive()["mode"] = mode.into();
        model.primitive()["indices"] = model
            .accessor("SCALAR", 5121, indices.len(), indices)
            .into();
        let found = area(&model.folder().draw_model("m.gltf", None));
        assert!(
            found.abs_diff(pixels) <= usize::from(mode == 2 || mode == 3),
            "mode {mode} covers {found}"
        );
    }
}

#[test]
fn sparse_and_quantised_interleaved_accessors_are_read() {
    let mut sparse = Model::square();
    let (indices, values) = (
        sparse.view(&[1, 2]),
        sparse.view(bytemuck::cast_slice(&[1f32, 0.0, 0.0, 1.0, 1.0, 0.0])),
    );
    sparse.json["accessors"][0]["sparse"] = json!({ "count": 2, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    assert_eq!(sparse.filled(None), "##..");

    let mut packed = Model::square();
    let corners: [i8; 32] = [
        0, -1, 0, 9, 9, 9, 9, 9, 1, -1, 0, 9, 9, 9, 9, 9, 1, 0, 0, 9, 9, 9, 9, 9, 0, 0, 0, 9, 9, 9,
        9, 9,
    ];
    packed.primitive()["attributes"]["POSITION"] = packed
        .accessor("VEC3", 5120, 4, bytemuck::cast_slice(&corners))
        .into();
    (
        packed.json["bufferViews"][1]["byteStride"],
        packed.json["extensionsRequired"],
    ) = (8.into(), json!(["KHR_mesh_quantization"]));
    assert_eq!(packed.filled(None), "...#");
}

#[test]
fn meshopt_buffers_are_decoded() {
    let (mut model, corners) = (Model::square(), CORNERS.as_chunks::<3>().0);
    let encoded = meshopt::encode_vertex_buffer(corners).unwrap();
    model.bytes.clone_from(&encoded);
    let compressed = json!({ "buffer": 0, "byteLength": encoded.len(), "byteStride": 12, "count": 4, "mode": "ATTRIBUTES" });
    model.json["bufferViews"][0] = json!({ "buffer": 1, "byteLength": 48, "extensions": { "EXT_meshopt_compression": compressed } });
    model.json["buffers"] = json!([{ "byteLength": 48, "extensions": { "EXT_meshopt_compression": { "fallback": true } } }]);
    assert_eq!(model.filled(None), "#...");
}

#[test]
fn draco_meshes_are_decoded() {
    // A square over the bottom right quarter, as Google's encoder compresses it.
    let encoded = "RFJBQ08CAgEBAAAABAIAAgAAAR//AREB/wAAAQAJAwAAAgEBAQADAwEwARADACiCmAAAAAAA/z8AAAAAAAAAAIC/AAAAAAAAgD8O";
    let mut model = Model::square();
    let view = model.view(&BASE64_STANDARD.decode(encoded).unwrap());
    model.json["accessors"] = json!([{ "type": "VEC3", "componentType": FLOAT, "count": 4 }, { "type": "SCALAR", "componentType": 5123, "count": 6 }]);
    let draco = json!({ "bufferView": view, "attributes": { "POSITION": 0 } });
    *model.primitive() = json!({ "attributes": { "POSITION": 0 }, "indices": 1, "extensions": { "KHR_draco_mesh_compression": draco } });
    assert_eq!(model.filled(None), "...#");
}

#[test]
fn instancing_draws_each_copy() {
    let mut model = Model::square();
    let places = model.floats("VEC3", &[1.0, 0.0, 0.0, 0.0, -1.0, 0.0]);
    model.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": places } } });
    assert_eq!(model.filled(None), ".##.");
}

#[test]
fn a_webp_texture_follows_its_uv_set_and_transform() {
    let mut model = Model::square();
    model.json["nodes"][0] = json!({ "mesh": 0, "translation": [1, -1, 0], "scale": [2, 2, 2] });
    model.primitive()["attributes"]["TEXCOORD_0"] = model.floats("VEC2", &[0.0; 8]).into();
    model.primitive()["attributes"]["TEXCOORD_1"] = model
        .floats("VEC2", &[0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0])
        .into();
    model.primitive()["material"] = 0.into();
    (model.json["images"], model.json["textures"]) = (
        json!([{ "uri": "a%20b.webp" }]),
        json!([{ "extensions": { "EXT_texture_webp": { "source": 0 } } }]),
    );
    for (offset, expected) in [
        (0.0, [RED, GREEN, BLUE, WHITE]),
        (0.5, [BLUE, WHITE, RED, GREEN]),
    ] {
        let map = json!({ "index": 0, "texCoord": 1, "extensions": { "KHR_texture_transform": { "offset": [0, offset] } } });
        model.json["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": map } }]);
        assert_eq!(
            quarters(
                &model
                    .folder()
                    .paint_quarters("a b.webp")
                    .draw_model("m.gltf", None)
            ),
            expected
        );
    }
}

#[test]
fn each_interpolation_is_halfway_where_it_should_be() {
    let (from, to, none) = ([0.0; 3], [2.0, 0.0, 0.0], [0.0; 3]);
    // At the middle, a cubic spline adds an eighth of the first tangent times the interval.
    let cubic = [none, from, [0.0, -4.0, 0.0], none, to, none].concat();
    for (interpolation, values, expected) in [
        ("STEP", [from, to].concat(), "#..."),
        ("LINEAR", [from, to].concat(), ".#.."),
        ("CUBICSPLINE", cubic, "...#"),
    ] {
        let mut model = Model::square();
        model.animate(0, "translation", interpolation, &values);
        assert_eq!(
            [model.filled(None), model.filled(Some(1.0))],
            ["#...", expected],
            "{interpolation}"
        );
    }
}

#[test]
fn skins_and_morphs_are_culled_where_they_are_not_where_they_rest() {
    assert_eq!(
        [0.0, 1.0].map(|seconds| Model::skinned().filled(Some(seconds))),
        ["....", "...#"]
    );
    let mut model = Model::square();
    model.json["nodes"][0]["translation"] = json!([-50, 0, 0]);
    model.primitive()["targets"] =
        json!([{ "POSITION": model.floats("VEC3", &[102.0, 0.0, 0.0].repeat(4)) }]);
    model.animate(0, "weights", "LINEAR", &[0.0, 1.0]);
    assert_eq!(
        [0.0, 1.0].map(|seconds| model.filled(Some(seconds))),
        ["....", ".#.."]
    );
    let place = model.floats("VEC3", &[0.0, -1.0, 0.0]);
    model.json["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": place } } });
    assert_eq!(model.filled(Some(1.0)), "...#");
}

#[test]
fn a_stretched_joint_leans_normals_the_other_way() {
    let mut model = Model::skinned();
    model.primitive()["attributes"]["NORMAL"] =
        model.floats("VEC3", &[0.8, 0.0, 0.6].repeat(4)).into();
    model.json["nodes"][1]["scale"] = json!([16.0 / 9.0, 1, 1]);
    let picture = model.folder().draw(
        &format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'"),
        &["view=normals"],
        16,
    );
    assert_color(quarters(&picture)[0], [0.8, 0.5, 0.9]);
}

#[test]
fn a_flattened_matrix_keeps_its_turn() {
    let mut model = Model::square();
    model.json["nodes"][0]["matrix"] = json!([0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
    assert_eq!(model.filled(None), "..#.");
}

#[test]
fn a_models_own_camera_and_light_are_used() {
    let mut model = Model::square();
    let eye = json!({ "name": "eye", "camera": 0, "translation": [0, 0, 3], "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    model.json["scenes"][0]["nodes"] = json!([0, model.push("nodes", eye)]);
    model.json["cameras"] =
        json!([{ "type": "perspective", "perspective": { "yfov": 0.7, "znear": 0.1 } }]);
    model.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [{ "type": "directional", "color": [0, 1, 0], "intensity": 3 }] } });
    let folder = model.folder();
    let report = folder
        .json("render m.gltf --camera eye --set render.shading=diffuse --size 16x16 -o out.png");
    assert_near(vector(&report["camera"]["position"]), [0.0, 0.0, 3.0], 1e-5);
    let [red, green, _] = quarters(&folder.open("out.png"))[0];
    assert!(green > 240 && red < 200, "{red}, {green}");
}

#[test]
fn transmission_shows_what_is_behind_instead_of_scattering() {
    let mut model = Model::square();
    model.primitive()["material"] = 0.into();
    let (pbr, glass) = (
        json!({ "baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0 }),
        json!({ "transmissionFactor": 1 }),
    );
    model.json["materials"] = json!([{ "pbrMetallicRoughness": pbr, "extensions": { "KHR_materials_transmission": glass } }]);
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'\nlight.kind = 'directional'");
    // Head on, a fully rough dielectric's highlight is a quarter of 4%.
    assert_color(
        quarters(&model.folder().draw(&scene, &["background=[0,0,1]"], 16))[0],
        [0.01, 0.01, 0.49],
    );
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let refusal = |change: &dyn Fn(&mut Value)| {
        let mut model = Model::square();
        change(&mut model.json);
        model.folder().refusal("m.gltf")
    };
    assert_says(
        &refusal(&|json| json["extensionsRequired"] = json!(["KHR_texture_basisu"])),
        &["KHR_texture_basisu", "gltf-transform"],
    );
    assert_says(
        &refusal(&|json| json["accessors"][0]["count"] = 90_000_000.into()),
        &["m.gltf", "accessor"],
    );
    assert_says(
        &refusal(&|json| json["nodes"][0]["children"] = json!([0])),
        &["m.gltf", "node"],
    );
    assert_says(
        &Folder::with("m.gltf", "{\n\"asset\": }").refusal("m.gltf"),
        &["m.gltf:2"],
    );
}
