//! glTF, from files built here.

mod extensions;
mod specification;
mod warnings;

use crate::scene_files::places_in;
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
        let kind = match path {
            "weights" => "SCALAR",
            "rotation" => "VEC4",
            _ => "VEC3",
        };
        let input = self.floats("SCALAR", &[0.0, 2.0]);
        let output = self.floats(kind, values);
        let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
        let target = json!({ "node": node, "path": path });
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
        model.json["nodes"] = json!([{ "mesh": 0, "skin": 0 }, {}]);
        model.json["skins"] = json!([{ "joints": [1] }]);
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
        let mut json = self.json.clone();
        let encoded = BASE64_STANDARD.encode(&self.bytes);
        let uri = format!("data:application/octet-stream;base64,{encoded}");
        let others = json["buffers"].as_array().cloned().unwrap_or_default();
        json["buffers"] = [json!({ "byteLength": self.bytes.len(), "uri": uri })]
            .into_iter()
            .chain(others)
            .collect();
        serde_json::to_string_pretty(&json).unwrap()
    }

    /// The colour of the square where it starts.
    fn color(&self) -> [u8; 3] {
        let folder = self.folder();
        quarters(&folder.paint_quarters("t.png").draw_model("m.gltf", None))[0]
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
    let indices = sparse.view(&[1, 2]);
    let values = sparse.view(bytemuck::cast_slice(&[1f32, 0.0, 0.0, 1.0, 1.0, 0.0]));
    sparse.json["accessors"][0]["sparse"] = json!({
        "count": 2,
        "indices": { "bufferView": indices, "componentType": 5121 },
        "values": { "bufferView": values }
    });
    assert_eq!(sparse.filled(None), "##..");

    let mut packed = Model::square();
    let corners: [i8; 32] = [
        0, -1, 0, 9, 9, 9, 9, 9, 1, -1, 0, 9, 9, 9, 9, 9, 1, 0, 0, 9, 9, 9, 9, 9, 0, 0, 0, 9, 9, 9,
        9, 9,
    ];
    packed.primitive()["attributes"]["POSITION"] = packed
        .accessor("VEC3", 5120, 4, bytemuck::cast_slice(&corners))
        .into();
    packed.json["bufferViews"][1]["byteStride"] = 8.into();
    packed.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    assert_eq!(packed.filled(None), "...#");
}

