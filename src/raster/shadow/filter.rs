//! Reading a shadow map: percentage-closer filtering (Reeves, Salesin and Cook, 1987) over 4 × 4 texels.
//!
//! Each texel is compared with the receiving surface's own plane at that texel, so a flat surface cannot
//! shade itself however it slopes, and the bias that curved ones need stays under a texel.

use super::page::{Caster, PAGE_STEP, Page};
use super::{SPOT_TEXELS, ShadowMap};
use crate::raster::geometry::TILE_SIZE;
use crate::raster::shade::{Arrival, Surroundings};
use crate::simd::log2;
use crate::simd::prelude::*;
use glam::{DMat4, IVec3, Mat4};
use std::sync::RwLockReadGuard;

/// A level is used where its texels are between half this many pixels wide and this many.
const PIXELS_TO_A_TEXEL: f32 = 4.0;

/// The last part of each level's range, over which it fades into the next.
const FADE: f32 = 0.2;

/// How far a surface is lifted along its normal, and moved towards the light, in texels.
const LIFT: f32 = 0.6;
const BIAS: f32 = 0.4;

/// The steepest receiving plane that is followed, in texels of depth for each texel across.
const STEEPEST: f32 = 10.0;
const MOST_BIAS: f32 = 1000.0;

const COARSEST_LEVEL: f32 = 24.0;

pub(crate) struct Receivers<'a> {
    pub positions: &'a [[Row; 3]],
    pub normals: &'a [[Row; 3]],
    pub arrivals: &'a mut [Arrival],
}

/// A map as one view reads it.
struct Reader<'a, 'b> {
    map: &'a ShadowMap,
    around: &'a Surroundings<'a>,
    caster: &'a mut Caster<'b>,
    texels_from_local: Mat4,
    local_from_texels: Mat4,
    held: Option<RwLockReadGuard<'a, Page>>,
}

impl ShadowMap {
    /// Takes from each arrival the share that is in shadow.
    #[simd]
    pub fn darken<S: Lanes>(
        &self,
        simd: S,
        around: &Surroundings<'_>,
        receivers: Receivers<'_>,
        caster: &mut Caster<'_>,
    ) {
        let matrix = self.frame.texels_from_world
            * DMat4::from_translation(around.context.projector.origin.as_dvec3());
        let (texels_from_local, local_from_texels) = (matrix.as_mat4(), matrix.inverse().as_mat4());
        let mut reader = Reader {
            map: self,
            around,
            caster,
            texels_from_local,
            local_from_texels,
            held: None,
        };
        let optics = around.lighting.optics;
        let wanted_texel = optics.pixel_size() * PIXELS_TO_A_TEXEL / self.frame.texel as f32;
        for (row, arrival) in receivers
            .arrivals
            .iter_mut()
            .enumerate()
            .filter(|(_, arrival)| arrival.lit != 0)
        {
            let (position, normal) = (&receivers.positions[row], &receivers.normals[row]);
            let square = if optics.is_perspective() {
                Vec3s::load(simd, position).dot(Vec3s::load(simd, position))
            } else {
                splat(simd, 1.0)
            };
            let coarsest = if self.frame.apex.is_some() {
                0.0
            } else {
                COARSEST_LEVEL
            };
            let level = at_most(
                log2(at_least(square * (wanted_texel * wanted_texel), 1.0)) * 0.5,
                coarsest,
            );
            let fade = saturate((level - level.floor() - (1.0 - FADE)) * (1.0 / FADE));

            let mut share = reader.lit_share(simd, position, normal, level.to_int(), arrival.lit);
            let fading = arrival.lit & bits(fade.simd_gt(0.0));
            if fading != 0 {
                share += (reader.lit_share(
                    simd,
                    position,
                    normal,
                    level.to_int::<Ints<S>>() + 1,
                    fading,
                ) - share)
                    * fade;
            }
            arrival.share.store(arrival.share.load(simd) * share);
            arrival.lit &= bits(share.simd_gt(0.0));
        }
    }
}

/// Where sixteen points fall in a map.
struct Lookup<S: Lanes> {
    page: [Ints<S>; 2],
    /// The index of the first of the 4 × 4 texels, within the page.
    first: Row<i32>,
    /// How far each point lies past the centre of the second texel.
    fraction: [Floats<S>; 2],
    /// The receiver's depth at the first texel, and its change for each texel along x and y.
    depth: Floats<S>,
    slope: [Floats<S>; 2],
}

