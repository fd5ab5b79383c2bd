//! Gathering a scene's tables from its file and from those that it includes.

use super::context::Context;
use super::schema::SceneTable;
use crate::files::{self, At, OneOr, Value, take};
use crate::import::limits::MAX_INCLUDE_DEPTH;
use crate::import::{Dependency, cycle_text, is_url};
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The tables of all of a scene's files, not yet read.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub materials: BTreeMap<String, Value<'a>>,
    pub prefabs: BTreeMap<String, Value<'a>>,
    /// A file's own come before those that it includes.
    pub entities: Vec<Value<'a>>,
}

struct Gatherer<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    contents: Contents<'a>,
    /// The files that led to the current one, ending with itself.
    open_files: Vec<PathBuf>,
    /// The identity of each file that has been included. A second time adds nothing.
    included: HashSet<PathBuf>,
}

/// `top` is the table of the file at `path`, without its `[render]`.
pub(super) fn gather<'a>(
    top: Value<'a>,
    path: &Path,
    context: &mut Context<'a, '_>,
) -> Contents<'a> {
    let mut gatherer = Gatherer {
        context,
        contents: Contents::default(),
        open_files: Vec::new(),
        included: HashSet::new(),
    };
    gatherer.add_file(top, path);
    gatherer.contents
}

impl<'a> Gatherer<'a, '_, '_> {
    fn add_file(&mut self, mut top: Value<'a>, path: &Path) {
        let context = &mut *self.context;
        if let Some(table) = take(&mut top, "materials") {
            add_named(&mut self.contents.materials, table, "material", context);
        }
        if let Some(table) = take(&mut top, "prefabs") {
            add_named(&mut self.contents.prefabs, table, "prefab", context);
        }
        if let Some(list) = take(&mut top, "entity") {
            let entities = context.expect_list(list, "[[entity]]");
            self.contents.entities.extend(entities);
        }
        if let Some(render) = take(&mut top, "render") {
            let message = "an included file's `[render]` is ignored";
            context.documents.warning(render.span(), message);
        }

        self.open_files.push(path.to_owned());
        for pattern in self.read_includes(&top) {
            for included in self.matching_files(&pattern, path) {
                self.include(&included, pattern.span());
            }
        }
        self.open_files.pop();
    }

    /// Also reports any key that is left in the file's top table and does not belong there.
    fn read_includes(&mut self, top: &Value<'a>) -> Vec<At<String>> {
        let table = self.context.documents.read::<SceneTable>(top);
        match table.and_then(|table| table.include) {
            Some(OneOr::One(pattern)) => {
                let span = top.get_ref().get("include").map_or(0..0, Value::span);
                vec![At::new(pattern, span)]
            }
            Some(OneOr::Many(patterns)) => patterns,
            None => Vec::new(),
        }
    }

    fn matching_files(&mut self, written: &At<String>, includer: &Path) -> Vec<PathBuf> {
        let context = &mut *self.context;
        let folder = context.documents.source_at(&written.span()).folder();
        let has_wildcards = written.contains(['*', '?', '[']);
        if !has_wildcards || folder.join(&written.value).is_file() || is_url(written) {
            return Vec::from_iter(context.find(written, "included file"));
        }

        let pattern = written.replace('\\', "/");
        let mut matches = match files::expand_pattern(folder, &pattern) {
            Ok(matches) => matches,
            Err(error) => {
                let message = format!("this is not a pattern: {}", error.msg);
                context.documents.error(written.span(), message);
                return Vec::new();
            }
        };
        context.assets.dependencies.push(Dependency::Pattern {
            folder: folder.to_owned(),
            pattern,
            matches: matches.clone(),
        });
        // "*.toml" is a fair way to mean all the other files.
        let itself = files::identity(includer);
        matches.retain(|path| files::identity(path) != itself);
        if matches.is_empty() {
            let message = format!("the pattern `{}` matches no file to include", written.value);
            context.documents.warning(written.span(), message);
        }
        matches
    }

    fn include(&mut self, path: &Path, span: Range<usize>) {
        let identity = files::identity(path);
        if let Err(message) = self.check_nesting(&identity) {
            self.context.documents.error(span, message);
            return;
        }
        let is_new = self.included.insert(identity);
        if !is_new {
            return;
        }
        match self.context.assets.read_text(path) {
            Ok(source) => {
                if let Some(top) = self.context.documents.parse(source) {
                    self.add_file(top, path);
                }
            }
            Err(problem) => {
                let message = format!("{}: {}", path.display(), problem.message());
                self.context.documents.error(span, message);
            }
        }
    }

    fn check_nesting(&self, identity: &Path) -> Result<(), String> {
        let open = &self.open_files;
        if let Some(first) = open
            .iter()
            .position(|path| files::identity(path) == identity)
        {
            let cycle = cycle_text(open[first..].iter().map(|path| path.display().to_string()));
            return Err(format!(
                "these files include each other in a cycle: {cycle}"
            ));
        }
        if open.len() > MAX_INCLUDE_DEPTH {
            return Err(format!(
                "includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}"
            ));
        }
        Ok(())
    }
}

/// Adds one file's materials or prefabs to those of the others.
fn add_named<'a>(
    named: &mut BTreeMap<String, Value<'a>>,
    table: Value<'a>,
    kind: &str,
    context: &mut Context<'a, '_>,
) {
    for (key, value) in context.expect_table(table) {
        let name = key.get_ref();
        if let Some(earlier) = named.insert(name.to_string(), value) {
            let file = context.documents.source_at(&earlier.span()).path.display();
            let message = format!("the {kind} `{name}` is already defined in {file}");
            context.documents.error(key.span(), message);
        }
    }
}
