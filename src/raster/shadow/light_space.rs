//! How a light sees the world.

use super::turning::nearest_directions;
use crate::asset::{LightKind, LightSource};
use crate::simd::Aabb;
use glam::{Affine3A, DMat4, DVec2, DVec3, DVec4};

/// A spot light's map is this many texels wide.
pub(super) const SPOT_TEXELS: f64 = 1024.0;

/// Nothing nearer than this to a spot light, in metres, casts a shadow. In a small scene it is less.
const SPOT_NEAR: f64 = 0.02;

/// The half angle of the widest cone that one map can hold, in degrees.
const WIDEST_SPOT: f32 = 80.0;

/// The sun's finest texels are 2⁻⁶ m wide, or less if the scene is under this many of them across.
const SUN_TEXEL_EXPONENT: f64 = -6.0;
const SUN_TEXELS_ACROSS: f64 = 2048.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LightSpace {
    /// To homogeneous (x, y, depth). x and y are in texels of the finest level, and depth is larger
    /// nearer the light.
    pub texels_from_world: DMat4,
    /// The size of such a texel in metres, where W is 1.
    pub texel_size: f64,
    pub projection: LightProjection,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LightProjection {
    /// Parallel. Depth is in metres.
    Sun,
    /// In perspective, from `apex`. Depth is `near` / distance.
    Spot { apex: DVec3, near: f64 },
}

/// A rectangle of finest texels.
pub(super) struct TexelBounds {
    pub min: DVec2,
    pub max: DVec2,
}

impl LightSpace {
    /// The spaces of a light's maps, each with the weight of its shadow. A light that casts none has
    /// none, and a sun that turns slowly has three.
    pub fn all_of(light: &LightSource, pose: &Affine3A, scene: Aabb) -> [Option<(Self, f32)>; 3] {
        let to_light = pose.z_axis.as_dvec3().try_normalize();
        let Some(to_light) = to_light.filter(|_| light.shadows) else {
            return [None; 3];
        };
        // Rounded down to a power of two, the size rarely changes as things move, so pages are kept.
        let diagonal = f64::from(scene.or_unit().half_size().length()) * 2.0;
        let scene_size = diagonal.log2().floor().exp2();
        let only = |space| [Some((space, 1.0)), None, None];
        match light.kind {
            LightKind::Directional if light.turns_slowly => nearest_directions(to_light)
                .map(|(direction, weight)| Some((Self::of_sun(direction, scene_size), weight))),
            LightKind::Directional => only(Self::of_sun(to_light, scene_size)),
            LightKind::Spot => {
                let apex = pose.translation.as_dvec3();
                only(Self::of_spot(light, apex, to_light, scene_size))
            }
            LightKind::Point => [None; 3],
        }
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
        }
    }

    fn of_spot(light: &LightSource, apex: DVec3, to_light: DVec3, scene_size: f64) -> Self {
        let half_angle = f64::from(light.outer_angle.clamp(1.0, WIDEST_SPOT)).to_radians();
        let texel_size = half_angle.tan() * 2.0 / SPOT_TEXELS;
        let near = SPOT_NEAR.min(scene_size / 500.0);
        let [x, y] = texel_axes(to_light, texel_size);
        let texels_from_apex = from_rows(x, y, DVec4::W * near, -to_light.extend(0.0));
        Self {
            texels_from_world: texels_from_apex * DMat4::from_translation(-apex),
            texel_size,
            projection: LightProjection::Spot { apex, near },
        }
    }

    /// Only the sun's map has coarser levels.
    pub fn has_levels(&self) -> bool {
        self.projection == LightProjection::Sun
    }

    /// The texels that a box can shade, or `None` if it is behind the light.
    pub fn texels_under(&self, bounds: Aabb) -> Option<TexelBounds> {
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
