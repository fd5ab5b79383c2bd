//! Directions and random numbers, from arithmetic that is the same on every machine.

use glam::{Mat3A, Vec2, Vec3A};
use std::f32::consts::FRAC_PI_4;

/// Steps of this size spread evenly round a circle, however many are taken.
pub(super) const GOLDEN_STEP: f32 = 0.618_034;

/// Two numbers from 0 to 1 that depend only on two indices: SplitMix64's mixing function.
pub(super) fn random_pair(index: usize, other: usize) -> Vec2 {
    let mut bits = ((index as u64) << 32 | other as u64).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^= bits >> 31;
    Vec2::new((bits >> 40) as f32, (bits & 0xff_ffff) as f32) / (1 << 24) as f32
}

/// What is left of a positive number above its whole part.
pub(super) fn fraction(value: f32) -> f32 {
    value - value as u32 as f32
}

/// One of `count` points that cover the unit square evenly: a lattice, moved by `shift`.
pub(super) fn lattice_point(index: usize, count: usize, shift: Vec2) -> Vec2 {
    let index = index as f32;
    Vec2::new(
        (index + shift.x) / count as f32,
        fraction(index * GOLDEN_STEP + shift.y),
    )
}

/// From the unit square to the unit disc, keeping areas and nearly keeping shapes (Shirley and
/// Chiu, 1997). Each square ring about the middle becomes a round one.
fn disc_point(square: Vec2) -> Vec2 {
    let centered = square * 2.0 - 1.0;
    let is_steep = centered.y.abs() > centered.x.abs();
    let (radius, across) = if is_steep {
        (centered.y, centered.x)
    } else {
        (centered.x, centered.y)
    };
    if radius == 0.0 {
        return Vec2::ZERO;
    }
    // Within an eighth of a turn, three terms of Taylor's series give the sine to 4e-5.
    let angle = across / radius * FRAC_PI_4;
    let squared = angle * angle;
    let sine = angle * (1.0 - squared * (1.0 / 6.0 - squared * (1.0 / 120.0)));
    let cosine = (1.0 - sine * sine).sqrt();
    if is_steep {
        Vec2::new(sine, cosine) * radius
    } else {
        Vec2::new(cosine, sine) * radius
    }
}

/// The directions above a surface.
pub(super) struct Hemisphere(Mat3A);

impl Hemisphere {
    /// Like normals get like axes, so that neighbours can compare what they see in each direction.
    /// That must fail for some normal, and here it is one that few surfaces have.
    pub fn around(normal: Vec3A) -> Self {
        const SKEW: Vec3A = Vec3A::new(0.48, 0.6, 0.64);
        let tangent = normal.cross(SKEW).normalize_or(Vec3A::new(0.8, 0.0, -0.6));
        Self(Mat3A::from_cols(tangent, normal.cross(tangent), normal))
    }

    /// Evenly spread points give directions that are as dense as their cosine, so the mean of what
    /// they see is what a white matte surface shows.
    pub fn direction(&self, square: Vec2) -> Vec3A {
        let disc = disc_point(square);
        let height = (1.0 - disc.length_squared()).max(1e-6).sqrt();
        self.0 * Vec3A::new(disc.x, disc.y, height)
    }
}

/// One of `count` directions that cover the sphere evenly. The count must be even.
pub(super) fn sphere_direction(index: usize, count: usize) -> Vec3A {
    // Lambert's equal-area projection takes a disc to each half.
    let disc = disc_point(lattice_point(index / 2, count / 2, Vec2::splat(0.5)));
    let level = disc * (2.0 - disc.length_squared()).sqrt();
    let upwards = Vec3A::new(level.x, 1.0 - disc.length_squared(), level.y);
    if index.is_multiple_of(2) {
        upwards
    } else {
        -upwards
    }
}

/// Chooses `count` of some things, each as often as its weight deserves, to within one.
pub(super) fn choose_evenly(
    weights: impl Iterator<Item = f32> + Clone,
    count: usize,
) -> Vec<usize> {
    let total: f64 = weights.clone().map(f64::from).sum();
    let mut chosen = Vec::new();
    if total <= 0.0 || !total.is_finite() {
        return chosen;
    }
    let mut passed = 0.0;
    for (index, weight) in weights.enumerate() {
        passed += f64::from(weight);
        while chosen.len() < count && (chosen.len() as f64 + 0.5) * total < passed * count as f64 {
            chosen.push(index);
        }
    }
    chosen
}

pub(super) fn brightness(light: Vec3A) -> f32 {
    light.element_sum() * (1.0 / 3.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_have_the_moments_of_their_distributions() {
        let count = 2000;
        let normal = Vec3A::new(0.6, 0.0, -0.8);
        let hemisphere = Hemisphere::around(normal);
        let mut mean = Vec3A::ZERO;
        let mut squares = Vec3A::ZERO;
        for index in 0..count {
            let direction = hemisphere.direction(lattice_point(index, count, Vec2::splat(0.3)));
            assert!((direction.length() - 1.0).abs() < 1e-4);
            mean += direction / count as f32;
            squares += sphere_direction(index, count).powf(2.0) / count as f32;
        }
        assert!(mean.abs_diff_eq(normal * 2.0 / 3.0, 2e-3), "{mean}");
        assert!(squares.abs_diff_eq(Vec3A::ONE / 3.0, 3e-3), "{squares}");
    }

    #[test]
    fn things_are_chosen_as_often_as_their_weights() {
        let chosen = choose_evenly([1.0, 0.0, 3.0].into_iter(), 8);
        assert_eq!(chosen, [0, 0, 2, 2, 2, 2, 2, 2]);
        assert!(choose_evenly([0.0].into_iter(), 8).is_empty());
    }
}
