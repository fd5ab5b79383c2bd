//! The maps of a material: where each is named, which uvs it gets, and what stands in for it.

use super::document::Document;
use super::images::Images;
use super::json::{Json, Result};
use super::texture::TextureInfo;
use crate::asset::{Map, Surface, UvSet};
use crate::import::pictures::placeholder;
use glam::Vec3;

pub(super) struct MapKind {
    /// Within the material, as a JSON pointer without its first slash.
    pub path: &'static str,
    /// Whether its texels are colours, or plain numbers.
    pub holds_colors: bool,
    pub slot: fn(&mut Surface) -> &mut Option<Map>,
    /// What becomes of the surface if the image cannot be read. A factor beside a map is mostly 1, and
    /// leaves it to the map to say where. The whole surface would glow, or be metal or glass.
    pub stand_in: fn(&mut Surface),
}

const fn numbers(path: &'static str, slot: fn(&mut Surface) -> &mut Option<Map>) -> MapKind {
    MapKind {
        path,
        holds_colors: false,
        slot,
        stand_in: |_| {},
    }
}

const fn colors(path: &'static str, slot: fn(&mut Surface) -> &mut Option<Map>) -> MapKind {
    MapKind {
        holds_colors: true,
        ..numbers(path, slot)
    }
}

impl MapKind {
    const fn or_else(self, stand_in: fn(&mut Surface)) -> Self {
        Self { stand_in, ..self }
    }
}

// As in `factors.rs`, a material has one of the first two lists, and the third. In each, the most
// missed come first, in case there are too many sets of uvs for all.

pub(super) const METALLIC_ROUGHNESS: &[MapKind] = &[
    colors("pbrMetallicRoughness/baseColorTexture", |s| &mut s.texture).or_else(show_placeholder),
    numbers("pbrMetallicRoughness/metallicRoughnessTexture", |s| {
        &mut s.metallic_roughness_map
    })
    .or_else(|s| s.metallic = 0.0),
    colors(
        "extensions/KHR_materials_specular/specularColorTexture",
        |s| &mut s.specular_tint_map,
    ),
    numbers("extensions/KHR_materials_specular/specularTexture", |s| {
        &mut s.specular_strength_map
    }),
];

pub(super) const SPECULAR_GLOSSINESS: &[MapKind] = &[
    colors(
        "extensions/KHR_materials_pbrSpecularGlossiness/diffuseTexture",
        |s| &mut s.texture,
    )
    .or_else(show_placeholder),
    colors(SPECULAR_GLOSSINESS_MAP, |s| &mut s.specular_tint_map)
        .or_else(|s| s.specular_tint *= 0.04),
    colors(SPECULAR_GLOSSINESS_MAP, |s| &mut s.glossiness_map),
];

const SPECULAR_GLOSSINESS_MAP: &str =
    "extensions/KHR_materials_pbrSpecularGlossiness/specularGlossinessTexture";

pub(super) const COMMON: &[MapKind] = &[
    numbers("normalTexture", |s| &mut s.normal_map),
    colors("emissiveTexture", |s| &mut s.emissive_map).or_else(|s| s.emissive = Vec3::ZERO),
    numbers(
        "extensions/KHR_materials_transmission/transmissionTexture",
        |s| &mut s.transmission_map,
    )
    .or_else(|s| s.transmission = 0.0),
    numbers("occlusionTexture", |s| &mut s.occlusion_map),
    numbers("extensions/KHR_materials_volume/thicknessTexture", |s| {
        &mut s.thickness_map
    }),
    numbers("extensions/KHR_materials_clearcoat/clearcoatTexture", |s| {
        &mut s.clearcoat_map
    }),
    numbers(
        "extensions/KHR_materials_clearcoat/clearcoatRoughnessTexture",
        |s| &mut s.clearcoat_roughness_map,
    ),
    numbers(
        "extensions/KHR_materials_clearcoat/clearcoatNormalTexture",
        |s| &mut s.clearcoat_normal_map,
    ),
    colors("extensions/KHR_materials_sheen/sheenColorTexture", |s| {
        &mut s.sheen_map
    })
    .or_else(|s| s.sheen = Vec3::ZERO),
    numbers(
        "extensions/KHR_materials_sheen/sheenRoughnessTexture",
        |s| &mut s.sheen_roughness_map,
    ),
    numbers(
        "extensions/KHR_materials_iridescence/iridescenceTexture",
        |s| &mut s.iridescence_map,
    ),
    numbers(
        "extensions/KHR_materials_iridescence/iridescenceThicknessTexture",
        |s| &mut s.iridescence_thickness_map,
    ),
    numbers(
        "extensions/KHR_materials_anisotropy/anisotropyTexture",
        |s| &mut s.anisotropy_map,
    ),
];

fn show_placeholder(surface: &mut Surface) {
    static PLACEHOLDER: std::sync::LazyLock<Map> = std::sync::LazyLock::new(placeholder);
    surface.texture = Some(PLACEHOLDER.clone());
}

pub(super) struct MapUse<'a> {
    pub kind: &'static MapKind,
    pub texture: TextureInfo,
    place: &'a Json,
}

/// The sets of uvs that a material's maps follow: the n of each TEXCOORD_n.
pub(super) struct UvSets {
    pub needed: Vec<usize>,
    /// Those that a mesh must have as its first and its second uvs.
    pub arranged: [usize; 2],
}

pub(super) fn named_maps<'a>(
    document: &Document<'_>,
    material: &'a Json,
    model: &'static [MapKind],
) -> Result<Vec<MapUse<'a>>> {
    let mut maps = Vec::new();
    for kind in model.iter().chain(COMMON) {
        if let Some(place) = material.follow(kind.path) {
            let texture = TextureInfo::read(document, place)?;
            maps.push(MapUse {
                kind,
                texture,
                place,
            });
        }
    }
    Ok(maps)
}

impl MapUse<'_> {
    /// `None` if it cannot be used.
    pub fn map(&self, document: &Document<'_>, uv_sets: &UvSets, images: &Images) -> Option<Map> {
        let info = &self.texture;
        let Some(slot) = uv_sets.arranged.iter().position(|&set| set == info.uv_set) else {
            let message = "a material can follow two sets of uvs; this map of a third is ignored";
            document.warn(self.place, message);
            return None;
        };
        Some(Map {
            sampler: info.sampler,
            uv_set: [UvSet::First, UvSet::Second][slot],
            ..images.get(info.image?)?.clone().into()
        })
    }
}

impl UvSets {
    /// Sets 0 and 1 keep their places, and a later one takes a place that is not needed.
    pub fn of(maps: &[MapUse<'_>]) -> Self {
        let mut needed = Vec::new();
        for map in maps {
            if needed.len() < 2 && !needed.contains(&map.texture.uv_set) {
                needed.push(map.texture.uv_set);
            }
        }
        let mut arranged = [0, 1];
        for &set in &needed {
            if !arranged.contains(&set) {
                let is_second_free = !needed.contains(&arranged[1]);
                arranged[usize::from(is_second_free)] = set;
            }
        }
        Self { needed, arranged }
    }
}
