//! Reading a batch one fragment at a time, for custom shaders, the debug views and the probe.

use super::inputs::ShadingInputs;
use super::points::SurfacePoints;
use crate::asset::Fragment;
use crate::raster::visibility::fragments::{Attribute, AttributePlane, Batch, Varyings};
use crate::simd::prelude::*;
use glam::{Vec2, Vec3};

#[derive(Clone, Copy)]
pub(super) struct FragmentReader<'a> {
    pub inputs: &'a ShadingInputs<'a>,
    pub batch: &'a Batch,
    pub varyings: &'a Varyings,
}

impl FragmentReader<'_> {
    /// Only the values that the shader variant asked for mean anything.
    pub fn fragment(
        &self,
        index: usize,
        points: &SurfacePoints,
        emitted: &PerRow<Row3>,
    ) -> Fragment {
        let row = index / LANES;
        let lane = index % LANES;
        let [u, v] = &self.varyings.coordinates[0][row].uv;
        Fragment {
            pixel: self.inputs.tile_middle() + self.batch.position(index) + 0.5,
            position: Row::get_vec3(&points.position[row], lane) + self.inputs.context.view.origin,
            uv: Vec2::new(u.0[lane], v.0[lane]),
            normal: Row::get_vec3(&points.normal[row], lane),
            color: Row::get_vec3(&points.base_color[row], lane),
            alpha: points.alpha[row].0[lane],
            emissive: Row::get_vec3(&emitted[row], lane),
            metallic: points.metallic[row].0[lane],
            roughness: points.roughness[row].0[lane],
        }
    }

    /// The plane of the barycentric weights of a fragment's primitive.
    pub fn weight_plane(&self, index: usize) -> &AttributePlane {
        &self.inputs.tile.planes.of(Attribute::Weights)[self.batch.triangle.get(index) as usize]
    }

    /// Those weights at the fragment, still divided by W.
    pub fn weights_over_w(&self, index: usize) -> Vec3 {
        let plane = self.weight_plane(index);
        let at = self.batch.position(index);
        (plane.right * at.x + plane.down * at.y + plane.middle).truncate()
    }
}
