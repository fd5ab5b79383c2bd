//! The highlight of X3D and MTL (Blinn, 1977). It lies over Lambert's lobe, and reflects no sky.

use super::angles::Angles;
use super::lobe::{Lobe, Needs};
use crate::asset::{Shading, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::power;
use crate::simd::prelude::*;

pub(super) fn needs(_surface: &Surface, shading: Shading) -> Option<Needs> {
    (shading == Shading::Phong).then_some(Needs {
        view_direction: true,
        ..Needs::default()
    })
}

#[derive(Default)]
pub(super) struct BlinnPhong;

impl<S: Lanes> Lobe<S> for BlinnPhong {
    /// specular × (n·h)^shininess, wherever the light is above the surface. As those formats define
    /// it, there is no factor of n·l.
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
            let Angles {
                n_dot_l, n_dot_h, ..
            } = Angles::new(simd, points, light, row);
            let highlight = power(n_dot_h, splat(simd, surface.shininess));
            let highlight = n_dot_l.simd_gt(0.0).select(highlight, splat(simd, 0.0));
            (Vec3s::gray(highlight) * surface.specular).add_to(&mut reflected[row]);
        }
    }
}
