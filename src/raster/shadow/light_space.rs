//! How a light sees the world.

use super::turning::nearest_directions;
use crate::asset::{LightKind, LightSource};
use crate::simd::Aabb;
use arrayvec::ArrayVec;
use glam::{Affine3A, DMat4, DVec2, DVec3, DVec4};

/// A spot light's map is this many texels wide, and so is each of a point light's six. The filter can
/// read this far from the middle of one.
const SPOT_TEXELS: f64 = 1024.0;
pub(super) const SPOT_EXTENT: f64 = SPOT_TEXELS / 2.0 + 4.0;

/// The last levels of the sun's map, and of a point light's.
const COARSEST_OF_SUN: i32 = 24;
const COARSEST_OF_POINT: i32 = 3;

/// Nothing nearer than this to a lamp, in metres, casts a shadow. In a small scene it is less.
const SPOT_NEAR: f64 = 0.02;

/// The half angle of the widest cone that one map can hold, in degrees.
const WIDEST_SPOT: f32 = 80.0;

/// The sun's finest texels are 2⁻⁷ m wide, or less if the scene is under this many of them across.
const SUN_TEXEL_EXPONENT: f64 = -7.0;
const SUN_TEXELS_ACROSS: f64 = 2048.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LightSpace {
    /// To homogeneous (x, y, depth). x and y are in texels of the finest level, and depth is larger
    /// nearer the light.
    pub texels_from_world: DMat4,
    /// The size of such a texel in metres, where W is 1.
    pub texel_size: f64,
    pub projection: LightProjection,
    /// For a point light, which of its maps this is.
    pub cube_side: Option<CubeSide>,
}

/// A side of the cube around a point light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CubeSide {
    pub axis: usize,
    sign: f64,
}

impl CubeSide {
    pub fn to_light(self) -> DVec3 {
        DVec3::AXES[self.axis] * self.sign
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LightProjection {
    /// Parallel. Depth is in metres.
    Sun,
    /// In perspective, from `apex`. Depth is `near` / distance. Nothing beyond `far` is lit.
    Spot { apex: DVec3, near: f64, far: f64 },
}

/// A rectangle of finest texels.
pub(super) struct TexelBounds {
    pub min: DVec2,
    pub max: DVec2,
}

impl TexelBounds {
    pub fn touches(&self, other: &Self) -> bool {
        (self.min.cmple(other.max) & self.max.cmpge(other.min)).all()
    }
}

impl LightSpace {
    /// The spaces of a light's maps, each with the weight of its shadow. A light that casts none has
    /// none, a sun that turns slowly has three, and a point light six.
    pub fn all_of(light: &LightSource, pose: &Affine3A, scene: Aabb) -> ArrayVec<(Self, f32), 6> {
        let mut spaces = ArrayVec::new();
        if !light.shadows {
            return spaces;
        }
        // Rounded down to a power of two, the size rarely changes as things move, so pages are kept.
        let diagonal = f64::from(scene.or_unit().half_size().length()) * 2.0;
        let scene_size = diagonal.log2().floor().exp2();
        let apex = pose.translation.as_dvec3();
        match (light.kind, pose.z_axis.as_dvec3().try_normalize()) {
            (LightKind::Point, _) => {
                for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
                    let side = CubeSide { axis, sign };
                    let mut space = Self::of_spot(light, 45.0, apex, side.to_light(), scene_size);
                    space.cube_side = Some(side);
                    spaces.push((space, 1.0));
                }
            }
            (LightKind::Spot, Some(to_light)) => {
                let half_angle = light.outer_angle.clamp(1.0, WIDEST_SPOT);
                spaces.push((
                    Self::of_spot(light, half_angle, apex, to_light, scene_size),
                    1.0,
                ));
            }
            (LightKind::Directional, Some(to_light)) if light.turns_slowly => {
                for (direction, weight) in nearest_directions(to_light) {
                    spaces.push((Self::of_sun(direction, scene_size), weight));
                }
            }
            (LightKind::Directional, Some(to_light)) => {
                spaces.push((Self::of_sun(to_light, scene_size), 1.0))
            }
            (_, None) => {}
        }
        spaces
    }

    fn of_sun(to_light: DVec3, scene_size: f64) -> Self {
        // A power of two rarely changes when a scene is edited.
        let exponent = (scene_size / SUN_TEXELS_ACROSS).log2().floor();
        let texel_size = exponent.min(SUN_TEXEL_EXPONENT).exp2();
        let [x, y] = texel_axes(to_light, texel_size);
        Self {
            texels_from_world: from_rows(x, y, to_light.extend(0.0), DVec4::W),
            texel_size,
            projection: LightProjection::Sun,
            cube_side: None,
        }
    }

    /// The half angle is in degrees.
    fn of_spot(
        light: &LightSource,
        half_angle: f32,
        apex: DVec3,
        to_light: DVec3,
        scene_size: f64,
    ) -> Self {
        let texel_size = f64::from(half_angle).to_radians().tan() * 2.0 / SPOT_TEXELS;
        // A power of four lets a lamp flicker, and keep its pages.
        let far = ((f64::from(light.reach()).log2() / 2.0).ceil() * 2.0 + 1.0).exp2();
        let near = SPOT_NEAR
            .min(scene_size / 500.0)
            .max(light.bulb_radius.into());
        let [x, y] = texel_axes(to_light, texel_size);
        let texels_from_apex = from_rows(x, y, DVec4::W * near, -to_light.extend(0.0));
        Self {
            texels_from_world: texels_from_apex * DMat4::from_translation(-apex),
            texel_size,
            projection: LightProjection::Spot { apex, near, far },
            cube_side: None,
        }
    }

    /// A spot light's map has only level 0.
    pub fn coarsest_level(&self) -> i32 {
        match (self.projection, self.cube_side) {
            (LightProjection::Sun, _) => COARSEST_OF_SUN,
            (_, Some(_)) => COARSEST_OF_POINT,
            (_, None) => 0,
        }
    }

    /// The texels that a box can shade, or `None` if it is behind the light or beyond its reach.
    pub fn texels_under(&self, bounds: Aabb) -> Option<TexelBounds> {
        if let LightProjection::Spot { apex, far, .. } = self.projection
            && apex
                .clamp(bounds.min.as_dvec3(), bounds.max.as_dvec3())
                .distance(apex)
                > far
        {
            return None;
        }
        let corners = bounds
            .corners()
            .map(|corner| self.texels_from_world * corner.as_dvec3().extend(1.0));
        let in_front = corners.iter().filter(|corner| corner.w > 0.0).count();
        if in_front == 0 {
            return None;
        }
        if in_front < corners.len() {
            // It reaches the light's own plane, where the projection has no bound.
            return Some(TexelBounds {
                min: DVec2::MIN,
                max: DVec2::MAX,
            });
        }
        let mut texels = TexelBounds {
            min: DVec2::MAX,
            max: DVec2::MIN,
        };
        for corner in corners {
            let projected = DVec2::new(corner.x, corner.y) / corner.w;
            texels.min = texels.min.min(projected);
            texels.max = texels.max.max(projected);
        }
        Some(texels)
    }
}

/// The matrix rows that measure across the light's axis, in texels.
fn texel_axes(to_light: DVec3, texel_size: f64) -> [DVec4; 2] {
    let (x, y) = to_light.any_orthonormal_pair();
    [x.extend(0.0) / texel_size, y.extend(0.0) / texel_size]
}

fn from_rows(x: DVec4, y: DVec4, z: DVec4, w: DVec4) -> DMat4 {
    DMat4::from_cols(x, y, z, w).transpose()
}
