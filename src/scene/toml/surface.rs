//! The keys of a material, and the surface that they stand for.

use super::color::Color;
use super::context::Context;
use super::layers::read_layers;
use crate::asset::{Encoding, Filter, Map, Mipmap, Sampler, Shading, Surface, Wrap};
use crate::files::{At, Fraction, NonNegative, Numbers, OneOr, Positive};
use crate::import::Picture;
use glam::{Affine2, Vec2, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;

/// What a surface is made of.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MaterialTable {
    /// The lighting model.
    shading: Option<Shading>,
    /// Times the texture and the vertex colour, this is the base colour.
    color: Option<Color>,
    /// The colour map's file.
    texture: Option<At<String>>,
    /// Below 1, the surface is blended.
    opacity: Option<Fraction>,
    /// Blends by the texture's alpha even at an opacity of 1.
    blend: Option<bool>,
    /// Cuts holes where the texture's alpha is below this.
    alpha_cutoff: Option<Fraction>,
    /// Added after lighting.
    emissive: Option<Color>,
    /// Multiplies `emissive`, which is then white unless it is given.
    emissive_map: Option<At<String>>,
    /// From 0 for a dielectric to 1 for a metal.
    metallic: Option<Fraction>,
    /// From 0 for a mirror to 1.
    roughness: Option<Fraction>,
    /// Roughness in green and metalness in blue. Both numbers are then 1 unless they are given.
    metallic_roughness_map: Option<At<String>>,
    /// A tangent-space normal map, with green up.
    normal_map: Option<At<String>>,
    /// Scales the normal map's slopes.
    normal_scale: Option<f32>,
    /// In red, how much ambient and sky light reaches the surface.
    occlusion_map: Option<At<String>>,
    /// The colour of a Phong highlight.
    specular: Option<Color>,
    /// The exponent of a Phong highlight.
    shininess: Option<NonNegative>,
    /// How texels are weighed.
    filter: Option<Filter>,
    /// How mip levels are used.
    mipmap: Option<Mipmap>,
    /// What lies beyond a texture's edge.
    wrap: Option<Wrap>,
    /// The most samples along a slanted pixel's footprint.
    #[schemars(range(min = 1, max = 16))]
    anisotropy: Option<At<u8>>,
    /// How many times the maps repeat across the mesh: one number, or one for u and one for v.
    tiling: Option<OneOr<f32, Numbers<2>>>,
    /// Added to the texture coordinates after tiling.
    offset: Option<Numbers<2>>,
    /// Draws back faces too.
    double_sided: Option<bool>,
    /// The width of lines and points, in pixels.
    line_width: Option<Positive>,
    /// The index of refraction, 1 or more. It also sets how much a dielectric reflects.
    pub ior: Option<At<f32>>,
    /// Multiplies a dielectric's reflection.
    pub specular_strength: Option<Fraction>,
    /// In alpha, multiplies `specular_strength`.
    pub specular_strength_map: Option<At<String>>,
    /// Tints a dielectric's reflection where it is seen head on.
    pub specular_tint: Option<Color>,
    /// Multiplies `specular_tint`.
    pub specular_tint_map: Option<At<String>>,
    /// How much varnish lies over the surface.
    pub clearcoat: Option<Fraction>,
    /// In red, multiplies `clearcoat`.
    pub clearcoat_map: Option<At<String>>,
    /// The varnish's own roughness.
    pub clearcoat_roughness: Option<Fraction>,
    /// In green, multiplies `clearcoat_roughness`.
    pub clearcoat_roughness_map: Option<At<String>>,
    /// The varnish's own normal map.
    pub clearcoat_normal_map: Option<At<String>>,
    /// Scales that map's slopes.
    pub clearcoat_normal_scale: Option<f32>,
    /// The colour of the fibres of cloth, which glows at its edges.
    pub sheen: Option<Color>,
    /// Multiplies `sheen`.
    pub sheen_map: Option<At<String>>,
    /// From 0 for a thin rim to 1 for a glow all over.
    pub sheen_roughness: Option<Fraction>,
    /// In alpha, multiplies `sheen_roughness`.
    pub sheen_roughness_map: Option<At<String>>,
    /// How much of the surface has a thin film, as a soap bubble does.
    pub iridescence: Option<Fraction>,
    /// In red, multiplies `iridescence`.
    pub iridescence_map: Option<At<String>>,
    /// The film's index of refraction.
    pub iridescence_ior: Option<At<f32>>,
    /// The film's thickness in nanometres; or the least and the greatest, for its map.
    pub iridescence_thickness: Option<OneOr<NonNegative, Numbers<2, NonNegative>>>,
    /// In green, goes from the least thickness to the greatest.
    pub iridescence_thickness_map: Option<At<String>>,
    /// How far highlights stretch along u, as on brushed metal.
    pub anisotropy_strength: Option<Fraction>,
    /// Turns that direction towards v, in degrees.
    pub anisotropy_rotation: Option<f32>,
    /// The direction in red and green; in blue, multiplies `anisotropy_strength`.
    pub anisotropy_map: Option<At<String>>,
    /// How much of the surface is glass.
    pub transmission: Option<Fraction>,
    /// In red, multiplies `transmission`.
    pub transmission_map: Option<At<String>>,
    /// How thick the glass is, in the mesh's own units. At 0 it bends no light.
    pub thickness: Option<NonNegative>,
    /// In green, multiplies `thickness`.
    pub thickness_map: Option<At<String>>,
    /// What white light turns into in `attenuation_distance` of the glass.
    pub attenuation_color: Option<Color>,
    /// In metres; 1 when only the colour is given.
    pub attenuation_distance: Option<Positive>,
}

