//! A fragment's alpha: its colour map's, times its vertices'.

use super::varyings::Varyings;
use crate::sample::TextureSampler;
use crate::simd::prelude::*;
use crate::stage::Material;

/// Keeps rounding from taking a vertex alpha of exactly 1 below a cut-off of 1.
const VERTEX_ALPHA_NUDGE: f32 = 1e-5;

/// Gives 0 where the material's cut-off makes a hole. Elsewhere it gives the alpha times `opacity`,
/// or 1 if the fragments are not to be blended and so have no `opacity`.
#[simd]
pub(crate) fn read_alpha<S: Lanes>(
    simd: S,
    material: &Material,
    opacity: Option<f32>,
    varyings: &Varyings,
    sampler: &mut TextureSampler<'_>,
    alphas: &mut [Row],
) {
    let alphas = &mut alphas[..varyings.rows()];
    match &material.surface.texture {
        Some(map) => sampler.alpha(simd, map, alphas),
        None => alphas.fill(Row([1.0; LANES])),
    }
    let cutoff = material.surface.alpha_cutoff.unwrap_or(0.0);
    for (row, [_, _, _, vertex_alpha]) in alphas.iter_mut().zip(&varyings.color) {
        let mut alpha = row.load(simd);
        if material.mesh.has_colors {
            alpha *= saturate(vertex_alpha.load(simd) + VERTEX_ALPHA_NUDGE);
        }
        let kept = match opacity {
            Some(opacity) => saturate(alpha * opacity),
            None => splat(simd, 1.0),
        };
        row.store(alpha.simd_ge(cutoff).select(kept, splat(simd, 0.0)));
    }
}
