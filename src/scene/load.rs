//! Loading a scene file or a model, whichever the name says that it is.

use super::convert::describe;
use super::description::{Description, cycle_text};
use super::{CustomComponents, toml};
use crate::files::{self, BUILT_IN, LoadError, Problem};
use crate::import::assets::{Assets, Key};
use crate::import::formats::IMPORTERS;
use crate::import::importer::{ImportContext, Importer};
use crate::import::limits::MAX_INCLUDE_DEPTH;
use crate::import::{gltf, obj, x3d};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A scene to load: a scene file, or a model to open directly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SceneFile {
    pub(crate) path: PathBuf,
    pub(crate) overrides: Vec<String>,
    pub(crate) watched: bool,
}

impl SceneFile {
    /// A `.toml`, `.gltf`, `.glb`, `.obj` or `.x3d` file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            overrides: Vec::new(),
            watched: false,
        }
    }

    /// The town square that is built into the library.
    pub fn demo() -> Self {
        Self::new(Path::new(BUILT_IN).join("config/town.toml"))
    }

    /// Overrides a setting, as `--set` does: `"render.samples=4"`.
    pub fn set(mut self, assignment: impl Into<String>) -> Self {
        self.overrides.push(assignment.into());
        self
    }

    /// Reloads the scene whenever one of its files changes.
    pub fn watched(self) -> Self {
        Self {
            watched: true,
            ..self
        }
    }
}

impl<P: AsRef<Path>> From<P> for SceneFile {
    fn from(path: P) -> Self {
        Self::new(path.as_ref())
    }
}

pub(crate) struct LoadedScene {
    pub description: Arc<Description>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Gltf,
    Obj,
    X3d,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gltf" | "glb" => Some(Self::Gltf),
            "obj" => Some(Self::Obj),
            "x3d" => Some(Self::X3d),
            _ => None,
        }
    }
}

pub(crate) fn load(
    file: &SceneFile,
    custom: &CustomComponents,
    assets: &mut Assets,
) -> Result<LoadedScene, LoadError> {
    assets.begin_load();
    let description = toml::load(file, custom, assets);
    let mut seen = std::collections::HashSet::new();
    let problems: Vec<Problem> = assets
        .problems
        .drain(..)
        .filter(|problem| seen.insert(problem.clone()))
        .collect();
    match description.filter(|_| !problems.iter().any(Problem::is_error)) {
        Some(description) => {
            assets.drop_unused();
            Ok(LoadedScene {
                description: Arc::new(description),
                warnings: problems,
            })
        }
        None => Err(LoadError(problems)),
    }
}

fn import(
    importer: &dyn Importer,
    path: &Path,
    gamma: bool,
    assets: &mut Assets,
) -> Result<Description, Problem> {
    let context = ImportContext {
        assets,
        importers: IMPORTERS,
        gamma,
    };
    Ok(describe(&importer.import(path, context)?))
}

impl Assets {
    /// Imports a model for a scene with or without gamma. What is wrong with it is added to the problems.
    pub(crate) fn model(
        &mut self,
        path: &Path,
        format: Format,
        gamma: bool,
    ) -> Option<Arc<Description>> {
        let identity = files::identity(path);
        if let Some(first) = self.open_models.iter().position(|open| *open == identity) {
            let names = self.open_models[first..]
                .iter()
                .map(|open| open.file_name().unwrap_or_default().display().to_string());
            self.problems.push(Problem::new(
                path,
                format!(
                    "these files inline each other in a cycle: {}",
                    cycle_text(names)
                ),
            ));
            return None;
        } else if self.open_models.len() >= MAX_INCLUDE_DEPTH {
            self.problems.push(Problem::new(
                path,
                format!("files are inlined deeper than the limit of {MAX_INCLUDE_DEPTH}"),
            ));
            return None;
        }
        self.get_or_build(Key::of::<Description>((path, gamma)), |assets| {
            assets.open_models.push(identity);
            let imported = match format {
                Format::Gltf => import(&gltf::GltfImporter, path, gamma, assets),
                Format::Obj => import(&obj::ObjImporter, path, gamma, assets),
                Format::X3d => import(&x3d::X3dImporter, path, gamma, assets),
            };
            assets.open_models.pop();
            imported
                .map_err(|problem| assets.problems.push(problem))
                .ok()
                .map(Arc::new)
        })
    }
}