pub(super) fn check_anisotropy(most_samples: u8) -> Result<u8, &'static str> {
    if !(1..=16).contains(&most_samples) {
        return Err("`anisotropy` must be from 1 to 16");
    }
    Ok(most_samples)
}

impl MaterialTable {
    pub fn surface(mut self, context: &mut Context<'_, '_>) -> Surface {
        let gamma = context.gamma;
        let colors = Encoding::of_colors(gamma);
        let mut maps = self.map_reader(context);
        let mut base = read_layers(&mut self, &mut maps);
        let emissive_map = maps.read(self.emissive_map, colors);
        let metallic_roughness_map = maps.read(self.metallic_roughness_map, Encoding::Linear);

        // A map multiplies its factors, so with a map they are 1 unless they are given.
        if emissive_map.is_some() {
            base.emissive = Vec3::ONE;
        }
        if metallic_roughness_map.is_some() {
            base.metallic = 1.0;
            base.roughness = 1.0;
        }
        let color_or =
            |color: Option<Color>, default| color.map_or(default, |color| color.linear(gamma));
        Surface {
            shading: self.shading.unwrap_or(base.shading),
            color: color_or(self.color, base.color),
            texture: maps.read(self.texture, colors),
            opacity: self.opacity.map_or(base.opacity, |opacity| opacity.0),
            blend: self.blend.unwrap_or(base.blend),
            alpha_cutoff: self.alpha_cutoff.map(|cutoff| cutoff.0),
            emissive: color_or(self.emissive, base.emissive),
            emissive_map,
            metallic: self.metallic.map_or(base.metallic, |metallic| metallic.0),
            roughness: self
                .roughness
                .map_or(base.roughness, |roughness| roughness.0),
            metallic_roughness_map,
            normal_map: maps.read(self.normal_map, Encoding::Linear),
            normal_scale: self.normal_scale.unwrap_or(base.normal_scale),
            occlusion_map: maps.read(self.occlusion_map, Encoding::Linear),
            specular: color_or(self.specular, base.specular),
            shininess: self
                .shininess
                .map_or(base.shininess, |shininess| shininess.0),
            double_sided: self.double_sided.unwrap_or(base.double_sided),
            line_width: self.line_width.map_or(base.line_width, |width| width.0),
            ..base
        }
    }

    fn map_reader<'a, 'b, 'c>(&self, context: &'c mut Context<'a, 'b>) -> MapReader<'a, 'b, 'c> {
        let anisotropy = context.convert(self.anisotropy.clone(), check_anisotropy);
        let sampler = Sampler {
            filter: self.filter.unwrap_or_default(),
            min_filter: None,
            mipmap: self.mipmap.unwrap_or_default(),
            wrap: [self.wrap.unwrap_or_default(); 2],
            anisotropy: anisotropy.unwrap_or(1),
        };
        let tiling = self
            .tiling
            .map_or(Vec2::ONE, |tiling| tiling.spread().into());
        let offset = self.offset.map_or(Vec2::ZERO, |offset| offset.0.into());
        MapReader {
            context,
            sampler,
            transform: Affine2::from_scale_angle_translation(tiling, 0.0, offset),
        }
    }
}

/// Reads the maps of one material, which all have the same sampler and transform.
pub(super) struct MapReader<'a, 'b, 'c> {
    pub context: &'c mut Context<'a, 'b>,
    sampler: Sampler,
    transform: Affine2,
}

impl MapReader<'_, '_, '_> {
    pub fn read(&mut self, file: Option<At<String>>, encoding: Encoding) -> Option<Map> {
        let file = file?;
        let path = self.context.find(&file, "texture")?;
        let Context {
            documents, assets, ..
        } = self.context;
        let place = |message| documents.problem(file.span(), message);
        let texture = assets.texture_at(Picture::File(path), encoding, place);
        let texture =
            texture.map_err(|cause| format!("cannot read the texture `{}`: {cause}", file.value));
        let texture = self.context.documents.ok_or_report(file.span(), texture)?;
        Some(Map {
            sampler: self.sampler,
            transform: self.transform,
            ..texture.into()
        })
    }
}
