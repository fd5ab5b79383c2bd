//! Reading the light probes: a blend of those at the corners of a point's cell, but for any that a
//! wall hides from it.

use crate::asset::baked::{Cell, LightProbe, ProbeTree};
use crate::simd::prelude::*;
use glam::{UVec3, Vec3};

/// Behind a wall, a probe's weight fades out over this share of the smallest cell.
const FADE: f32 = 0.06;

/// A point is taken to be this share of that cell off its surface, so that one on a wall is before it.
const OFF_SURFACE: f32 = 0.03;

/// Every probe keeps this much weight along each axis, in case it is the only one in sight.
const LEAST_SHARE: f32 = 0.01;

/// Where the weights add up to no more than this, a point is inside something, and goes dark.
const NO_WEIGHT: f32 = 1e-9;

/// Two bands overshoot to below zero, opposite a strong light. This share of the mean is kept there.
const DARKEST_SIDE: f32 = 0.2;

/// What a white matte surface shows, in the chosen lanes. The positions are measured from `origin`.
#[simd]
pub(crate) fn sample_probes<S: Lanes>(
    simd: S,
    tree: &ProbeTree,
    origin: Vec3,
    [positions, normals]: [&Row3; 2],
    wanted: u16,
    colors: &mut Row3,
) {
    let normal = Vec3s::load(simd, normals);
    let last = (1u32 << tree.depth) as f32 - 0.5;
    let from_corner = Vec3s::load(simd, positions) + (origin - tree.corner);
    let point =
        (from_corner * Vec3::splat(tree.spacing.recip()) + normal * Vec3::splat(OFF_SURFACE)).map(
            #[inline(always)]
            |along| clamp(along, 0.0, last),
        );
    let place = [to_int(point.x), to_int(point.y), to_int(point.z)];

    // Each round serves all the lanes that are in one cell. Mostly there is only one.
    let mut light = Vec3s::load(simd, colors);
    let mut waiting = wanted;
    while waiting != 0 {
        let lane = waiting.trailing_zeros() as usize % LANES;
        let (cell, corners) = tree.leaf_at(UVec3::from(place.map(|along| along[lane] as u32)));
        let mut is_in_cell = mask(simd, waiting);
        for axis in 0..3 {
            is_in_cell &=
                (place[axis] >> cell.level).simd_eq((cell.start[axis] >> cell.level) as i32);
        }
        let in_cell = point - cell.start.as_vec3();
        light = Vec3s::select(
            is_in_cell,
            blend(simd, tree, cell, corners, in_cell, normal),
            light,
        );
        waiting &= !bits(is_in_cell);
    }
    light.store(colors);
}

/// `point` is measured from the cell's start, in the smallest cells.
#[inline(always)]
fn blend<S: Lanes>(
    simd: S,
    tree: &ProbeTree,
    cell: Cell,
    corners: &[u32; 8],
    point: Vec3s<S>,
    normal: Vec3s<S>,
) -> Vec3s<S> {
    let side = (1u32 << cell.level) as f32;
    let upper = point * Vec3::splat(side.recip()) + Vec3::splat(LEAST_SHARE);
    let shares = [
        Vec3s::splat(simd, Vec3::splat(1.0 + 2.0 * LEAST_SHARE)) - upper,
        upper,
    ];

    let mut sum = Vec3s::splat(simd, Vec3::ZERO);
    let mut total = splat(simd, NO_WEIGHT);
    for corner in 0..8 {
        let probe = &tree.probes[corners[corner] as usize];
        let mut weight = shares[corner & 1].x
            * shares[(corner >> 1) & 1].y
            * shares[corner >> 2].z
            * probe.trust;
        let from_probe = point - Cell::offset(corner).as_vec3() * side;
        for wall in probe.walls() {
            let behind = from_probe.along(wall.truncate()) + wall.w / tree.spacing;
            weight *= saturate(1.0 - behind * (1.0 / FADE));
        }
        sum = sum + light_of(probe, normal) * weight;
        total += weight;
    }
    sum * total.recip()
}

#[inline(always)]
fn light_of<S: Lanes>(probe: &LightProbe, normal: Vec3s<S>) -> Vec3s<S> {
    let light = Vec3s::gray(normal.x) * probe.slopes[0]
        + Vec3s::gray(normal.y) * probe.slopes[1]
        + Vec3s::gray(normal.z) * probe.slopes[2]
        + probe.mean;
    light.max(Vec3s::splat(normal.x.simd, probe.mean * DARKEST_SIDE))
}
