//! Gathering a scene's tables from its file and from those that it includes.

use super::{Reader, SceneTable, take};
use crate::files::{self, OneOr, Table, Value};
use crate::import::assets::Dependency;
use crate::import::limits::MAX_INCLUDE_DEPTH;
use crate::scene::description::cycle_text;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml::de::DeValue;

#[derive(Default)]
pub(super) struct Contents<'a> {
    pub materials: BTreeMap<String, Value<'a>>,
    pub prefabs: BTreeMap<String, Value<'a>>,
    /// A file's own come before those that it includes.
    pub entities: Vec<Value<'a>>,
}

impl<'a> Reader<'a, '_> {
    /// `chain` is the files that led to this one, ending with itself.
    pub(super) fn gather(
        &mut self,
        mut top: Value<'a>,
        chain: &mut Vec<PathBuf>,
        contents: &mut Contents<'a>,
    ) {
        for (key, kind, named) in [
            ("materials", "material", &mut contents.materials),
            ("prefabs", "prefab", &mut contents.prefabs),
        ] {
            for (name, value) in take(&mut top, key)
                .map(|table| self.entries_of(table))
                .unwrap_or_default()
            {
                if let Some(earlier) = named.insert(name.get_ref().to_string(), value) {
                    let file = self.documents.source_at(&earlier.span()).path.display();
                    self.documents.error(
                        name.span(),
                        format!(
                            "the {kind} `{}` is already defined in {file}",
                            name.get_ref()
                        ),
                    );
                }
            }
        }
        contents.entities.extend(
            take(&mut top, "entity")
                .map(|list| self.items_of(list, "[[entity]]"))
                .unwrap_or_default(),
        );
        if let Some(render) = take(&mut top, "render") {
            self.documents.problems.push(
                self.documents
                    .problem(render.span(), "an included file's `[render]` is ignored")
                    .into_warning(),
            );
        }
        let span = top.get_ref().get("include").map_or(0..0, Value::span);
        let patterns = match self
            .documents
            .read::<SceneTable>(&top)
            .and_then(|table| table.include)
        {
            Some(OneOr::One(pattern)) => vec![(span, pattern)],
            Some(OneOr::Many(patterns)) => patterns
                .into_iter()
                .map(|pattern| (pattern.span(), pattern.value))
                .collect(),
            None => Vec::new(),
        };
        for (span, pattern) in patterns {
            for path in self.matching_files(&pattern, span.clone(), chain) {
                self.include(&path, span.clone(), chain, contents);
            }
        }
    }

    fn matching_files(
        &mut self,
        pattern: &str,
        span: Range<usize>,
        chain: &[PathBuf],
    ) -> Vec<PathBuf> {
        let folder = self.documents.source_at(&span).folder();
        if !pattern.contains(['*', '?', '['])
            || folder.join(pattern).is_file()
            || crate::import::lookup::is_url(pattern)
        {
            return self
                .find(pattern, span, "included file")
                .into_iter()
                .collect();
        }
        let pattern = pattern.replace('\\', "/");
        let expanded = files::expand_pattern(folder, &pattern);
        let mut matches = expanded
            .map_err(|error| {
                self.documents
                    .error(span, format!("this is not a pattern: {}", error.msg))
            })
            .unwrap_or_default();
        self.assets.dependencies.push(Dependency::Pattern {
            folder: folder.to_owned(),
            pattern,
            matches: matches.clone(),
        });
        // "*.toml" is a fair way to mean all the other files.
        let itself = chain.last().map(|path| files::identity(path));
        matches.retain(|path| Some(files::identity(path)) != itself);
        matches
    }

    fn include(
        &mut self,
        path: &Path,
        span: Range<usize>,
        chain: &mut Vec<PathBuf>,
        contents: &mut Contents<'a>,
    ) {
        let identity = files::identity(path);
        if let Some(first) = chain
            .iter()
            .position(|open| files::identity(open) == identity)
        {
            let cycle = cycle_text(chain[first..].iter().map(|path| path.display().to_string()));
            return self.documents.error(
                span,
                format!("these files include each other in a cycle: {cycle}"),
            );
        } else if chain.len() > MAX_INCLUDE_DEPTH {
            return self.documents.error(
                span,
                format!("includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}"),
            );
        } else if !self.files.insert(identity) {
            return;
        }
        match self
            .assets
            .read_text(path)
            .map(|source| self.documents.parse(source))
        {
            Ok(Some(top)) => {
                chain.push(path.to_owned());
                self.gather(top, chain, contents);
                chain.pop();
            }
            Ok(None) => {}
            Err(problem) => self
                .documents
                .error(span, format!("{}: {}", path.display(), problem.message())),
        }
    }

    pub(super) fn entries_of(&mut self, value: Value<'a>) -> Table<'a> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Table(entries) => return entries,
            other => self.documents.error(
                span,
                format!("found {}, expected a table of names", other.type_str()),
            ),
        }
        Table::new()
    }

    pub(super) fn items_of(&mut self, value: Value<'a>, header: &str) -> Vec<Value<'a>> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Array(items) => return items.into_iter().collect(),
            other => self.documents.error(
                span,
                format!(
                    "found {}, expected a list of tables, each headed {header}",
                    other.type_str()
                ),
            ),
        }
        Vec::new()
    }
}
