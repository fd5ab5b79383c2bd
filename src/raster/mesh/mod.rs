//! Meshes: as users describe them, and as the pipeline keeps them.

mod cluster;
mod data;
mod partition;
mod shape;

pub use cluster::Geometry;
pub(crate) use cluster::{CLUSTER_PRIMITIVES, CLUSTER_VERTICES};
pub(crate) use data::PrimitiveKind;
pub use data::{MeshData, MeshError, Topology};
pub use shape::Shape;
