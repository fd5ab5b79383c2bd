//! The BRDF of white fibres (Conty Estevez and Kulla, "Production friendly microfacet sheen BRDF",
//! 2017), and how much of a uniform white sky it reflects.

use super::angles::Angles;
use crate::simd::prelude::*;
use crate::simd::{Table, Token, dispatch, exp, power};
use std::f32::consts::PI;
use std::sync::LazyLock;

/// A narrower rim could not be placed in single precision.
const MIN_ALPHA: f32 = 1e-3;

/// Keeps V finite where the eye or the light grazes the surface.
const LEAST_COSINES: f32 = 1e-6;

const TABLE_SIDE: usize = 32;

/// The integral takes this many heights of the light, and sixteen headings at each.
const HEIGHTS: usize = 32;

/// By √(n·v) and by roughness. The second value of an entry is unused.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    Table::new(TABLE_SIDE, |column, row| {
        let [root, roughness] = [column, row].map(|index| index as f32 / (TABLE_SIDE - 1) as f32);
        let n_dot_v = (root * root).max(1e-3);
        [
            dispatch!(Token::best(), simd => integrate(simd, n_dot_v, roughness)),
            0.0,
        ]
    })
});

/// E, in the specification's terms.
#[inline(always)]
pub(super) fn albedo<S: Lanes>(simd: S, roughness: Floats<S>, cosine: Floats<S>) -> Floats<S> {
    TABLE.look_up(simd, cosine.sqrt(), roughness)[0]
}

/// π × D × V. Fibres stand on the surface, so D is greatest where h lies flat.
#[inline(always)]
pub(super) fn brdf<S: Lanes>(angles: &Angles<S>, roughness: Floats<S>) -> Floats<S> {
    let alpha = at_least(roughness * roughness, MIN_ALPHA);
    let half_over_alpha = 0.5 / alpha;
    let sine_squared = 1.0 - angles.n_dot_h * angles.n_dot_h;
    let distribution = (half_over_alpha + 1.0) * power(sine_squared, half_over_alpha);

    let fit = ShadowingFit::new(alpha);
    let hiding = fit.lambda(angles.n_dot_v) + fit.lambda(angles.n_dot_l) + 1.0;
    let cosines = at_least(angles.n_dot_v * angles.n_dot_l, LEAST_COSINES);
    distribution / (hiding * cosines * 4.0)
}

/// The paper's fit of Smith's Λ for these fibres: L(x) = a / (1 + b xᶜ) + d x + e.
struct ShadowingFit<S: Lanes>([Floats<S>; 5]);

impl<S: Lanes> ShadowingFit<S> {
    #[inline(always)]
    fn new(alpha: Floats<S>) -> Self {
        const ROUGH: [f32; 5] = [21.5473, 3.82987, 0.19823, -1.9776, -4.32054];
        const SMOOTH: [f32; 5] = [25.3245, 3.32435, 0.16801, -1.27393, -4.85967];
        let smoothness = (1.0 - alpha) * (1.0 - alpha);
        let mut mixed = [alpha; 5];
        for k in 0..5 {
            mixed[k] = smoothness * (SMOOTH[k] - ROUGH[k]) + ROUGH[k];
        }
        Self(mixed)
    }

    #[inline(always)]
    fn at(&self, x: Floats<S>) -> Floats<S> {
        let [a, b, c, d, e] = self.0;
        a / (b * power(x, c) + 1.0) + d * x + e
    }

    /// The fit covers the first half of the range, and is turned about its end for the second.
    #[inline(always)]
    fn lambda(&self, cosine: Floats<S>) -> Floats<S> {
        let first_half = self.at(at_most(cosine, 1.0 - cosine));
        let second_half = self.at(splat(cosine.simd, 0.5)) * 2.0 - first_half;
        exp(cosine.simd_lt(0.5).select(first_half, second_half))
    }
}

/// The midpoint rule, in the root of the light's height, since fibres reflect most near the horizon.
#[simd]
fn integrate<S: Lanes>(simd: S, n_dot_v: f32, roughness: f32) -> f32 {
    let n = Vec3s::splat(simd, glam::Vec3::Z);
    let v = Vec3s::splat(
        simd,
        glam::vec3((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v),
    );
    // One half of the sky mirrors the other.
    let headings: Row = Row(std::array::from_fn(|lane| {
        (lane as f32 + 0.5) * PI / LANES as f32
    }));
    let east = crate::simd::cos(headings.load(simd));
    let north = (1.0 - east * east).sqrt();

    let mut sum = splat(simd, 0.0);
    for step in 0..HEIGHTS {
        let root = (step as f32 + 0.5) / HEIGHTS as f32;
        let height = root * root;
        let level = (1.0 - height * height).sqrt();
        let l = Vec3s::new(east * level, north * level, splat(simd, height));
        let reflected = brdf(&Angles::between(n, l, v), splat(simd, roughness)) * height;
        sum += reflected * (2.0 * root);
    }
    let total: f32 = Row(*sum).0.iter().sum();
    (total * 2.0 / (HEIGHTS * LANES) as f32).min(1.0)
}
