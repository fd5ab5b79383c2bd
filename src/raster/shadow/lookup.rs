//! Where points fall in a shadow map, and what depth each of the texels around them must pass.
//!
//! A texel's depth is that of its centre, so on a slope it is nearer than half of the surface that
//! it covers, and the surface would shade itself. The usual cure, a large bias, parts shadows from
//! what casts them. Here each texel is compared with the receiver's own plane at that texel
//! instead (Isidoro, "Shadow mapping: GPU-based tips and techniques", 2006). A flat surface then
//! cannot shade itself, and curved ones need only about a texel of bias.

use super::light_space::{LightProjection, SPOT_EXTENT};
use super::maps::ShadowMap;
use super::pages::PAGE_STEP;
use super::receivers::ReceiverRow;
use super::taps::TapGrid;
use crate::simd::power_of_two;
use crate::simd::prelude::*;
use glam::{DMat4, Mat4, Vec3, Vec4};

/// How far a surface is moved towards the light, in texels.
const DEPTH_BIAS: f32 = 0.4;

/// Walls are looked for from this many texels towards the eye, where the way is known to be clear,
/// and this many off the surface, so that rounding cannot put the start behind it.
const START_TOWARDS_EYE: f32 = 1.0;
const START_OFF_SURFACE: f32 = 0.05;

/// A sun's texels are counted no further than this, which is within a float's whole numbers.
const SUN_EXTENT: f32 = 8e6;

/// Where sixteen points fall in a map.
pub(super) struct Lookup<S: Lanes> {
    pub level: Ints<S>,
    /// The column and the row of each one's page.
    pub page: [Ints<S>; 2],
    /// Those of the first of its 4 × 4 texels, within that page.
    pub first: [Ints<S>; 2],
    /// Along x and y, how far it lies past the centre of the second.
    pub fraction: [Floats<S>; 2],
    /// The receiver's depth at the first texel, and its change for each texel along x and y.
    pub depth: Floats<S>,
    pub slope: [Floats<S>; 2],
    /// A texel's size there, in metres; and how much depth changes over that distance.
    pub texel: Floats<S>,
    pub texel_in_depth: Floats<S>,
}

/// A light's space, as seen from one view's local space.
pub(super) struct LocalLightSpace {
    /// The rows of `texels_from_local`, which give a point's X, Y, Z and W.
    rows: [Vec4; 4],
    /// A plane goes by the transpose of the inverse, so the columns of this give its coefficients.
    local_from_texels: Mat4,
    texel_size: f32,
    /// For a spot light, the distance at which depth is 1.
    spot_near: Option<f32>,
    /// How many texels the map reaches from its centre.
    extent: f32,
    /// Where local space has its zero, in the world.
    pub origin: Vec3,
    /// The direction of the view, if that is parallel.
    parallel: Option<Vec3>,
}

impl LocalLightSpace {
    pub fn new(map: &ShadowMap, origin: Vec3, parallel: Option<Vec3>) -> Self {
        let space = &map.space;
        let local_from_texels = DMat4::from_translation(-origin.as_dvec3()) * map.world_from_texels;
        let texels_from_local =
            space.texels_from_world * DMat4::from_translation(origin.as_dvec3());
        let mut local = Self {
            rows: [0, 1, 2, 3].map(|row| texels_from_local.row(row).as_vec4()),
            local_from_texels: local_from_texels.as_mat4(),
            texel_size: space.texel_size as f32,
            spot_near: None,
            extent: SUN_EXTENT,
            origin,
            parallel,
        };
        if let LightProjection::Spot { near, .. } = space.projection {
            local.spot_near = Some(near as f32);
            local.extent = SPOT_EXTENT as f32;
        }
        local
    }

    /// Along the axis of a map that is in perspective.
    #[inline(always)]
    pub fn distance_from_light<S: Lanes>(&self, position: Vec3s<S>) -> Floats<S> {
        position.dot_affine(self.rows[3])
    }

    /// Looks up sixteen points of a surface, each on a level of its own.
    #[inline(always)]
    pub fn look_up<S: Lanes>(&self, simd: S, receivers: &ReceiverRow, level: Ints<S>) -> Lookup<S> {
        match self.spot_near {
            Some(near) => self.project::<S, true>(simd, receivers, level, near),
            None => self.project::<S, false>(simd, receivers, level, 0.0),
        }
    }

