//! Materials, textures and samplers.

use super::buffers::data_uri;
use super::{Model, Result, extension, item, within};
use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest, placeholder};
use crate::raster::{
    Encoding, Filter, Map, Mipmap, Sampler, Shading, Surface, Texture, UvSet, Wrap,
};
use crate::world::Material;
use glam::{Affine2, Vec2, Vec4};
use gltf_json::material::AlphaMode;
use gltf_json::texture::{MagFilter, MinFilter, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Image, Index};
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};

/// A material's use of a texture.
struct Slot<'a> {
    texture: Index<gltf_json::Texture>,
    uv_set: u32,
    extensions: Option<&'a serde_json::Map<String, serde_json::Value>>,
}

/// gltf-json has a type for each kind of slot, all with the same fields.
macro_rules! slot {
    ($info:expr) => {
        $info.as_ref().map(|info| Slot {
            texture: info.index,
            uv_set: info.tex_coord,
            extensions: info.extensions.as_ref().map(|all| &all.others),
        })
    };
}

/// Base colour and emissive, which are colours; then metallic-roughness, normal, occlusion and transmission.
fn slots(material: &gltf_json::Material) -> [Option<Slot<'_>>; 6] {
    let pbr = &material.pbr_metallic_roughness;
    [
        slot!(pbr.base_color_texture),
        slot!(material.emissive_texture),
        slot!(pbr.metallic_roughness_texture),
        slot!(material.normal_texture),
        slot!(material.occlusion_texture),
        transmission(material).and_then(|it| slot!(it.transmission_texture)),
    ]
}

