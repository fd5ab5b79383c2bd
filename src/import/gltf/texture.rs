//! Images, samplers, and the ways in which a material refers to them.

use super::buffers::{decode_data_uri, find_file};
use super::document::Document;
use super::json::{Extensions, Result, extension, item, within};
use crate::asset::{Encoding, Filter, Map, Mipmap, Sampler, Texture, UvSet, Wrap};
use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest};
use glam::{Affine2, Vec2};
use gltf_json::texture::{MagFilter, MinFilter, WrappingMode};
use gltf_json::validation::Checked::{self, Valid};
use gltf_json::{Image, Index, Root};
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};

/// A material's use of a texture.
#[derive(Clone, Copy)]
pub(super) struct TextureInfo<'a> {
    pub texture: Index<gltf_json::Texture>,
    pub uv_set: u32,
    pub extensions: Option<&'a Extensions>,
}

/// KHR_texture_transform.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TextureTransform {
    offset: Option<Vec2>,
    rotation: Option<f32>,
    scale: Option<Vec2>,
    tex_coord: Option<u32>,
}

/// EXT_texture_webp.
#[derive(Deserialize)]
struct Webp {
    source: Index<Image>,
}

/// The images that could be decoded.
pub(super) struct Textures<'a> {
    root: &'a Root,
    by_image: HashMap<usize, Texture>,
}

impl TextureInfo<'_> {
    /// The index of its image, if it has one.
    pub fn image(&self, root: &Root) -> Result<Option<usize>> {
        let texture = item(&root.textures, self.texture, "textures")?;
        let extensions = texture.extensions.as_ref().map(|all| &all.others);
        let source = match extension::<Webp>(extensions, "EXT_texture_webp")? {
            Some(webp) => webp.source,
            None => texture.source,
        };
        // gltf-json marks a texture without a source by the largest index.
        if source.value() == u32::MAX as usize {
            return Ok(None);
        }
        item(&root.images, source, "images")?;
        Ok(Some(source.value()))
    }
}

impl<'a> Textures<'a> {
    /// Decodes the wanted images together. Each that cannot be read gets a warning.
    pub fn decode(
        document: &Document<'a>,
        wanted: BTreeMap<usize, Encoding>,
        assets: &mut Assets,
    ) -> Result<Self> {
        let mut requests = Vec::new();
        let mut requested_images = Vec::new();
        let mut warnings = Vec::new();
        for (index, encoding) in wanted {
            let image = &document.root.images[index];
            let picture = if let Some(view) = image.buffer_view {
                let bytes = document
                    .view(view.value())
                    .map_err(within("images", index))?;
                Ok(Picture::Embedded(bytes.into()))
            } else {
                picture_at_uri(document, image, assets)
            };
            match picture {
                Ok(picture) => {
                    // glTF lets a reader ignore EXIF, and its exporters count on that.
                    let picture = Picture::AsStored(Box::new(picture));
                    requests.push(TextureRequest { picture, encoding });
                    requested_images.push(index);
                }
                Err(cause) => warnings.push(unreadable_image(document, index, &cause)),
            }
        }

        let mut by_image = HashMap::new();
        for (index, decoded) in requested_images.into_iter().zip(assets.textures(&requests)) {
            match decoded {
                Ok(texture) => {
                    by_image.insert(index, texture);
                }
                Err(cause) => warnings.push(unreadable_image(document, index, &cause)),
            }
        }
        assets.problems.extend(warnings);
        Ok(Self {
            root: document.root,
            by_image,
        })
    }

    /// `None` if the material names no texture here, or its image could not be read.
    pub fn map(&self, info: Option<TextureInfo<'_>>) -> Result<Option<Map>> {
        let Some(info) = info else {
            return Ok(None);
        };
        let image = info.image(self.root)?;
        let Some(texture) = image.and_then(|image| self.by_image.get(&image)) else {
            return Ok(None);
        };
        let mut map = Map::from(texture.clone());
        if let Some(index) = self.root.textures[info.texture.value()].sampler {
            map.sampler = sampler(item(&self.root.samplers, index, "samplers")?);
        }
        let mut uv_set = info.uv_set;
        if let Some(transform) =
            extension::<TextureTransform>(info.extensions, "KHR_texture_transform")?
        {
            map.transform = transform.matrix();
            uv_set = transform.tex_coord.unwrap_or(uv_set);
        }
        map.uv_set = if uv_set == 1 {
            UvSet::Second
        } else {
            UvSet::First
        };
        Ok(Some(map))
    }
}

impl TextureTransform {
    /// glTF counts v from the top, so its transform is applied between two flips.
    fn matrix(&self) -> Affine2 {
        let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
        let scale = self.scale.unwrap_or(Vec2::ONE);
        let angle = -self.rotation.unwrap_or(0.0);
        let offset = self.offset.unwrap_or(Vec2::ZERO);
        flip * Affine2::from_scale_angle_translation(scale, angle, offset) * flip
    }
}

fn picture_at_uri(
    document: &Document<'_>,
    image: &Image,
    assets: &mut Assets,
) -> Result<Picture<'static>> {
    let Some(uri) = &image.uri else {
        return Err("it has neither `uri` nor `bufferView`".to_owned());
    };
    match decode_data_uri(uri)? {
        Some(bytes) => Ok(Picture::Embedded(bytes.into())),
        None => find_file(uri, document.path, assets).map(Picture::File),
    }
}

fn unreadable_image(document: &Document<'_>, index: usize, cause: &str) -> Problem {
    let name = match &document.root.images[index].uri {
        Some(uri) if !uri.starts_with("data:") => format!(" `{uri}`"),
        _ => String::new(),
    };
    let message = format!("images[{index}]: cannot read the texture{name}: {cause}");
    Problem::new(document.path, message).into_missing()
}

fn sampler(sampler: &gltf_json::texture::Sampler) -> Sampler {
    let filter = match sampler.mag_filter {
        Some(Valid(MagFilter::Nearest)) => Filter::Nearest,
        _ => Filter::Bilinear,
    };
    let mipmap = match sampler.min_filter {
        Some(Valid(MinFilter::Nearest | MinFilter::Linear)) => Mipmap::None,
        Some(Valid(MinFilter::NearestMipmapNearest | MinFilter::LinearMipmapNearest)) => {
            Mipmap::Nearest
        }
        _ => Mipmap::Linear,
    };
    Sampler {
        filter,
        mipmap,
        wrap: [wrap(&sampler.wrap_s), wrap(&sampler.wrap_t)],
        ..Sampler::default()
    }
}

fn wrap(mode: &Checked<WrappingMode>) -> Wrap {
    match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}
