//! How much of a uniform white sky a GGX highlight reflects.
//!
//! This is half of the split-sum approximation (Karis, "Real shading in Unreal Engine 4", 2013),
//! which takes the integral of sky × BRDF as the blurred sky, times the integral of the BRDF alone.

use super::ggx::MIN_ALPHA;
use crate::simd::Table;
use crate::simd::prelude::*;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;
use std::sync::LazyLock;

const TABLE_SIDE: usize = 32;
const SAMPLES: u32 = 256;

/// By √(n·v), which spends more entries on grazing views, and by roughness.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let points: Vec<(Vec2, f32)> = (0..SAMPLES).map(hammersley_point).collect();
    Table::new(TABLE_SIDE, |column, row| {
        let [root, roughness] = [column, row].map(|index| index as f32 / (TABLE_SIDE - 1) as f32);
        integrate((root * root).max(1e-3), roughness, &points)
    })
});

/// After one bounce among the microfacets, f₀ × `scale` + f₉₀ × `bias` leaves the surface.
#[derive(Clone, Copy)]
pub(super) struct GgxAlbedo<S: Lanes> {
    scale: Floats<S>,
    bias: Floats<S>,
}

impl<S: Lanes> GgxAlbedo<S> {
    #[inline(always)]
    pub fn new(simd: S, roughness: Floats<S>, n_dot_v: Floats<S>) -> Self {
        let [scale, bias] = TABLE.look_up(simd, n_dot_v.sqrt(), roughness);
        Self { scale, bias }
    }

    /// What leaves after any number of bounces (Fdez-Agüera, 2019). Each further one keeps the mean
    /// of F, of the share that hits another facet; that geometric series makes white metal white.
    #[inline(always)]
    pub fn of(self, f0: Floats<S>, f90: Floats<S>) -> Floats<S> {
        let mean_fresnel = f0 + (f90 - f0) * (1.0 / 21.0);
        let bounces_again = 1.0 - (self.scale + self.bias);
        (f0 * self.scale + f90 * self.bias) / (1.0 - at_most(mean_fresnel, 1.0) * bounces_again)
    }

    #[inline(always)]
    pub fn of_color(self, f0: Vec3s<S>, f90: Floats<S>) -> Vec3s<S> {
        Vec3s::new(self.of(f0.x, f90), self.of(f0.y, f90), self.of(f0.z, f90))
    }
}

/// One of a well-spread set: a point of the unit circle, and a number from 0 to 1.
fn hammersley_point(index: u32) -> (Vec2, f32) {
    let around = (index.reverse_bits() >> 8) as f32 / (1 << 24) as f32;
    (
        Vec2::from_angle(around * TAU),
        (index as f32 + 0.5) / SAMPLES as f32,
    )
}

/// Mirrors the view in facets that are drawn in proportion to how much of each is seen (Dupuy and
/// Benyoub, 2023). All that is left to weigh is whether the mirrored ray gets out.
fn integrate(n_dot_v: f32, roughness: f32, points: &[(Vec2, f32)]) -> [f32; 2] {
    let alpha = (roughness * roughness).max(MIN_ALPHA);
    let stretch = Vec3::new(alpha, alpha, 1.0);
    let v = Vec3::new((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v);
    let stretched = (v * stretch).normalize();
    // 1 + 2Λ, in Smith's terms.
    let hiding = |direction: Vec3| (direction * stretch).length() / direction.z;

    let mut sum = Vec2::ZERO;
    for &(around, along) in points {
        let z = (1.0 - along) * (1.0 + stretched.z) - stretched.z;
        let on_cap = (around * (1.0 - z * z).max(0.0).sqrt()).extend(z);
        let h = ((on_cap + stretched) * stretch).normalize();
        let l = h * (2.0 * v.dot(h)) - v;
        if l.z > 0.0 {
            let gets_out = (1.0 + hiding(v)) / (hiding(v) + hiding(l));
            let k = 1.0 - v.dot(h);
            let schlick = k * k * k * k * k;
            sum += Vec2::new(1.0 - schlick, schlick) * gets_out;
        }
    }
    (sum / SAMPLES as f32).into()
}
