//! A fragment's alpha: its colour map's, times its vertices'.

use super::varyings::Varyings;
use crate::asset::texture::{MARGIN_SLACK, margin_of};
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
    let cutoff = material.surface.alpha_cutoff.unwrap_or(0.0);
    let map = material.surface.texture.as_ref();
    let map = map.filter(|map| map.texture.has_alpha());

    // In a mask, this is what the texels are measured from.
    let mut mask_cutoff = None;
    match map {
        Some(map) if cutoff > 0.0 && opacity.is_none() => {
            mask_cutoff = Some(sampler.mask(simd, map, cutoff, alphas));
        }
        Some(map) => sampler.alpha(simd, map, cutoff, alphas),
        None => alphas.fill(Row([1.0; LANES])),
    }

    let zero = splat(simd, 0.0);
    let one = splat(simd, 1.0);
    for (row, texels) in alphas.iter_mut().enumerate() {
        let mut vertex_alpha = one;
        if material.mesh.has_colors {
            vertex_alpha = saturate(varyings.color[row][3].load(simd) + VERTEX_ALPHA_NUDGE);
        }
        // The smaller levels have the cut-off built in, so only the full picture is held to it here.
        let mut strictness = one;
        if map.is_some() {
            strictness = at_least(1.0 - sampler.last_mip_levels(row).load(simd), 0.0);
        }
        let mut alpha = texels.load(simd);
        let mut needed = splat(simd, cutoff);
        if let Some(mask_cutoff) = mask_cutoff {
            alpha = margin_of(alpha);
            needed -= vertex_alpha * mask_cutoff;
        }
        alpha *= vertex_alpha;

        let passes =
            alpha.simd_ge(needed * strictness - MARGIN_SLACK) & vertex_alpha.simd_ge(cutoff);
        let kept = match opacity {
            Some(opacity) => saturate(alpha * opacity),
            None => one,
        };
        texels.store(passes.select(kept, zero));
    }
}