fn transmission(
    material: &gltf_json::Material,
) -> Option<&gltf_json::extensions::material::Transmission> {
    material.extensions.as_ref()?.transmission.as_ref()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TextureTransform {
    offset: Option<Vec2>,
    rotation: Option<f32>,
    scale: Option<Vec2>,
    tex_coord: Option<u32>,
}

#[derive(Deserialize)]
struct Webp {
    source: Index<Image>,
}

impl Model<'_> {
    /// Every material, and after them the default one.
    pub(super) fn materials(&self, gamma: bool, assets: &mut Assets) -> Result<Vec<Material>> {
        let mut wanted = BTreeMap::new();
        for (index, material) in self.root.materials.iter().enumerate() {
            for (place, slot) in slots(material).into_iter().enumerate() {
                let image = slot
                    .map(|slot| self.image_of(slot.texture))
                    .transpose()
                    .map_err(within("materials", index))?;
                wanted.extend(
                    image
                        .flatten()
                        .map(|image| (image, Encoding::of_colors(gamma && place < 2))),
                );
            }
        }
        let textures = self.textures(wanted, assets)?;
        let default = gltf_json::Material::default();
        let all = self.root.materials.iter().chain([&default]).enumerate();
        all.map(|(index, material)| {
            self.surface(material, &textures)
                .map(Material::from)
                .map_err(within("materials", index))
        })
        .collect()
    }

    fn image_of(&self, texture: Index<gltf_json::Texture>) -> Result<Option<usize>> {
        let texture = item(&self.root.textures, texture, "textures")?;
        let webp = extension::<Webp>(
            texture.extensions.as_ref().map(|all| &all.others),
            "EXT_texture_webp",
        )?;
        // gltf-json marks a texture without a source by the largest index.
        let source = Some(webp.map_or(texture.source, |webp| webp.source))
            .filter(|source| source.value() != u32::MAX as usize);
        source
            .map(|source| item(&self.root.images, source, "images").map(|_| source.value()))
            .transpose()
    }

    /// The images that could be read, by index. Each of the others gets a warning.
    fn textures(
        &self,
        wanted: BTreeMap<usize, Encoding>,
        assets: &mut Assets,
    ) -> Result<HashMap<usize, Texture>> {
        let (mut indices, mut pictures, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for (index, encoding) in wanted {
            let image = &self.root.images[index];
            let picture = match (&image.uri, image.buffer_view) {
                (_, Some(view)) => Ok(Picture::Embedded(
                    self.view(view.value())
                        .map_err(within("images", index))?
                        .into(),
                )),
                (Some(uri), None) => match data_uri(uri) {
                    Some(bytes) => bytes.map(|bytes| Picture::Embedded(bytes.into())),
                    None => assets
                        .find(self.path.parent().unwrap_or(self.path), uri)
                        .map(Picture::File),
                },
                (None, None) => Err("it has neither `uri` nor `bufferView`".to_owned()),
            };
            match picture {
                Ok(picture) => {
                    indices.push(index);
                    pictures.push(TextureRequest { picture, encoding });
                }
                Err(cause) => results.push((index, Err(cause))),
            }
        }
        results.extend(indices.into_iter().zip(assets.textures(&pictures)));
        let mut warn = |index: usize, cause: String| {
            let name = self.root.images[index]
                .uri
                .iter()
                .filter(|uri| !uri.starts_with("data:"))
                .map(|uri| format!(" `{uri}`"))
                .collect::<String>();
            assets.problems.push(
                Problem::new(
                    self.path,
                    format!("images[{index}]: cannot read the texture{name}: {cause}"),
                )
                .into_missing(),
            );
        };
        Ok(results
            .into_iter()
            .filter_map(|(index, texture)| {
                Some((index, texture.map_err(|cause| warn(index, cause)).ok()?))
            })
            .collect())
    }

    fn surface(
        &self,
        material: &gltf_json::Material,
        textures: &HashMap<usize, Texture>,
    ) -> Result<Surface> {
        let (pbr, extensions) = (
            &material.pbr_metallic_roughness,
            material.extensions.as_ref(),
        );
        let [
            base,
            emissive,
            metallic_roughness,
            normal,
            occlusion,
            transmission_map,
        ] = slots(material);
        let map = |slot: Option<Slot<'_>>| {
            slot.map(|slot| self.map(&slot, textures))
                .transpose()
                .map(Option::flatten)
        };
        let names_texture = base.is_some();
        let (factor, is_unlit) = (
            Vec4::from(pbr.base_color_factor.0),
            extensions.is_some_and(|all| all.unlit.is_some()),
        );
        let strength = extensions
            .and_then(|all| all.emissive_strength.as_ref())
            .map_or(1.0, |strength| strength.emissive_strength.0);
        let is_blended = material.alpha_mode == Valid(AlphaMode::Blend);
        // A surface's cut-off applies before its opacity does, so the factor's alpha is divided out of it.
        let cutoff = material.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0) / factor.w.max(1e-6);
        Ok(Surface {
            shading: if is_unlit {
                Shading::Unlit
            } else {
                Shading::Pbr
            },
            color: factor.truncate(),
            texture: map(base)?.or_else(|| names_texture.then(placeholder)),
            opacity: if is_blended { factor.w } else { 1.0 },
            blend: is_blended,
            alpha_cutoff: (material.alpha_mode == Valid(AlphaMode::Mask)).then_some(cutoff),
            emissive: glam::Vec3::from(material.emissive_factor.0)
                * if is_unlit { 0.0 } else { strength },
            emissive_map: map(emissive)?.filter(|_| material.emissive_factor.0 != [0.0; 3]),
            metallic: pbr.metallic_factor.0,
            roughness: pbr.roughness_factor.0,
            metallic_roughness_map: map(metallic_roughness)?,
            transmission: transmission(material).map_or(0.0, |it| it.transmission_factor.0),
            transmission_map: map(transmission_map)?,
            normal_map: map(normal)?,
            normal_scale: material
                .normal_texture
                .as_ref()
                .map_or(1.0, |normal| normal.scale),
            occlusion_map: map(occlusion)?,
            occlusion_strength: material
                .occlusion_texture
                .as_ref()
                .map_or(1.0, |occlusion| occlusion.strength.0),
            double_sided: material.double_sided,
            ..Surface::default()
        })
    }

    fn map(&self, slot: &Slot<'_>, textures: &HashMap<usize, Texture>) -> Result<Option<Map>> {
        let Some(texture) = self
            .image_of(slot.texture)?
            .and_then(|image| textures.get(&image))
        else {
            return Ok(None);
        };
        let mut map = Map::from(texture.clone());
        if let Some(index) = self.root.textures[slot.texture.value()].sampler {
            map.sampler = sampler(item(&self.root.samplers, index, "samplers")?);
        }
        let mut uv_set = slot.uv_set;
        if let Some(it) = extension::<TextureTransform>(slot.extensions, "KHR_texture_transform")? {
            // glTF counts v from the top, so its transform is applied between two flips.
            let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
            let (scale, offset) = (it.scale.unwrap_or(Vec2::ONE), it.offset.unwrap_or_default());
            map.transform = flip
                * Affine2::from_scale_angle_translation(scale, -it.rotation.unwrap_or(0.0), offset)
                * flip;
            uv_set = it.tex_coord.unwrap_or(uv_set);
        }
        map.uv_set = if uv_set == 1 {
            UvSet::Second
        } else {
            UvSet::First
        };
        Ok(Some(map))
    }
}

fn sampler(sampler: &gltf_json::texture::Sampler) -> Sampler {
    let wrap = [&sampler.wrap_s, &sampler.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let mipmap = match sampler.min_filter {
        Some(Valid(MinFilter::Nearest | MinFilter::Linear)) => Mipmap::None,
        Some(Valid(MinFilter::NearestMipmapNearest | MinFilter::LinearMipmapNearest)) => {
            Mipmap::Nearest
        }
        _ => Mipmap::Linear,
    };
    let filter = if sampler.mag_filter == Some(Valid(MagFilter::Nearest)) {
        Filter::Nearest
    } else {
        Filter::Bilinear
    };
    Sampler {
        filter,
        mipmap,
        wrap,
        ..Sampler::default()
    }
}
