//! Light that comes from all around: the ambient term and the sky.

use super::brdf::environment_response;
use super::{Batch, Recipe};
use crate::raster::sky::SkyLight;
use crate::raster::{Settings, Shading};
use crate::simd::prelude::*;
use glam::Vec3;

impl Batch {
    pub(super) fn add_ambient<S: Lanes>(
        &mut self,
        simd: S,
        settings: &Settings,
        recipe: &Recipe<'_>,
    ) {
        let is_lit = recipe.shading != Shading::Unlit;
        let occluded = recipe.occlusion_map.is_some();
        self.add_uniform_light(
            simd,
            if is_lit {
                settings.ambient * recipe.surface.ambient
            } else {
                Vec3::ONE
            },
            occluded,
        );
        if let Some(sky) = settings.lighting_sky().filter(|_| is_lit) {
            let sky = sky.light(settings.gamma);
            if recipe.shading == Shading::Pbr {
                self.add_sky_to_pbr(simd, sky, settings.sky_light, occluded);
            } else {
                self.add_sky_to_matte(simd, sky, settings.sky_light, occluded);
            }
        }
    }

    #[inline(always)]
    fn add_occluded<S: Lanes>(&mut self, simd: S, row: usize, light: Vec3s<S>, occluded: bool) {
        let light = if occluded {
            light * self.occlusion[row].load(simd)
        } else {
            light
        };
        (Vec3s::load(simd, &self.light[row]) + light).store(&mut self.light[row]);
    }

    #[simd]
    fn add_uniform_light<S: Lanes>(&mut self, simd: S, light: Vec3, occluded: bool) {
        for row in 0..self.rows() {
            self.add_occluded(
                simd,
                row,
                Vec3s::load(simd, &self.base[row]) * light,
                occluded,
            );
        }
    }

    #[simd]
    fn add_sky_to_matte<S: Lanes>(
        &mut self,
        simd: S,
        sky: &SkyLight,
        strength: f32,
        occluded: bool,
    ) {
        for row in 0..self.rows() {
            let received =
                sky.irradiance(Vec3s::load(simd, &self.normal[row])) * splat(simd, strength);
            self.add_occluded(
                simd,
                row,
                Vec3s::load(simd, &self.base[row]) * received,
                occluded,
            );
        }
    }

    /// The split-sum approximation (Karis, "Real shading in Unreal Engine 4", 2013).
    #[simd]
    fn add_sky_to_pbr<S: Lanes>(&mut self, simd: S, sky: &SkyLight, strength: f32, occluded: bool) {
        let rows = self.rows();
        for row in 0..rows {
            let (normal, to_eye) = (
                Vec3s::load(simd, &self.normal[row]),
                Vec3s::load(simd, &self.to_eye[row]),
            );
            (normal * (normal.dot(to_eye) * 2.0) - to_eye).store(&mut self.reflection[row]);
        }
        sky.reflect(
            simd,
            &mut self.sky_reader,
            &self.roughness,
            &mut self.reflection[..rows],
        );
        for row in 0..rows {
            let (normal, base, metallic) = (
                Vec3s::load(simd, &self.normal[row]),
                Vec3s::load(simd, &self.base[row]),
                self.metallic[row].load(simd),
            );
            let n_dot_v = saturate(normal.dot(Vec3s::load(simd, &self.to_eye[row])).abs());
            let (scale, bias) = environment_response(self.roughness[row].load(simd), n_dot_v);
            let dielectric = scale * 0.04 + bias;
            let specular = Vec3s::gray(dielectric).lerp(base * scale + bias, metallic);
            let diffuse = base * ((-metallic + 1.0) * (-dielectric + 1.0));
            let light = diffuse * sky.irradiance(normal)
                + specular * Vec3s::load(simd, &self.reflection[row]);
            self.add_occluded(simd, row, light * splat(simd, strength), occluded);
        }
    }
}
