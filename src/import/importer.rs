//! The interface between the engine and a model format.

use super::assets::{Assets, Key};
use super::choices::ModelChoices;
use super::hierarchy::cycle_text;
use super::limits::MAX_INCLUDE_DEPTH;
use super::model::Model;
use crate::files::{self, Problem};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Reads one model format.
pub(crate) trait Importer {
    /// The extensions of its files, in lower case and without the dot.
    fn extensions(&self) -> &[&str];

    /// Whether it also takes those files with `.gz` after their names.
    fn reads_gzip(&self) -> bool {
        false
    }

    /// Whether a file that is opened directly is drawn with gamma.
    fn prefers_gamma(&self) -> bool {
        true
    }

    /// Reads a model, or gives the error that stops that. Warnings go to `context.assets`, and so
    /// do all reads, which is how a change to any of the files reloads the model.
    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem>;

    /// The same, for a format whose files hold alternatives. A choice that the file lacks is passed
    /// over, and the caller learns of that from the model.
    fn import_chosen(
        &self,
        path: &Path,
        _: &ModelChoices,
        context: ImportContext<'_>,
    ) -> Result<Model, Problem> {
        self.import(path, context)
    }
}

/// The importers to choose from.
#[derive(Clone, Copy)]
pub(crate) struct Importers<'a>(pub &'a [&'a dyn Importer]);

impl<'a> Importers<'a> {
    /// The first that takes a file's extension.
    pub fn for_path(self, path: &Path) -> Option<&'a dyn Importer> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        if extension == "gz" {
            let unpacked = self.for_path(&path.with_extension(""));
            return unpacked.filter(|importer| importer.reads_gzip());
        }
        let mut importers = self.0.iter().copied();
        importers.find(|importer| {
            importer
                .extensions()
                .iter()
                .any(|own| own.eq_ignore_ascii_case(&extension))
        })
    }

    /// Every extension, as in ".gltf, .glb or .obj" for the conjunction "or".
    pub fn list_extensions(self, conjunction: &str) -> String {
        let extensions = self.0.iter().flat_map(|importer| importer.extensions());
        let dotted: Vec<String> = extensions
            .map(|extension| format!(".{extension}"))
            .collect();
        match dotted.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} {conjunction} {last}", others.join(", "))
            }
            _ => dotted.concat(),
        }
    }
}

/// What an importer works with.
pub(crate) struct ImportContext<'a> {
    pub assets: &'a mut Assets,
    /// For the models that this one names, which may be of any format.
    pub importers: Importers<'a>,
    /// Whether the scene decodes sRGB colours to linear light, or takes them as they are.
    pub gamma: bool,
}

impl ImportContext<'_> {
    /// Imports a model, or takes it from the cache. What is wrong with it is reported to `assets`.
    pub fn model(
        &mut self,
        path: &Path,
        importer: &dyn Importer,
        choices: &ModelChoices,
    ) -> Option<Arc<Model>> {
        let identity = files::identity(path);
        if let Err(message) = check_nesting(&self.assets.open_models, &identity) {
            self.assets.report(Problem::new(path, message));
            return None;
        }
        let key = Key::of::<Model>((path, self.gamma, choices));
        self.assets.get_or_build(key, |assets| {
            assets.open_models.push(identity);
            let context = ImportContext {
                assets,
                importers: self.importers,
                gamma: self.gamma,
            };
            let imported = importer.import_chosen(path, choices, context);
            assets.open_models.pop();
            match imported {
                Ok(model) => Some(Arc::new(model)),
                Err(problem) => {
                    assets.report(lfs_problem(path).unwrap_or(problem));
                    None
                }
            }
        })
    }
}

/// Whether a model may be opened inside those that are being read.
fn check_nesting(open_models: &[PathBuf], identity: &Path) -> Result<(), String> {
    if let Some(first) = open_models.iter().position(|open| open == identity) {
        let name_of = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
        let cycle = cycle_text(open_models[first..].iter().map(name_of));
        return Err(format!("these files inline each other in a cycle: {cycle}"));
    }
    if open_models.len() >= MAX_INCLUDE_DEPTH {
        return Err(format!(
            "files are inlined deeper than the limit of {MAX_INCLUDE_DEPTH}"
        ));
    }
    Ok(())
}

/// A checkout made without Git LFS has a few lines of text in place of each large file.
fn lfs_problem(path: &Path) -> Option<Problem> {
    let is_short = path.metadata().ok()?.len() < 1024;
    if !is_short
        || !files::read(path)
            .ok()?
            .starts_with(b"version https://git-lfs")
    {
        return None;
    }
    let problem = Problem::new(path, "this is a Git LFS pointer, not the model");
    Some(problem.help("run `git lfs pull`".to_owned()))
}
