//! Lambert's law: a matte surface looks the same from every side, and is as bright as the light
//! that falls on each unit of its area.

use super::lobe::{Lobe, Needs};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::surroundings::Surroundings;
use crate::simd::prelude::*;

pub(super) fn needs(_surface: &Surface, shading: Shading) -> Option<Needs> {
    matches!(shading, Shading::Diffuse | Shading::Phong).then_some(Needs::default())
}

#[derive(Default)]
pub(super) struct Lambert;

impl<S: Lanes> Lobe<S> for Lambert {
    /// base / π × the irradiance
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
            let received = Vec3s::load(simd, &surroundings.irradiance[row]);
            (Vec3s::load(simd, &points.base_color[row]) * received).add_to(&mut reflected[row]);
        }
    }

    /// base × n·l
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
            let normal = Vec3s::load(simd, &points.normal[row]);
            let n_dot_l = at_least(normal.dot(Vec3s::load(simd, &light.to_light[row])), 0.0);
            (Vec3s::load(simd, &points.base_color[row]) * n_dot_l).add_to(&mut reflected[row]);
        }
    }
}
