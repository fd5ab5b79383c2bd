//! The maps of a material: where each is named, which uvs it gets, and what stands in for it.

use super::document::Document;
use super::images::Images;
use super::json::{Json, Result};
use super::material::Material;
use super::texture::TextureInfo;
use crate::asset::{Encoding, Map, Surface, UvSet};
use crate::import::pictures::placeholder;
use glam::Vec3;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) enum MapKind {
    BaseColor,
    Normal,
    Emissive,
    MetallicRoughness,
    Transmission,
    Occlusion,
}

pub(super) struct MapUse<'a> {
    pub kind: MapKind,
    pub texture: TextureInfo,
    place: &'a Json,
}

impl MapKind {
    /// The most missed first, in case there are too many sets of uvs for all.
    const ALL: [Self; 6] = [
        Self::BaseColor,
        Self::Normal,
        Self::Emissive,
        Self::MetallicRoughness,
        Self::Transmission,
        Self::Occlusion,
    ];

    fn find_in(self, material: &Json) -> Option<&Json> {
        let pbr = material.get("pbrMetallicRoughness");
        match self {
            Self::BaseColor => pbr?.get("baseColorTexture"),
            Self::Normal => material.get("normalTexture"),
            Self::Emissive => material.get("emissiveTexture"),
            Self::MetallicRoughness => pbr?.get("metallicRoughnessTexture"),
            Self::Transmission => material
                .extension("KHR_materials_transmission")?
                .get("transmissionTexture"),
            Self::Occlusion => material.get("occlusionTexture"),
        }
    }

    /// The meaning of its texels: colours, or plain numbers.
    pub fn encoding(self, colors: Encoding) -> Encoding {
        match self {
            Self::BaseColor | Self::Emissive => colors,
            _ => Encoding::Linear,
        }
    }

    fn slot(self, surface: &mut Surface) -> &mut Option<Map> {
        match self {
            Self::BaseColor => &mut surface.texture,
            Self::Normal => &mut surface.normal_map,
            Self::Emissive => &mut surface.emissive_map,
            Self::MetallicRoughness => &mut surface.metallic_roughness_map,
            Self::Transmission => &mut surface.transmission_map,
            Self::Occlusion => &mut surface.occlusion_map,
        }
    }

    /// A factor beside a map is mostly 1, and leaves it to the map to say where. Without the map,
    /// the whole surface would glow, or be metal or glass; so it is none of these.
    fn stand_in(self, surface: &mut Surface) {
        match self {
            Self::BaseColor => surface.texture = Some(placeholder()),
            Self::Emissive => surface.emissive = Vec3::ZERO,
            Self::MetallicRoughness => surface.metallic = 0.0,
            Self::Transmission => surface.transmission = 0.0,
            Self::Normal | Self::Occlusion => {}
        }
    }
}

pub(super) fn named_maps<'a>(
    document: &Document<'_>,
    material: &'a Json,
) -> Result<Vec<MapUse<'a>>> {
    let mut maps = Vec::new();
    for kind in MapKind::ALL {
        if let Some(place) = kind.find_in(material) {
            maps.push(MapUse {
                kind,
                texture: TextureInfo::read(document, place)?,
                place,
            });
        }
    }
    Ok(maps)
}

pub(super) fn install_maps(
    document: &Document<'_>,
    mut surface: Surface,
    maps: &[MapUse<'_>],
    images: &Images,
) -> Material {
    let mut needed_uv_sets = Vec::new();
    for map in maps {
        if needed_uv_sets.len() < 2 && !needed_uv_sets.contains(&map.texture.uv_set) {
            needed_uv_sets.push(map.texture.uv_set);
        }
    }
    let uv_sets = arrange(&needed_uv_sets);

    for map in maps {
        let info = &map.texture;
        let Some(slot) = uv_sets.iter().position(|&set| set == info.uv_set) else {
            let message = "a material can follow two sets of uvs; this map of a third is ignored";
            document.warn(map.place, message);
            map.kind.stand_in(&mut surface);
            continue;
        };
        let Some(texture) = info.image.and_then(|image| images.get(image)) else {
            map.kind.stand_in(&mut surface);
            continue;
        };
        *map.kind.slot(&mut surface) = Some(Map {
            texture: texture.clone(),
            sampler: info.sampler,
            uv_set: [UvSet::First, UvSet::Second][slot],
            transform: info.transform,
        });
    }
    // A map that is multiplied by black need not be sampled.
    if surface.emissive == Vec3::ZERO {
        surface.emissive_map = None;
    }
    Material {
        surface: Arc::new(surface),
        needed_uv_sets,
        uv_sets,
    }
}

/// Sets 0 and 1 keep their places, and a later one takes a place that is not needed.
fn arrange(needed: &[usize]) -> [usize; 2] {
    let mut sets = [0, 1];
    for &set in needed {
        if !sets.contains(&set) {
            let is_second_free = !needed.contains(&sets[1]);
            sets[usize::from(is_second_free)] = set;
        }
    }
    sets
}
