//! The top table of a scene file, and the JSON Schema that is generated from it.

use super::entity::EntityTable;
use super::render::RenderTable;
use super::surface::MaterialTable;
use crate::files::{At, OneOr, Version};
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;

/// A Veduta scene.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Veduta scene")]
#[expect(
    dead_code,
    reason = "the large tables are taken out and read one by one; they are here for the schema"
)]
pub(super) struct SceneTable {
    /// The version of the format.
    version: Option<Version>,
    /// Files, or patterns such as "props/*.toml", whose materials, prefabs and entities join this scene.
    pub include: Option<OneOr<String, Vec<At<String>>>>,
    /// How the picture is drawn.
    render: Option<RenderTable>,
    /// Materials, by name.
    materials: Option<BTreeMap<String, MaterialTable>>,
    /// Entities to make copies of, by name.
    prefabs: Option<BTreeMap<String, EntityTable>>,
    /// The entities.
    entity: Option<Vec<EntityTable>>,
}

/// The JSON Schema of scene files, whose entities may have these keys of a program's too.
pub(crate) fn schema(own_keys: &[String]) -> Value {
    let generator = SchemaSettings::draft07().into_generator();
    let mut schema = generator.into_root_schema_for::<SceneTable>().to_value();
    drop_nulls(&mut schema);
    for key in own_keys {
        schema["definitions"]["EntityTable"]["properties"][key] =
            serde_json::json!({ "description": "A program's own component." });
    }
    schema
}

/// TOML has no null, so a key that may be absent must not be offered as one that may be null.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Array(items) => {
            items.retain(|item| !item.is_null() && item != "null" && item["type"] != "null");
            for item in items {
                drop_nulls(item);
            }
        }
        Value::Object(entries) => {
            for entry in entries.values_mut() {
                drop_nulls(entry);
            }
        }
        _ => {}
    }
}
