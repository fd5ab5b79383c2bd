//! The extensions for materials, variants, visibility and animation.

use super::Model;
use crate::support::*;
use serde_json::{Value, json};
use veduta::prelude::*;

fn surface_of(model: &Model) -> Surface {
    let folder = model.folder();
    let mut app = App::new();
    assert_eq!(
        app.load_scene(folder.paint_quarters("t.png").path("m.gltf"))
            .unwrap(),
        []
    );
    let world = app.world_mut();
    Surface::clone(world.query::<&Material>().single(world).unwrap())
}

fn colored(color: [u8; 3]) -> Value {
    let [red, green, blue] = color.map(|level| f32::from(level) / 255.0);
    json!({ "pbrMetallicRoughness": { "baseColorFactor": [red, green, blue, 1] }, "extensions": { "KHR_materials_unlit": {} } })
}

impl Model {
    /// Adds a channel to the first clip, from the first half of the values at 0 s to the second at 2 s.
    fn point_at(&mut self, pointer: &str, values: &[f32]) {
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][values.len() / 2 - 1];
        let sampler = json!({ "input": self.floats("SCALAR", &[0.0, 2.0]), "output": self.floats(kind, values) });
        if self.json["animations"].is_null() {
            self.json["animations"] = json!([{ "samplers": [], "channels": [] }]);
        }
        let clip = &mut self.json["animations"][0];
        let target = json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": pointer } } });
        let channel =
            json!({ "sampler": clip["samplers"].as_array().unwrap().len(), "target": target });
        clip["samplers"].as_array_mut().unwrap().push(sampler);
        clip["channels"].as_array_mut().unwrap().push(channel);
    }

    /// A red square in the first scene, with a green and a blue variant; and a moved copy in the second.
    pub fn with_choices() -> Self {
        let mut model = Self::wearing(colored(RED));
        model.json["materials"] = json!([colored(RED), colored(GREEN), colored(BLUE)]);
        model.json["extensions"] = json!({ "KHR_materials_variants": { "variants": [{ "name": "moss" }, { "name": "navy" }] } });
        let mappings =
            json!([{ "material": 1, "variants": [0] }, { "material": 2, "variants": [1] }]);
        model.primitive()["extensions"] =
            json!({ "KHR_materials_variants": { "mappings": mappings } });
        model.json["nodes"] = json!([{ "mesh": 0 }, { "mesh": 0, "translation": [1, -1, 0] }]);
        model.json["scenes"] = json!([{ "nodes": [0] }, { "name": "moved", "nodes": [1] }]);
        model
    }

    fn at(&self, seconds: f64) -> App {
        let mut app = App::new();
        assert_eq!(
            app.load_scene(self.folder().paint_quarters("t.png").path("m.gltf"))
                .unwrap(),
            []
        );
        app.insert_resource(SceneTime::held_at(seconds))
            .render_image(4, 4)
            .unwrap();
        app
    }
}

