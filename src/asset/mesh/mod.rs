//! Meshes: as users describe them, and as the pipeline keeps them.
//!
//! A [`MeshData`] is plain lists. A [`Geometry`] is the same mesh cut into *meshlets*: patches of
//! neighbouring triangles that are small enough to be culled, transformed and set up as one.

mod areas;
mod cones;
mod data;
mod geometry;
mod large;
mod lod;
mod meshlets;
mod partition;
mod refit;
mod shape;
mod simplify;
mod thinning;

pub(crate) use data::PrimitiveKind;
pub use data::{MeshData, MeshError, Topology};
pub use geometry::Geometry;
pub(crate) use large::LargeMesh;
pub(crate) use lod::LodTolerance;
pub(crate) use meshlets::Meshlet;
pub(crate) use partition::{MESHLET_PRIMITIVES, MESHLET_VERTICES};
pub use shape::Shape;
