//! KHR_materials_anisotropy: grooves make the surface rougher along one direction t than across it.

use crate::raster::shade::lobes::angles::Angles;
use crate::raster::shade::lobes::ggx::{LEAST_MASKING, alpha_of};
use crate::raster::shade::lobes::lobe::LobeInputs;
use crate::raster::shade::normals::{NormalMap, bend_normals};
use crate::raster::shade::points::SurfacePoints;
use crate::raster::visibility::fragments::Attribute;
use crate::simd::prelude::*;
use glam::{Vec2, Vec3};

#[derive(Default)]
pub(super) struct Anisotropy {
    pub strength: PerRow<Row>,
    /// Of unit length, and square to the normal.
    pub direction: PerRow<Row3>,
    /// The same in tangent space, as a normal map would hold it.
    texels: PerRow<Row3>,
}

impl Anisotropy {
    #[simd]
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &mut LobeInputs<'_, '_>,
        points: &SurfacePoints,
    ) {
        let surface = inputs.surface;
        let turn = Vec2::from_angle(surface.anisotropy_rotation.to_radians());
        let texels = inputs.maps.numbers(simd, surface.anisotropy_map.as_ref());
        for row in points.rows() {
            let texel = match texels {
                Some(texels) => Vec3s::load(simd, &texels[row]),
                None => Vec3s::splat(simd, Vec3::new(1.0, 0.5, 1.0)),
            };
            let x = texel.x - 0.5;
            let y = texel.y - 0.5;
            let turned = Vec3s::new(
                x * turn.x - y * turn.y,
                x * turn.y + y * turn.x,
                splat(simd, 0.0),
            );
            (turned + Vec3::splat(0.5)).store(&mut self.texels[row]);
            self.strength[row].store(saturate(texel.z * surface.anisotropy_strength));
        }

        let map = NormalMap {
            texels: &self.texels,
            scale: 1.0,
            tangent_planes: inputs.planes.of(Attribute::Tangent),
        };
        bend_normals(
            simd,
            inputs.batch,
            &map,
            points.unbent_normals(),
            &mut self.direction,
        );
        for row in points.rows() {
            let n = Vec3s::load(simd, &points.normal[row]);
            let t = Vec3s::load(simd, &self.direction[row]);
            let t = (t - n * n.dot(t)).normalize();
            t.store(&mut self.direction[row]);
            // Without uvs there is no direction, and so no anisotropy.
            self.strength[row].store(self.strength[row].load(simd) * t.length_squared());
        }
    }

    /// π × D × V, as in `ggx`. The three components of a unit vector have squares that add up to 1,
    /// so the one across the grooves is never needed.
    #[inline(always)]
    pub fn distribution_times_visibility<S: Lanes>(
        &self,
        simd: S,
        angles: &Angles<S>,
        points: &SurfacePoints,
        to_light: &Row3,
        row: usize,
    ) -> Floats<S> {
        let Angles {
            n_dot_l,
            n_dot_v,
            n_dot_h,
            v_dot_h,
        } = *angles;
        let t = Vec3s::load(simd, &self.direction[row]);
        let t_dot_l = t.dot(Vec3s::load(simd, to_light));
        let t_dot_v = t.dot(Vec3s::load(simd, &points.to_eye[row]));
        let t_dot_h = (t_dot_l + t_dot_v) * 0.5 / v_dot_h;

        let strength = self.strength[row].load(simd);
        let across = alpha_of(points.roughness[row].load(simd));
        let along = across + (1.0 - across) * strength * strength;
        let across_squared = across * across;
        let along_squared = along * along;

        let b_dot_h_squared = at_least((1.0 - n_dot_h) * (n_dot_h + 1.0) - t_dot_h * t_dot_h, 0.0);
        let d = t_dot_h * t_dot_h / along_squared
            + b_dot_h_squared / across_squared
            + n_dot_h * n_dot_h;

        let smoothness = 1.0 - across_squared;
        let excess = along_squared - across_squared;
        let of_light = across_squared + smoothness * n_dot_l * n_dot_l + excess * t_dot_l * t_dot_l;
        let of_eye = across_squared + smoothness * n_dot_v * n_dot_v + excess * t_dot_v * t_dot_v;
        let hiding = n_dot_v * of_light.sqrt() + n_dot_l * of_eye.sqrt();
        0.5 / (along * across * d * d * at_least(hiding, LEAST_MASKING))
    }

    /// A blurred sky is blurred alike every way. So its reflection is stretched instead, by leaning
    /// the normal towards the eye, about the grooves (McAuley, 2015).
    #[inline(always)]
    pub fn leaning_normal<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        row: usize,
    ) -> Vec3s<S> {
        let n = Vec3s::load(simd, &points.normal[row]);
        let v = Vec3s::load(simd, &points.to_eye[row]);
        let groove = n.cross(Vec3s::load(simd, &self.direction[row]));
        let gloss = 1.0 - points.roughness[row].load(simd);
        let upright = 1.0 - self.strength[row].load(simd) * gloss;
        let towards_eye = v - groove * groove.dot(v);
        towards_eye
            .lerp(n, (upright * upright) * (upright * upright))
            .normalize()
    }
}
