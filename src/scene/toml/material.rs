//! Materials in scene files: named ones, and those that are written out in entities.

use super::color::{check_light_colors, check_surface_colors};
use super::content::Content;
use super::context::Context;
use super::effects::{Wearer, judge_material};
use super::surface::MaterialTable;
use crate::files::Value;
use crate::import::Key;
use crate::world::Material;
use std::collections::{BTreeMap, HashMap};

/// A scene's materials.
pub(super) struct Materials<'a> {
    /// The named ones as they are written, for entities to override key by key.
    pub tables: BTreeMap<String, Value<'a>>,
    named: HashMap<String, Material>,
    /// Those that are written out in entities, so that equal ones are shaded together.
    inline: HashMap<Key, Material>,
}

impl<'a> Materials<'a> {
    pub fn new(tables: BTreeMap<String, Value<'a>>) -> Self {
        Self {
            tables,
            named: HashMap::new(),
            inline: HashMap::new(),
        }
    }

    /// Reads every named material, so that those that no entity uses are checked too.
    pub fn read_all(&mut self, context: &mut Context<'a, '_>) {
        for (name, table) in &self.tables {
            let material = read_material(table, context);
            judge_material(table, &material.0, Wearer::Nothing, context);
            self.named.insert(name.clone(), material);
        }
    }

    /// An entity's `material`: a name, or a table. One that is wrong gives the default.
    pub fn resolve(
        &mut self,
        value: &Value<'a>,
        wearer: Wearer<'_>,
        context: &mut Context<'a, '_>,
    ) -> Material {
        let Some(name) = value.get_ref().as_str() else {
            let material = self.resolve_inline(value, context);
            judge_material(value, &material.0, wearer, context);
            return material;
        };
        if let Some(table) = self.tables.get(name) {
            if !self.named.contains_key(name) {
                self.named
                    .insert(name.to_owned(), read_material(table, context));
            }
            judge_material(table, &self.named[name].0, wearer, context);
            return self.named[name].clone();
        }
        let names = self.tables.keys().map(String::as_str);
        context
            .documents
            .unknown_name(value.span(), "material", name, names);
        Material::default()
    }

    fn resolve_inline(&mut self, table: &Value<'a>, context: &mut Context<'a, '_>) -> Material {
        let key = inline_key(table, context);
        if let Some(material) = self.inline.get(&key) {
            return material.clone();
        }
        // One with a problem is not kept, so that the problem is reported at each of its places.
        let problems_before = context.documents.problems.len();
        let material = read_material(table, context);
        if context.documents.problems.len() == problems_before {
            self.inline.insert(key, material.clone());
        }
        material
    }
}

/// Equal paths mean different files in different folders, so each string's folder counts too.
fn inline_key(table: &Value<'_>, context: &Context<'_, '_>) -> Key {
    let mut folders = Vec::new();
    for (_, item) in table.get_ref().as_table().into_iter().flatten() {
        if item.get_ref().is_str() {
            folders.push(context.documents.source_at(&item.span()).folder());
        }
    }
    Key::of::<Material>((Content(table), folders))
}

fn read_material<'a>(table: &Value<'a>, context: &mut Context<'a, '_>) -> Material {
    check_surface_colors(
        table,
        &[
            "color",
            "specular",
            "specular_tint",
            "sheen",
            "attenuation_color",
        ],
        &mut context.documents,
    );
    // A small surface that is to light a room must be hundreds of times white.
    if !context.global_illumination {
        check_light_colors(table, &["emissive"], &mut context.documents);
    }
    match context.documents.read::<MaterialTable>(table) {
        Some(table) => table.surface(context).into(),
        None => Material::default(),
    }
}
