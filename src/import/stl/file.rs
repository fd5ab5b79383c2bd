//! What the two forms of STL have in common.

use crate::asset::MeshData;
use glam::{DVec3, Vec4};

pub(super) const NOT_FINITE: &str = "this position is not finite, so its facet is left out";

/// What a file holds.
pub(super) struct StlFile {
    /// What has been subtracted from the positions.
    pub origin: DVec3,
    /// Each solid's name and triangles.
    pub solids: Vec<(String, MeshData)>,
    /// The colour that all the facets have, if they do.
    pub color: Option<Vec4>,
}