#[test]
fn every_factor_and_map_of_the_extensions_reaches_the_surface() {
    let map = json!({ "index": 0 });
    let mut model = Model::wearing(json!({ "doubleSided": true, "extensions": {
        "KHR_materials_ior": { "ior": 1.25 },
        "KHR_materials_specular": { "specularFactor": 0.1, "specularColorFactor": [1, 2, 3], "specularTexture": map, "specularColorTexture": map },
        "KHR_materials_clearcoat": { "clearcoatFactor": 0.2, "clearcoatRoughnessFactor": 0.3, "clearcoatTexture": map, "clearcoatRoughnessTexture": map, "clearcoatNormalTexture": { "index": 0, "scale": 4 } },
        "KHR_materials_sheen": { "sheenColorFactor": [0, 0.5, 1], "sheenRoughnessFactor": 0.4, "sheenColorTexture": map, "sheenRoughnessTexture": map },
        "KHR_materials_iridescence": { "iridescenceFactor": 0.5, "iridescenceIor": 2, "iridescenceThicknessMinimum": 7, "iridescenceThicknessMaximum": 8, "iridescenceTexture": map, "iridescenceThicknessTexture": map },
        "KHR_materials_anisotropy": { "anisotropyStrength": 0.6, "anisotropyRotation": std::f32::consts::PI, "anisotropyTexture": map },
        "KHR_materials_transmission": { "transmissionFactor": 0.7, "transmissionTexture": map },
        "KHR_materials_volume": { "thicknessFactor": 0.8, "attenuationDistance": 9, "attenuationColor": [1, 0.5, 0], "thicknessTexture": map },
    } }));
    model.attribute("TEXCOORD_0", "VEC2", &[0.0; 8]);
    model.json["extensionsRequired"] = model.json["materials"][0]["extensions"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    let s = surface_of(&model);
    let shares = [
        s.specular_strength,
        s.clearcoat,
        s.clearcoat_roughness,
        s.sheen_roughness,
        s.iridescence,
        s.anisotropy_strength,
        s.transmission,
        s.thickness,
    ];
    assert_eq!(shares, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]);
    assert_eq!(
        [
            s.ior,
            s.clearcoat_normal_scale,
            s.iridescence_ior,
            s.anisotropy_rotation,
            s.attenuation_distance
        ],
        [1.25, 4.0, 2.0, 180.0, 9.0]
    );
    assert_eq!(s.iridescence_thickness, [7.0, 8.0]);
    assert_eq!(
        [s.specular_tint, s.sheen, s.attenuation_color].map(<[f32; 3]>::from),
        [[1.0, 2.0, 3.0], [0.0, 0.5, 1.0], [1.0, 0.5, 0.0]]
    );
    let maps = [
        s.specular_strength_map,
        s.specular_tint_map,
        s.clearcoat_map,
        s.clearcoat_roughness_map,
        s.clearcoat_normal_map,
        s.sheen_map,
        s.sheen_roughness_map,
        s.iridescence_map,
        s.iridescence_thickness_map,
        s.anisotropy_map,
        s.transmission_map,
        s.thickness_map,
    ];
    assert!(maps.iter().all(Option::is_some));
    assert!(!s.double_sided, "a volume has only an outside");
}

#[test]
fn specular_glossiness_is_diffuse_under_a_highlight_of_its_own_colour() {
    let old = json!({ "diffuseFactor": [0.5, 0.25, 0, 1], "specularFactor": [0.1, 0.2, 0.4], "glossinessFactor": 0.5, "specularGlossinessTexture": { "index": 0 } });
    let mut model = Model::wearing(
        json!({ "pbrMetallicRoughness": { "metallicFactor": 1 }, "extensions": { "KHR_materials_pbrSpecularGlossiness": old } }),
    );
    model.attribute("TEXCOORD_0", "VEC2", &[0.0; 8]);
    let folder = model.folder();
    folder.write(
        "scene.toml",
        format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'\n[[entity]]\nlight = {{}}"),
    );
    let texel = veduta::image::RgbaImage::from_pixel(1, 1, [255, 255, 255, 102].into());
    texel.save(folder.path("t.png")).unwrap();

    // Head on, π D V is 1 / (4 α²).
    let highlight = 1.0 / (4.0 * (1.0f32 - 0.5 * 0.4).powi(4));
    let expected = Vec3::new(0.5, 0.25, 0.0) * (1.0 - 0.4) + Vec3::new(0.1, 0.2, 0.4) * highlight;
    assert_near(
        light_of(&mut folder.load("scene.toml", &[]), 4)[0],
        expected.into(),
        2e-3,
    );
}

