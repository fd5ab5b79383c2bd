//! KHR_materials_clearcoat: a thin varnish, with a roughness and a normal of its own. The result is
//! mix(all that is below, a white GGX highlight, clearcoat × F(0.04, n·v)).

use super::angles::{Angles, facing, schlick};
use super::ggx::{DIELECTRIC_F0, distribution_times_visibility};
use super::lobe::{Lobe, LobeInputs, Needs};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::maps::Channel;
use crate::raster::shade::normals::{NormalMap, bend_normals};
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::results::{Reading, Readings};
use crate::raster::shade::surroundings::Surroundings;
use crate::raster::visibility::fragments::Attribute;
use crate::simd::prelude::*;

pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs> {
    if shading != Shading::Pbr || surface.clearcoat <= 0.0 {
        return None;
    }
    let mut needs = Needs::of_layer(&[
        &surface.clearcoat_map,
        &surface.clearcoat_roughness_map,
        &surface.clearcoat_normal_map,
    ]);
    if let Some(map) = &surface.clearcoat_normal_map {
        // There is one set of tangents, and the base's normal map has the first say in it.
        needs
            .attributes
            .insert_tangents_for(surface.normal_map.as_ref().unwrap_or(map));
    }
    Some(needs)
}

#[derive(Default)]
pub(super) struct Clearcoat {
    /// The share of the light that the coat reflects, and so keeps from what is below.
    weight: PerRow<Row>,
    roughness: PerRow<Row>,
    normal: PerRow<Row3>,
}

impl Clearcoat {
    /// Mixes what is below with what the coat itself shows.
    #[inline(always)]
    fn cover<S: Lanes>(&self, simd: S, row: usize, own: Vec3s<S>, below: &mut PerRow<Row3>) {
        let mixed = Vec3s::load(simd, &below[row]).lerp(own, self.weight[row].load(simd));
        mixed.store(&mut below[row]);
    }

    #[simd]
    fn dim<S: Lanes>(&self, simd: S, points: &SurfacePoints, below: &mut PerRow<Row3>) {
        for row in points.rows() {
            self.cover(simd, row, Vec3s::gray(splat(simd, 0.0)), below);
        }
    }
}

impl<S: Lanes> Lobe<S> for Clearcoat {
    #[simd]
    fn read_maps(&mut self, simd: S, inputs: &mut LobeInputs<'_, '_>, points: &SurfacePoints) {
        let LobeInputs { surface, maps, .. } = inputs;
        let rows = points.rows();
        let map = surface.clearcoat_map.as_ref();
        maps.share(
            simd,
            surface.clearcoat,
            map,
            Channel::Red,
            &mut self.weight[rows.clone()],
        );
        let map = surface.clearcoat_roughness_map.as_ref();
        let roughness = &mut self.roughness[rows.clone()];
        maps.share(
            simd,
            surface.clearcoat_roughness,
            map,
            Channel::Green,
            roughness,
        );

        if let Some(texels) = maps.numbers(simd, surface.clearcoat_normal_map.as_ref()) {
            let map = NormalMap {
                texels,
                scale: surface.clearcoat_normal_scale,
                tangent_planes: inputs.planes.of(Attribute::Tangent),
            };
            bend_normals(
                simd,
                inputs.batch,
                &map,
                points.unbent_normals(),
                &mut self.normal,
            );
        } else {
            self.normal[rows.clone()].copy_from_slice(&points.unbent_normals()[rows.clone()]);
        }

        for row in rows {
            let n_dot_v = facing(simd, &self.normal[row], &points.to_eye[row]);
            let fresnel = schlick(n_dot_v) * (1.0 - DIELECTRIC_F0) + DIELECTRIC_F0;
            self.weight[row].store(self.weight[row].load(simd) * fresnel);
        }
    }

    fn filter_emission(&mut self, simd: S, points: &SurfacePoints, emitted: &mut PerRow<Row3>) {
        self.dim(simd, points, emitted);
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
            self.cover(simd, row, Vec3s::gray(splat(simd, 1.0)), albedo);
        }
    }

    #[simd]
    fn reflect_surroundings(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        surroundings: &mut Surroundings<'_>,
        reflected: &mut PerRow<Row3>,
    ) {
        surroundings.mirror(
            simd,
            &self.normal[points.rows()],
            &points.to_eye,
            &self.roughness,
        );
        for row in points.rows() {
            self.cover(
                simd,
                row,
                Vec3s::load(simd, &surroundings.mirrored[row]),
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
            let angles = Angles::between(
                Vec3s::load(simd, &self.normal[row]),
                Vec3s::load(simd, &light.to_light[row]),
                Vec3s::load(simd, &points.to_eye[row]),
            );
            let highlight = distribution_times_visibility(&angles, self.roughness[row].load(simd));
            self.cover(
                simd,
                row,
                Vec3s::gray(highlight * angles.n_dot_l),
                reflected,
            );
        }
    }

    fn report(&self, _: &Surface, _: &SurfacePoints, readings: &mut Readings) {
        readings.push(("clearcoat_reflectance", Reading::first_number(&self.weight)));
        readings.push((
            "clearcoat_roughness",
            Reading::first_number(&self.roughness),
        ));
        readings.push(("clearcoat_normal", Reading::first_vector(&self.normal)));
    }

    fn transmit(
        &mut self,
        simd: S,
        _surface: &Surface,
        points: &SurfacePoints,
        transmittance: &mut PerRow<Row3>,
    ) {
        self.dim(simd, points, transmittance);
    }
}
