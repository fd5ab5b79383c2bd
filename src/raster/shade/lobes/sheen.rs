//! KHR_materials_sheen: a nap of fibres, as on velvet. What it reflects is taken from the light
//! that reaches the layers below, which the specification calls *albedo scaling*.

use super::angles::{Angles, facing};
use super::lobe::{Lobe, LobeInputs, Needs};
use super::sheen_albedo::{albedo, brdf};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::maps::Channel;
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::results::{Reading, Readings};
use crate::raster::shade::surroundings::Surroundings;
use crate::simd::prelude::*;
use glam::Vec3;

pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs> {
    if shading != Shading::Pbr || surface.sheen == Vec3::ZERO {
        return None;
    }
    Some(Needs::of_layer(&[
        &surface.sheen_map,
        &surface.sheen_roughness_map,
    ]))
}

#[derive(Default)]
pub(super) struct Sheen {
    color: PerRow<Row3>,
    roughness: PerRow<Row>,
    /// E(n·v): the share of light from all round that white fibres would send to the eye.
    albedo: PerRow<Row>,
}

impl Sheen {
    /// Lays the fibres over what is below, under the same light from every side.
    #[inline(always)]
    fn cover<S: Lanes>(&self, simd: S, row: usize, light: Vec3s<S>, below: &mut PerRow<Row3>) {
        let own = Vec3s::load(simd, &self.color[row]) * self.albedo[row].load(simd);
        let passed = saturate(1.0 - own.max_element());
        (Vec3s::load(simd, &below[row]) * passed + own * light).store(&mut below[row]);
    }
}

impl<S: Lanes> Lobe<S> for Sheen {
    #[simd]
    fn read_maps(&mut self, simd: S, inputs: &mut LobeInputs<'_, '_>, points: &SurfacePoints) {
        let LobeInputs { surface, maps, .. } = inputs;
        let map = surface.sheen_map.as_ref();
        maps.color(simd, surface.sheen, map, &mut self.color[points.rows()]);
        let map = surface.sheen_roughness_map.as_ref();
        let roughness = &mut self.roughness[points.rows()];
        maps.share(
            simd,
            surface.sheen_roughness,
            map,
            Channel::Alpha,
            roughness,
        );
        for row in points.rows() {
            let n_dot_v = facing(simd, &points.normal[row], &points.to_eye[row]);
            self.albedo[row].store(albedo(simd, self.roughness[row].load(simd), n_dot_v));
        }
    }

    #[simd]
    fn reflect_ambient(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        albedo: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            self.cover(simd, row, Vec3s::splat(simd, Vec3::ONE), albedo);
        }
    }

    /// The lobe is so wide that it gathers about what a matte surface does.
    #[simd]
    fn reflect_surroundings(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        surroundings: &mut Surroundings<'_>,
        reflected: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            self.cover(
                simd,
                row,
                Vec3s::load(simd, &surroundings.irradiance[row]),
                reflected,
            );
        }
    }

    #[simd]
    fn reflect_light(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        light: &IncidentLight,
        reflected: &mut PerRow<Row3>,
    ) {
        for row in light.lit_rows() {
            let angles = Angles::new(simd, points, light, row);
            let color = Vec3s::load(simd, &self.color[row]);
            let roughness = self.roughness[row].load(simd);
            // The way in or the way out, whichever loses more.
            let lost = albedo(simd, roughness, angles.n_dot_l).max(self.albedo[row].load(simd));
            let passed = saturate(1.0 - color.max_element() * lost);
            let own = color * (brdf(&angles, roughness) * angles.n_dot_l);
            (Vec3s::load(simd, &reflected[row]) * passed + own).store(&mut reflected[row]);
        }
    }

    fn report(&self, _: &Surface, _: &SurfacePoints, readings: &mut Readings) {
        readings.push(("sheen", Reading::first_vector(&self.color)));
        readings.push(("sheen_roughness", Reading::first_number(&self.roughness)));
    }

    #[simd]
    fn transmit(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        transmittance: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            self.cover(simd, row, Vec3s::splat(simd, Vec3::ZERO), transmittance);
        }
    }
}