    /// For a sun, W is 1, and the compiler leaves out all that multiplies by it.
    #[inline(always)]
    fn project<S: Lanes, const IS_SPOT: bool>(
        &self,
        simd: S,
        receivers: &ReceiverRow,
        level: Ints<S>,
        near: f32,
    ) -> Lookup<S> {
        let position = Vec3s::load(simd, &receivers.position);
        let normal = Vec3s::load(simd, &receivers.normal);

        // 1. Find a texel's size at the point, in metres, and lift the point by a share of that.
        let scale = power_of_two(level);
        let mut texel = scale * self.texel_size;
        if IS_SPOT {
            texel *= position.dot_affine(self.rows[3]);
        }
        let lifted =
            position + normal * (texel * receivers.offset.load(simd) + receivers.lift.load(simd));

        // 2. Project its depth. A spot's is near / W, which changes by near / W² for each metre.
        let mut over_w = splat(simd, 1.0);
        let mut texel_in_depth = texel;
        if IS_SPOT {
            over_w = lifted.dot_affine(self.rows[3]).recip();
            texel_in_depth = texel * over_w * over_w * near;
        }
        let mut depth = lifted.dot_affine(self.rows[2]) * over_w + texel_in_depth * DEPTH_BIAS;

        // 3. Carry the receiver's plane into the map's space, as ax + by + c × depth + d = 0. The
        //    slopes of its depth are then −a / c and −b / c.
        let plane_offset = -normal.dot(lifted);
        let over_c = -scale / self.plane_coefficient::<S, IS_SPOT>(2, normal, plane_offset);
        let max_slope = texel_in_depth * receivers.steepest.load(simd);

        let over_scale = power_of_two(-level);
        let mut page = [level; 2];
        let mut within_page = [level; 2];
        let mut fraction = [scale; 2];
        let mut slope = [scale; 2];
        for axis in 0..2 {
            // 4. The four texels whose centres are nearest start a texel and a half before it.
            let texels = lifted.dot_affine(self.rows[axis]) * over_w * over_scale;
            let start = clamp(texels, -self.extent, self.extent) - 1.5;
            let first = start.floor();
            fraction[axis] = start - first;
            let step = PAGE_STEP[axis];
            page[axis] = to_int(((first + 0.5) * (1.0 / step as f32)).floor());
            within_page[axis] = (to_int(first) - page[axis] * step).max(0).min(step - 1);

            // 5. Follow the plane back to the first texel.
            let exact_slope =
                self.plane_coefficient::<S, IS_SPOT>(axis, normal, plane_offset) * over_c;
            slope[axis] = clamp(exact_slope, -max_slope, max_slope);
            depth -= slope[axis] * (fraction[axis] + 1.0);
        }
        Lookup {
            level,
            page,
            first: within_page,
            fraction,
            depth,
            slope,
            texel,
            texel_in_depth,
        }
    }

    /// Where the taps of a lookup are, on the lifted plane. `scale` is that of their level.
    #[inline(always)]
    pub fn tap_grid<S: Lanes>(
        &self,
        simd: S,
        receivers: &ReceiverRow,
        lookup: &Lookup<S>,
        scale: f32,
    ) -> TapGrid<S> {
        let position = Vec3s::load(simd, &receivers.position);
        let normal = Vec3s::load(simd, &receivers.normal);
        let lift = lookup.texel * receivers.offset.load(simd) + receivers.lift.load(simd);

        // For one texel along x or y, and the plane's slope in depth, the homogeneous point grows
        // by (v, w). The point p itself then moves by (v − p × w) × W, and for a sun by v.
        let by_depth = self.local_from_texels.col(2);
        let mut step = [position; 2];
        for axis in 0..2 {
            let by_texel = self.local_from_texels.col(axis) * scale;
            let slope = lookup.slope[axis];
            step[axis] = Vec3s::gray(slope) * by_depth.truncate() + by_texel.truncate();
            if self.spot_near.is_some() {
                let lifted = position + normal * lift;
                let w = slope * by_depth.w + by_texel.w;
                step[axis] = (step[axis] - lifted * w) * lifted.dot_affine(self.rows[3]);
            }
        }

        // The depth bias moves each tap towards the light, and so may take it through a wall.
        let mut bias = Vec3s::splat(simd, by_depth.truncate());
        if let Some(near) = self.spot_near {
            bias = (bias - position * splat(simd, by_depth.w))
                * (near / position.dot_affine(self.rows[3]));
        }

        let away = match self.parallel {
            Some(direction) => Vec3s::splat(simd, direction.normalize()),
            None => position.normalize(),
        };
        let to_start =
            normal * (lookup.texel * START_OFF_SURFACE) - away * (lookup.texel * START_TOWARDS_EYE);
        let to_first = normal * lift + bias * (lookup.texel * DEPTH_BIAS)
            - step[0] * (lookup.fraction[0] + 1.0)
            - step[1] * (lookup.fraction[1] + 1.0);
        TapGrid::new(simd, normal, position + to_start, to_first - to_start, step)
    }

    /// One coefficient, in the map's space, of the planes (normal, offset) of local space.
    #[inline(always)]
    fn plane_coefficient<S: Lanes, const IS_SPOT: bool>(
        &self,
        axis: usize,
        normal: Vec3s<S>,
        offset: Floats<S>,
    ) -> Floats<S> {
        let column = self.local_from_texels.col(axis);
        let along = normal.along(column.truncate());
        if IS_SPOT {
            along + offset * column.w
        } else {
            along
        }
    }
}
