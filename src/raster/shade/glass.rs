//! Thin glass: the share of the light that passes through a surface, instead of being scattered by it.
//!
//! Blending passes all three channels alike, so only the grey part of the base colour shows what is behind.
//! The rest is a tint that ambient light and the sky make visible. Highlights keep their full strength.

use super::Batch;
use crate::simd::prelude::*;

/// A dielectric reflects the other 4%.
const MOST_PASSED: f32 = 0.96;

impl Batch {
    /// Metal passes nothing.
    #[simd]
    pub(super) fn set_transmission<S: Lanes>(&mut self, simd: S, has_map: bool, transmission: f32) {
        for row in 0..self.rows() {
            let texel = if has_map {
                self.texel[row][0].load(simd)
            } else {
                splat(simd, 1.0)
            };
            self.transmission[row]
                .store(saturate(texel * transmission) * (-self.metallic[row].load(simd) + 1.0));
        }
    }

    /// Before ambient light is added.
    #[simd]
    pub(super) fn keep_only_tint<S: Lanes>(&mut self, simd: S) {
        for row in 0..self.rows() {
            let base = Vec3s::load(simd, &self.base[row]);
            let passed =
                saturate(base.x.min(base.y).min(base.z)) * self.transmission[row].load(simd);
            self.passed[row].store(passed);
            (base - passed).store(&mut self.base[row]);
        }
    }

    /// Before the lamps' light is added.
    #[simd]
    pub(super) fn keep_only_scattered<S: Lanes>(&mut self, simd: S) {
        for row in 0..self.rows() {
            let base = Vec3s::load(simd, &self.base[row]) + self.passed[row].load(simd);
            (base * (-self.transmission[row].load(simd) + 1.0)).store(&mut self.base[row]);
        }
    }

    /// Lowers the alpha, and raises the light by as much as blending will lower it.
    #[simd]
    pub(super) fn let_light_through<S: Lanes>(&mut self, simd: S) {
        for row in 0..self.rows() {
            let covered = self.passed[row].load(simd) * -MOST_PASSED + 1.0;
            self.alpha[row][0].store(self.alpha[row][0].load(simd) * covered);
            (Vec3s::load(simd, &self.light[row]) * covered.recip()).store(&mut self.light[row]);
        }
    }
}