#[test]
fn meshopt_buffers_are_decoded() {
    let mut model = Model::square();
    let (corners, _) = CORNERS.as_chunks::<3>();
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
    model.json["images"] = json!([{ "uri": "a%20b.webp" }]);
    model.json["textures"] = json!([{ "extensions": { "EXT_texture_webp": { "source": 0 } } }]);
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
    let from = [0.0; 3];
    let to = [2.0, 0.0, 0.0];
    let none = [0.0; 3];
    // At the middle, a cubic spline adds an eighth of the interval times the first tangent, and
    // takes away as much of the second.
    let cubic = [none, from, [0.0, -1.0, 0.0], [0.0, 3.0, 0.0], to, none].concat();
    for (interpolation, values, expected) in [
        ("STEP", [from, to].concat(), "#..."),
        ("LINEAR", [from, to].concat(), ".#.."),
        ("CUBICSPLINE", cubic, "...#"),
    ] {
        let mut model = Model::square();
        model.animate(0, "translation", interpolation, &values);
        let picture = model.folder().draw_model("m.gltf", Some(1.0));
        assert_eq!(area(&picture), 64, "{interpolation}");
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
    let pbr = json!({ "baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0 });
    let glass = json!({ "transmissionFactor": 1 });
    model.json["materials"] = json!([{ "pbrMetallicRoughness": pbr, "extensions": { "KHR_materials_transmission": glass } }]);
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'\nlight.kind = 'directional'");
    // Head on, a fully rough dielectric's highlight is a quarter of 4%. In all it mirrors 1.5%.
    assert_color(
        quarters(&model.folder().draw(&scene, &["background=[0,0,1]"], 16))[0],
        [0.01, 0.01, 0.01 + 0.5 * 0.985],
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
        &refusal(&|json| json["extensionsRequired"] = json!(["ACME_fur"])),
        &["ACME_fur", "Blender"],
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

#[test]
fn a_cubic_spline_uses_the_tangent_that_it_arrives_with() {
    let mut model = Model::square();
    model.json["nodes"][0]["name"] = "square".into();
    let mut keys = [[0.0; 3]; 6];
    keys[3] = [4.0, 0.0, 0.0];
    model.animate(0, "translation", "CUBICSPLINE", keys.as_flattened());
    assert_near(
        places_in(&model.folder(), "m.gltf", "square", 1.0)[0],
        [-1.0, 0.0, 0.0],
        1e-6,
    );
}

#[test]
fn a_rotation_turns_at_a_steady_rate() {
    let mut model = Model::square();
    let tip = model.push("nodes", json!({ "name": "tip", "translation": [1, 0, 0] }));
    model.json["nodes"][0]["children"] = json!([tip]);
    let (sine, cosine) = 60f32.to_radians().sin_cos();
    let third_of_a_turn = [0.0, 0.0, sine, cosine];
    model.animate(
        0,
        "rotation",
        "LINEAR",
        &[[0.0, 0.0, 0.0, 1.0], third_of_a_turn].concat(),
    );
    assert_near(
        places_in(&model.folder(), "m.gltf", "tip", 1.5)[0],
        [0.0, 1.0, 0.0],
        1e-4,
    );
}

#[test]
fn of_two_clips_that_move_one_node_only_the_first_plays() {
    let mut model = Model::square();
    model.json["nodes"][0]["name"] = "square".into();
    model.animate(0, "translation", "LINEAR", &[0.0, 0.0, 0.0, 0.0, 8.0, 0.0]);
    let second = model.json["animations"][0].clone();
    model.animate(0, "translation", "LINEAR", &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    model.push("animations", second);
    assert_near(
        places_in(&model.folder(), "m.gltf", "square", 1.0)[0],
        [1.0, 0.0, 0.0],
        1e-6,
    );
}

#[test]
fn skin_weights_need_not_add_up_to_one() {
    let mut model = Model::skinned();
    let weights = model.floats("VEC4", &[0.25, 0.0, 0.0, 0.0].repeat(4));
    model.primitive()["attributes"]["WEIGHTS_0"] = weights.into();
    assert_eq!(model.filled(Some(1.0)), "...#");
}

#[test]
fn a_joint_starts_from_its_inverse_bind_matrix() {
    let mut model = Model::skinned();
    let leftwards = veduta::glam::Mat4::from_translation([-1.0, 0.0, 0.0].into());
    let matrices = model.accessor("MAT4", FLOAT, 1, bytemuck::bytes_of(&leftwards));
    model.json["skins"][0]["inverseBindMatrices"] = matrices.into();
    assert_eq!(model.filled(Some(1.0)), "..#.");
}

#[test]
fn normalised_bytes_run_from_zero_to_one() {
    let mut model = Model::square();
    let colors = model.accessor("VEC4", 5121, 4, &[51, 102, 0, 255].repeat(4));
    model.json["accessors"][colors]["normalized"] = true.into();
    model.primitive()["attributes"]["COLOR_0"] = colors.into();
    assert_color(model.color(), [0.2, 0.4, 0.0]);
}

#[test]
fn the_alpha_mode_says_what_the_base_colours_alpha_does() {
    for (mode, alpha, red) in [
        ("OPAQUE", 0.4, 1.0),
        ("BLEND", 0.4, 0.4),
        ("MASK", 0.4, 0.0),
        ("MASK", 0.6, 1.0),
    ] {
        let mut model = Model::square();
        let pbr = json!({ "baseColorFactor": [1, 0, 0, alpha] });
        model.json["materials"] = json!([{ "alphaMode": mode, "pbrMetallicRoughness": pbr }]);
        model.primitive()["material"] = 0.into();
        assert_color(model.color(), [red, 0.0, 0.0]);
    }
}

#[test]
fn a_sampler_repeats_clamps_or_mirrors() {
    const REPEAT: u32 = 10497;
    const CLAMP: u32 = 33071;
    const MIRROR: u32 = 33648;
    let color_at = |u: f32, wrap: u32| {
        let mut model = Model::square();
        let uvs = model.floats("VEC2", &[u, 0.25].repeat(4));
        model.primitive()["attributes"]["TEXCOORD_0"] = uvs.into();
        model.primitive()["material"] = 0.into();
        model.json["images"] = json!([{ "uri": "t.png" }]);
        model.json["samplers"] = json!([{ "wrapS": wrap }]);
        model.json["textures"] = json!([{ "source": 0, "sampler": 0 }]);
        let pbr = json!({ "baseColorTexture": { "index": 0 } });
        model.json["materials"] = json!([{ "pbrMetallicRoughness": pbr }]);
        model.color()
    };
    for (wrap, expected) in [
        (REPEAT, [RED, GREEN]),
        (CLAMP, [GREEN, GREEN]),
        (MIRROR, [GREEN, RED]),
    ] {
        assert_eq!([color_at(1.25, wrap), color_at(1.75, wrap)], expected);
    }
}

#[test]
fn pi_lux_make_a_white_surface_white() {
    let mut model = Model::square();
    let sun = json!({ "type": "directional", "intensity": std::f32::consts::PI / 2.0 });
    model.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [sun] } });
    model.json["nodes"][0]["extensions"] = json!({ "KHR_lights_punctual": { "light": 0 } });
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'");
    let picture = model.folder().draw(&scene, &["shading=diffuse"], 16);
    assert_color(quarters(&picture)[0], [0.5; 3]);
}
