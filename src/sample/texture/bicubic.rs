//! Bicubic sampling of 4 × 4 texels, with the kernel of Catmull and Rom (1974). Its weights can be
//! negative, so it works in floats.

use super::fetch::Texels;
use super::footprint::SamplePoints;
use super::level::MipLevel;
use super::locate::wrapped;
use crate::asset::Wrap;
use crate::asset::texture::MipLayout;
use crate::asset::texture::texel::{BLUE_LOWER_MASK, BLUE_LOWER_SHIFT, BLUE_UPPER_SHIFT, ONE};
use crate::simd::prelude::*;

/// The four texels around each point along one axis, and their weights.
#[derive(Default)]
struct AxisTaps {
    texels: [Row<i32>; 4],
    weights: [Row; 4],
}

#[simd]
fn axis_taps<S: Lanes>(simd: S, coordinate: &Row, size: Ints<S>, wrap: Wrap) -> AxisTaps {
    let coordinate = if wrap == Wrap::Clamp {
        // Beyond a clamped edge the kernel still slides for two texels, so these are not folded.
        clamp(coordinate.load(simd), -2.0, 3.0)
    } else {
        wrapped(coordinate.load(simd), wrap)
    };
    let position = coordinate * to_float(size) - 0.5;
    let t = position - position.floor();
    let t2 = t * t;
    let t3 = t2 * t;
    let doubled_weights = [
        t2 * 2.0 - t3 - t,
        t3 * 3.0 - t2 * 5.0 + 2.0,
        t2 * 4.0 - t3 * 3.0 + t,
        t3 - t2,
    ];

    let mut taps = AxisTaps::default();
    for k in 0..4 {
        let texel = to_int(position.floor()) + (k as i32 - 1);
        taps.texels[k].store(wrapped_texel(texel, size, wrap));
        taps.weights[k].store(doubled_weights[k] * 0.5);
    }
    taps
}

/// Brings a texel that lies just outside a level back into it.
#[inline(always)]
fn wrapped_texel<S: Lanes>(texel: Ints<S>, size: Ints<S>, wrap: Wrap) -> Ints<S> {
    let is_before = texel.simd_lt(0);
    let is_after = texel.simd_ge(size);
    let folded = match wrap {
        Wrap::Repeat => is_before.select(texel + size, is_after.select(texel - size, texel)),
        Wrap::Mirror => {
            is_before.select(-1 - texel, is_after.select(size + size - 1 - texel, texel))
        }
        Wrap::Clamp => texel,
    };
    folded.max(0).min(size - 1)
}

/// One texel for each lane, in units of 1 / `ONE`. Alpha comes on all three channels.
#[inline(always)]
fn read_texel<S: Lanes>(simd: S, texels: Texels<'_>, index: &Row<i32>) -> Vec3s<S> {
    let colors = match texels {
        Texels::Alpha(alphas) => return Vec3s::gray(to_float(simd.gather(alphas, index) & 0xffff)),
        Texels::Roots(colors) | Texels::Linear(colors) => colors,
    };
    let packed = simd.gather(colors, index);
    let red = packed & 0xffff;
    let green = (packed >> 16) & 0xffff;
    let blue = ((red << BLUE_UPPER_SHIFT) & 0xffff)
        | ((green << BLUE_LOWER_SHIFT) & i32::from(BLUE_LOWER_MASK));
    let stored = Vec3s::new(to_float(red), to_float(green), to_float(blue));
    if matches!(texels, Texels::Roots(_)) {
        stored * stored * splat(simd, 1.0 / 65536.0)
    } else {
        stored
    }
}

/// Samples sixteen points, each on the one or two mip levels that it lies between.
#[simd]
pub(super) fn sample<S: Lanes>(
    simd: S,
    layout: &MipLayout,
    texels: Texels<'_>,
    wrap: [Wrap; 2],
    points: &SamplePoints,
) -> Row3 {
    let finer = points.level.load(simd).floor();
    let coarser_weight = points.level.load(simd) - finer;
    let level_weights = [1.0 - coarser_weight, coarser_weight];
    let levels = if coarser_weight.simd_gt(0.0).any_true() {
        2
    } else {
        1
    };

    let mut color = Row3::default();
    for step in 0..levels {
        let number = (to_int(finer) + step as i32).min(layout.levels as i32 - 1);
        let level = MipLevel::new(simd, layout, number);
        let across = axis_taps(simd, &points.uv[0], level.size[0], wrap[0]);
        let up = axis_taps(simd, &points.uv[1], level.size[1], wrap[1]);

        let mut sum = Vec3s::gray(splat(simd, 0.0));
        for tap in 0..16 {
            let x = tap % 4;
            let y = tap / 4;
            let index = level.index(across.texels[x].load(simd) + 1, up.texels[y].load(simd) + 1);
            let weight = across.weights[x].load(simd) * up.weights[y].load(simd);
            sum = sum + read_texel(simd, texels, &Row(*index)) * weight;
        }
        // The negative weights can overshoot at a sharp edge.
        let value = sum * splat(simd, 1.0 / ONE);
        let clamped = Vec3s::new(saturate(value.x), saturate(value.y), saturate(value.z));
        (clamped * level_weights[step]).add_to(&mut color);
    }
    color
}
