//! Tone curves: from light of any strength to light that a display can show.

use crate::raster::settings::Tonemap;
use crate::simd::prelude::*;

/// The curves square their input, which must stay finite.
const MAX_LIGHT: f32 = 1e9;

/// The result is in [0, 1].
#[inline(always)]
pub(super) fn tonemap<S: Lanes>(curve: Tonemap, light: Vec3s<S>) -> Vec3s<S> {
    let mapped = match curve {
        Tonemap::None => light,
        Tonemap::Neutral => neutral(clamp_channels(light, MAX_LIGHT)),
        Tonemap::Filmic => {
            let light = clamp_channels(light, MAX_LIGHT);
            Vec3s::new(filmic(light.x), filmic(light.y), filmic(light.z))
        }
    };
    clamp_channels(mapped, 1.0)
}

#[inline(always)]
fn clamp_channels<S: Lanes>(light: Vec3s<S>, max: f32) -> Vec3s<S> {
    Vec3s::new(
        clamp(light.x, 0.0, max),
        clamp(light.y, 0.0, max),
        clamp(light.z, 0.0, max),
    )
}

/// Khronos PBR Neutral (2024), which keeps base colours true and compresses only the highlights.
#[inline(always)]
fn neutral<S: Lanes>(light: Vec3s<S>) -> Vec3s<S> {
    const KNEE: f32 = 0.8 - 0.04;
    const DESATURATION: f32 = 0.15;

    // 1. Take off the 4% that a dielectric reflects. Near black, a parabola eases that in.
    let least = at_most(light.min_element(), 0.08);
    let light = light - (least - least * least * 6.25);

    let peak = light.max_element();
    let is_bright = peak.simd_gt(KNEE);
    if !is_bright.any_true() {
        return light;
    }
    // 2. Above the knee, bend the strongest channel towards 1 along a hyperbola.
    let new_peak = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + (1.0 - 2.0 * KNEE));
    // 3. The more that took off, the nearer to white the colour goes.
    let saturation = ((peak - new_peak) * DESATURATION + 1.0).recip();
    let compressed = Vec3s::gray(new_peak).lerp(light * (new_peak / peak), saturation);
    Vec3s::select(is_bright, compressed, light)
}

/// Narkowicz's fit (2016) of the ACES curve, with his factor of 0.6 that restores its exposure.
#[inline(always)]
fn filmic<S: Lanes>(light: Floats<S>) -> Floats<S> {
    let x = light * 0.6;
    x * (x * 2.51 + 0.03) / (x * (x * 2.43 + 0.59) + 0.14)
}
