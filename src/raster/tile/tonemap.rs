//! Tone curves: from light of any strength to light that a display can show.

use crate::raster::Tonemap;
use crate::simd::prelude::*;

/// The result is in [0, 1].
#[inline(always)]
pub(super) fn tonemap<S: Lanes>(curve: Tonemap, light: Vec3s<S>) -> Vec3s<S> {
    let mapped = match curve {
        Tonemap::None => light,
        Tonemap::Neutral => neutral(Vec3s::new(
            bounded(light.x),
            bounded(light.y),
            bounded(light.z),
        )),
        Tonemap::Filmic => Vec3s::new(
            filmic(bounded(light.x)),
            filmic(bounded(light.y)),
            filmic(bounded(light.z)),
        ),
    };
    Vec3s::new(saturate(mapped.x), saturate(mapped.y), saturate(mapped.z))
}

#[inline(always)]
fn bounded<S: Lanes>(light: Floats<S>) -> Floats<S> {
    at_most(at_least(light, 0.0), 1e9)
}

/// Khronos PBR Neutral: takes off the 4% that a dielectric reflects, and compresses only the highlights.
#[inline(always)]
fn neutral<S: Lanes>(light: Vec3s<S>) -> Vec3s<S> {
    const KNEE: f32 = 0.8 - 0.04;
    const DESATURATION: f32 = 0.15;
    let least = at_most(light.x.min(light.y).min(light.z), 0.08);
    let light = light - (least - least * least * 6.25);
    let peak = light.x.max(light.y).max(light.z);
    let bright = peak.simd_gt(KNEE);
    if !bright.any_true() {
        return light;
    }
    let new_peak =
        splat(peak.simd, -(1.0 - KNEE) * (1.0 - KNEE)) / (peak + (1.0 - 2.0 * KNEE)) + 1.0;
    let kept = ((peak - new_peak) * DESATURATION + 1.0).recip();
    let mapped = Vec3s::gray(new_peak).lerp(light * (new_peak / peak), kept);
    Vec3s::new(
        bright.select(mapped.x, light.x),
        bright.select(mapped.y, light.y),
        bright.select(mapped.z, light.z),
    )
}

/// Narkowicz's fit (2016) of the ACES curve, with his factor of 0.6 that restores its exposure.
#[inline(always)]
fn filmic<S: Lanes>(light: Floats<S>) -> Floats<S> {
    let x = light * 0.6;
    x * (x * 2.51 + 0.03) / (x * (x * 2.43 + 0.59) + 0.14)
}
