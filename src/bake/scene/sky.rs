//! The light from outside the scene: the sky's, and the ambient light, which comes from all round.

use super::emitters::{Emitters, GlowingPoint};
use super::finish::finite;
use crate::asset::sky::{CubeAtlas, texel_directions};
use crate::bake::sampling::{brightness, choose_evenly};
use crate::stage::Surroundings;
use glam::Vec3A;
use std::f32::consts::PI;

/// Light of over this many times the sky's mean, such as a sun's, is taken as points.
const BRIGHTEST_FOR_RAYS: f32 = 8.0;

/// Those are this far off, and have this solid angle.
const POINT_DISTANCE: f32 = 1e9;
const POINT_SOLID_ANGLE: f32 = 1e-4;

pub(in crate::bake) struct Outside<'a> {
    sky: Option<&'a CubeAtlas>,
    sky_light: f32,
    ambient: Vec3A,
    limit: f32,
}

impl<'a> Outside<'a> {
    pub(super) fn new(around: &'a Surroundings) -> Self {
        let sky = around.sky.as_ref();
        let mut outside = Self {
            sky: sky.map(|sky| &sky.light(around.encoding).reflections),
            sky_light: around.sky_light,
            ambient: around.ambient.into(),
            limit: f32::MAX,
        };
        let flux = |(direction, solid_angle)| brightness(outside.light(direction)) * solid_angle;
        let mean = outside.texels().map(flux).map(f64::from).sum::<f64>() as f32 / (4.0 * PI);
        outside.limit = (mean * BRIGHTEST_FOR_RAYS).max(f32::MIN_POSITIVE);
        outside
    }

    pub fn light(&self, direction: Vec3A) -> Vec3A {
        let sky = self.sky.map(|sky| sky.light_towards(0, direction.into()));
        finite(sky.unwrap_or_default() * self.sky_light + self.ambient)
    }

    /// Without what [`Self::bright_points`] has.
    pub fn dim_light(&self, direction: Vec3A) -> Vec3A {
        let light = self.light(direction);
        light * (self.limit / brightness(light).max(self.limit))
    }

    pub(super) fn bright_points(&self) -> Emitters {
        let mut excesses = Vec::new();
        for (direction, solid_angle) in self.texels() {
            let excess = (self.light(direction) - self.dim_light(direction)) * solid_angle;
            if brightness(excess) > 0.0 {
                excesses.push((direction, excess));
            }
        }
        let fluxes = excesses.iter().map(|&(_, excess)| brightness(excess));
        let flux_of_point = fluxes.clone().sum::<f32>() / Emitters::MOST_POINTS as f32;
        let point_at = |index: usize| {
            let (direction, excess) = excesses[index];
            GlowingPoint {
                position: direction * POINT_DISTANCE,
                normal: -direction,
                area: POINT_SOLID_ANGLE * POINT_DISTANCE * POINT_DISTANCE,
                radiance: excess / brightness(excess) * (flux_of_point / POINT_SOLID_ANGLE),
            }
        };
        let chosen = choose_evenly(fluxes, Emitters::MOST_POINTS);
        Emitters::new(chosen.into_iter().map(point_at).collect())
    }

    /// The unit direction and the solid angle of each.
    fn texels(&self) -> impl Iterator<Item = (Vec3A, f32)> + use<> {
        let side = self.sky.map_or(4, CubeAtlas::side);
        let scale = 4.0 / (side * side) as f32;
        texel_directions(side)
            .map(move |(through, size)| (through.normalize().into(), size * scale))
    }
}
