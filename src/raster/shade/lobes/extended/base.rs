//! The extended model, put together.

use super::anisotropy::Anisotropy;
use super::iridescence::Iridescence;
use super::specular::{self, Specular};
use super::volume::Volume;
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::lobes::angles::{Angles, facing, schlick};
use crate::raster::shade::lobes::ggx::{DIELECTRIC_F0, distribution_times_visibility};
use crate::raster::shade::lobes::ggx_albedo::GgxAlbedo;
use crate::raster::shade::lobes::lobe::{Lobe, LobeInputs, Needs};
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::results::{Reading, Readings};
use crate::raster::shade::surroundings::Surroundings;
use crate::raster::visibility::fragments::Attribute;
use crate::simd::prelude::*;

pub(in crate::raster::shade::lobes) fn is_extended(surface: &Surface) -> bool {
    surface.transmission > 0.0
        || surface.iridescence > 0.0
        || surface.anisotropy_strength > 0.0
        || specular::is_used(surface)
}

pub(in crate::raster::shade::lobes) fn needs(surface: &Surface, shading: Shading) -> Option<Needs> {
    if shading != Shading::Pbr || !is_extended(surface) {
        return None;
    }
    let mut needs = Needs::of_layer(&[
        &surface.specular_strength_map,
        &surface.specular_tint_map,
        &surface.iridescence_map,
        &surface.iridescence_thickness_map,
        &surface.anisotropy_map,
        &surface.transmission_map,
        &surface.thickness_map,
    ]);
    needs.transmission = surface.transmission > 0.0;
    if surface.anisotropy_strength > 0.0 {
        match surface
            .normal_map
            .as_ref()
            .or(surface.anisotropy_map.as_ref())
        {
            Some(map) => needs.attributes.insert_tangents_for(map),
            None => needs.attributes.insert(Attribute::Tangent),
        }
    }
    Some(needs)
}

#[derive(Default)]
pub(in crate::raster::shade::lobes) struct ExtendedBase {
    specular: Specular,
    iridescence: Iridescence,
    anisotropy: Anisotropy,
    volume: Volume,
    leaning_normals: PerRow<Row3>,
}

/// What the highlight reflects where the surface is a dielectric, and where it is a metal.
struct Fresnel<S: Lanes> {
    dielectric: Vec3s<S>,
    metal: Vec3s<S>,
}

/// What the highlight reflects, and the share of the light that is left for what lies under it.
struct Split<S: Lanes> {
    specular: Vec3s<S>,
    rest: Floats<S>,
}

impl ExtendedBase {
    /// For the light from one direction.
    #[inline(always)]
    fn fresnel<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        row: usize,
        v_dot_h: Floats<S>,
    ) -> Fresnel<S> {
        let grazing = schlick(v_dot_h);
        let f90 = Vec3s::gray(self.specular.f90[row].load(simd));
        let white = Vec3s::gray(splat(simd, 1.0));
        Fresnel {
            dielectric: Vec3s::load(simd, &self.specular.f0[row]).lerp(f90, grazing),
            metal: Vec3s::load(simd, &points.base_color[row]).lerp(white, grazing),
        }
    }

    /// For light from all round.
    #[inline(always)]
    fn mean_fresnel<S: Lanes>(&self, simd: S, points: &SurfacePoints, row: usize) -> Fresnel<S> {
        let n_dot_v = facing(simd, &points.normal[row], &points.to_eye[row]);
        let albedo = GgxAlbedo::new(simd, points.roughness[row].load(simd), n_dot_v);
        let f0 = Vec3s::load(simd, &self.specular.f0[row]);
        Fresnel {
            dielectric: albedo.of_color(f0, self.specular.f90[row].load(simd)),
            metal: albedo.of_color(Vec3s::load(simd, &points.base_color[row]), splat(simd, 1.0)),
        }
    }

    /// Taking the strongest channel from all three keeps a tinted highlight from giving the base
    /// the opposite tint.
    #[inline(always)]
    fn split<S: Lanes>(
        &self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        row: usize,
        Fresnel {
            mut dielectric,
            mut metal,
        }: Fresnel<S>,
    ) -> Split<S> {
        if surface.iridescence > 0.0 {
            let film = &self.iridescence;
            let factor = film.factor[row].load(simd);
            dielectric = dielectric.lerp(Vec3s::load(simd, &film.on_dielectric[row]), factor);
            metal = metal.lerp(Vec3s::load(simd, &film.on_metal[row]), factor);
        }
        let metallic = points.metallic[row].load(simd);
        Split {
            specular: dielectric.lerp(metal, metallic),
            rest: (1.0 - metallic) * saturate(1.0 - dielectric.max_element()),
        }
    }

    /// The base colour, less the share that is glass.
    #[inline(always)]
    fn diffuse_color<S: Lanes>(
        &self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        row: usize,
    ) -> Vec3s<S> {
        let base = Vec3s::load(simd, &points.base_color[row]);
        if surface.transmission > 0.0 {
            base * (1.0 - self.volume.transmission[row].load(simd))
        } else {
            base
        }
    }
}

