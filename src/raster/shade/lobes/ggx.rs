//! The GGX microfacet highlight (Walter and others, 2007). The symbols are those of docs/shading.md.

use super::angles::Angles;
use crate::simd::prelude::*;

/// Below this α the highlight of a point light would be narrower than single precision can place.
pub(super) const MIN_ALPHA: f32 = 0.002;

/// The reflectance of a dielectric seen head on, for an index of refraction of 1.5.
pub(super) const DIELECTRIC_F0: f32 = 0.04;

/// Keeps V finite where the eye and the light both graze the surface.
pub(super) const LEAST_MASKING: f32 = 1e-6;

#[inline(always)]
pub(super) fn alpha_of<S: Lanes>(roughness: Floats<S>) -> Floats<S> {
    at_least(roughness * roughness, MIN_ALPHA)
}

/// π × D × V, with one division for both. D is the distribution of microfacets, and V is Smith's
/// visibility in its height-correlated form (Heitz, 2014): a facet that is high enough to be seen
/// is likely to be lit as well.
#[inline(always)]
pub(in crate::raster::shade) fn distribution_times_visibility<S: Lanes>(
    angles: &Angles<S>,
    roughness: Floats<S>,
) -> Floats<S> {
    let Angles {
        n_dot_l,
        n_dot_v,
        n_dot_h,
        ..
    } = *angles;
    let alpha = alpha_of(roughness);
    let alpha_squared = alpha * alpha;
    let smoothness = 1.0 - alpha_squared;

    // This is (n·h)² (α² − 1) + 1, arranged so that a tiny α is not lost beside the 1.
    let d = (1.0 - n_dot_h) * (n_dot_h + 1.0) * smoothness + alpha_squared;
    let shadowing = n_dot_v * (alpha_squared + smoothness * n_dot_l * n_dot_l).sqrt();
    let masking = n_dot_l * (alpha_squared + smoothness * n_dot_v * n_dot_v).sqrt();
    alpha_squared * 0.5 / (d * d * at_least(shadowing + masking, LEAST_MASKING))
}
