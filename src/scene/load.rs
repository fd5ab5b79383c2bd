//! Loading a scene file or a model, whichever the name says that it is.

use super::custom::CustomComponents;
use super::description::Description;
use super::file::SceneFile;
use super::toml::read_scene;
use crate::files::{LoadError, Problem};
use crate::import::{Assets, Model, on_loading_threads};
use crate::raster::Settings;
use std::collections::HashSet;
use std::sync::Arc;

pub(crate) struct LoadedScene {
    pub description: Description,
    pub settings: Settings,
    /// If the file is a model.
    pub model: Option<Arc<Model>>,
    pub warnings: Vec<Problem>,
}

/// Reads all of a scene's files, or takes what has not changed from `assets`.
pub(crate) fn load(
    file: &SceneFile,
    custom: &CustomComponents,
    assets: &mut Assets,
) -> Result<LoadedScene, LoadError> {
    assets.begin_load();
    let scene = on_loading_threads(|| read_scene(file, custom, assets));
    let problems = without_repeats(std::mem::take(&mut assets.problems));
    let has_errors = problems.iter().any(Problem::is_error);
    match scene {
        Some(scene) if !has_errors => {
            // After a failure the cache is left whole, for when the file is mended.
            assets.drop_unused();
            Ok(LoadedScene {
                description: scene.description,
                settings: scene.settings,
                model: scene.model,
                warnings: problems,
            })
        }
        _ => Err(LoadError(problems)),
    }
}

/// A fault in a prefab or a model is found again at each use.
fn without_repeats(problems: Vec<Problem>) -> Vec<Problem> {
    let mut seen = HashSet::new();
    let mut distinct = Vec::new();
    for problem in problems {
        if seen.insert(problem.clone()) {
            distinct.push(problem);
        }
    }
    distinct
}
