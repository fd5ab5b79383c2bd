//! The surface at each fragment of a batch: a G-buffer of 256 points, which never leaves the cache.

use crate::simd::Aabb;
use crate::simd::prelude::*;

/// Only what the shader variant asks for is filled in.
#[derive(Default)]
pub(super) struct SurfacePoints {
    /// How many rows are in use.
    pub rows: usize,

    /// Measured from the eye, along the world's axes.
    pub position: PerRow<Row3>,
    /// Of unit length, as are the normals.
    pub to_eye: PerRow<Row3>,
    pub normal: PerRow<Row3>,
    /// Where there is a normal map, the normal before the map bent it.
    pub vertex_normal: PerRow<Row3>,
    pub has_normal_map: bool,

    /// In linear light.
    pub base_color: PerRow<Row3>,
    pub alpha: PerRow<Row>,
    /// Where there is an occlusion map, the share of ambient and sky light that gets in.
    pub occlusion: PerRow<Row>,
    pub roughness: PerRow<Row>,
    pub metallic: PerRow<Row>,
    /// For thick glass, how far light travels inside it.
    pub thickness: PerRow<Row>,
}

impl SurfacePoints {
    /// As the vertices give them.
    #[inline(always)]
    pub fn unbent_normals(&self) -> &PerRow<Row3> {
        if self.has_normal_map {
            &self.vertex_normal
        } else {
            &self.normal
        }
    }

    /// The box around the positions.
    #[simd]
    pub fn bounds<S: Lanes>(&self, simd: S) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for axis in 0..3 {
            let mut low = splat(simd, f32::MAX);
            let mut high = splat(simd, f32::MIN);
            for position in &self.position[self.rows()] {
                low = at_most(position[axis].load(simd), low);
                high = at_least(position[axis].load(simd), high);
            }
            bounds.min[axis] = low.reduce_min();
            bounds.max[axis] = high.reduce_max();
        }
        bounds
    }

    /// The rows in use. The limit only spares the compiler its bounds checks.
    #[inline(always)]
    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.rows.min(BATCH_ROWS)
    }
}
