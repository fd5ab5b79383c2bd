//! Materials in scene files.

use super::color::Color;
use super::{Content, Reader};
use crate::files::{At, Fraction, NonNegative, Numbers, OneOr, Positive, Value};
use crate::import::assets::Key;
use crate::import::pictures::Picture;
use crate::raster::{Encoding, Filter, Map, Mipmap, Sampler, Shading, Surface, Wrap};
use crate::world::Material;
use glam::{Affine2, Vec2};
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
}

impl<'a> Reader<'a, '_> {
    /// An entity's `material`: a name, or a table.
    pub(super) fn material(&mut self, value: &Value<'a>) -> Material {
        if let Some(name) = value.get_ref().as_str() {
            return self.materials.get(name).cloned().unwrap_or_else(|| {
                self.documents.unknown_name(
                    value.span(),
                    "material",
                    name,
                    self.materials.keys().map(String::as_str),
                );
                Material::default()
            });
        }
        // Equal paths mean different files in different folders.
        let strings = value
            .get_ref()
            .as_table()
            .into_iter()
            .flatten()
            .filter(|(_, item)| item.get_ref().is_str());
        let folders: Vec<_> = strings
            .map(|(_, item)| self.documents.source_at(&item.span()).folder())
            .collect();
        let (key, problems) = (
            Key::of::<Material>((Content(value), folders)),
            self.documents.problems.len(),
        );
        self.inline_materials.get(&key).cloned().unwrap_or_else(|| {
            let material = self.material_table(value);
            if self.documents.problems.len() == problems {
                self.inline_materials.insert(key, material.clone());
            }
            material
        })
    }

    pub(super) fn material_table(&mut self, value: &Value<'a>) -> Material {
        let Some(table) = self.documents.read::<MaterialTable>(value) else {
            return Material::default();
        };
        let (base, gamma) = (Surface::default(), self.gamma);
        let sampler = Sampler {
            filter: table.filter.unwrap_or_default(),
            mipmap: table.mipmap.unwrap_or_default(),
            wrap: [table.wrap.unwrap_or_default(); 2],
            anisotropy: table.anisotropy.map_or(1, |most| self.anisotropy(&most)),
        };
        let (tiling, offset) = (
            table
                .tiling
                .map_or(Vec2::ONE, |tiling| tiling.spread().into()),
            table.offset.map_or(Vec2::ZERO, |offset| offset.0.into()),
        );
        let mut map = |name: Option<At<String>>, encoding: Encoding| {
            let name = name?;
            let path = self.find(&name, name.span(), "texture")?;
            let texture = self.assets.texture(Picture::File(path), encoding);
            let texture = texture
                .map_err(|cause| {
                    self.documents.error(
                        name.span(),
                        format!("cannot read the texture `{}`: {cause}", *name),
                    )
                })
                .ok()?;
            Some(Map {
                sampler,
                transform: Affine2::from_scale_angle_translation(tiling, 0.0, offset),
                ..texture.into()
            })
        };
        let (emissive_map, metallic_roughness_map) = (
            map(table.emissive_map, Encoding::of_colors(gamma)),
            map(table.metallic_roughness_map, Encoding::Linear),
        );
        let unless_mapped = |plain: f32| {
            if metallic_roughness_map.is_some() {
                1.0
            } else {
                plain
            }
        };
        Material::from(Surface {
            shading: table.shading.unwrap_or(base.shading),
            color: table.color.map_or(base.color, |color| color.light(gamma)),
            texture: map(table.texture, Encoding::of_colors(gamma)),
            opacity: table.opacity.map_or(base.opacity, |opacity| opacity.0),
            blend: table.blend.unwrap_or(base.blend),
            alpha_cutoff: table.alpha_cutoff.map(|cutoff| cutoff.0),
            emissive: table.emissive.map_or(
                if emissive_map.is_some() {
                    glam::Vec3::ONE
                } else {
                    base.emissive
                },
                |color| color.light(gamma),
            ),
            metallic: table
                .metallic
                .map_or(unless_mapped(base.metallic), |metallic| metallic.0),
            roughness: table
                .roughness
                .map_or(unless_mapped(base.roughness), |roughness| roughness.0),
            normal_map: map(table.normal_map, Encoding::Linear),
            normal_scale: table.normal_scale.unwrap_or(base.normal_scale),
            occlusion_map: map(table.occlusion_map, Encoding::Linear),
            specular: table
                .specular
                .map_or(base.specular, |color| color.light(gamma)),
            shininess: table
                .shininess
                .map_or(base.shininess, |shininess| shininess.0),
            double_sided: table.double_sided.unwrap_or(base.double_sided),
            line_width: table.line_width.map_or(base.line_width, |width| width.0),
            emissive_map,
            metallic_roughness_map,
            ..base
        })
    }
}
