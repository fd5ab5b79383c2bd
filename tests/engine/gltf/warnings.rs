//! Nothing that a glTF file says is dropped in silence.

use super::Model;
use crate::support::*;
use serde_json::json;
use veduta::Problem;
use veduta::prelude::*;

fn warnings(model: &Model) -> Vec<Problem> {
    let folder = model.folder();
    folder.paint_quarters("t.png");
    App::new().load_scene(folder.path("m.gltf")).unwrap()
}

#[track_caller]
fn assert_warns_once(model: &Model, phrases: &[&str]) {
    let warnings = warnings(model);
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    assert_says(warnings[0].message(), phrases);
}

#[test]
fn names_hints_and_unused_things_get_no_warning() {
    let mut model = Model::skinned();
    model.json["asset"] = json!({ "version": "2.0", "generator": "a", "extras": { "b": 1 } });
    model.json["accessors"][0]["min"] = json!([-1, 0, 0]);
    model.json["bufferViews"][0]["target"] = 34962.into();
    model.json["skins"][0]["skeleton"] = 1.into();
    model.json["meshes"][0]["name"] = "square".into();
    model.json["materials"] = json!([{ "extensions": { "ACME_unused": {} } }]);
    model.attribute("TEXCOORD_2", "VEC2", &[0.0; 8]);
    assert_eq!(warnings(&model), []);
}

#[test]
fn an_extension_gets_one_warning_at_its_first_place() {
    let mut model = Model::wearing(json!({ "extensions": { "ACME_fur": { "length": 2 } } }));
    model.json["nodes"][0]["extensions"] = json!({ "ACME_fur": {} });
    assert_warns_once(&model, &["nodes[0].extensions.ACME_fur", "first of 2"]);

    let (line, column) = warnings(&model)[0].position().unwrap();
    let text = model.text();
    let before = &text.lines().nth(line - 1).unwrap()[..column - 1];
    assert_eq!(before.trim(), "\"ACME_fur\":");
}

#[test]
fn what_is_not_read_is_named_with_its_path() {
    let model = Model::wearing(json!({ "pbrMetallicRoughness": { "baseColourFactor": [] } }));
    assert_warns_once(
        &model,
        &["materials[0].pbrMetallicRoughness.baseColourFactor"],
    );

    let mut model = Model::square();
    model.attribute("COLOR_1", "VEC3", &[0.0; 12]);
    assert_warns_once(&model, &["meshes[0].primitives[0].attributes.COLOR_1"]);

    let mut model = Model::square();
    model.primitive()["targets"] = json!([{ "_HEAT": 0 }]);
    assert_warns_once(&model, &["targets[0]._HEAT"]);

    let mut model = Model::square();
    model.animate(0, "colour", "STEP", &[0.0; 6]);
    assert_warns_once(&model, &["animations[0].channels[0].target", "colour"]);
    model.json["animations"][0]["channels"][0]["target"] =
        json!({ "path": "pointer", "extensions": { "ACME_pointer": {} } });
    assert_warns_once(&model, &["ACME_pointer"]);
}

#[test]
fn what_cannot_be_honoured_says_what_is_done_instead() {
    assert_warns_once(
        &Model::wearing(json!({ "alphaMode": "ADD" })),
        &["ADD", "OPAQUE"],
    );

    let mut model = Model::square();
    model.json["nodes"][0]["matrix"] = json!([1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
    assert_warns_once(&model, &["nodes[0].matrix", "shear"]);

    let mut model = Model::square();
    model.primitive()["mode"] = 4.into();
    assert_warns_once(&model, &["last whole"]);

    let mut model = Model::skinned();
    model.primitive()["attributes"]["JOINTS_0"] = model.accessor("VEC4", 5121, 4, &[7; 16]).into();
    assert_warns_once(&model, &["joints that its skin lacks"]);

    let map = |set: u32| json!({ "index": 0, "texCoord": set });
    assert_warns_once(
        &Model::wearing(json!({ "normalTexture": map(1) })),
        &["TEXCOORD_1"],
    );
    let mut model = Model::wearing(
        json!({ "normalTexture": map(0), "emissiveTexture": map(1), "occlusionTexture": map(2) }),
    );
    for set in 0..3 {
        model.attribute(&format!("TEXCOORD_{set}"), "VEC2", &[0.0; 8]);
    }
    assert_warns_once(&model, &["occlusionTexture", "third"]);
    model.json["materials"][0] = json!({ "normalTexture": map(0) });
    model.json["images"][0]["uri"] = "maps/t.png".into();
    assert_warns_once(&model, &["images[0].uri", "another folder"]);
}
