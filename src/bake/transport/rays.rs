//! What one ray brings back.

use super::burial::Obstacle;
use super::light::{Irradiance, LightSum};
use crate::bake::scene::{LitScene, Receiver, Site};
use crate::bake::surface::Surfaces;
use crate::ray::Ray;
use glam::Vec3A;
use std::f32::consts::FRAC_1_PI;

#[derive(Clone, Copy)]
pub(in crate::bake) struct Transport<'a> {
    pub lit: &'a LitScene<'a>,
    pub surfaces: &'a Surfaces,
}

#[derive(Default)]
pub(in crate::bake) struct Sighting {
    /// From the sky, from a glow, or from lamps by one bounce.
    pub light: Vec3A,
    /// A surfel, and the share of the light on it that comes back too.
    pub bounce: Option<(usize, Vec3A)>,
    /// `None` if it has reached the sky.
    pub obstacle: Option<Obstacle>,
}

impl Sighting {
    pub fn total(&self, solution: &[Irradiance]) -> Vec3A {
        match self.bounce {
            Some((surfel, share)) => self.light + solution[surfel].color * share,
            None => self.light,
        }
    }
}

impl Transport<'_> {
    pub fn look(&self, origin: Vec3A, direction: Vec3A, chance: f32) -> Sighting {
        let scene = &self.lit.scene;
        let ray = Ray::endless(origin, direction);
        let (landing, tint) = scene.follow(ray, chance);
        let Some(landing) = landing else {
            return Sighting {
                light: self.lit.outside.dim_light(direction) * tint,
                ..Sighting::default()
            };
        };
        let mut sighting = Sighting {
            light: self.lit.glow_left(&ray, &landing) * tint,
            bounce: None,
            obstacle: Some(Obstacle::of(scene, &landing)),
        };
        if let Some(texel) = self.surfaces.texel_at(scene, &landing) {
            let share = texel.albedo() * tint;
            sighting.light += texel.direct() * share;
            sighting.bounce = texel.surfel().map(|surfel| (surfel, share));
        }
        sighting
    }

    /// Adds the light of the small, bright sources. `ray_count` is told how bright that could be.
    pub(super) fn add_emitters(
        &self,
        site: &Site,
        chance: f32,
        ray_count: impl Fn(f32) -> usize,
        sum: &mut LightSum,
    ) {
        let receiver = Receiver {
            position: site.position,
            normal: Some(site.normal),
        };
        for emitters in &self.lit.emitters {
            emitters.sample(
                &self.lit.scene,
                receiver,
                chance,
                &|unblocked| ray_count(unblocked * FRAC_1_PI),
                &mut |direction, light| sum.add(direction, light * FRAC_1_PI),
            );
        }
    }
}
