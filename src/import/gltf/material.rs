//! Materials: the metallic-roughness model, and its extensions.

use super::document::Document;
use super::json::{Result, item, within};
use super::texture::{TextureInfo, Textures};
use crate::asset::{Encoding, Shading, Surface};
use crate::import::assets::Assets;
use crate::import::pictures::placeholder;
use glam::{Vec3, Vec4};
use gltf_json::extensions::material::Transmission;
use gltf_json::material::AlphaMode;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, Material, Root};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) struct Materials {
    listed: Vec<Arc<Surface>>,
    /// For a primitive that names none.
    default: Arc<Surface>,
}

impl Materials {
    pub fn get(&self, index: Option<Index<Material>>) -> Result<Arc<Surface>> {
        match index {
            Some(index) => item(&self.listed, index, "materials").cloned(),
            None => Ok(Arc::clone(&self.default)),
        }
    }
}

/// The textures that a material names.
struct Slots<'a> {
    base_color: Option<TextureInfo<'a>>,
    emissive: Option<TextureInfo<'a>>,
    metallic_roughness: Option<TextureInfo<'a>>,
    normal: Option<TextureInfo<'a>>,
    occlusion: Option<TextureInfo<'a>>,
    transmission: Option<TextureInfo<'a>>,
}

/// gltf-json has a type for each kind of texture reference, all with the same fields.
macro_rules! texture_info {
    ($optional:expr) => {
        $optional.as_ref().map(|info| TextureInfo {
            texture: info.index,
            uv_set: info.tex_coord,
            extensions: info.extensions.as_ref().map(|all| &all.others),
        })
    };
}

impl<'a> Slots<'a> {
    fn of(material: &'a Material) -> Self {
        let pbr = &material.pbr_metallic_roughness;
        Self {
            base_color: texture_info!(pbr.base_color_texture),
            emissive: texture_info!(material.emissive_texture),
            metallic_roughness: texture_info!(pbr.metallic_roughness_texture),
            normal: texture_info!(material.normal_texture),
            occlusion: texture_info!(material.occlusion_texture),
            transmission: transmission(material)
                .and_then(|extension| texture_info!(extension.transmission_texture)),
        }
    }

    /// Each slot with the meaning of its texels: colours, or plain numbers.
    fn with_encodings(&self, colors: Encoding) -> [(Option<TextureInfo<'a>>, Encoding); 6] {
        [
            (self.base_color, colors),
            (self.emissive, colors),
            (self.metallic_roughness, Encoding::Linear),
            (self.normal, Encoding::Linear),
            (self.occlusion, Encoding::Linear),
            (self.transmission, Encoding::Linear),
        ]
    }
}

pub(super) fn read_materials(
    document: &Document<'_>,
    gamma: bool,
    assets: &mut Assets,
) -> Result<Materials> {
    let wanted = wanted_images(document.root, Encoding::of_colors(gamma))?;
    let textures = Textures::decode(document, wanted, assets)?;
    let mut listed = Vec::new();
    for (index, material) in document.root.materials.iter().enumerate() {
        let surface = read_surface(material, &textures).map_err(within("materials", index))?;
        listed.push(Arc::new(surface));
    }
    let default = Arc::new(read_surface(&Material::default(), &textures)?);
    Ok(Materials { listed, default })
}

/// The index of each image that a material uses, with the encoding to prepare it for.
fn wanted_images(root: &Root, colors: Encoding) -> Result<BTreeMap<usize, Encoding>> {
    let mut wanted = BTreeMap::new();
    for (index, material) in root.materials.iter().enumerate() {
        for (slot, encoding) in Slots::of(material).with_encodings(colors) {
            if let Some(info) = slot
                && let Some(image) = info.image(root).map_err(within("materials", index))?
            {
                wanted.insert(image, encoding);
            }
        }
    }
    Ok(wanted)
}

fn read_surface(material: &Material, textures: &Textures<'_>) -> Result<Surface> {
    let slots = Slots::of(material);
    let pbr = &material.pbr_metallic_roughness;
    let base_color = Vec4::from(pbr.base_color_factor.0);
    let mut surface = Surface {
        shading: if is_unlit(material) {
            Shading::Unlit
        } else {
            Shading::Pbr
        },
        color: base_color.truncate(),
        texture: textures.map(slots.base_color)?,
        emissive: Vec3::from(material.emissive_factor.0) * emissive_strength(material),
        emissive_map: textures.map(slots.emissive)?,
        metallic: pbr.metallic_factor.0,
        roughness: pbr.roughness_factor.0,
        metallic_roughness_map: textures.map(slots.metallic_roughness)?,
        transmission: transmission(material)
            .map_or(0.0, |extension| extension.transmission_factor.0),
        transmission_map: textures.map(slots.transmission)?,
        normal_map: textures.map(slots.normal)?,
        occlusion_map: textures.map(slots.occlusion)?,
        double_sided: material.double_sided,
        ..Surface::default()
    };
    if slots.base_color.is_some() && surface.texture.is_none() {
        surface.texture = Some(placeholder());
    }
    // A map that is multiplied by black need not be sampled.
    if material.emissive_factor.0 == [0.0; 3] {
        surface.emissive_map = None;
    }
    if let Some(normal) = &material.normal_texture {
        surface.normal_scale = normal.scale;
    }
    if let Some(occlusion) = &material.occlusion_texture {
        surface.occlusion_strength = occlusion.strength.0;
    }
    apply_alpha_mode(material, base_color.w, &mut surface);
    Ok(surface)
}

fn apply_alpha_mode(material: &Material, alpha: f32, surface: &mut Surface) {
    match material.alpha_mode {
        Valid(AlphaMode::Blend) => {
            surface.blend = true;
            surface.opacity = alpha;
        }
        Valid(AlphaMode::Mask) => {
            // A surface's cut-off applies before its opacity does, so the alpha is divided out.
            let cutoff = material.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0);
            surface.alpha_cutoff = Some(cutoff / alpha.max(1e-6));
        }
        _ => {}
    }
}

/// KHR_materials_unlit.
fn is_unlit(material: &Material) -> bool {
    material
        .extensions
        .as_ref()
        .is_some_and(|all| all.unlit.is_some())
}

/// KHR_materials_emissive_strength. An unlit material shows its base colour alone.
fn emissive_strength(material: &Material) -> f32 {
    if is_unlit(material) {
        return 0.0;
    }
    let extension = material
        .extensions
        .as_ref()
        .and_then(|all| all.emissive_strength.as_ref());
    extension.map_or(1.0, |extension| extension.emissive_strength.0)
}

/// KHR_materials_transmission.
fn transmission(material: &Material) -> Option<&Transmission> {
    material.extensions.as_ref()?.transmission.as_ref()
}
