//! `--set KEY=VALUE`: each is read as a line of TOML, and laid over the scene's own tables.

use super::context::Context;
use super::include::Contents;
use crate::files::{Source, Value, merge};
use std::collections::BTreeMap;
use std::path::Path;
use toml::de::DeValue;

/// A model that is opened directly has no `contents`.
pub(super) fn apply_overrides<'a>(
    assignments: &[String],
    render: &mut Option<Value<'a>>,
    mut contents: Option<&mut Contents<'a>>,
    context: &mut Context<'a, '_>,
) {
    for assignment in assignments {
        let source = Source::new(Path::new("--set"), as_toml(assignment));
        let Some(top) = context.documents.parse(source) else {
            continue;
        };
        for (key, change) in context.expect_table(top) {
            match (key.get_ref().as_ref(), &mut contents) {
                ("render", _) => match render {
                    Some(table) => merge(table, &change),
                    None => *render = Some(change),
                },
                ("materials", Some(contents)) => {
                    override_named(&mut contents.materials, change, "material", context)
                }
                ("prefabs", Some(contents)) => {
                    override_named(&mut contents.prefabs, change, "prefab", context)
                }
                _ => {
                    let message = "a setting must start with `render.`, or in a scene file \
                                   `materials.` or `prefabs.`";
                    context.documents.error(key.span(), message);
                }
            }
        }
    }
}

/// A value that is not TOML is taken as a string, since a shell eats the quotes.
fn as_toml(assignment: &str) -> String {
    let (key, value) = assignment.split_once('=').unwrap_or((assignment, ""));
    let key = key.trim();
    let value = value.trim();
    if DeValue::parse(value).is_ok() {
        format!("{key} = {value}")
    } else {
        format!("{key} = {}", toml::Value::from(value))
    }
}

fn override_named<'a>(
    named: &mut BTreeMap<String, Value<'a>>,
    changes: Value<'a>,
    kind: &str,
    context: &mut Context<'a, '_>,
) {
    for (key, change) in context.expect_table(changes) {
        let name: &str = key.get_ref();
        if let Some(table) = named.get_mut(name) {
            merge(table, &change);
        } else {
            let names = named.keys().map(String::as_str);
            context
                .documents
                .unknown_name(key.span(), kind, name, names);
        }
    }
}
