//! A sky's light, filtered in advance: spherical harmonics for matte surfaces (Ramamoorthi and
//! Hanrahan, 2001), and blurred cube maps for glossy ones (Karis, 2013).

use super::atlas::CubeAtlas;
use super::cube::{CubeMap, direction, texel_center};
use crate::asset::color::Encoding;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// There are blurred cubes for roughness ¼, ½, ¾ and 1. The sky itself serves for 0.
pub(crate) const BLURRED_LEVELS: usize = 4;
const BLURRED_SIDES: [u32; BLURRED_LEVELS] = [32, 16, 8, 8];

/// Each is sampled from a sky that was first shrunk to this side, so that few samples suffice.
const SOURCE_SIDES: [u32; BLURRED_LEVELS] = [64, 16, 8, 8];
const BLUR_SAMPLES: u32 = 128;

/// For each polynomial of the normal: its harmonic's squared constant, times 4π, times the share
/// of its band that the cosine lobe keeps (1, 2/3 and 1/4).
const HARMONIC_WEIGHTS: [f32; 9] = [1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.3125, 0.9375];

pub(crate) struct SkyLight {
    /// A white matte surface with the normal (x, y, z) shows the sum of these, times
    /// 1, x, y, z, xy, yz, xz, 3z² − 1 and x² − y².
    pub harmonics: [Vec3; 9],
    /// The sharp cube, and then the blurred ones.
    pub reflections: CubeAtlas,
    pub encoding: Encoding,
}

impl SkyLight {
    pub(super) fn new(sky: &CubeMap, encoding: Encoding) -> Self {
        let sources = SOURCE_SIDES.map(|side| sky.resampled(side, encoding));
        let mut cubes = vec![sky.resampled(sky.side().max(BLURRED_SIDES[0]), encoding)];
        for level in 0..BLURRED_LEVELS {
            let roughness = (level + 1) as f32 / BLURRED_LEVELS as f32;
            cubes.push(blur(
                &sources[level],
                BLURRED_SIDES[level],
                roughness,
                encoding,
            ));
        }
        Self {
            harmonics: project_on_harmonics(&sources[1], encoding),
            reflections: CubeAtlas::new(&Vec::from_iter(&cubes), encoding),
            encoding,
        }
    }
}

/// Averages the sky's light times each polynomial over the sphere, texel by texel.
fn project_on_harmonics(sky: &CubeMap, encoding: Encoding) -> [Vec3; 9] {
    let read = sky.reader(encoding);
    let side = sky.side();
    let mut sums = [Vec3::ZERO; 9];
    let mut total_angle = 0.0;
    for face in 0..6 {
        for texel in 0..side * side {
            let through = direction(face, side, texel_center(texel % side, texel / side));
            // A texel at distance d is d² smaller, and is seen at a slant whose cosine is 1 / d.
            let solid_angle = through.length().powi(-3);
            let Vec3 { x, y, z } = through.normalize();
            let polynomials = [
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
            for k in 0..9 {
                sums[k] += read(through) * polynomials[k] * solid_angle;
            }
            total_angle += solid_angle;
        }
    }
    std::array::from_fn(|k| sums[k] * HARMONIC_WEIGHTS[k] / total_angle)
}

/// Averages the sky over the GGX lobe about each direction, weighing each sample by its cosine.
fn blur(sky: &CubeMap, side: u32, roughness: f32, encoding: Encoding) -> CubeMap {
    let lobe = ggx_lobe(roughness);
    let total_weight: f32 = lobe.iter().map(|sample| sample.z).sum();
    let read = sky.reader(encoding);
    CubeMap::from_light(side, encoding, |normal| {
        let (tangent, bitangent) = normal.any_orthonormal_pair();
        let mut sum = Vec3::ZERO;
        for sample in &lobe {
            sum += read(tangent * sample.x + bitangent * sample.y + normal * sample.z) * sample.z;
        }
        sum / total_weight
    })
}

/// Directions about +Z, spread as a surface seen head on reflects them: halfway vectors are drawn
/// from the GGX distribution at the points of a Hammersley set.
fn ggx_lobe(roughness: f32) -> Vec<Vec3> {
    let mut lobe = Vec::new();
    for i in 0..BLUR_SAMPLES {
        let along = (i as f32 + 0.5) / BLUR_SAMPLES as f32;
        let around = i.reverse_bits() as f32 / 2f32.powi(32);
        let cos_half_squared = (1.0 - along) / (1.0 + (roughness.powi(4) - 1.0) * along);
        // Reflection doubles the halfway vector's angle.
        let cos = 2.0 * cos_half_squared - 1.0;
        if cos > 0.0 {
            let sin = (1.0 - cos * cos).sqrt();
            lobe.push((Vec2::from_angle(around * TAU) * sin).extend(cos));
        }
    }
    lobe
}
