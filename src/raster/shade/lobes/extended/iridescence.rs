//! KHR_materials_iridescence: light that is mirrored by the two sides of a thin film interferes
//! (Belcour and Barla, "A practical extension to microfacet theory", 2017).
//!
//! The reflectance is a Fourier series in the optical path difference. Its terms are summed against
//! the eye's three sensitivities, which are Gaussians, and so have known transforms.

use crate::raster::shade::lobes::angles::{facing, schlick};
use crate::raster::shade::lobes::lobe::LobeInputs;
use crate::raster::shade::maps::Channel;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::prelude::*;
use crate::simd::{cos, exp};
use glam::Vec3;
use std::f32::consts::TAU;

/// The Gaussians of X, Y and Z, and X's second: a height, a mean and a variance, in cycles a metre.
const SENSITIVITIES: [[f32; 3]; 4] = [
    [5.4856e-13, 1.6810e6, 4.3278e9],
    [4.4201e-13, 1.7953e6, 9.3046e9],
    [5.2481e-13, 2.2084e6, 6.6121e9],
    [9.7470e-14, 2.2399e6, 4.5282e9],
];
const WHITE: f32 = 1.0685e-7;

const RGB_FROM_XYZ: [Vec3; 3] = [
    Vec3::new(3.240_454_2, -1.537_138_5, -0.498_531_4),
    Vec3::new(-0.969_266, 1.876_010_8, 0.041_556),
    Vec3::new(0.055_643_4, -0.204_025_9, 1.057_225_2),
];

#[derive(Default)]
pub(super) struct Iridescence {
    /// The share of the surface that has the film.
    pub factor: PerRow<Row>,
    /// The film's F where it lies on a dielectric, and on a metal.
    pub on_dielectric: PerRow<Row3>,
    pub on_metal: PerRow<Row3>,
    pub thickness: PerRow<Row>,
}

impl Iridescence {
    /// The film is taken at the angle of the view alone, so its colour serves for every light.
    #[simd]
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &mut LobeInputs<'_, '_>,
        points: &SurfacePoints,
        dielectric_f0: &PerRow<Row3>,
    ) {
        let LobeInputs { surface, maps, .. } = inputs;
        let map = surface.iridescence_map.as_ref();
        maps.share(
            simd,
            surface.iridescence,
            map,
            Channel::Red,
            &mut self.factor[points.rows()],
        );
        let map = surface.iridescence_thickness_map.as_ref();
        maps.share(
            simd,
            1.0,
            map,
            Channel::Green,
            &mut self.thickness[points.rows()],
        );

        let [least, greatest] = surface.iridescence_thickness;
        for row in points.rows() {
            let nanometres = self.thickness[row].load(simd) * (greatest - least) + least;
            self.thickness[row].store(nanometres);
            self.factor[row].store_where(nanometres.simd_le(0.0), splat(simd, 0.0));
            let n_dot_v = facing(simd, &points.normal[row], &points.to_eye[row]);
            let film = Film::new(surface.iridescence_ior.max(1.0), nanometres, n_dot_v);
            film.over(Vec3s::load(simd, &dielectric_f0[row]))
                .store(&mut self.on_dielectric[row]);
            film.over(Vec3s::load(simd, &points.base_color[row]))
                .store(&mut self.on_metal[row]);
        }
    }
}

/// All that does not depend on what the film lies on.
struct Film<S: Lanes> {
    ior: f32,
    /// What its top mirrors.
    top: Floats<S>,
    /// Schlick's weight at its bottom.
    grazing_inside: Floats<S>,
    /// X, Y and Z of the first two terms of the series.
    sensitivity: [Vec3s<S>; 2],
}

/// One channel's share of the series: a constant, and the weights of the two terms.
struct Series<S: Lanes> {
    constant: Floats<S>,
    weights: [Floats<S>; 2],
    /// −1 where the light is turned by half a wave.
    sign: Floats<S>,
}

impl<S: Lanes> Film<S> {
    #[inline(always)]
    fn new(ior: f32, nanometres: Floats<S>, cosine: Floats<S>) -> Self {
        let amplitude = (ior - 1.0) / (ior + 1.0);
        let f0 = amplitude * amplitude;
        // Snell's law gives the angle inside the film.
        let inside = at_least(1.0 - (1.0 - cosine * cosine) * (1.0 / (ior * ior)), 0.0).sqrt();
        let path_difference = nanometres * inside * (2.0 * ior * 1e-9);
        Self {
            ior,
            top: schlick(cosine) * (1.0 - f0) + f0,
            grazing_inside: schlick(inside),
            sensitivity: [
                sensitivity(path_difference),
                sensitivity(path_difference * 2.0),
            ],
        }
    }

    /// The reflectance over a base of this f₀.
    #[inline(always)]
    fn over(&self, f0: Vec3s<S>) -> Vec3s<S> {
        let [red, green, blue] = [self.series(f0.x), self.series(f0.y), self.series(f0.z)];
        let mut sum = Vec3s::new(red.constant, green.constant, blue.constant);
        // Two half waves make a whole one, so only the first term has a sign.
        let signs = Vec3s::new(red.sign, green.sign, blue.sign);
        for (term, xyz) in [self.sensitivity[0] * signs, self.sensitivity[1]]
            .into_iter()
            .enumerate()
        {
            let [to_red, to_green, to_blue] = RGB_FROM_XYZ;
            let color = Vec3s::new(xyz.along(to_red), xyz.along(to_green), xyz.along(to_blue));
            sum = sum
                + color * Vec3s::new(red.weights[term], green.weights[term], blue.weights[term]);
        }
        Vec3s::new(saturate(sum.x), saturate(sum.y), saturate(sum.z))
    }

    #[inline(always)]
    fn series(&self, f0: Floats<S>) -> Series<S> {
        // The index of the dielectric that has this f₀.
        let root = clamp(f0, 0.0, 0.9999).sqrt();
        let base_ior = (root + 1.0) / (1.0 - root);
        let amplitude = (base_ior - self.ior) / (base_ior + self.ior);
        let bottom_f0 = amplitude * amplitude;
        let bottom = bottom_f0 + (1.0 - bottom_f0) * self.grazing_inside;

        let enters = 1.0 - self.top;
        let round_trip = clamp(self.top * bottom, 1e-5, 0.9999);
        let returns = enters * enters * bottom / (1.0 - round_trip);
        let first = (returns - enters) * round_trip.sqrt() * 2.0;
        let one = splat(f0.simd, 1.0);
        Series {
            constant: self.top + returns,
            weights: [first, first * round_trip.sqrt()],
            sign: base_ior.simd_lt(self.ior).select(one, -one),
        }
    }
}

/// The eye's response to fringes of this path difference, in metres.
#[inline(always)]
fn sensitivity<S: Lanes>(path_difference: Floats<S>) -> Vec3s<S> {
    let phase = path_difference * TAU;
    let mut responses = [phase; 4];
    for k in 0..4 {
        let [height, mean, variance] = SENSITIVITIES[k];
        let area = height * (TAU * variance).sqrt() / WHITE;
        responses[k] = cos(phase * mean) * exp(phase * phase * -variance) * area;
    }
    Vec3s::new(responses[0] + responses[3], responses[1], responses[2])
}
