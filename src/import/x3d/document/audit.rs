//! Warning of all that a file says and no reader has read.

use super::graph::{Document, Field, Node, Route, Usage, Value};
use super::warnings::Warnings;
use crate::files::nearest_name;
use crate::import::assets::Assets;
use crate::import::x3d::text::words;

/// Fields that never bear on the picture: notes for people, and hints for browsers.
const WITHOUT_BEARING: [&str; 13] = [
    "metadata",
    "name",
    "mapping",
    "description",
    "info",
    "bboxCenter",
    "bboxSize",
    "convex",
    "forceTransitions",
    "autoRefresh",
    "autoRefreshTimeLimit",
    "textureCompression",
    "texturePriority",
];

/// Fields that are not read, each with the value at which that changes nothing. Many tools write
/// out every default.
const NEUTRAL: [(&str, &str); 20] = [
    ("speed", "1"),
    ("bboxDisplay", "false"),
    ("castShadow", "true"),
    ("shadows", "false"),
    ("shadowIntensity", "1"),
    ("load", "true"),
    ("global", "false"),
    ("viewAll", "false"),
    ("transparency", "0"),
    ("linetype", "1"),
    ("attenuation", "1 0 0"),
    ("borderColor", "0 0 0 0"),
    ("borderWidth", "0"),
    ("pauseTime", "0"),
    ("resumeTime", "0"),
    ("alpha", "1"),
    ("color", "1 1 1"),
    ("mode", "\"MODULATE\""),
    ("normalScale", "1"),
    ("normalizeVelocity", "false"),
];

impl Document<'_> {
    /// Call this when all readers are done.
    pub fn warn_of_unread(&self, assets: &mut Assets) {
        let mut warnings = Warnings::default();
        for node in &self.nodes {
            if node.usage.get() == Usage::Read {
                for field in &node.fields {
                    self.check_field(node, field, &mut warnings);
                }
            } else if node.kind == "Script" && node.usage.get() == Usage::Unread {
                // A script acts wherever it stands, even after the first node of a prototype.
                warnings.add(node.place, skipped(node), || None);
            }
        }
        for route in self.routes.iter().filter(|route| !route.is_followed.get()) {
            // A faulty sender has had its warning.
            if self.node(route.from.node).usage.get() != Usage::Abandoned {
                warnings.add(route.place, self.not_followed(route), || None);
            }
        }
        warnings.report(assets);
    }

    fn check_field(&self, node: &Node<'_>, field: &Field<'_>, warnings: &mut Warnings) {
        if WITHOUT_BEARING.contains(&field.name) {
            return;
        }
        let kind = node.kind;
        let name = field.name;
        let is_read = field.is_read.get();
        let spelling = || {
            let known = self.known_fields.borrow();
            let names = known.get(kind).filter(|names| !names.contains(name))?;
            nearest_name(name, names.iter().copied())
        };
        match &field.value {
            Value::Text(text) if is_read || is_neutral(name, text) => {}
            Value::Text(_) => {
                let message = format!("the field `{name}` of `{kind}` nodes is ignored");
                warnings.add(field.place, message, spelling);
            }
            Value::Nodes(children) => {
                let is_used = |child: &Node<'_>| child.usage.get() == Usage::Read;
                let children = children.iter().map(|&child| self.node(child));
                let is_seen = |child: &Node<'_>| child.usage.get() != Usage::Unread;
                let is_taken = name != "children" && children.clone().any(is_seen);
                for child in children {
                    // A node may be defined at the top, only to be used elsewhere.
                    if child.kind.starts_with("Metadata") || (kind == "Scene" && is_used(child)) {
                        continue;
                    }
                    if !is_read && name != "children" {
                        let message = format!("{} in the `{name}` of a `{kind}`", skipped(child));
                        warnings.add(child.place, message, spelling);
                    } else if !is_read || child.usage.get() == Usage::Unread {
                        warnings.add(child.place, self.skipped_in(child, node, is_taken), || None);
                    }
                }
            }
        }
    }

    /// `is_taken` says that another node fills its place.
    fn skipped_in(&self, node: &Node<'_>, parent: &Node<'_>, is_taken: bool) -> String {
        if is_taken || self.known_fields.borrow().contains_key(node.kind) {
            let (kind, parent) = (node.kind, parent.kind);
            return format!("this `{kind}` is skipped: its `{parent}` has no place for it");
        }
        skipped(node)
    }

    fn not_followed(&self, Route { from, to, .. }: &Route<'_>) -> String {
        let sender = self.node(from.node).kind;
        let receiver = self.node(to.node).kind;
        let (sent, received) = (from.field, to.field);
        format!("ROUTEs from `{sender}.{sent}` to `{receiver}.{received}` are not followed")
    }
}

fn skipped(node: &Node<'_>) -> String {
    format!("`{}` nodes are skipped", node.kind)
}

fn is_neutral(field: &str, text: &str) -> bool {
    let text = text.trim();
    if text.is_empty() || text == "\"\"" {
        return true;
    }
    let Some((_, neutral)) = NEUTRAL.iter().find(|(name, _)| *name == field) else {
        return false;
    };
    let is_same = |(written, neutral): (&str, &str)| match neutral.parse::<f32>() {
        Ok(number) => written.parse() == Ok(number),
        Err(_) => written.eq_ignore_ascii_case(neutral),
    };
    words(text).count() == words(neutral).count() && words(text).zip(words(neutral)).all(is_same)
}
