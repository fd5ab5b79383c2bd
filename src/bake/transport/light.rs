//! The light on a surface, and adding it up from rays.

use crate::bake::sampling::brightness;
use glam::Vec3A;

/// Light from lower than this cosine is taken to come from there, or a bump would blaze in it.
const LOWEST_LIGHT: f32 = 0.4;

#[derive(Clone, Copy, Default)]
pub(in crate::bake) struct Irradiance {
    /// What a white matte surface shows.
    pub color: Vec3A,
    /// With its normal bent to n, it shows 1 + slope · n times that. It points along the surface,
    /// towards the light.
    pub slope: Vec3A,
}

#[derive(Default)]
pub(super) struct LightSum {
    pub color: Vec3A,
    /// The directions, each as long as its light is bright.
    lean: Vec3A,
}

impl LightSum {
    pub fn add(&mut self, direction: Vec3A, light: Vec3A) {
        self.color += light;
        self.lean += direction * brightness(light);
    }

    /// For light from one direction l, the slope is exact: n · l over what that was before.
    pub fn irradiance(&self, normal: Vec3A) -> Irradiance {
        let height = self.lean.dot(normal);
        let least_height = (brightness(self.color) * LOWEST_LIGHT).max(f32::MIN_POSITIVE);
        Irradiance {
            color: self.color,
            slope: (self.lean - normal * height) / height.max(least_height),
        }
    }
}
