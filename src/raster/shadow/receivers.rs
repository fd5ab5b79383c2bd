//! The plane on which each point receives its shadow.
//!
//! That is mostly its own facet's. But on a coarse, smooth mesh, a facet can face away from the
//! light while its normals still face it, and would cast a jagged shadow on itself: the *shadow
//! terminator* problem. Such a point takes the smooth surface's tangent plane instead, lifted until
//! the whole facet is under it.

use super::walls::Surroundings;
use crate::raster::geometry::LOD_ERROR;
use crate::raster::visibility::fragments::Facets;
use crate::simd::prelude::*;
use glam::Vec3;

/// The sine of the highest light that counts as grazing a facet, however bent that is. Lifting a
/// point moves the shadows that fall on it, so it is kept to where the light is dim.
const HIGHEST_GRAZING: f32 = 0.3;

/// A neighbouring facet may rise above this one's corners, by this share of their spread in height.
const NEIGHBOURS_RISE: f32 = 0.25;

/// How far every plane is lifted along its normal, in texels.
const NORMAL_OFFSET: f32 = 0.6;

/// The steepest plane that is followed, in texels of depth for each texel across. A steep one's taps
/// reach far towards the light, even past what shades it. Only a broad facet has walls to stop them.
const STEEPEST_BROAD: f32 = 1000.0;
const STEEPEST_OTHER: f32 = 4.0;

/// The farthest tap is √8 texels from its point, as the light sees it.
const FARTHEST_TAP: f32 = 2.9;

/// Normals within this cosine of each other count as one.
const SAME_NORMAL: f32 = 0.99999;

/// The points of a batch on which shadows may fall, row by row, in the view's local space.
pub(crate) struct Receivers<'a> {
    pub positions: &'a [Row3],
    /// As the vertices give them.
    pub normals: &'a [Row3],
    pub facets: Facets<'a>,
    pub to_light: &'a [Row3],
    /// How wide a pixel is at distance 1.
    pub pixel_size: f32,
    /// The direction of a parallel view. In a perspective, pixels grow with the distance.
    pub parallel: Option<Vec3>,
    /// Whether the picture and the map may hold a mesh at different levels of detail.
    pub has_lod: bool,
}

/// Sixteen points, each with the plane that its shadow is read on.
#[derive(Default)]
pub(super) struct ReceiverRow {
    pub position: Row3,
    pub normal: Row3,
    /// How far the plane is above the point, in metres, and how many texels more.
    pub lift: Row,
    pub offset: Row,
    /// The limit on its slope.
    pub steepest: Row,
    /// The cosine between the normal and the way to the light.
    facing: Row,
    /// The lanes that are worth sheltering behind walls. Trim, leaves and the like are many, and
    /// a little stray light on them does not show.
    pub on_broad_facet: u16,
}

impl Receivers<'_> {
    /// Only the lanes in `lit` mean anything.
    #[inline(always)]
    pub(super) fn place<S: Lanes>(&self, simd: S, row: usize, lit: u16, placed: &mut ReceiverRow) {
        let position = Vec3s::load(simd, &self.positions[row]);
        let (mut normal, bend) = self.facets.normal_and_bend(simd, row);
        let mut lift = splat(simd, 0.0);

        let to_light = Vec3s::load(simd, &self.to_light[row]);
        let mut facing = normal.dot(to_light);
        let is_grazed = facing.simd_le(at_most(bend.abs() * 0.5, HIGHEST_GRAZING));
        if bits(is_grazed) & lit != 0 {
            let smooth = Vec3s::load(simd, &self.normals[row]);
            let [a, b, c] = self.facets.corners(simd, row);
            let heights = Vec3s::new(
                (a - position).dot(smooth),
                (b - position).dot(smooth),
                (c - position).dot(smooth),
            );
            let highest = heights.max_element();
            let clear = highest + (highest - heights.min_element()) * NEIGHBOURS_RISE;
            lift = is_grazed.select(at_least(clear, 0.0), lift);
            normal = Vec3s::select(is_grazed, smooth, normal);
            facing = normal.dot(to_light);
        }
        let is_broad = bend.bitcast::<Ints<S>>().simd_ge(0);
        if self.has_lod {
            // A simplified surface may lie under the one that casts, and would be shaded by it.
            let mut error = splat(simd, self.pixel_size * LOD_ERROR);
            if self.parallel.is_none() {
                error *= position.length_squared().sqrt();
            }
            lift = is_broad.select(lift, lift + error);
        }
        position.store(&mut placed.position);
        normal.store(&mut placed.normal);
        placed.lift.store(lift);
        placed.facing.store(facing);

        // A plane that is less steep than its surface must be lifted further, to clear it at every tap.
        let steepest = (is_broad & !is_grazed)
            .select(splat(simd, STEEPEST_BROAD), splat(simd, STEEPEST_OTHER));
        let unfollowed = at_least(1.0 - steepest * facing, 0.0);
        placed.steepest.store(steepest);
        placed
            .offset
            .store(unfollowed * FARTHEST_TAP + NORMAL_OFFSET);
        placed.on_broad_facet = bits(is_broad);
    }
}

impl ReceiverRow {
    /// A point that was lifted by more than a texel may have passed through a ceiling.
    #[inline(always)]
    pub fn is_lifted_far<S: Lanes>(&self, simd: S, texel: Floats<S>) -> Mask<S> {
        self.lift.load(simd).simd_gt(texel)
    }

    /// The ball around some lanes, of which there must be one, and taps that are `texel` apart.
    #[inline(always)]
    pub fn surroundings<S: Lanes>(
        &self,
        simd: S,
        texel: Floats<S>,
        lanes: Mask<S>,
    ) -> Surroundings {
        let first = bits(lanes).trailing_zeros() as usize % LANES;
        let center = Row::get_vec3(&self.position, first);
        let normal = Row::get_vec3(&self.normal, first);

        // A slanting light spreads the taps out. The rest takes in their bias, and their start.
        let slant = at_most(
            self.facing.load(simd).recip(),
            self.steepest.load(simd) * 1.5,
        );
        let spread = slant * FARTHEST_TAP + self.offset.load(simd) + 1.0;
        let distance = (Vec3s::load(simd, &self.position) - center)
            .length_squared()
            .sqrt();
        let reach = distance + texel * spread + self.lift.load(simd);
        let differs = Vec3s::load(simd, &self.normal)
            .along(normal)
            .simd_lt(SAME_NORMAL);
        let is_flat = bits(lanes & differs) == 0;
        Surroundings {
            center,
            radius: lanes.select(reach, splat(simd, 0.0)).reduce_max(),
            normal: if is_flat { normal } else { Vec3::ZERO },
        }
    }
}