#[test]
fn a_scene_file_chooses_a_scene_and_a_variant_by_name_or_index() {
    let folder = Model::with_choices().folder();
    let with = |keys: &str| format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.gltf'\n{keys}");
    let seen = |keys: &str| quarters(&folder.draw(&with(keys), &[], 8));
    assert_eq!(seen(""), [RED, BLACK, BLACK, BLACK]);
    assert_eq!(
        seen("variant = 0\nscene = 'moved'"),
        [BLACK, BLACK, BLACK, GREEN]
    );
    assert_eq!(
        seen("variant = 'navy'\n[[entity]]\nmodel = 'm.gltf'\nscene = 1"),
        [BLUE, BLACK, BLACK, RED]
    );
    folder.write("scene.toml", with("variant = 'navvy'\nscene = 2"));
    assert_says(
        &folder.refusal("scene.toml"),
        &["did you mean `navy`", "no scene 2"],
    );
}

#[test]
fn the_command_line_chooses_and_lists_what_there_is() {
    let folder = Model::with_choices().folder();
    folder.run("check --strict m.gltf");
    folder.run("render m.gltf --variant navy --scene moved --size 9x9 -o a.png");
    assert_eq!(rgb(&folder.open("a.png"), 4, 4), BLUE);
    assert_says(
        &folder.fail(1, "check m.gltf --variant 2"),
        &["m.gltf", "0 `moss`, 1 `navy`"],
    );
    assert_says(
        &folder.fail(1, "check m.gltf --animation run"),
        &["no animations"],
    );
    assert_says(
        &folder
            .write("s.toml", "")
            .fail(1, "check s.toml --variant 0"),
        &["beside the entity's `model`"],
    );
}

#[test]
fn an_invisible_node_hides_its_children_until_a_clip_shows_it() {
    let mut model = Model::square();
    model.json["nodes"] = json!([{ "children": [1], "extensions": { "KHR_node_visibility": { "visible": false } } }, { "mesh": 0 }]);
    model.point_at(
        "/nodes/0/extensions/KHR_node_visibility/visible",
        &[0.0, 1.0],
    );
    model.json["animations"][0]["samplers"][0]["interpolation"] = "STEP".into();
    assert_eq!(
        [None, Some(1.0), Some(2.0)].map(|moment| model.filled(moment)),
        ["....", "....", "#..."]
    );
}

