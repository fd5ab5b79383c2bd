//! Normals: interpolated from the vertices (Phong, 1975), and bent by a normal map.

use crate::raster::visibility::fragments::{AttributePlane, Batch, for_each_row};
use crate::simd::prelude::*;
use glam::Vec3;

/// The planes hold the normal over W, and normalising makes multiplying by W needless.
#[simd]
pub(super) fn interpolate_normals<S: Lanes>(
    simd: S,
    batch: &Batch,
    planes: &[AttributePlane],
    normals: &mut PerRow<Row3>,
) {
    for_each_row(
        simd,
        batch,
        planes,
        #[inline(always)]
        |row, normal| {
            let [x, y, z, _] = normal.value;
            Vec3s::new(x, y, z).store(&mut normals[row]);
        },
    );
    normalize(simd, &mut normals[..batch.rows()]);
}

/// A tangent-space normal map, as it was sampled for a batch.
pub(super) struct NormalMap<'a> {
    pub texels: &'a PerRow<Row3>,
    /// Multiplies its slopes.
    pub scale: f32,
    pub tangent_planes: &'a [AttributePlane],
}

/// A texel, less a half, is a direction along the tangent, the bitangent and the normal.
#[simd]
pub(super) fn bend_normals<S: Lanes>(
    simd: S,
    batch: &Batch,
    map: &NormalMap<'_>,
    vertex_normals: &PerRow<Row3>,
    normals: &mut PerRow<Row3>,
) {
    for_each_row(
        simd,
        batch,
        map.tangent_planes,
        #[inline(always)]
        |row, tangent| {
            let [x, y, z, handedness] = tangent.value;
            let normal = Vec3s::load(simd, &vertex_normals[row]);
            // Interpolation leaves the tangent not quite square to the normal.
            let tangent = Vec3s::new(x, y, z);
            let tangent = tangent - normal * normal.dot(tangent);
            let bitangent = normal.cross(tangent);
            // Stretching the normal to the length of the other two spares dividing both by it.
            let length = at_least(tangent.length_squared(), 1e-24).sqrt();

            let texel = Vec3s::load(simd, &map.texels[row]) - Vec3::splat(0.5);
            let bitangent_scale = splat(simd, map.scale).copysign(handedness * map.scale);
            let bent = tangent * (texel.x * map.scale)
                + bitangent * (texel.y * bitangent_scale)
                + normal * (texel.z * length);
            bent.store(&mut normals[row]);
        },
    );
    normalize(simd, &mut normals[..batch.rows()]);
}

/// Square roots take long, and overlap best in a loop of their own.
#[inline(always)]
fn normalize<S: Lanes>(simd: S, vectors: &mut [Row3]) {
    for vector in vectors {
        Vec3s::load(simd, vector).normalize().store(vector);
    }
}
