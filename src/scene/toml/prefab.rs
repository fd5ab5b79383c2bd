//! Prefabs, and the rules by which an entity's own keys are laid over a prefab's.

use crate::files::{Value, merge, take};
use crate::scene::description::Attachment;
use std::collections::BTreeMap;
use toml::Spanned;
use toml::de::DeValue;

/// Two keys of one table that say the same thing in different ways, and may not both be given.
struct Alternatives {
    table: &'static str,
    keys: [&'static str; 2],
}

const ALTERNATIVES: [Alternatives; 2] = [
    Alternatives {
        table: "transform",
        keys: ["rotation", "look_at"],
    },
    Alternatives {
        table: "camera",
        keys: ["fov", "focal_length"],
    },
];

#[derive(Clone)]
pub(super) struct Prefab<'a> {
    /// Its keys, with those of the prefabs that it builds on, and without `children`.
    pub keys: Value<'a>,
    /// These are read once, and shared by all its uses.
    pub children: Vec<Attachment>,
}

/// The keys of an entity that uses a prefab. `materials` are the named ones, as they are written.
pub(super) fn overlay<'a>(
    mut prefab: Value<'a>,
    entity: &Value<'a>,
    materials: &BTreeMap<String, Value<'a>>,
) -> Value<'a> {
    drop_contradicted_keys(&mut prefab, entity);
    // A table that is laid over a name changes only its own keys, so the name is spelt out first.
    if let Some(material) = name_under_table(&mut prefab, entity, "material")
        && let Some(name) = material.get_ref().as_str()
        && let Some(table) = materials.get(name)
    {
        *material = table.clone();
    }
    if let Some(mesh) = name_under_table(&mut prefab, entity, "mesh") {
        let key = Spanned::new(mesh.span(), "shape".into());
        let table = [(key, mesh.clone())].into_iter().collect();
        *mesh.get_mut() = DeValue::Table(table);
    }
    merge(&mut prefab, entity);
    prefab
}

/// Removes those of a prefab's keys that the entity's would contradict, instead of overriding.
fn drop_contradicted_keys(prefab: &mut Value<'_>, entity: &Value<'_>) {
    let entity_has = |table: &str, key: &str| {
        let table = entity.get_ref().get(table);
        table.is_some_and(|table| table.get_ref().get(key).is_some())
    };
    // The measures of one kind of mesh do not apply to another.
    if entity_has("mesh", "shape") || entity_has("mesh", "positions") {
        take(prefab, "mesh");
    }
    for Alternatives { table, keys } in ALTERNATIVES {
        let Some(inherited) = entry_mut(prefab, table) else {
            continue;
        };
        if entity_has(table, keys[0]) {
            take(inherited, keys[1]);
        }
        if entity_has(table, keys[1]) {
            take(inherited, keys[0]);
        }
    }
}

/// The prefab's value for a key, if that is a name and the entity's is a table.
fn name_under_table<'p, 'a>(
    prefab: &'p mut Value<'a>,
    entity: &Value<'a>,
    key: &str,
) -> Option<&'p mut Value<'a>> {
    let over = entity.get_ref().get(key)?;
    let under = entry_mut(prefab, key)?;
    if over.get_ref().is_table() && under.get_ref().is_str() {
        Some(under)
    } else {
        None
    }
}

fn entry_mut<'p, 'a>(table: &'p mut Value<'a>, key: &str) -> Option<&'p mut Value<'a>> {
    match table.get_mut() {
        DeValue::Table(entries) => entries.get_mut(key),
        _ => None,
    }
}
