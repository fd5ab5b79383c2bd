//! Bicubic sampling with the Catmull-Rom kernel. Its weights can be negative, so it works in floats.

use super::Wrap;
use super::footprint::Spot;
use super::locate::{Level, wrapped};
use super::mips::Layout;
use super::sampling::Plane;
use super::texel::ONE;
use crate::simd::prelude::*;

/// The four texels around a point along one axis, and their weights.
struct Axis {
    texels: [Row<i32>; 4],
    weights: [Row; 4],
}

#[simd]
fn axis<S: Lanes>(simd: S, coordinate: &Row, size: Ints<S>, wrap: Wrap) -> Axis {
    let at = wrapped(coordinate.load(simd), wrap);
    // Beyond a clamped edge the kernel still slides for two texels, so such coordinates are not folded.
    let at = if wrap == Wrap::Clamp {
        at_most(at_least(coordinate.load(simd), -2.0), 3.0)
    } else {
        at
    };
    let position = at * size.to_float::<Floats<S>>() - 0.5;
    let t = position - position.floor();
    let (t2, t3) = (t * t, t * t * t);
    let weights = [
        t2 * 2.0 - t3 - t,
        t3 * 3.0 - t2 * 5.0 + 2.0,
        t2 * 4.0 - t3 * 3.0 + t,
        t3 - t2,
    ];
    let mut found = Axis {
        texels: Default::default(),
        weights: Default::default(),
    };
    for (k, weight) in weights.into_iter().enumerate() {
        let i = position.floor().to_int::<Ints<S>>() + (k as i32 - 1);
        let (before, after) = match wrap {
            Wrap::Repeat => (i + size, i - size),
            Wrap::Mirror => (!i, size + size + !i),
            Wrap::Clamp => (i, i),
        };
        found.texels[k].store(
            i.simd_lt(0)
                .select(before, i.simd_ge(size).select(after, i))
                .max(0)
                .min(size - 1),
        );
        found.weights[k].store(weight * 0.5);
    }
    found
}

#[inline(always)]
fn texel<S: Lanes>(simd: S, plane: Plane<'_>, index: &Row<i32>) -> Vec3s<S> {
    match plane {
        Plane::Alpha(texels) => Vec3s::gray((simd.gather(texels, index) & 0xffff).to_float()),
        Plane::Colors { texels, squared } => {
            let bits = simd.gather(texels, index);
            let blue = ((bits & 31) << 11) | ((bits >> 10) & 0x07c0);
            let stored = Vec3s::new(
                (bits & 0xffff).to_float(),
                ((bits >> 16) & 0xffff).to_float(),
                blue.to_float(),
            );
            if squared {
                stored * stored * splat(simd, 1.0 / 65536.0)
            } else {
                stored
            }
        }
    }
}

/// Samples sixteen spots.
#[simd]
pub(super) fn sample<S: Lanes>(
    simd: S,
    layout: &Layout,
    plane: Plane<'_>,
    wrap: [Wrap; 2],
    spot: &Spot,
) -> [Row; 3] {
    let finer = spot.level.load(simd).floor();
    let blend = spot.level.load(simd) - finer;
    let mut result = Vec3s::gray(splat(simd, 0.0));
    for step in 0..1 + i32::from(blend.simd_gt(0.0).any_true()) {
        let level = Level::new(
            simd,
            layout,
            (finer.to_int::<Ints<S>>() + step).min(layout.levels as i32 - 1),
        );
        let (across, up) = (
            axis(simd, &spot.u, level.size[0], wrap[0]),
            axis(simd, &spot.v, level.size[1], wrap[1]),
        );
        let (mut sum, mut index) = (Vec3s::gray(splat(simd, 0.0)), Row::<i32>::default());
        for tap in 0..16 {
            let (x, y) = (tap % 4, tap / 4);
            index.store(
                level.start
                    + (up.texels[y].load(simd) + 1) * (level.size[0] + 2)
                    + across.texels[x].load(simd)
                    + 1,
            );
            sum = sum
                + texel(simd, plane, &index)
                    * (across.weights[x].load(simd) * up.weights[y].load(simd));
        }
        let value = sum * splat(simd, 1.0 / ONE);
        let clamped = Vec3s::new(saturate(value.x), saturate(value.y), saturate(value.z));
        result = result + clamped * if step == 0 { -blend + 1.0 } else { blend };
    }
    let mut rows = [Row::default(); 3];
    result.store(&mut rows);
    rows
}
