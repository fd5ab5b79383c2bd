//! From faults in the JSON to problems with a place, and the warnings for what was never read.

use super::json::{Content, Fault, Json};
use crate::files::{Problem, Source};
use indexmap::IndexMap;
use std::hash::RandomState;
use std::ops::Range;

/// Labels, hints and metadata: wherever they stand, the picture is the same without them.
const WITHOUT_BEARING: [&str; 12] = [
    "name",
    "copyright",
    "generator",
    "extensionsUsed",
    "min",
    "max",
    "target",
    "mimeType",
    "skeleton",
    "$schema",
    "KHR_xmp",
    "KHR_xmp_json_ld",
];

/// After this many causes, more would not help.
const MOST_WARNINGS: usize = 100;

/// A file's JSON, as text and as a tree.
pub(super) struct JsonFile {
    pub source: Source,
    pub root: Json,
    /// A GLB has no lines to point at.
    pub is_binary: bool,
}

impl JsonFile {
    /// The error for a fault. Its message starts with the path, as in `meshes[2].primitives[0]: `.
    pub fn problem(&self, fault: Fault) -> Problem {
        let path = self.path_to(&fault.span);
        let message = match path.strip_prefix('.') {
            Some(path) => format!("{path}: {}", fault.message),
            None => fault.message,
        };
        if self.is_binary {
            Problem::new(&self.source.path, message)
        } else {
            Problem::at(&self.source, fault.span, message)
        }
    }

    /// One warning for each cause, at its first place: those noted, and all that was not read.
    pub fn warnings(&self, mut faults: Vec<Fault>) -> Vec<Problem> {
        find_unread(&self.root, "", &mut faults);
        faults.sort_by(|a, b| (a.span.start, &a.message).cmp(&(b.span.start, &b.message)));
        faults.dedup_by(|a, b| a.span == b.span && a.message == b.message);

        let mut places: IndexMap<String, Vec<Range<usize>>, RandomState> = IndexMap::default();
        for fault in faults {
            places.entry(fault.message).or_default().push(fault.span);
        }
        let causes = places.len();
        let mut warnings = Vec::new();
        for (mut message, spans) in places.into_iter().take(MOST_WARNINGS) {
            if spans.len() > 1 {
                message += &format!(" (the first of {} places)", spans.len());
            }
            let span = spans[0].clone();
            warnings.push(self.problem(Fault { span, message }).into_warning());
        }
        if causes > MOST_WARNINGS {
            let message = format!("{} more warnings are left out", causes - MOST_WARNINGS);
            warnings.push(Problem::new(&self.source.path, message).into_warning());
        }
        warnings
    }

    fn path_to(&self, span: &Range<usize>) -> String {
        let mut path = String::new();
        let mut here = &self.root;
        while here.span != *span {
            if let Content::List(items) = &here.content {
                let index = items.partition_point(|item| item.span.end <= span.start);
                let Some(item) = items.get(index) else { break };
                path += &format!("[{index}]");
                here = item;
            } else {
                let mut members = here.members().iter();
                let holder = members.find(|(_, member)| member.span.contains(&span.start));
                let Some((key, member)) = holder else { break };
                path += &format!(".{key}");
                here = member;
            }
        }
        path
    }
}

/// `key` is the one that `json`, or the list that holds it, stands under.
fn find_unread(json: &Json, key: &str, faults: &mut Vec<Fault>) {
    if let Content::List(items) = &json.content {
        // An item that nothing in the scene refers to has no bearing on it.
        for item in items.iter().filter(|item| item.is_read()) {
            find_unread(item, key, faults);
        }
    }
    for (name, member) in json.members() {
        if member.is_read() || name == "extensions" {
            find_unread(member, name, faults);
        } else if !WITHOUT_BEARING.contains(&name.as_str()) {
            faults.push(member.fault(match key {
                "extensions" => format!("the extension {name} is not supported, and is ignored"),
                "attributes" => format!("the attribute {name} is ignored"),
                "targets" => format!("the morphing of {name} is ignored"),
                _ => format!("`{name}` is ignored"),
            }));
        }
    }
}
