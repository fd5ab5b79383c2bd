//! Materials in scene files.

use super::color::{Color, check_light_colors, check_surface_colors};
use super::content::Content;
use super::context::Context;
use super::effects::{Wearer, judge_material};
use crate::asset::{Encoding, Filter, Map, Mipmap, Sampler, Shading, Surface, Wrap};
use crate::files::{At, Fraction, NonNegative, Numbers, OneOr, Positive, Value};
use crate::import::{Key, Picture};
use crate::world::Material;
use glam::{Affine2, Vec2, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};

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

/// A scene's materials.
pub(super) struct Materials<'a> {
    /// The named ones as they are written, for entities to override key by key.
    pub tables: BTreeMap<String, Value<'a>>,
    named: HashMap<String, Material>,
    /// Those that are written out in entities, so that equal ones are shaded together.
    inline: HashMap<Key, Material>,
}

impl<'a> Materials<'a> {
    /// Reads every named material, so that those that no entity uses are checked too.
    pub fn new(tables: BTreeMap<String, Value<'a>>, context: &mut Context<'a, '_>) -> Self {
        let mut named = HashMap::new();
        for (name, table) in &tables {
            let material = read_material(table, context);
            judge_material(table, &material.0, Wearer::Nothing, context);
            named.insert(name.clone(), material);
        }
        Self {
            tables,
            named,
            inline: HashMap::new(),
        }
    }

    /// An entity's `material`: a name, or a table. One that is wrong gives the default.
    pub fn resolve(
        &mut self,
        value: &Value<'a>,
        wearer: Wearer<'_>,
        context: &mut Context<'a, '_>,
    ) -> Material {
        let Some(name) = value.get_ref().as_str() else {
            let material = self.resolve_inline(value, context);
            judge_material(value, &material.0, wearer, context);
            return material;
        };
        if let Some(material) = self.named.get(name) {
            judge_material(&self.tables[name], &material.0, wearer, context);
            return material.clone();
        }
        let names = self.named.keys().map(String::as_str);
        context
            .documents
            .unknown_name(value.span(), "material", name, names);
        Material::default()
    }

    fn resolve_inline(&mut self, table: &Value<'a>, context: &mut Context<'a, '_>) -> Material {
        let key = inline_key(table, context);
        if let Some(material) = self.inline.get(&key) {
            return material.clone();
        }
        // One with a problem is not kept, so that the problem is reported at each of its places.
        let problems_before = context.documents.problems.len();
        let material = read_material(table, context);
        if context.documents.problems.len() == problems_before {
            self.inline.insert(key, material.clone());
        }
        material
    }
}

/// Equal paths mean different files in different folders, so each string's folder counts too.
fn inline_key(table: &Value<'_>, context: &Context<'_, '_>) -> Key {
    let mut folders = Vec::new();
    for (_, item) in table.get_ref().as_table().into_iter().flatten() {
        if item.get_ref().is_str() {
            folders.push(context.documents.source_at(&item.span()).folder());
        }
    }
    Key::of::<Material>((Content(table), folders))
}

fn read_material<'a>(table: &Value<'a>, context: &mut Context<'a, '_>) -> Material {
    check_surface_colors(table, &["color", "specular"], &mut context.documents);
    check_light_colors(table, &["emissive"], &mut context.documents);
    match context.documents.read::<MaterialTable>(table) {
        Some(table) => table.surface(context).into(),
        None => Material::default(),
    }
}

pub(super) fn check_anisotropy(most_samples: u8) -> Result<u8, &'static str> {
    if !(1..=16).contains(&most_samples) {
        return Err("`anisotropy` must be from 1 to 16");
    }
    Ok(most_samples)
}

impl MaterialTable {
    fn surface(self, context: &mut Context<'_, '_>) -> Surface {
        let gamma = context.gamma;
        let colors = Encoding::of_colors(gamma);
        let mut maps = self.map_reader(context);
        let emissive_map = maps.read(self.emissive_map, colors);
        let metallic_roughness_map = maps.read(self.metallic_roughness_map, Encoding::Linear);

        // A map multiplies its factors, so with a map they are 1 unless they are given.
        let mut base = Surface::default();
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
struct MapReader<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    sampler: Sampler,
    transform: Affine2,
}

impl MapReader<'_, '_, '_> {
    fn read(&mut self, file: Option<At<String>>, encoding: Encoding) -> Option<Map> {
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
