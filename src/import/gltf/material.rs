//! Materials: the metallic-roughness model, and its extensions.

use super::document::Document;
use super::images::Images;
use super::json::{Json, Result};
use super::maps::{MapUse, install_maps, named_maps};
use crate::asset::{Encoding, Shading, Surface};
use crate::import::assets::Assets;
use glam::{Vec3, Vec4};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub(super) struct Material {
    pub surface: Arc<Surface>,
    /// The sets of uvs that its maps follow: the n of each TEXCOORD_n.
    pub needed_uv_sets: Vec<usize>,
    /// Those that a mesh must have as its first and its second uvs.
    pub uv_sets: [usize; 2],
}

/// By their index in the file. `None` stands for the default one.
pub(super) type Materials = HashMap<Option<usize>, Material>;

/// Reads the materials of some primitives, with their images.
pub(super) fn read_materials(
    document: &Document<'_>,
    primitives: &[&Json],
    gamma: bool,
    assets: &mut Assets,
) -> Result<Materials> {
    static DEFAULT: Json = Json::empty();
    let mut used: BTreeMap<Option<usize>, (&Json, Vec<MapUse<'_>>)> = BTreeMap::new();
    for primitive in primitives {
        let material = match primitive.get("material") {
            Some(index) => document.item("materials", index)?,
            None => &DEFAULT,
        };
        let maps = named_maps(document, material)?;
        used.insert(primitive.optional("material")?, (material, maps));
    }

    let mut wanted = BTreeMap::new();
    for map in used.values().flat_map(|(_, maps)| maps) {
        if let Some(image) = map.texture.image {
            wanted.insert(image, map.kind.encoding(Encoding::of_colors(gamma)));
        }
    }
    let images = Images::decode(document, wanted, assets)?;

    let mut materials = Materials::new();
    for (index, (material, maps)) in used {
        let surface = read_factors(document, material)?;
        materials.insert(index, install_maps(document, surface, &maps, &images));
    }
    Ok(materials)
}

/// All but the maps.
fn read_factors(document: &Document<'_>, material: &Json) -> Result<Surface> {
    let absent = Json::empty();
    let pbr = material.get("pbrMetallicRoughness").unwrap_or(&absent);
    let extension = |name: &str| material.extension(name).unwrap_or(&absent);
    let base_color = Vec4::from(pbr.or("baseColorFactor", [1_f32; 4])?);
    let emissive = Vec3::from(material.or("emissiveFactor", [0_f32; 3])?);
    let strength = extension("KHR_materials_emissive_strength").or("emissiveStrength", 1_f32)?;
    let mut surface = Surface {
        shading: Shading::Pbr,
        color: base_color.truncate(),
        emissive: emissive * strength,
        metallic: pbr.or("metallicFactor", 1.0)?,
        roughness: pbr.or("roughnessFactor", 1.0)?,
        transmission: extension("KHR_materials_transmission").or("transmissionFactor", 0.0)?,
        double_sided: material.or("doubleSided", false)?,
        ..Surface::default()
    };
    if let Some(normal) = material.get("normalTexture") {
        surface.normal_scale = normal.or("scale", 1.0)?;
    }
    if let Some(occlusion) = material.get("occlusionTexture") {
        surface.occlusion_strength = occlusion.or("strength", 1.0)?;
    }
    // An unlit material shows its base colour alone.
    if material.extension("KHR_materials_unlit").is_some() {
        surface.shading = Shading::Unlit;
        surface.emissive = Vec3::ZERO;
    }

    let cutoff = material.or("alphaCutoff", 0.5_f32)?;
    match material.or("alphaMode", "OPAQUE")? {
        "OPAQUE" => {}
        "BLEND" => {
            surface.blend = true;
            surface.opacity = base_color.w;
        }
        // A surface's cut-off applies before its opacity does, so the alpha is divided out.
        "MASK" => surface.alpha_cutoff = Some(cutoff / base_color.w.max(1e-6)),
        mode => {
            let message = format!("glTF defines no `alphaMode` {mode}; OPAQUE is used");
            document.warn(material, message);
        }
    }
    Ok(surface)
}
