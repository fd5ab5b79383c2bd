//! Where in its files an entity comes from.

use bevy_ecs::prelude::*;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The file and the line that made an entity. It prints as `scene.toml:12`.
///
/// The parts of a model have those of the entity that names the model, and a prefab's children their own.
#[derive(Component, Clone, Debug, PartialEq, Eq)]
pub struct Source {
    file: Arc<Path>,
    /// 0 for none.
    line: u32,
}

impl Source {
    pub(crate) fn new(file: Arc<Path>, line: usize) -> Self {
        Self {
            file,
            line: line as u32,
        }
    }

    /// The scene file; or the model, if that was opened by itself.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Counted from 1. A model has none.
    pub fn line(&self) -> Option<usize> {
        (self.line > 0).then_some(self.line as usize)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        self.line().map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
