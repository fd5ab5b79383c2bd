//! Normal cones, by which a whole meshlet is culled when it faces away (Shirman and Abi-Ezzi,
//! 1993). meshoptimizer fits them.

use crate::simd::prelude::*;
use glam::Vec4;

/// Spares triangles that are nearly edge-on, which snapping can turn towards the eye.
const CUTOFF_MARGIN: f32 = 0.02;

/// For sixteen meshlets, the cone of viewpoints from which every triangle faces away.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NormalCones {
    apex: Row3,
    axis: Row3,
    /// The cosine of half the cone's angle.
    cutoff: Row,
}

impl NormalCones {
    pub(super) fn set(&mut self, lane: usize, bounds: &meshopt::Bounds) {
        Row::set_vec3(&mut self.apex, lane, bounds.cone_apex.into());
        Row::set_vec3(&mut self.axis, lane, bounds.cone_axis.into());
        self.cutoff.0[lane] = bounds.cone_cutoff + CUTOFF_MARGIN;
    }

    /// The meshlets that face away from `eye`: a point, or with w = 0 the direction towards the
    /// viewer.
    #[inline(always)]
    pub fn facing_away<S: Lanes>(&self, simd: S, eye: Vec4) -> u16 {
        let sight = Vec3s::load(simd, &self.apex) * splat(simd, eye.w) - eye.truncate();
        let along_axis = sight.dot(Vec3s::load(simd, &self.axis));
        bits(along_axis.simd_gt(self.cutoff.load(simd) * sight.length_squared().sqrt()))
    }
}
