//! The light that suns and lamps send straight to a surface: the plain twin of what frames work out.

use super::face::Site;
use super::finish::finite;
use super::tracing::Scene;
use crate::asset::{Falloff, LightKind, LightSource};
use crate::ray::Ray;
use glam::{Affine3A, Vec3, Vec3A};

pub(in crate::bake) struct Lamp {
    source: LightSource,
    /// `None` for a sun.
    pub position: Option<Vec3A>,
    /// Its local +Z: against the way that it shines.
    backwards: Vec3A,
    reach: f32,
}

impl Lamp {
    pub(super) fn new(source: LightSource, pose: &Affine3A, origin: Vec3) -> Option<Self> {
        let reach = source.reach();
        let position = pose.translation - Vec3A::from(origin);
        (reach > 0.0 && pose.is_finite()).then_some(Self {
            source,
            position: (source.kind != LightKind::Directional).then_some(position),
            backwards: pose.z_axis.normalize_or_zero(),
            reach,
        })
    }

    /// Whether it may light a ball of some surface.
    pub fn reaches(&self, center: Vec3A, radius: f32, light_group: u32) -> bool {
        let is_near = |position: Vec3A| position.distance(center) <= self.reach + radius;
        self.source.scope.includes(light_group) && self.position.is_none_or(is_near)
    }

    /// What a white matte surface shows of it. Texels cannot follow 1 / d² all the way to a lamp, so it
    /// counts as at least `nearest` away.
    pub fn light_at(&self, scene: &Scene, site: &Site, nearest: f32) -> Vec3A {
        let mut ray = Ray::endless(site.position, self.backwards);
        let mut share = 1.0;
        if let Some(position) = self.position {
            ray = Ray::between(site.position, position);
            share = self.falloff(ray.end.max(nearest)) * self.cone(ray.direction);
            ray.end -= self.source.bulb_radius / ray.direction.abs().max_element();
        }
        share *= site.normal.dot(ray.direction);
        if share <= 0.0 {
            return Vec3A::ZERO;
        }
        let light = finite(Vec3A::from(self.source.radiance()) * share);
        if self.source.shadows {
            light * scene.transmittance(&ray)
        } else {
            light
        }
    }

    fn falloff(&self, distance: f32) -> f32 {
        if distance > self.reach {
            return 0.0;
        }
        let squared = distance * distance;
        match (self.source.falloff, self.source.range) {
            (Falloff::Polynomial([a, b, c]), _) => {
                (a + b * distance + c * squared).max(1.0).recip()
            }
            (Falloff::InverseSquare, None) => squared.recip(),
            (Falloff::InverseSquare, Some(range)) => {
                let used_squared = squared / (range * range);
                (1.0 - used_squared * used_squared) / squared
            }
        }
    }

    fn cone(&self, to_light: Vec3A) -> f32 {
        let Some(cone) = self.source.cone() else {
            return 1.0;
        };
        let cosine = to_light.dot(self.backwards).clamp(0.0, 1.0);
        if cone.is_by_cosine {
            let ramp = (cosine * cone.scale + cone.offset).clamp(0.0, 1.0);
            ramp * ramp
        } else {
            (cone.offset - cosine.acos() * cone.scale).clamp(0.0, 1.0)
        }
    }
}
