//! glTF's metallic-roughness model, from Appendix B of its specification: a GGX highlight over a
//! diffuse base. The symbols are those of docs/shading.md.

use super::angles::{Angles, facing, schlick};
use super::extended::is_extended;
use super::ggx::{DIELECTRIC_F0, distribution_times_visibility};
use super::ggx_albedo::GgxAlbedo;
use super::lobe::{Lobe, Needs};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::surroundings::Surroundings;
use crate::simd::prelude::*;

pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs> {
    (shading == Shading::Pbr && !is_extended(surface)).then_some(Needs {
        view_direction: true,
        ..Needs::default()
    })
}

#[derive(Default)]
pub(super) struct MetallicRoughness {
    /// What one loop over a light's rows hands to the next.
    angles: PerRow<[Row; 4]>,
    specular: PerRow<Row>,
}

impl<S: Lanes> Lobe<S> for MetallicRoughness {
    #[simd]
    fn reflect_surroundings(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        surroundings: &mut Surroundings<'_>,
        reflected: &mut PerRow<Row3>,
    ) {
        surroundings.mirror(
            simd,
            &points.normal[points.rows()],
            &points.to_eye,
            &points.roughness,
        );

        let one = splat(simd, 1.0);
        for row in points.rows() {
            let n_dot_v = facing(simd, &points.normal[row], &points.to_eye[row]);
            let base = Vec3s::load(simd, &points.base_color[row]);
            let metallic = points.metallic[row].load(simd);

            let albedo = GgxAlbedo::new(simd, points.roughness[row].load(simd), n_dot_v);
            let of_dielectric = albedo.of(splat(simd, DIELECTRIC_F0), one);
            let specular = Vec3s::gray(of_dielectric).lerp(albedo.of_color(base, one), metallic);
            let diffuse = base * ((1.0 - metallic) * (1.0 - of_dielectric));
            let light = diffuse * Vec3s::load(simd, &surroundings.irradiance[row])
                + specular * Vec3s::load(simd, &surroundings.mirrored[row]);
            light.add_to(&mut reflected[row]);
        }
    }

    #[simd]
    fn reflect_light(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        light: &IncidentLight,
        reflected: &mut PerRow<Row3>,
    ) {
        // Each step waits on a square root and a division. In short loops, many rows wait at once.
        let rows = light.lit_rows();
        for row in rows.clone() {
            Angles::new(simd, points, light, row).store(&mut self.angles[row]);
        }
        for row in rows.clone() {
            let angles = Angles::load(simd, &self.angles[row]);
            let roughness = points.roughness[row].load(simd);
            self.specular[row].store(distribution_times_visibility(&angles, roughness));
        }
        for row in rows {
            let angles = Angles::load(simd, &self.angles[row]);
            let base = Vec3s::load(simd, &points.base_color[row]);
            let metallic = points.metallic[row].load(simd);
            let specular = self.specular[row].load(simd);
            (brdf(&angles, base, metallic, specular) * angles.n_dot_l).add_to(&mut reflected[row]);
        }
    }
}

/// π times the BRDF: mix(mix(base, πDV, F(0.04)), πDV × F(base), metallic). `specular` is πDV.
#[inline(always)]
fn brdf<S: Lanes>(
    angles: &Angles<S>,
    base: Vec3s<S>,
    metallic: Floats<S>,
    specular: Floats<S>,
) -> Vec3s<S> {
    let grazing = schlick(angles.v_dot_h);
    let fresnel = grazing * (1.0 - DIELECTRIC_F0) + DIELECTRIC_F0;

    // Both the dielectric and the metal are a share of the base colour plus some white. Mixing
    // those two numbers is cheaper than mixing three channels.
    let dielectric = 1.0 - metallic;
    let of_base = dielectric * (1.0 - fresnel) + metallic * specular * (1.0 - grazing);
    let white = specular * (dielectric * fresnel + metallic * grazing);
    base * of_base + white
}
