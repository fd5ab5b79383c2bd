//! What a surface is made of at each fragment: its factors, times its maps, as glTF defines them.

use super::normals::{NormalMap, bend_normals};
use super::points::SurfacePoints;
use super::variant::ShaderVariant;
use crate::asset::{Encoding, Map, Shading};
use crate::raster::visibility::Opacity;
use crate::raster::visibility::fragments::{
    Attribute, AttributePlanes, Batch, Varyings, read_alpha,
};
use crate::sample::TextureSampler;
use crate::simd::prelude::*;
use glam::Vec3;

/// Reads one material for one batch.
pub(super) struct MaterialReader<'a> {
    pub variant: &'a ShaderVariant<'a>,
    pub sampler: TextureSampler<'a>,
    /// That of the colour and the emissive map. The others hold plain numbers.
    pub color_encoding: Encoding,
    /// Room for one map's texels, between sampling and using them.
    pub texels: &'a mut PerRow<Row3>,
}

impl MaterialReader<'_> {
    /// Starts loading the maps' texels, in the order in which they are read.
    pub fn prefetch<S: Lanes>(&mut self, simd: S) {
        if let Some(map) = self.variant.metallic_roughness_map {
            self.sampler.prefetch(simd, map, Encoding::Linear);
        }
        if let Some(map) = self.variant.normal_map {
            self.sampler.prefetch(simd, map, Encoding::Linear);
        }
        if let Some(map) = &self.variant.surface.texture {
            self.sampler.prefetch(simd, map, self.color_encoding);
        }
    }

    /// The light that each fragment gives of itself.
    pub fn read_emission<S: Lanes>(&mut self, simd: S, emitted: &mut [Row3]) {
        let surface = self.variant.surface;
        let texels = self.sample(simd, surface.emissive_map.as_ref(), self.color_encoding);
        multiply(simd, surface.emissive, texels, emitted);
    }

    /// Fills in what the points are made of, and bends their normals.
    pub fn read_surface<S: Lanes>(
        &mut self,
        simd: S,
        batch: &Batch,
        planes: &AttributePlanes,
        varyings: &Varyings,
        points: &mut SurfacePoints,
    ) {
        let variant = self.variant;
        let surface = variant.surface;
        let rows = points.rows();

        if variant.shading == Shading::Pbr || surface.shader.is_some() {
            let texels = self.sample(simd, variant.metallic_roughness_map, Encoding::Linear);
            multiply_channel(
                simd,
                surface.roughness,
                texels,
                GREEN,
                &mut points.roughness[rows.clone()],
            );
            multiply_channel(
                simd,
                surface.metallic,
                texels,
                BLUE,
                &mut points.metallic[rows.clone()],
            );
        }
        if let Some(texels) = self.sample(simd, variant.occlusion_map, Encoding::Linear) {
            weaken_occlusion(
                simd,
                surface.occlusion_strength,
                texels,
                &mut points.occlusion[rows.clone()],
            );
        }
        if let Some(texels) = self.sample(simd, variant.normal_map, Encoding::Linear) {
            let map = NormalMap {
                texels,
                scale: surface.normal_scale,
                tangent_planes: planes.of(Attribute::Tangent),
            };
            bend_normals(simd, batch, &map, &points.vertex_normal, &mut points.normal);
        }

        let texels = self.sample(simd, surface.texture.as_ref(), self.color_encoding);
        multiply(
            simd,
            surface.color,
            texels,
            &mut points.base_color[rows.clone()],
        );
        if variant.material.mesh.has_colors {
            tint(simd, &varyings.color, &mut points.base_color[rows]);
        }

        let is_blended = variant.opacity == Opacity::Blended;
        if is_blended || surface.shader.is_some() {
            let opacity = (is_blended && surface.is_blended()).then_some(surface.opacity);
            read_alpha(
                simd,
                variant.material,
                opacity,
                varyings,
                &mut self.sampler,
                &mut points.alpha,
            );
        }
    }

    /// A map's texels, if there is a map.
    pub fn sample<S: Lanes>(
        &mut self,
        simd: S,
        map: Option<&Map>,
        encoding: Encoding,
    ) -> Option<&PerRow<Row3>> {
        self.sampler.colors(simd, map?, encoding, self.texels);
        Some(self.texels)
    }
}

const GREEN: usize = 1;
const BLUE: usize = 2;

/// A colour factor times the texels, or alone if there are none.
#[simd]
fn multiply<S: Lanes>(simd: S, factor: Vec3, texels: Option<&PerRow<Row3>>, colors: &mut [Row3]) {
    match texels {
        Some(texels) => {
            for (texel, color) in texels.iter().zip(colors) {
                (Vec3s::load(simd, texel) * factor).store(color);
            }
        }
        None => {
            for color in colors {
                Vec3s::splat(simd, factor).store(color);
            }
        }
    }
}

/// The same for a number from 0 to 1, and one channel of the texels.
#[simd]
fn multiply_channel<S: Lanes>(
    simd: S,
    factor: f32,
    texels: Option<&PerRow<Row3>>,
    channel: usize,
    values: &mut [Row],
) {
    match texels {
        Some(texels) => {
            for (texel, value) in texels.iter().zip(values) {
                value.store(saturate(texel[channel].load(simd) * factor));
            }
        }
        None => {
            for value in values {
                value.store(saturate(splat(simd, factor)));
            }
        }
    }
}

/// From 1 at no strength to the texels' red at full.
#[simd]
fn weaken_occlusion<S: Lanes>(
    simd: S,
    strength: f32,
    texels: &PerRow<Row3>,
    occlusion: &mut [Row],
) {
    for ([red, _, _], occlusion) in texels.iter().zip(occlusion) {
        occlusion.store((red.load(simd) - 1.0) * strength + 1.0);
    }
}

/// Multiplies by the vertices' colours.
#[simd]
fn tint<S: Lanes>(simd: S, vertex_colors: &PerRow<[Row; 4]>, colors: &mut [Row3]) {
    for (vertex_color, color) in vertex_colors.iter().zip(colors) {
        for c in 0..3 {
            color[c].store(color[c].load(simd) * vertex_color[c].load(simd));
        }
    }
}
