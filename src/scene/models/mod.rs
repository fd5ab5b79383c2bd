//! Models and prefabs that a program spawns: the component, the files behind it, and its children.

mod component;
mod library;
mod loader;
mod spawning;

pub use component::{Model, ModelFailed, ModelReady};
pub(crate) use library::Library;
pub(super) use spawning::{has_models, is_in_lockstep, spawn_models};
