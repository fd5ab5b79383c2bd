//! How much of the light from one direction a surface sends to the eye. docs/shading.md has the equations.

use crate::simd::prelude::*;
use crate::simd::{exp2, log2};
use glam::Vec3;

/// Below this α the highlight of a point light would be narrower than single precision can place.
const LEAST_ALPHA: f32 = 0.002;

/// The reflectance of a dielectric seen head on, for an index of refraction of 1.5.
const DIELECTRIC_F0: f32 = 0.04;

/// The cosines between the normal n, the light l, the eye v, and the halfway vector h.
pub(super) struct Angles<S: Lanes> {
    n_dot_l: Floats<S>,
    n_dot_v: Floats<S>,
    n_dot_h: Floats<S>,
    v_dot_h: Floats<S>,
}

impl<S: Lanes> Angles<S> {
    #[inline(always)]
    pub fn new(n: Vec3s<S>, l: Vec3s<S>, v: Vec3s<S>) -> Self {
        let (sum, n_dot_l, n_dot_v) = (l + v, n.dot(l), n.dot(v));
        let length = at_least(sum.dot(sum), 1e-12).sqrt();
        Self {
            n_dot_l: saturate(n_dot_l),
            n_dot_v: n_dot_v.abs(),
            n_dot_h: saturate((n_dot_l + n_dot_v) / length),
            v_dot_h: length * 0.5,
        }
    }
}

/// π times the BRDF of the glTF 2.0 specification's Appendix B.
#[inline(always)]
pub(super) fn metallic_roughness<S: Lanes>(
    angles: &Angles<S>,
    base: Vec3s<S>,
    metallic: Floats<S>,
    roughness: Floats<S>,
) -> Vec3s<S> {
    let Angles {
        n_dot_l,
        n_dot_v,
        n_dot_h,
        v_dot_h,
    } = *angles;
    let alpha = at_least(roughness * roughness, LEAST_ALPHA);
    let (a2, smoothness) = (alpha * alpha, -(alpha * alpha) + 1.0);
    let d = (-n_dot_h + 1.0) * (n_dot_h + 1.0) * smoothness + a2;
    let masking = (n_dot_l + (a2 + smoothness * n_dot_l * n_dot_l).sqrt())
        * (n_dot_v + (a2 + smoothness * n_dot_v * n_dot_v).sqrt());
    let specular = a2 / (d * d * masking);

    let k = saturate(-v_dot_h + 1.0);
    let schlick = (k * k) * (k * k) * k;
    let fresnel = schlick * (1.0 - DIELECTRIC_F0) + DIELECTRIC_F0;
    // Both mix(base, specular, fresnel) and specular × mix(base, 1, schlick) are a share of the base plus white.
    let dielectric = -metallic + 1.0;
    let of_base = dielectric * (-fresnel + 1.0) + metallic * specular * (-schlick + 1.0);
    let white = specular * (dielectric * fresnel + metallic * schlick);
    base * of_base + white
}

/// The highlight of X3D and MTL: specular × (n·h)^shininess, wherever the light is above the surface.
#[inline(always)]
pub(super) fn blinn_phong<S: Lanes>(
    angles: &Angles<S>,
    specular: Vec3,
    shininess: f32,
) -> Vec3s<S> {
    let highlight = exp2(log2(at_least(angles.n_dot_h, 1e-20)) * shininess);
    Vec3s::gray(
        angles
            .n_dot_l
            .simd_gt(0.0)
            .select(highlight, angles.n_dot_l),
    ) * specular
}

/// The (scale, bias) of F0 in a surface's answer to a uniform sky: Karis's fit for mobile devices (2014).
#[inline(always)]
pub(super) fn environment_response<S: Lanes>(
    roughness: Floats<S>,
    n_dot_v: Floats<S>,
) -> (Floats<S>, Floats<S>) {
    let gloss = -roughness + 1.0;
    let grazing =
        at_most(gloss * gloss, exp2(n_dot_v * -9.28)) * gloss + roughness * -0.0275 + 0.0425;
    (
        grazing * -1.04 + roughness * -0.572 + 1.04,
        grazing * 1.04 + roughness * 0.022 - 0.04,
    )
}
