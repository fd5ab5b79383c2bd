//! One mesh, with one material, in one place.

use super::count::GeometryCount;
use super::fixed::{Charts, Motion};
use super::materials::MaterialId;
use crate::asset::Geometry;
use crate::asset::animation::SharedMesh;
use crate::simd::Aabb;
use glam::Affine3A;
use std::sync::Arc;

/// The handle of one thing on a [`Stage`](super::Stage). Once that is removed, its handle may be
/// given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(pub(crate) u32);

impl InstanceId {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Instance {
    pub world_from_model: Affine3A,
    pub geometry: SharedMesh,
    /// The same mesh with its levels of detail, while it is drawn with them.
    pub lod: Option<Arc<Geometry>>,
    pub material: MaterialId,
    /// Counts up from 1 in the order of insertion. At equal depths the higher number is seen.
    pub number: u32,
    /// `None` unless the baked light has a lightmap for it.
    pub charts: Option<Charts>,
    pub(super) motion: Motion,
}

/// Advances a count of instances. The number 0 stands for none.
pub(crate) fn next_number(last: &mut u32) -> u32 {
    *last = last.wrapping_add(1).max(1);
    *last
}

impl Instance {
    /// The mesh whose meshlets and primitives the rasteriser counts. Rays and collisions take the true one.
    #[inline(always)]
    pub fn drawn(&self) -> &Geometry {
        match &self.lod {
            Some(levels) => levels,
            None => &self.geometry,
        }
    }

    /// How many rows of sixteen meshlets that has. It is not posed for this.
    pub fn meshlet_rows(&self) -> usize {
        self.lod
            .as_ref()
            .unwrap_or(self.geometry.at_rest())
            .boxes
            .len()
    }

    /// Whether its transform turns faces inside out.
    #[inline(always)]
    pub fn is_mirrored(&self) -> bool {
        self.world_from_model
            .matrix3
            .determinant()
            .is_sign_negative()
    }

    /// A box around it, in the world. For a mesh that deforms, it has room to spare.
    pub fn bounds(&self) -> Aabb {
        self.geometry
            .loose_bounds()
            .transformed(&self.world_from_model)
    }

    /// The box of its vertices, which must be posed for that.
    pub fn exact_bounds(&self) -> Aabb {
        self.geometry.bounds().transformed(&self.world_from_model)
    }

    pub(super) fn count(&self) -> GeometryCount {
        GeometryCount {
            instances: 1,
            meshlets: self.geometry.at_rest().meshlet_count() as u64,
            triangles: self.geometry.at_rest().primitives().len() as u64,
        }
    }
}
