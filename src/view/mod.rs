//! View models, presets and their matrices. Nothing here knows the ECS.
//!
//! Every camera reduces to one [`ViewModel`]. A [`Lens`] is the convenient way to describe one, and a
//! [`View`] is a checked model with its matrices.

mod lens;
mod look_at;
mod matrices;
mod model;
mod point;
mod preset;
#[cfg(test)]
mod tests;
mod viewport;

pub use crate::simd::Aabb;
pub use lens::Lens;
pub(crate) use look_at::looking_at;
pub use matrices::View;
pub use model::{Projection, ViewError, ViewModel};
pub(crate) use point::ReportedPoint;
pub use preset::{Preset, PresetLens, Subject};
pub use viewport::Viewport;
