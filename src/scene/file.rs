//! Naming a scene to load.

use crate::files::BUILT_IN;
use std::path::{Path, PathBuf};

/// A scene to load: a scene file, or a model to open directly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SceneFile {
    pub(crate) path: PathBuf,
    pub(crate) overrides: Vec<String>,
    pub(crate) watched: bool,
}

impl SceneFile {
    /// A `.toml` scene, or a glTF, OBJ, STL, PLY, X3D or VRML model.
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