#[test]
fn pointers_move_nodes_and_texture_transforms() {
    let mut model = Model::square();
    model.point_at("/nodes/0/translation", &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    assert_eq!(model.filled(Some(1.0)), ".#..");

    let mut model = Model::showing("t.png", [0.25, 0.25]);
    let transform =
        "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform";
    model.point_at(&format!("{transform}/offset"), &[0.0, 0.0, 1.0, 0.0]);
    model.point_at(&format!("{transform}/scale"), &[1.0, 1.0, 1.0, 5.0]);
    let folder = model.folder();
    let seen = |seconds| {
        quarters(
            &folder
                .paint_quarters("t.png")
                .draw_model("m.gltf", Some(seconds)),
        )[0]
    };
    assert_eq!([seen(0.0), seen(1.0)], [RED, WHITE]);
}

#[test]
fn pointers_change_materials_lights_and_lenses() {
    let mut model = Model::wearing(json!({ "emissiveFactor": [0, 0, 0] }));
    model.json["extensions"] =
        json!({ "KHR_lights_punctual": { "lights": [{ "type": "point" }] } });
    model.json["cameras"] =
        json!([{ "type": "perspective", "perspective": { "yfov": 1, "znear": 0.1 } }]);
    model.json["nodes"][0] = json!({ "mesh": 0, "camera": 0, "name": "all", "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    model.point_at(
        "/materials/0/emissiveFactor",
        &[0.0, 0.0, 0.0, 1.0, 0.5, 0.0],
    );
    model.point_at(
        "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength",
        &[1.0, 7.0],
    );
    model.point_at(
        "/extensions/KHR_lights_punctual/lights/0/color",
        &[1.0, 1.0, 1.0, 0.0, 1.0, 0.0],
    );
    model.point_at("/cameras/0/perspective/yfov", &[0.0, 1.0]);

    let mut app = model.at(1.0);
    let world = app.world_mut();
    let (material, light, camera) = world
        .query::<(&Material, &Light, &Camera)>()
        .single(world)
        .unwrap();
    assert_eq!(material.emissive, Vec3::new(2.0, 1.0, 0.0));
    assert_eq!(light.color, Vec3::new(0.5, 1.0, 0.5));
    assert!(matches!(camera.lens, Lens::Perspective { fov, .. } if fov == 0.5f32.to_degrees()));

    model.point_at("/materials/0/doubleSided", &[0.0, 1.0]);
    assert_says(
        &model.folder().fail(1, "check --strict m.gltf"),
        &["`/materials/0/doubleSided` cannot be animated"],
    );
}

/// A KTX2 file of one UASTC block, in the mode that holds a single colour.
fn ktx2([red, green, blue]: [u8; 3]) -> Vec<u8> {
    let mut file = b"\xabKTX 20\xbb\r\n\x1a\n".to_vec();
    let header: [u32; 17] = [0, 1, 4, 4, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0];
    let level: [u32; 6] = [160, 0, 16, 0, 16, 0];
    let descriptor: [u32; 14] = [
        44,
        0,
        40 << 16 | 2,
        2 << 16 | 1 << 8 | 166,
        0x0303,
        16,
        0,
        127 << 16,
        0,
        0,
        u32::MAX,
        0,
        0,
        0,
    ];
    file.extend(
        header
            .iter()
            .chain(&level)
            .chain(&descriptor)
            .flat_map(|word| word.to_le_bytes()),
    );
    file.extend(
        (0b10111 | u128::from(u32::from_le_bytes([red, green, blue, 255])) << 5).to_le_bytes(),
    );
    file
}

#[test]
fn a_basis_texture_is_unpacked_and_a_broken_one_is_named() {
    let mut model = Model::showing("t.ktx2", [0.5, 0.5]);
    model.json["textures"][0] = json!({ "extensions": { "KHR_texture_basisu": { "source": 0 } } });
    model.json["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    let folder = model.folder();
    let file = ktx2([200, 100, 50]);
    assert_eq!(
        quarters(&folder.write("t.ktx2", &file).draw_model("m.gltf", None))[0],
        [200, 100, 50]
    );
    assert_says(
        &folder.write("t.ktx2", &file[..150]).fail(1, "check m.gltf"),
        &["cannot read the texture", "t.ktx2"],
    );

    let mut misplaced = file.clone();
    misplaced[80..88].fill(255);
    assert_says(
        &folder.write("t.ktx2", misplaced).fail(1, "check m.gltf"),
        &["not a sound KTX2"],
    );

    // It claims to be packed by Zstandard, and to unpack to petabytes.
    let mut boastful = file.clone();
    boastful[44] = 2;
    boastful[102] = 255;
    assert_says(
        &folder.write("t.ktx2", boastful).fail(1, "check m.gltf"),
        &["not a sound KTX2"],
    );
}

#[test]
fn lights_in_real_units_get_their_exposure_and_the_rest_keeps_its_look() {
    let pbr = json!({ "baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0 });
    let mut model = Model::wearing(json!({ "pbrMetallicRoughness": pbr }));
    model.json["nodes"][0]["extensions"] = json!({ "KHR_lights_punctual": { "light": 0 } });
    let mut picture = |lux: f64, settings: &[&str]| {
        model.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [{ "type": "directional", "intensity": lux }] } });
        model
            .folder()
            .load("m.gltf", settings)
            .render_image(9, 9)
            .unwrap()
    };
    let by_eye = picture(std::f64::consts::PI, &["background=0.2"]);
    let real = picture(100_000.0, &["background=0.2"]);
    assert!(
        by_eye
            .iter()
            .zip(real.iter())
            .all(|(a, b)| a.abs_diff(*b) <= 1)
    );
    assert_eq!(rgb(&picture(100_000.0, &["exposure=1"]), 4, 4), WHITE);
}
