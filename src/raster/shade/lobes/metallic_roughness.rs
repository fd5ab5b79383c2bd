//! glTF's metallic-roughness model, from Appendix B of its specification: a GGX microfacet
//! highlight (Walter and others, 2007) over a diffuse base. The symbols are those of
//! docs/shading.md.

use super::angles::Angles;
use super::lobe::{Lobe, Needs, SkyLighting};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::points::SurfacePoints;
use crate::sample::irradiance_over_pi;
use crate::simd::exp2;
use crate::simd::prelude::*;

/// Below this α the highlight of a point light would be narrower than single precision can place.
const MIN_ALPHA: f32 = 0.002;

/// The reflectance of a dielectric seen head on, for an index of refraction of 1.5.
const DIELECTRIC_F0: f32 = 0.04;

pub(super) fn needs(_surface: &Surface, shading: Shading) -> Option<Needs> {
    (shading == Shading::Pbr).then_some(Needs {
        view_direction: true,
        ..Needs::default()
    })
}

#[derive(Default)]
pub(super) struct MetallicRoughness {
    /// The view direction mirrored in the surface, and the blurred sky that is seen along it.
    mirror_directions: PerRow<Row3>,
    mirrored_sky: PerRow<Row3>,
}

impl<S: Lanes> Lobe<S> for MetallicRoughness {
    /// The split-sum approximation (Karis, "Real shading in Unreal Engine 4", 2013): the integral
    /// of sky × BRDF is taken as the blurred sky, times the integral of the BRDF alone.
    #[simd]
    fn reflect_sky(
        &mut self,
        simd: S,
        points: &SurfacePoints,
        sky: &mut SkyLighting<'_>,
        reflected: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            let n = Vec3s::load(simd, &points.normal[row]);
            let v = Vec3s::load(simd, &points.to_eye[row]);
            (n * (n.dot(v) * 2.0) - v).store(&mut self.mirror_directions[row]);
        }
        let directions = &self.mirror_directions[points.rows()];
        sky.sampler.reflection(
            simd,
            sky.light,
            &points.roughness,
            directions,
            &mut self.mirrored_sky,
        );

        for row in points.rows() {
            let n = Vec3s::load(simd, &points.normal[row]);
            let n_dot_v = saturate(n.dot(Vec3s::load(simd, &points.to_eye[row])).abs());
            let base = Vec3s::load(simd, &points.base_color[row]);
            let metallic = points.metallic[row].load(simd);

            let BrdfIntegral { scale, bias } =
                BrdfIntegral::new(points.roughness[row].load(simd), n_dot_v);
            let of_dielectric = scale * DIELECTRIC_F0 + bias;
            let specular = Vec3s::gray(of_dielectric).lerp(base * scale + bias, metallic);
            let diffuse = base * ((1.0 - metallic) * (1.0 - of_dielectric));
            let light = diffuse * irradiance_over_pi(sky.light, n)
                + specular * Vec3s::load(simd, &self.mirrored_sky[row]);
            (light * splat(simd, sky.strength)).add_to(&mut reflected[row]);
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
        for row in light.lit_rows() {
            let angles = Angles::new(simd, points, light, row);
            let base = Vec3s::load(simd, &points.base_color[row]);
            let metallic = points.metallic[row].load(simd);
            let roughness = points.roughness[row].load(simd);
            (brdf(&angles, base, metallic, roughness) * angles.n_dot_l).add_to(&mut reflected[row]);
        }
    }
}

/// π times the BRDF: mix(mix(base, πDV, F(0.04)), πDV × F(base), metallic).
#[inline(always)]
fn brdf<S: Lanes>(
    angles: &Angles<S>,
    base: Vec3s<S>,
    metallic: Floats<S>,
    roughness: Floats<S>,
) -> Vec3s<S> {
    let specular = distribution_times_visibility(angles, roughness);

    // Schlick's approximation of Fresnel's law is F(f₀) = f₀ + (1 − f₀) × this.
    let k = saturate(1.0 - angles.v_dot_h);
    let schlick = (k * k) * (k * k) * k;
    let fresnel = schlick * (1.0 - DIELECTRIC_F0) + DIELECTRIC_F0;

    // Both the dielectric and the metal are a share of the base colour plus some white. Mixing
    // those two numbers is cheaper than mixing three channels.
    let dielectric = 1.0 - metallic;
    let of_base = dielectric * (1.0 - fresnel) + metallic * specular * (1.0 - schlick);
    let white = specular * (dielectric * fresnel + metallic * schlick);
    base * of_base + white
}

/// π × D × V, with one division for both. D is GGX's distribution of microfacets, and V is Smith's
/// visibility in its separable form, which takes shadowing and masking to be independent.
#[inline(always)]
fn distribution_times_visibility<S: Lanes>(angles: &Angles<S>, roughness: Floats<S>) -> Floats<S> {
    let Angles {
        n_dot_l,
        n_dot_v,
        n_dot_h,
        ..
    } = *angles;
    let n_dot_l = at_most(n_dot_l, 1.0);
    let alpha = at_least(roughness * roughness, MIN_ALPHA);
    let alpha_squared = alpha * alpha;
    let smoothness = 1.0 - alpha_squared;

    // This is (n·h)² (α² − 1) + 1, arranged so that a tiny α is not lost beside the 1.
    let d = (1.0 - n_dot_h) * (n_dot_h + 1.0) * smoothness + alpha_squared;
    let shadowing = n_dot_l + (alpha_squared + smoothness * n_dot_l * n_dot_l).sqrt();
    let masking = n_dot_v + (alpha_squared + smoothness * n_dot_v * n_dot_v).sqrt();
    alpha_squared / (d * d * (shadowing * masking))
}

/// Under a uniform white sky, the highlight reflects f₀ × `scale` + `bias`.
struct BrdfIntegral<S: Lanes> {
    scale: Floats<S>,
    bias: Floats<S>,
}

impl<S: Lanes> BrdfIntegral<S> {
    /// The fit of Karis, "Physically based shading on mobile" (2014), in place of a table.
    #[inline(always)]
    fn new(roughness: Floats<S>, n_dot_v: Floats<S>) -> Self {
        let gloss = 1.0 - roughness;
        let grazing =
            at_most(gloss * gloss, exp2(n_dot_v * -9.28)) * gloss + roughness * -0.0275 + 0.0425;
        Self {
            scale: grazing * -1.04 + roughness * -0.572 + 1.04,
            bias: grazing * 1.04 + roughness * 0.022 - 0.04,
        }
    }
}
