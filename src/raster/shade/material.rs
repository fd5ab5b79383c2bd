//! Reading a surface's maps and numbers into a batch.

use super::batch::Column;
use super::{Batch, Opacity, Recipe};
use crate::raster::cover::{Attribute, Context, Planes};
use crate::raster::texture::Encoding;
use crate::raster::{Map, Settings, Shading};
use crate::simd::prelude::*;
use glam::Vec3;

impl Batch {
    /// Finds only the alpha of every fragment: 0 where the mask cuts a hole.
    pub fn find_alpha<S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        recipe: &Recipe<'_>,
        planes: &Planes,
    ) {
        self.interpolate(simd, recipe.attributes, planes);
        self.read_alpha(simd, context.settings, recipe);
        self.publish_alpha();
    }

    /// Starts loading the maps' texels.
    pub(super) fn prepare_maps<S: Lanes>(
        &mut self,
        simd: S,
        settings: &Settings,
        recipe: &Recipe<'_>,
    ) {
        let colors = (
            recipe.surface.texture.as_ref(),
            Encoding::of_colors(settings.gamma),
        );
        for (map, encoding) in [
            (recipe.metallic_roughness_map, Encoding::Linear),
            (recipe.normal_map, Encoding::Linear),
            colors,
        ] {
            if let Some(map) = map {
                let pixels = &self.coordinates[map.uv_set as usize][..self.rows()];
                self.sampling
                    .prepare(simd, map, settings.sampler(map.sampler), encoding, pixels);
            }
        }
    }

    /// Leaves the emitted light in `light`, for the other steps to add to.
    pub(super) fn read_material<S: Lanes>(
        &mut self,
        simd: S,
        settings: &Settings,
        recipe: &Recipe<'_>,
        planes: &Planes,
    ) {
        let (surface, colors, rows) = (
            recipe.surface,
            Encoding::of_colors(settings.gamma),
            self.rows(),
        );
        let has_map = self.read_map(simd, settings, surface.emissive_map.as_ref(), colors);
        scale(
            simd,
            has_map.then_some(&self.texel),
            surface.emissive,
            &mut self.light[..rows],
        );

        if recipe.shading == Shading::Pbr || surface.shader.is_some() {
            let has_map = self.read_map(
                simd,
                settings,
                recipe.metallic_roughness_map,
                Encoding::Linear,
            );
            self.set_metallic_roughness(simd, has_map, surface.metallic, surface.roughness);
        }
        if recipe.is_glass {
            let has_map = self.read_map(
                simd,
                settings,
                surface.transmission_map.as_ref(),
                Encoding::Linear,
            );
            self.set_transmission(simd, has_map, surface.transmission);
        }
        if self.read_map(simd, settings, recipe.occlusion_map, Encoding::Linear) {
            self.set_occlusion(simd, surface.occlusion_strength);
        }
        if self.read_map(simd, settings, recipe.normal_map, Encoding::Linear) {
            self.bend_normals(simd, planes.of(Attribute::Tangent), surface.normal_scale);
        }

        // The colour map comes last, so that its texels and levels are still there for a probe or a debug view.
        let has_map = self.read_map(simd, settings, surface.texture.as_ref(), colors);
        scale(
            simd,
            has_map.then_some(&self.texel),
            surface.color,
            &mut self.base[..rows],
        );
        if recipe.attributes.has(Attribute::Color) {
            self.tint_by_vertices(simd);
        }
        if recipe.opacity == Opacity::Blended || surface.shader.is_some() {
            self.read_alpha(simd, settings, recipe);
        }
    }

    /// Samples a map into `texel`, and says whether there was one.
    fn read_map<S: Lanes>(
        &mut self,
        simd: S,
        settings: &Settings,
        map: Option<&Map>,
        encoding: Encoding,
    ) -> bool {
        let Some(map) = map else { return false };
        let pixels = &self.coordinates[map.uv_set as usize][..self.rows()];
        self.sampling.colors(
            simd,
            map,
            settings.sampler(map.sampler),
            encoding,
            pixels,
            &mut self.texel,
        );
        true
    }

    #[simd]
    fn read_alpha<S: Lanes>(&mut self, simd: S, settings: &Settings, recipe: &Recipe<'_>) {
        let (surface, rows) = (recipe.surface, self.rows());
        match &surface.texture {
            Some(map) => {
                let pixels = &self.coordinates[map.uv_set as usize][..rows];
                self.sampling.alpha(
                    simd,
                    map,
                    settings.sampler(map.sampler),
                    pixels,
                    &mut self.alpha[..rows],
                );
            }
            None => self.alpha[..rows].fill([Row([1.0; LANES])]),
        }
        for row in 0..rows {
            let mut alpha = self.alpha[row][0].load(simd);
            if recipe.attributes.has(Attribute::Color) {
                // The nudge keeps rounding from taking an alpha of exactly 1 below a cut-off of 1.
                alpha *= saturate(self.vertex_color[row][3].load(simd) + 1e-5);
            }
            let solid = alpha.simd_ge(surface.alpha_cutoff.unwrap_or(0.0));
            let kept = if surface.is_blended() && recipe.opacity == Opacity::Blended {
                saturate(alpha * surface.opacity)
            } else {
                splat(simd, 1.0)
            };
            self.alpha[row][0].store(solid.select(kept, splat(simd, 0.0)));
        }
    }

    #[simd]
    fn tint_by_vertices<S: Lanes>(&mut self, simd: S) {
        for row in 0..self.rows() {
            for c in 0..3 {
                self.base[row][c]
                    .store(self.base[row][c].load(simd) * self.vertex_color[row][c].load(simd));
            }
        }
    }

    #[simd]
    fn set_metallic_roughness<S: Lanes>(
        &mut self,
        simd: S,
        has_map: bool,
        metallic: f32,
        roughness: f32,
    ) {
        for row in 0..self.rows() {
            let texel = if has_map {
                Vec3s::load(simd, &self.texel[row])
            } else {
                Vec3s::splat(simd, Vec3::ONE)
            };
            self.roughness[row].store(saturate(texel.y * roughness));
            self.metallic[row].store(saturate(texel.z * metallic));
        }
    }

    #[simd]
    fn set_occlusion<S: Lanes>(&mut self, simd: S, strength: f32) {
        for row in 0..self.rows() {
            self.occlusion[row].store((self.texel[row][0].load(simd) - 1.0) * strength + 1.0);
        }
    }
}

/// `factor` times the texels, or `factor` alone.
#[simd]
fn scale<S: Lanes>(simd: S, texels: Option<&Column<3>>, factor: Vec3, out: &mut [[Row; 3]]) {
    match texels {
        Some(texels) => {
            for (texel, out) in texels.iter().zip(out) {
                (Vec3s::load(simd, texel) * factor).store(out);
            }
        }
        None => {
            for out in out {
                Vec3s::splat(simd, factor).store(out);
            }
        }
    }
}
