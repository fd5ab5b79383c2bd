//! Naming a scene to load.

use crate::files::BUILT_IN;
use crate::import::ModelChoices;
use std::path::{Path, PathBuf};

/// A scene to load: a scene file, or a model to open directly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SceneFile {
    pub(crate) path: PathBuf,
    pub(crate) overrides: Vec<String>,
    pub(crate) watched: bool,
    pub(crate) is_in_studio: bool,
    pub(crate) animation: Option<String>,
    pub(crate) choices: ModelChoices,
    /// If it is to be spawned within another scene.
    pub(super) part: Option<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Part {
    /// Without one, it is the whole model, or all of the file's entities.
    pub prefab: Option<String>,
    /// Those of the other scene.
    pub gamma: bool,
    pub global_illumination: bool,
}

impl SceneFile {
    /// A `.toml` scene, or a glTF, OBJ, STL, PLY, X3D or VRML model.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            overrides: Vec::new(),
            watched: false,
            is_in_studio: false,
            animation: None,
            choices: ModelChoices::default(),
            part: None,
        }
    }

    /// The town square that is built into the library. Its bounced light takes long to bake, and so is off
    /// unless you add `.set("render.global_illumination=true")`.
    pub fn demo() -> Self {
        Self::town().set("render.global_illumination=false")
    }

    pub(crate) fn town() -> Self {
        Self::new(Path::new(BUILT_IN).join("config/town.toml"))
    }

    /// Overrides a setting, as `--set` does: `"render.samples=4"`.
    pub fn set(mut self, assignment: impl Into<String>) -> Self {
        self.overrides.push(assignment.into());
        self
    }

    /// Shows a model as the viewer does: well lit, multisampled, filling the picture through its whole
    /// animation, on a grey backdrop with a soft shadow. A scene file keeps its own look.
    pub fn studio(mut self) -> Self {
        self.is_in_studio = true;
        self
    }

    /// Loops one of a model's clips. This and the next two take a name, or an index from 0.
    pub fn animation(mut self, name: impl Into<String>) -> Self {
        self.animation = Some(name.into());
        self
    }

    /// Takes one of a glTF file's scenes.
    pub fn scene(mut self, name: impl Into<String>) -> Self {
        self.choices.scene = Some(name.into());
        self
    }

    /// Takes one of the variants of a glTF file's materials.
    pub fn variant(mut self, name: impl Into<String>) -> Self {
        self.choices.variant = Some(name.into());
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
