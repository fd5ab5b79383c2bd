//! Prefabs. Their keys are merged under an entity's own, and their children are read once and then shared.

use super::{Reader, take};
use crate::files::{Value, merge};
use crate::import::limits::{MAX_PREFAB_NESTING, too_deep};
use crate::scene::description::{Attachment, cycle_text};
use std::collections::{BTreeMap, HashMap};
use toml::Spanned;
use toml::de::DeValue;

#[derive(Clone)]
struct Prefab<'a> {
    /// Its keys, with those of the prefabs that it builds on, and without `children`.
    keys: Value<'a>,
    children: Vec<Attachment>,
}

#[derive(Default)]
pub(super) struct Prefabs<'a> {
    written: BTreeMap<String, Value<'a>>,
    /// `None` for one that is wrong.
    resolved: HashMap<String, Option<Prefab<'a>>>,
    /// The named materials as they are written, for entities to override key by key.
    pub materials: HashMap<String, Value<'a>>,
    /// Those that are being resolved, outermost first.
    open: Vec<String>,
}

impl<'a> Reader<'a, '_> {
    /// Resolves every prefab, so that those that no entity uses are checked too.
    pub(super) fn define_prefabs(&mut self, written: BTreeMap<String, Value<'a>>) {
        self.prefabs.written = written;
        for name in self.prefabs.written.keys().cloned().collect::<Vec<_>>() {
            if let Some(prefab) = self.resolve(&name) {
                self.check_keys(&prefab.keys);
            }
        }
    }

    /// Lays an entity's keys over its prefab's, and returns the prefab's children.
    pub(super) fn apply_prefab(&mut self, entity: &mut Value<'a>) -> Vec<Attachment> {
        let Some(reference) = take(entity, "prefab") else {
            return Vec::new();
        };
        let Some(name) = self.documents.read::<String>(&reference) else {
            return Vec::new();
        };
        if let Some(first) = self.prefabs.open.iter().position(|open| *open == name) {
            let cycle = cycle_text(self.prefabs.open[first..].iter().cloned());
            self.documents.error(
                reference.span(),
                format!("these prefabs use each other in a cycle: {cycle}"),
            );
        } else if self.prefabs.open.len() as u64 >= MAX_PREFAB_NESTING {
            self.documents
                .error(reference.span(), too_deep("prefabs", MAX_PREFAB_NESTING));
        } else if !self.prefabs.written.contains_key(&name) {
            self.documents.unknown_name(
                reference.span(),
                "prefab",
                &name,
                self.prefabs.written.keys().map(String::as_str),
            );
        } else if let Some(Prefab { mut keys, children }) = self.resolve(&name) {
            drop_rivals(&mut keys, entity);
            self.prefabs.spell_out_names(&mut keys, entity);
            merge(&mut keys, entity);
            *entity = keys;
            return children;
        }
        Vec::new()
    }

    fn resolve(&mut self, name: &str) -> Option<Prefab<'a>> {
        if let Some(known) = self.prefabs.resolved.get(name) {
            return known.clone();
        }
        let mut keys = self.prefabs.written.get(name)?.clone();
        self.prefabs.open.push(name.to_owned());
        let own = take(&mut keys, "children");
        let mut children = self.apply_prefab(&mut keys);
        children.extend(own.and_then(|list| self.children(list)));
        self.prefabs.open.pop();
        let prefab = keys.get_ref().is_table().then(|| Prefab {
            keys: keys.clone(),
            children,
        });
        if prefab.is_none() {
            self.documents
                .error(keys.span(), "a prefab must be a table");
        }
        self.prefabs
            .resolved
            .entry(name.to_owned())
            .or_insert(prefab)
            .clone()
    }
}

impl<'a> Prefabs<'a> {
    /// Where an entity lays a table over a name, puts the table that the name stands for in its place.
    fn spell_out_names(&self, prefab: &mut Value<'a>, entity: &Value<'a>) {
        let DeValue::Table(keys) = prefab.get_mut() else {
            return;
        };
        for (key, value) in keys.iter_mut() {
            let is_overridden = entity
                .get_ref()
                .get(key.get_ref().as_ref())
                .is_some_and(|over| over.get_ref().is_table());
            match (
                key.get_ref().as_ref(),
                value.get_ref().as_str().filter(|_| is_overridden),
            ) {
                ("material", Some(name)) => self
                    .materials
                    .get(name)
                    .into_iter()
                    .for_each(|table| value.clone_from(table)),
                ("mesh", Some(_)) => {
                    let shape = (Spanned::new(value.span(), "shape".into()), value.clone());
                    *value.get_mut() = DeValue::Table([shape].into_iter().collect());
                }
                _ => {}
            }
        }
    }
}

/// Removes those of a prefab's keys that would contradict the entity's own, instead of being overridden by them.
fn drop_rivals(prefab: &mut Value<'_>, entity: &Value<'_>) {
    const RIVALS: [(&str, &str, &str); 4] = [
        ("transform", "rotation", "look_at"),
        ("transform", "look_at", "rotation"),
        ("camera", "fov", "focal_length"),
        ("camera", "focal_length", "fov"),
    ];
    let has = |table: &str, key: &str| {
        entity
            .get_ref()
            .get(table)
            .is_some_and(|table| table.get_ref().get(key).is_some())
    };
    if has("mesh", "shape") || has("mesh", "positions") {
        take(prefab, "mesh");
    }
    let DeValue::Table(tables) = prefab.get_mut() else {
        return;
    };
    for (table, _, rival) in RIVALS.into_iter().filter(|(table, key, _)| has(table, key)) {
        tables.get_mut(table).and_then(|table| take(table, rival));
    }
}
