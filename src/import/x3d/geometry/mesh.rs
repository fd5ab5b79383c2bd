//! What the reader of a geometry node is told, and what it yields.

use crate::asset::MeshData;
use crate::asset::animation::Rig;
use crate::import::x3d::document::NodeId;
use glam::DVec3;

/// What a shape's appearance asks of its mesh.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Needs {
    /// The name of the texture coordinates to take.
    pub mapping: Option<String>,
    /// A texture takes the place of its faces' colours.
    pub is_white: bool,
}

pub(crate) struct Mesh {
    pub data: MeshData,
    /// What has been subtracted from its positions.
    pub origin: DVec3,
    /// If an interpolator moves its points.
    pub motion: Option<(Rig, Morph)>,
}

/// Where a mesh's morph targets come from.
pub(crate) struct Morph {
    /// The Coordinate or the Extrusion that is sent the points.
    pub receiver: NodeId,
    /// For each target, its interpolator. An interpolator's targets are in the order of its keys.
    pub sources: Vec<NodeId>,
}

impl From<MeshData> for Mesh {
    fn from(data: MeshData) -> Self {
        Self {
            data,
            origin: DVec3::ZERO,
            motion: None,
        }
    }
}
