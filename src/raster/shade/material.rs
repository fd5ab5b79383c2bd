//! What a surface is made of at each fragment: its factors, times its maps, as glTF defines them.

use super::maps::{Channel, MapReader, multiply, multiply_channel};
use super::normals::{NormalMap, bend_normals};
use super::points::SurfacePoints;
use super::variant::ShaderVariant;
use crate::asset::{Encoding, Shading, Surface};
use crate::raster::visibility::Opacity;
use crate::raster::visibility::fragments::{
    Attribute, AttributePlanes, Batch, Varyings, read_alpha,
};
use crate::simd::prelude::*;

/// Starts loading the maps' texels, in the order in which they are read.
pub(super) fn prefetch_maps<S: Lanes>(
    simd: S,
    variant: &ShaderVariant<'_>,
    maps: &mut MapReader<'_>,
) {
    if let Some(map) = variant.metallic_roughness_map {
        maps.sampler
            .prefetch(simd, map, map.texture.colors(Encoding::Linear));
    }
    if let Some(map) = variant.normal_map {
        maps.sampler
            .prefetch(simd, map, map.texture.colors(Encoding::Linear));
    }
    if let Some(map) = &variant.surface.texture {
        let chain = variant.surface.color_chain(map, maps.color_encoding);
        maps.sampler.prefetch(simd, map, chain);
    }
}

/// The light that each fragment gives of itself.
pub(super) fn read_emission<S: Lanes>(
    simd: S,
    surface: &Surface,
    maps: &mut MapReader<'_>,
    emitted: &mut [Row3],
) {
    let texels = maps.visible_colors(simd, surface, surface.emissive_map.as_ref());
    multiply(simd, surface.emissive, texels, emitted);
}

/// Fills in what the points are made of, and bends their normals.
pub(super) fn read_surface<S: Lanes>(
    simd: S,
    variant: &ShaderVariant<'_>,
    batch: &Batch,
    planes: &AttributePlanes,
    varyings: &Varyings,
    maps: &mut MapReader<'_>,
    points: &mut SurfacePoints,
) {
    let surface = variant.surface;
    let rows = batch.rows();

    if variant.shading == Shading::Pbr || surface.shader.is_some() {
        let texels = maps.numbers(simd, variant.metallic_roughness_map);
        multiply_channel(
            simd,
            surface.roughness,
            texels,
            Channel::Green,
            &mut points.roughness[..rows],
        );
        multiply_channel(
            simd,
            surface.metallic,
            texels,
            Channel::Blue,
            &mut points.metallic[..rows],
        );
    }
    if let Some(map) = variant.glossiness_map {
        let values = &mut points.roughness[..rows];
        maps.share(
            simd,
            1.0 - surface.roughness,
            Some(map),
            Channel::Alpha,
            values,
        );
        complement(simd, values);
    }
    if let Some(texels) = maps.numbers(simd, variant.occlusion_map) {
        weaken_occlusion(
            simd,
            surface.occlusion_strength,
            texels,
            &mut points.occlusion[..rows],
        );
    }
    if let Some(texels) = maps.numbers(simd, variant.normal_map) {
        let map = NormalMap {
            texels,
            scale: surface.normal_scale,
            tangent_planes: planes.of(Attribute::Tangent),
        };
        bend_normals(simd, batch, &map, &points.vertex_normal, &mut points.normal);
    }

    let texels = maps.visible_colors(simd, surface, surface.texture.as_ref());
    multiply(simd, surface.color, texels, &mut points.base_color[..rows]);
    if variant.material.mesh.has_colors {
        tint(simd, &varyings.color, &mut points.base_color[..rows]);
    }

    let is_blended = variant.opacity == Opacity::Blended;
    if is_blended || surface.shader.is_some() {
        let opacity = if is_blended && surface.is_blended() {
            Some(surface.opacity)
        } else {
            None
        };
        read_alpha(
            simd,
            variant.material,
            opacity,
            varyings,
            &mut maps.sampler,
            &mut points.alpha,
        );
    }
}

#[simd]
fn complement<S: Lanes>(simd: S, shares: &mut [Row]) {
    for share in shares {
        share.store(1.0 - share.load(simd));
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
