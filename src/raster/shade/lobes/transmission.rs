//! Thin glass, after KHR_materials_transmission: some of the light that the base would scatter
//! passes straight through it instead.
//!
//! Blending passes all three channels alike, so only the grey part of the base colour shows what is
//! behind. The rest is a tint that ambient light and the sky make visible. Highlights keep their
//! full strength.

use super::lobe::{Lobe, Needs};
use crate::asset::{Shading, Surface};
use crate::raster::shade::maps::MapReader;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::prelude::*;

/// A dielectric reflects the other 4%.
const MAX_PASSED: f32 = 0.96;

pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs> {
    if shading == Shading::Pbr && surface.transmission > 0.0 {
        let mut needs = Needs {
            blending: true,
            ..Needs::default()
        };
        needs
            .attributes
            .insert_for_map(surface.transmission_map.as_ref());
        Some(needs)
    } else {
        None
    }
}

#[derive(Default)]
pub(super) struct Transmission {
    /// The share of the base that is glass.
    factor: PerRow<Row>,
    /// The share of what is behind that shows through.
    passed: PerRow<Row>,
}

impl<S: Lanes> Lobe<S> for Transmission {
    /// The factor, times the map's red. Metal passes nothing.
    #[simd]
    fn read_maps(
        &mut self,
        simd: S,
        surface: &Surface,
        maps: &mut MapReader<'_>,
        points: &SurfacePoints,
    ) {
        let texels = maps.numbers(simd, surface.transmission_map.as_ref());
        for row in points.rows() {
            let mut factor = splat(simd, surface.transmission);
            if let Some(texels) = texels {
                factor *= texels[row][0].load(simd);
            }
            self.factor[row].store(saturate(factor) * (1.0 - points.metallic[row].load(simd)));
        }
    }

    /// Leaves only the tint in the base colour.
    #[simd]
    fn before_ambient(&mut self, simd: S, points: &mut SurfacePoints) {
        for row in points.rows() {
            let base = Vec3s::load(simd, &points.base_color[row]);
            let passed = saturate(base.min_element()) * self.factor[row].load(simd);
            self.passed[row].store(passed);
            (base - passed).store(&mut points.base_color[row]);
        }
    }

    /// Leaves only the share that is not glass.
    #[simd]
    fn before_lights(&mut self, simd: S, points: &mut SurfacePoints) {
        for row in points.rows() {
            let base = Vec3s::load(simd, &points.base_color[row]) + self.passed[row].load(simd);
            (base * (1.0 - self.factor[row].load(simd))).store(&mut points.base_color[row]);
        }
    }

    /// Lowers the alpha, and raises the radiance by as much as blending will lower it.
    #[simd]
    fn after_lighting(&mut self, simd: S, points: &mut SurfacePoints, radiance: &mut PerRow<Row3>) {
        for row in points.rows() {
            let covered = 1.0 - self.passed[row].load(simd) * MAX_PASSED;
            points.alpha[row].store(points.alpha[row].load(simd) * covered);
            (Vec3s::load(simd, &radiance[row]) * covered.recip()).store(&mut radiance[row]);
        }
    }
}
