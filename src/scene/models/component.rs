//! What a program writes to spawn a model, and what it hears back.

use crate::files::LoadError;
use crate::import::ModelChoices;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use std::path::PathBuf;

/// Spawns a model or a prefab as this entity's children.
///
/// The file is read on another thread, once for all its copies, and again whenever it changes. Ticks go on
/// meanwhile, but `render_image`, a replay and a recording wait for it. Then [`ModelReady`] or [`ModelFailed`] is triggered
/// on the entity. Assign another to change it, or remove it to despawn the children.
///
/// ```
/// # use veduta::prelude::*;
/// let mut app = App::new();
/// app.world_mut().spawn((Model::new("assets/meshes/swift.glb").with_animation("sway"), Transform::from_xyz(0.0, 2.0, 0.0)));
/// app.render_image(64, 64)?;
/// let player = app.world_mut().query::<&AnimationPlayer>().single(app.world())?;
/// assert_eq!(player.playing(), Some("sway"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component, Clone, Debug, PartialEq, Eq)]
#[require(Transform)]
pub struct Model {
    /// `None` for the file of the scene that is loaded.
    pub(super) path: Option<PathBuf>,
    pub(super) prefab: Option<String>,
    pub(super) animation: Option<String>,
    pub(super) choices: ModelChoices,
}

impl Model {
    /// A model of any format, or all the entities of a scene file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: Some(path.into()),
            prefab: None,
            animation: None,
            choices: ModelChoices::default(),
        }
    }

    /// One of the loaded scene's prefabs. It is spawned as one child, which has the prefab's keys.
    pub fn prefab(name: impl Into<String>) -> Self {
        Self {
            path: None,
            ..Self::prefab_in("", name)
        }
    }

    /// One of another scene file's.
    pub fn prefab_in(path: impl Into<PathBuf>, name: impl Into<String>) -> Self {
        Self {
            prefab: Some(name.into()),
            ..Self::new(path)
        }
    }

    /// Loops one of a model's clips from the start. This and the next two take a name, or an index from 0.
    pub fn with_animation(mut self, name: impl Into<String>) -> Self {
        self.animation = Some(name.into());
        self
    }

    /// Takes one of a glTF file's scenes.
    pub fn with_scene(mut self, name: impl Into<String>) -> Self {
        self.choices.scene = Some(name.into());
        self
    }

    /// Takes one of the variants of a glTF file's materials.
    pub fn with_variant(mut self, name: impl Into<String>) -> Self {
        self.choices.variant = Some(name.into());
        self
    }
}

/// A [`Model`]'s children have been spawned, for the first time or after a change to its file.
#[derive(EntityEvent, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ModelReady {
    /// The one with the `Model`.
    pub entity: Entity,
}

/// A [`Model`]'s file is wrong. Any children that it had stay, and it is tried again when the file changes.
/// The error is printed to standard error, and sent as a [`Notice`](crate::Notice) too.
#[derive(EntityEvent, Clone)]
#[non_exhaustive]
pub struct ModelFailed {
    /// The one with the `Model`.
    pub entity: Entity,
    /// What is wrong.
    pub error: LoadError,
}
