//! A sky's light, filtered in advance: spherical harmonics for matte surfaces (Ramamoorthi and Hanrahan,
//! 2001), and blurred cubes for glossy ones (Karis, 2013).

use super::atlas::{Atlas, SkyReader};
use super::cube::{Cube, direction};
use crate::raster::shade::ROWS;
use crate::raster::texture::Encoding;
use crate::simd::prelude::*;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// The side of the cubes for roughness ¼, ½, ¾ and 1. The sky itself serves for 0.
const BLURRED_SIDES: [u32; 4] = [32, 16, 8, 8];
const BLUR_SAMPLES: u32 = 128;

/// For each polynomial of the normal: its harmonic's squared constant, times 4π, times the cosine lobe's share.
const HARMONIC_WEIGHTS: [f32; 9] = [1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.3125, 0.9375];

pub(crate) struct SkyLight {
    harmonics: [Vec3; 9],
    reflections: Atlas,
    encoding: Encoding,
}

impl SkyLight {
    pub(super) fn new(sky: &Cube, encoding: Encoding) -> Self {
        let soft = [64, 16, 8, 8].map(|side| sky.resampled(side, encoding));
        let blurred: [Cube; 4] = std::array::from_fn(|i| {
            blur(&soft[i], BLURRED_SIDES[i], (i + 1) as f32 / 4.0, encoding)
        });
        let sharp = sky.resampled(sky.side().max(BLURRED_SIDES[0]), encoding);
        let reflections = Atlas::new(
            &[&sharp, &blurred[0], &blurred[1], &blurred[2], &blurred[3]],
            encoding,
        );
        Self {
            harmonics: harmonics(&soft[1], encoding),
            reflections,
            encoding,
        }
    }

    /// What a white matte surface with this normal shows.
    #[inline(always)]
    pub fn irradiance<S: Lanes>(&self, Vec3s { x, y, z }: Vec3s<S>) -> Vec3s<S> {
        let terms = [
            x,
            y,
            z,
            x * y,
            y * z,
            x * z,
            z * z * 3.0 - 1.0,
            x * x - y * y,
        ];
        let mut sum = Vec3s::splat(x.simd, self.harmonics[0]);
        for k in 0..8 {
            sum = sum + Vec3s::gray(terms[k]) * self.harmonics[k + 1];
        }
        Vec3s::new(
            at_least(sum.x, 0.0),
            at_least(sum.y, 0.0),
            at_least(sum.z, 0.0),
        )
    }

    /// Replaces each direction with the light that a surface of that roughness gathers around it.
    #[simd]
    pub fn reflect<S: Lanes>(
        &self,
        simd: S,
        reader: &mut SkyReader,
        roughness: &[Row; ROWS],
        directions: &mut [[Row; 3]],
    ) {
        let rows = directions.len();
        let (mut cubes, mut rougher) = (
            [[Row::<i32>::default(); ROWS]; 2],
            [[Row::default(); 3]; ROWS],
        );
        rougher[..rows].copy_from_slice(directions);
        for row in 0..rows {
            let smoother = (roughness[row].load(simd) * 4.0)
                .to_int::<Ints<S>>()
                .max(0)
                .min(3);
            cubes[0][row].store(smoother);
            cubes[1][row].store(smoother + 1);
        }
        self.reflections
            .read(simd, reader, self.encoding, &cubes[0], directions);
        self.reflections
            .read(simd, reader, self.encoding, &cubes[1], &mut rougher[..rows]);
        for row in 0..rows {
            let blend =
                roughness[row].load(simd) * 4.0 - cubes[0][row].load(simd).to_float::<Floats<S>>();
            Vec3s::load(simd, &directions[row])
                .lerp(Vec3s::load(simd, &rougher[row]), blend)
                .store(&mut directions[row]);
        }
    }
}

fn harmonics(sky: &Cube, encoding: Encoding) -> [Vec3; 9] {
    let (read, side) = (sky.reader(encoding), sky.side());
    let (mut sums, mut whole) = ([Vec3::ZERO; 9], 0.0);
    for texel in 0..6 * side * side {
        let through = direction(
            (texel / side / side) as usize,
            side,
            Vec2::new((texel % side) as f32, (texel / side % side) as f32) + 0.5,
        );
        let (solid_angle, Vec3 { x, y, z }) = (through.length().powi(-3), through.normalize());
        let terms = [
            1.0,
            x,
            y,
            z,
            x * y,
            y * z,
            x * z,
            z * z * 3.0 - 1.0,
            x * x - y * y,
        ];
        sums.iter_mut()
            .zip(terms)
            .for_each(|(sum, term)| *sum += read(through) * term * solid_angle);
        whole += solid_angle;
    }
    std::array::from_fn(|k| sums[k] * HARMONIC_WEIGHTS[k] / whole)
}

/// Averages the sky over the GGX lobe about each direction, at the points of a Hammersley set.
fn blur(sky: &Cube, side: u32, roughness: f32, encoding: Encoding) -> Cube {
    let lobe = (0..BLUR_SAMPLES).map(|i| {
        let (along, around) = (
            (i as f32 + 0.5) / BLUR_SAMPLES as f32,
            i.reverse_bits() as f32 / 2f32.powi(32),
        );
        let cos_half_squared = (1.0 - along) / (1.0 + (roughness.powi(4) - 1.0) * along);
        let cos = 2.0 * cos_half_squared - 1.0;
        (Vec2::from_angle(around * TAU) * (1.0 - cos * cos).sqrt()).extend(cos)
    });
    let lobe: Vec<Vec3> = lobe.filter(|sample| sample.z > 0.0).collect();
    let (read, whole) = (
        sky.reader(encoding),
        lobe.iter().map(|sample| sample.z).sum::<f32>(),
    );
    Cube::from_light(side, encoding, |normal| {
        let (a, b) = normal.any_orthonormal_pair();
        lobe.iter()
            .map(|sample| read(a * sample.x + b * sample.y + normal * sample.z) * sample.z)
            .sum::<Vec3>()
            / whole
    })
}
