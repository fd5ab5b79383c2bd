//! Materials. `factors.rs` and `maps.rs` list what they can hold.

use super::document::Document;
use super::factors::{self, Factor};
use super::images::Images;
use super::json::{Json, Result};
use super::maps::{self, MapUse, UvSets, named_maps};
use super::recipe::{AlphaMode, Recipe};
use crate::asset::animation::{Parameters, Target};
use crate::asset::{Encoding, Surface};
use crate::import::assets::Assets;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub(super) struct Material {
    pub surface: Arc<Surface>,
    pub uv_sets: UvSets,
    /// For animations.
    pub recipe: Arc<Recipe>,
    pub parameters: Arc<Parameters>,
}

/// By their index in the file. `None` stands for the default one.
pub(super) type Materials = HashMap<Option<usize>, Material>;

/// Reads the materials with these indices, and their images.
pub(super) fn read_materials(
    document: &Document<'_>,
    indices: &[Option<&Json>],
    gamma: bool,
    assets: &mut Assets,
) -> Result<Materials> {
    static DEFAULT: Json = Json::empty();
    let mut used: BTreeMap<Option<usize>, (&Json, Vec<MapUse<'_>>)> = BTreeMap::new();
    for &index in indices {
        let material = match index {
            Some(index) => document.item("materials", index)?,
            None => &DEFAULT,
        };
        let kinds = if is_specular_glossiness(material) {
            maps::SPECULAR_GLOSSINESS
        } else {
            maps::METALLIC_ROUGHNESS
        };
        let maps = named_maps(document, material, kinds)?;
        used.insert(index.map(Json::read).transpose()?, (material, maps));
    }

    let mut wanted = BTreeMap::new();
    for map in used.values().flat_map(|(_, maps)| maps) {
        if let Some(image) = map.texture.image {
            wanted.insert(image, Encoding::of_colors(gamma && map.kind.holds_colors));
        }
    }
    let images = Images::decode(document, wanted, assets)?;

    let mut materials = Materials::new();
    for (index, (material, maps)) in used {
        materials.insert(index, read_material(document, material, &maps, &images)?);
    }
    Ok(materials)
}

fn is_specular_glossiness(material: &Json) -> bool {
    material
        .extension("KHR_materials_pbrSpecularGlossiness")
        .is_some()
}

fn read_material(
    document: &Document<'_>,
    material: &Json,
    maps: &[MapUse<'_>],
    images: &Images,
) -> Result<Material> {
    let mut own_factors = factors::METALLIC_ROUGHNESS;
    if is_specular_glossiness(material) {
        own_factors = factors::SPECULAR_GLOSSINESS;
        // It is there for readers that lack the extension.
        material.dismiss(&["pbrMetallicRoughness"]);
    }
    let factors: Vec<&Factor> = own_factors.iter().chain(factors::COMMON).collect();
    let mut numbers = Vec::new();
    for factor in &factors {
        numbers.extend(material.numbers_at(factor.path, factor.default)?);
    }
    numbers.extend(maps.iter().flat_map(|map| &map.texture.transform));

    let uv_sets = UvSets::of(maps);
    let recipe = Arc::new(Recipe {
        factors,
        maps: maps
            .iter()
            .map(|map| (map.kind, map.map(document, &uv_sets, images)))
            .collect(),
        alpha_mode: read_alpha_mode(document, material)?,
        is_unlit: material.extension("KHR_materials_unlit").is_some(),
        is_double_sided: material.or("doubleSided", false)?,
    });
    let surface = Arc::new(recipe.surface(&numbers));
    let own_recipe = Arc::clone(&recipe);
    let target = Target::Surface {
        original: Arc::clone(&surface),
        make: Box::new(move |numbers| own_recipe.surface(numbers)),
    };
    Ok(Material {
        surface,
        uv_sets,
        recipe,
        parameters: Arc::new(Parameters {
            at_rest: numbers,
            target,
        }),
    })
}

fn read_alpha_mode(document: &Document<'_>, material: &Json) -> Result<AlphaMode> {
    Ok(match material.or("alphaMode", "OPAQUE")? {
        "OPAQUE" => AlphaMode::Opaque,
        "BLEND" => AlphaMode::Blend,
        "MASK" => AlphaMode::Mask,
        mode => {
            let message = format!("glTF defines no `alphaMode` {mode}; OPAQUE is used");
            document.warn(material, message);
            AlphaMode::Opaque
        }
    })
}
