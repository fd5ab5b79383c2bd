//! The angles that glossy lobes are written in.

use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::points::SurfacePoints;
use crate::simd::prelude::*;

/// The cosines between the normal n, the light l, the eye v, and the halfway vector h.
pub(in crate::raster::shade) struct Angles<S: Lanes> {
    /// From 0 up. Rounding can take it just past 1.
    pub n_dot_l: Floats<S>,
    /// A normal map can turn a normal away from the eye, so this is without its sign.
    pub n_dot_v: Floats<S>,
    pub n_dot_h: Floats<S>,
    pub v_dot_h: Floats<S>,
}

impl<S: Lanes> Angles<S> {
    #[inline(always)]
    pub fn new(simd: S, points: &SurfacePoints, light: &IncidentLight, row: usize) -> Self {
        Self::between(
            Vec3s::load(simd, &points.normal[row]),
            Vec3s::load(simd, &light.to_light[row]),
            Vec3s::load(simd, &points.to_eye[row]),
        )
    }

    #[inline(always)]
    pub fn store(self, rows: &mut [Row; 4]) {
        rows[0].store(self.n_dot_l);
        rows[1].store(self.n_dot_v);
        rows[2].store(self.n_dot_h);
        rows[3].store(self.v_dot_h);
    }

    #[inline(always)]
    pub fn load(simd: S, rows: &[Row; 4]) -> Self {
        Self {
            n_dot_l: rows[0].load(simd),
            n_dot_v: rows[1].load(simd),
            n_dot_h: rows[2].load(simd),
            v_dot_h: rows[3].load(simd),
        }
    }

    /// h is (l + v) / |l + v|, but is never formed: n·h is (n·l + n·v) / |l + v|, and because l and
    /// v are equally long, v·h is |l + v| / 2.
    #[inline(always)]
    pub fn between(n: Vec3s<S>, l: Vec3s<S>, v: Vec3s<S>) -> Self {
        let n_dot_l = n.dot(l);
        let n_dot_v = n.dot(v);
        let length = at_least((l + v).length_squared(), 1e-12).sqrt();
        Self {
            n_dot_l: at_least(n_dot_l, 0.0),
            n_dot_v: n_dot_v.abs(),
            n_dot_h: saturate((n_dot_l + n_dot_v) / length),
            v_dot_h: length * 0.5,
        }
    }
}

/// n·v, from 0 to 1.
#[inline(always)]
pub(super) fn facing<S: Lanes>(simd: S, normal: &Row3, to_eye: &Row3) -> Floats<S> {
    saturate(
        Vec3s::load(simd, normal)
            .dot(Vec3s::load(simd, to_eye))
            .abs(),
    )
}

/// Schlick's approximation of Fresnel's law is F = f₀ + (f₉₀ − f₀) × this.
#[inline(always)]
pub(super) fn schlick<S: Lanes>(cosine: Floats<S>) -> Floats<S> {
    let k = saturate(1.0 - cosine);
    (k * k) * (k * k) * k
}
