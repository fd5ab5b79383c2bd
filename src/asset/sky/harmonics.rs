//! A sky's light on matte surfaces, as nine spherical harmonics (Ramamoorthi and Hanrahan, 2001).

use super::patches::Patch;
use glam::{Vec3, Vec3A};

/// For each polynomial of the normal: its harmonic's squared constant, times 4π, times the share
/// of its band that the cosine lobe keeps (1, 2/3 and 1/4).
const WEIGHTS: [f32; 9] = [1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.3125, 0.9375];

/// A white matte surface with the normal (x, y, z) shows the sum of these, times
/// 1, x, y, z, xy, yz, xz, 3z² − 1 and x² − y².
pub(crate) struct Harmonics(pub [Vec3; 9]);

impl Harmonics {
    /// Averages the sky's light times each polynomial over the sphere.
    pub(super) fn new(patches: &[Patch]) -> Self {
        let mut sums = [Vec3::ZERO; 9];
        let mut total_angle = 0.0;
        for patch in patches {
            for (sum, polynomial) in sums.iter_mut().zip(polynomials(patch.brightest.into())) {
                *sum += Vec3::from(patch.flux) * polynomial;
            }
            total_angle += patch.solid_angle;
        }
        Self(std::array::from_fn(|k| sums[k] * WEIGHTS[k] / total_angle))
    }

    pub(super) fn at(&self, normal: Vec3) -> Vec3A {
        let terms = self.0.iter().zip(polynomials(normal));
        terms
            .map(|(&weight, value)| weight * value)
            .sum::<Vec3>()
            .into()
    }
}

fn polynomials(Vec3 { x, y, z }: Vec3) -> [f32; 9] {
    [
        1.0,
        x,
        y,
        z,
        x * y,
        y * z,
        x * z,
        z * z * 3.0 - 1.0,
        x * x - y * y,
    ]
}