impl Reader<'_, '_> {
    #[inline(always)]
    fn look_up<S: Lanes>(
        &self,
        simd: S,
        position: Vec3s<S>,
        normal: Vec3s<S>,
        level: Ints<S>,
    ) -> Lookup<S> {
        let (forward, back, is_spot) = (
            self.texels_from_local.transpose(),
            self.local_from_texels,
            self.map.frame.apex.is_some(),
        );
        let scale: Floats<S> = ((level + 127) << 23).bitcast();
        let texel = (position.along(forward.w_axis.truncate()) + forward.w_axis.w)
            * scale
            * self.map.frame.texel as f32;
        let lifted = position + normal * (texel * LIFT);
        let over_w = if is_spot {
            (lifted.along(forward.w_axis.truncate()) + forward.w_axis.w).recip()
        } else {
            splat(simd, 1.0)
        };
        let texel_of_depth = if is_spot {
            texel * over_w * over_w * self.map.frame.near as f32
        } else {
            texel
        };

        // The receiver's plane, carried into the map's space, gives the slope of its depth.
        let offset = -normal.dot(lifted);
        let over_steepness =
            -scale / (normal.along(back.z_axis.truncate()) + offset * back.z_axis.w);
        let mut depth = (lifted.along(forward.z_axis.truncate()) + forward.z_axis.w) * over_w
            + texel_of_depth * BIAS;
        let (mut page, mut within, mut fraction, mut slope) =
            ([level; 2], [level; 2], [scale; 2], [scale; 2]);
        let (over_scale, edge) = (
            ((-level + 127) << 23).bitcast::<Floats<S>>(),
            if is_spot {
                SPOT_TEXELS as f32 / 2.0 + 4.0
            } else {
                8e6
            },
        );
        for axis in 0..2 {
            let (row, column, step) = (forward.col(axis), back.col(axis), PAGE_STEP[axis]);
            let at = at_most(
                at_least(
                    (lifted.along(row.truncate()) + row.w) * over_w * over_scale,
                    -edge,
                ),
                edge,
            ) - 1.5;
            let first = at.floor();
            page[axis] = ((first + 0.5) * (1.0 / step as f32)).floor().to_int();
            within[axis] = (first.to_int::<Ints<S>>() - page[axis] * step)
                .max(0)
                .min(step - 1);
            fraction[axis] = at - first;
            let (exact, steepest) = (
                (normal.along(column.truncate()) + offset * column.w) * over_steepness,
                texel_of_depth * STEEPEST,
            );
            slope[axis] = at_most(at_least(exact, -steepest), steepest);
            // What the limit takes off the slope is made up in bias, for a texel up to two away.
            depth += at_most((exact - slope[axis]).abs(), texel_of_depth * MOST_BIAS) * 2.0
                - slope[axis] * (fraction[axis] + 1.0);
        }
        let mut first = Row::<i32>::default();
        first.store(within[1] * TILE_SIZE.x + within[0]);
        Lookup {
            page,
            first,
            fraction,
            depth,
            slope,
        }
    }

    /// The share of the light that reaches each of the `wanted` lanes; 0 in the others.
    #[simd]
    fn lit_share<S: Lanes>(
        &mut self,
        simd: S,
        position: &[Row; 3],
        normal: &[Row; 3],
        level: Ints<S>,
        mut wanted: u16,
    ) -> Floats<S> {
        let at = self.look_up(
            simd,
            Vec3s::load(simd, position),
            Vec3s::load(simd, normal),
            level,
        );
        let mut shares = splat(simd, 0.0);
        while wanted != 0 {
            let lane = wanted.trailing_zeros() as usize;
            let address = IVec3::new(at.page[0][lane], at.page[1][lane], level[lane]);
            let here = at.page[0].simd_eq(address.x)
                & at.page[1].simd_eq(address.y)
                & level.simd_eq(address.z)
                & mask(simd, wanted);
            wanted &= !bits(here);
            self.held.take_if(|page| !page.holds(address));
            let page = self.held.get_or_insert_with(|| {
                self.map
                    .page(simd, address, self.around.context, self.caster)
            });
            shares = here.select(filter(simd, page, &at), shares);
        }
        shares
    }
}

/// The kernel is (1, 2, 1)/4 along each axis, slid smoothly between texels.
#[inline(always)]
fn filter<S: Lanes>(simd: S, page: &Page, at: &Lookup<S>) -> Floats<S> {
    let [fx, fy] = at.fraction;
    let (across, down) = (
        [-fx + 1.0, -fx + 2.0, fx + 1.0, fx],
        [-fy + 1.0, -fy + 2.0, fy + 1.0, fy],
    );
    let (zero, mut sum) = (splat(simd, 0.0), splat(simd, 0.0));
    let stored = simd.gather_quads::<4>(&page.depth, &at.first, TILE_SIZE.x as usize);
    for y in 0..4 {
        let (mut depth, mut line) = (at.depth + at.slope[1] * y as f32, zero);
        for x in 0..4 {
            line += stored[y][x].simd_le(depth).select(across[x], zero);
            depth += at.slope[0];
        }
        sum += line * down[y];
    }
    sum * (1.0 / 16.0)
}