impl<S: Lanes> Lobe<S> for ExtendedBase {
    fn read_maps(&mut self, simd: S, inputs: &mut LobeInputs<'_, '_>, points: &SurfacePoints) {
        self.specular.read(simd, inputs, points);
        if inputs.surface.iridescence > 0.0 {
            self.iridescence
                .read(simd, inputs, points, &self.specular.f0);
        }
        if inputs.surface.anisotropy_strength > 0.0 {
            self.anisotropy.read(simd, inputs, points);
        }
        if inputs.surface.transmission > 0.0 {
            self.volume.read(simd, inputs, points);
        }
    }

    /// The plain model shows no highlight under ambient light, so only what this one adds to it shows.
    #[simd]
    fn reflect_ambient(
        &mut self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        albedo: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            let mut head_on = self.fresnel(simd, points, row, splat(simd, 1.0));
            head_on.dielectric = head_on.dielectric.map(
                #[inline(always)]
                |f0| at_least(f0 - DIELECTRIC_F0, 0.0),
            );
            let Split { specular, rest } = self.split(simd, surface, points, row, head_on);
            (self.diffuse_color(simd, surface, points, row) * rest + specular)
                .store(&mut albedo[row]);
        }
    }

    #[simd]
    fn reflect_surroundings(
        &mut self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        surroundings: &mut Surroundings<'_>,
        reflected: &mut PerRow<Row3>,
    ) {
        let mut normals = &points.normal;
        if surface.anisotropy_strength > 0.0 {
            for row in points.rows() {
                self.anisotropy
                    .leaning_normal(simd, points, row)
                    .store(&mut self.leaning_normals[row]);
            }
            normals = &self.leaning_normals;
        }
        surroundings.mirror(
            simd,
            &normals[points.rows()],
            &points.to_eye,
            &points.roughness,
        );

        for row in points.rows() {
            let fresnel = self.mean_fresnel(simd, points, row);
            let Split { specular, rest } = self.split(simd, surface, points, row, fresnel);
            let diffuse = self.diffuse_color(simd, surface, points, row) * rest;
            let light = diffuse * Vec3s::load(simd, &surroundings.irradiance[row])
                + specular * Vec3s::load(simd, &surroundings.mirrored[row]);
            light.add_to(&mut reflected[row]);
        }
    }

    #[simd]
    fn reflect_light(
        &mut self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        light: &IncidentLight,
        reflected: &mut PerRow<Row3>,
    ) {
        for row in light.lit_rows() {
            let angles = Angles::new(simd, points, light, row);
            let highlight = if surface.anisotropy_strength > 0.0 {
                let to_light = &light.to_light[row];
                self.anisotropy
                    .distribution_times_visibility(simd, &angles, points, to_light, row)
            } else {
                distribution_times_visibility(&angles, points.roughness[row].load(simd))
            };
            let fresnel = self.fresnel(simd, points, row, angles.v_dot_h);
            let Split { specular, rest } = self.split(simd, surface, points, row, fresnel);
            let brdf = self.diffuse_color(simd, surface, points, row) * rest + specular * highlight;
            (brdf * angles.n_dot_l).add_to(&mut reflected[row]);
        }
    }

    fn report(&self, surface: &Surface, points: &SurfacePoints, readings: &mut Readings) {
        if specular::is_used(surface) {
            readings.push(("ior", Reading::Number(surface.ior)));
            readings.push((
                "specular_strength",
                Reading::first_number(&self.specular.f90),
            ));
            readings.push(("f0", Reading::first_vector(&self.specular.f0)));
        }
        if surface.iridescence > 0.0 {
            readings.push((
                "iridescence",
                Reading::first_number(&self.iridescence.factor),
            ));
            readings.push((
                "iridescence_thickness",
                Reading::first_number(&self.iridescence.thickness),
            ));
        }
        if surface.anisotropy_strength > 0.0 {
            readings.push((
                "anisotropy_strength",
                Reading::first_number(&self.anisotropy.strength),
            ));
            readings.push((
                "anisotropy_direction",
                Reading::first_vector(&self.anisotropy.direction),
            ));
        }
        if surface.transmission > 0.0 {
            readings.push((
                "transmission",
                Reading::first_number(&self.volume.transmission),
            ));
            if surface.thickness > 0.0 {
                readings.push(("thickness", Reading::first_number(&points.thickness)));
            }
        }
    }

    #[simd]
    fn transmit(
        &mut self,
        simd: S,
        surface: &Surface,
        points: &SurfacePoints,
        transmittance: &mut PerRow<Row3>,
    ) {
        for row in points.rows() {
            let fresnel = self.mean_fresnel(simd, points, row);
            let Split { rest, .. } = self.split(simd, surface, points, row, fresnel);
            (self.volume.tint(simd, surface, points, row) * rest).store(&mut transmittance[row]);
        }
    }
}
