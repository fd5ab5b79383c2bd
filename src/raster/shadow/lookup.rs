//! Where points fall in a shadow map, and what depth each of the texels around them must pass.
//!
//! A texel's depth is that of its centre, so on a slope it is nearer than half of the surface that
//! it covers, and the surface would shade itself. The usual cure, a large bias, parts shadows from
//! what casts them. Here each texel is compared with the receiver's own plane at that texel
//! instead (Isidoro, "Shadow mapping: GPU-based tips and techniques", 2006). A flat surface then
//! cannot shade itself, and curved ones need only about a texel of bias. Where the light grazes the
//! surface, the plane is too steep to follow, and bias takes over.

use super::light_space::{LightProjection, LightSpace, SPOT_TEXELS};
use super::pages::PAGE_STEP;
use crate::raster::tiling::TILE_SIZE;
use crate::simd::power_of_two;
use crate::simd::prelude::*;
use glam::{DMat4, Mat4, Vec3, Vec4};

/// How far a surface is lifted along its normal, and moved towards the light, in texels.
const NORMAL_OFFSET: f32 = 0.6;
const DEPTH_BIAS: f32 = 0.4;

/// The steepest receiving plane that is followed, in texels of depth for each texel across.
const MAX_SLOPE: f32 = 10.0;

/// The most of a slope beyond that which is made up for in bias.
const MAX_EXCESS_SLOPE: f32 = 1000.0;

/// A sun's texels are counted no further than this, which is within a float's whole numbers.
const SUN_EXTENT: f32 = 8e6;

/// Where sixteen points fall in a map.
pub(super) struct Lookup<S: Lanes> {
    /// The column and the row of each one's page.
    pub page: [Ints<S>; 2],
    /// The index of the first of its 4 × 4 texels, within that page.
    pub first_texel: Row<i32>,
    /// Along x and y, how far it lies past the centre of the second.
    pub fraction: [Floats<S>; 2],
    /// The receiver's depth at the first texel, and its change for each texel along x and y.
    pub depth: Floats<S>,
    pub slope: [Floats<S>; 2],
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
}

impl LocalLightSpace {
    pub fn new(space: &LightSpace, origin: Vec3) -> Self {
        let texels_from_local =
            space.texels_from_world * DMat4::from_translation(origin.as_dvec3());
        let mut local = Self {
            rows: [0, 1, 2, 3].map(|row| texels_from_local.row(row).as_vec4()),
            local_from_texels: texels_from_local.inverse().as_mat4(),
            texel_size: space.texel_size as f32,
            spot_near: None,
            extent: SUN_EXTENT,
        };
        if let LightProjection::Spot { near, .. } = space.projection {
            local.spot_near = Some(near as f32);
            local.extent = SPOT_TEXELS as f32 / 2.0 + 4.0;
        }
        local
    }

    /// Looks up sixteen points of a surface, each on a level of its own.
    #[inline(always)]
    pub fn look_up<S: Lanes>(
        &self,
        simd: S,
        position: Vec3s<S>,
        normal: Vec3s<S>,
        level: Ints<S>,
    ) -> Lookup<S> {
        // 1. Find a texel's size at the point, in metres, and lift the point by a share of that.
        let scale = power_of_two(level);
        let texel = position.dot_affine(self.rows[3]) * scale * self.texel_size;
        let lifted = position + normal * (texel * NORMAL_OFFSET);

        // 2. Project its depth. A spot's is near / W, which changes by near / W² for each metre.
        let mut over_w = splat(simd, 1.0);
        let mut texel_in_depth = texel;
        if let Some(near) = self.spot_near {
            over_w = lifted.dot_affine(self.rows[3]).recip();
            texel_in_depth = texel * over_w * over_w * near;
        }
        let mut depth = lifted.dot_affine(self.rows[2]) * over_w + texel_in_depth * DEPTH_BIAS;

        // 3. Carry the receiver's plane into the map's space, as ax + by + c × depth + d = 0. The
        //    slopes of its depth are then −a / c and −b / c.
        let plane_offset = -normal.dot(lifted);
        let over_c = -scale / self.plane_coefficient(2, normal, plane_offset);
        let max_slope = texel_in_depth * MAX_SLOPE;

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

            // 5. Follow the plane back to the first texel. What the limit takes off its slope is
            //    made up in bias, for a texel up to two away.
            let exact_slope = self.plane_coefficient(axis, normal, plane_offset) * over_c;
            slope[axis] = clamp(exact_slope, -max_slope, max_slope);
            let excess = at_most(
                (exact_slope - slope[axis]).abs(),
                texel_in_depth * MAX_EXCESS_SLOPE,
            );
            depth += excess * 2.0 - slope[axis] * (fraction[axis] + 1.0);
        }
        let first_texel = Row(*(within_page[1] * TILE_SIZE.x + within_page[0]));
        Lookup {
            page,
            first_texel,
            fraction,
            depth,
            slope,
        }
    }

    /// One coefficient, in the map's space, of the planes (normal, offset) of local space.
    #[inline(always)]
    fn plane_coefficient<S: Lanes>(
        &self,
        axis: usize,
        normal: Vec3s<S>,
        offset: Floats<S>,
    ) -> Floats<S> {
        let column = self.local_from_texels.col(axis);
        normal.along(column.truncate()) + offset * column.w
    }
}
