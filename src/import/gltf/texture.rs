//! Textures and samplers, and the way in which a material refers to them.

use super::document::Document;
use super::json::{Json, Result};
use crate::asset::{Filter, Mipmap, Sampler, Wrap};
use glam::{Affine2, Vec2};

// The codes are OpenGL's.
const MAG_FILTERS: [(usize, Filter); 2] = [(9728, Filter::Nearest), (9729, Filter::Bilinear)];
const MIN_FILTERS: [(usize, (Filter, Mipmap)); 6] = [
    (9728, (Filter::Nearest, Mipmap::None)),
    (9729, (Filter::Bilinear, Mipmap::None)),
    (9984, (Filter::Nearest, Mipmap::Nearest)),
    (9985, (Filter::Bilinear, Mipmap::Nearest)),
    (9986, (Filter::Nearest, Mipmap::Linear)),
    (9987, (Filter::Bilinear, Mipmap::Linear)),
];
const WRAPS: [(usize, Wrap); 3] = [
    (10497, Wrap::Repeat),
    (33071, Wrap::Clamp),
    (33648, Wrap::Mirror),
];

/// The keys of KHR_texture_transform, with their defaults; and how many numbers they have in all.
pub(super) const TRANSFORM_PARTS: [(&str, &[f32]); 3] = [
    ("offset", &[0.0; 2]),
    ("rotation", &[0.0]),
    ("scale", &[1.0; 2]),
];
pub(super) const TRANSFORM_LENGTH: usize = 5;

/// A material's use of a texture.
pub(super) struct TextureInfo {
    /// The index of its image, if it has one.
    pub image: Option<usize>,
    pub sampler: Sampler,
    /// The n of TEXCOORD_n.
    pub uv_set: usize,
    /// The numbers of [`TRANSFORM_PARTS`].
    pub transform: Vec<f32>,
}

impl TextureInfo {
    pub fn read(document: &Document<'_>, json: &Json) -> Result<Self> {
        let texture = document.item("textures", json.required("index")?)?;
        let mut info = Self {
            image: read_source(document, texture)?,
            sampler: Sampler::default(),
            uv_set: json.or("texCoord", 0)?,
            transform: Vec::new(),
        };
        if let Some(index) = texture.get("sampler") {
            info.sampler = read_sampler(document, document.item("samplers", index)?)?;
        }
        let absent = Json::empty();
        let transform = json.extension("KHR_texture_transform").unwrap_or(&absent);
        for (key, default) in TRANSFORM_PARTS {
            info.transform.extend(transform.numbers_at(key, default)?);
        }
        info.uv_set = transform.or("texCoord", info.uv_set)?;
        Ok(info)
    }
}

fn read_source(document: &Document<'_>, texture: &Json) -> Result<Option<usize>> {
    let plain = texture.get("source");
    let webp = texture.follow("extensions/EXT_texture_webp/source");
    // Block compression loses more, and saves a CPU nothing.
    let ktx2 = texture.follow("extensions/KHR_texture_basisu/source");
    let Some(index) = webp.or(plain).or(ktx2) else {
        // An extension that gives the image has a warning of its own.
        if texture.peek("extensions").is_none() {
            document.warn(texture, "the texture has no `source`");
        }
        return Ok(None);
    };
    document.item("images", index)?;
    index.read().map(Some)
}

/// glTF counts v from the top, so its transform is applied between two flips.
pub(super) fn transform_of(numbers: &[f32]) -> Affine2 {
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let offset = Vec2::from_slice(numbers);
    let angle = -numbers[2];
    let scale = Vec2::from_slice(&numbers[3..]);
    flip * Affine2::from_scale_angle_translation(scale, angle, offset) * flip
}

fn read_sampler(document: &Document<'_>, json: &Json) -> Result<Sampler> {
    let mut sampler = Sampler {
        filter: read_code(document, json, "magFilter", &MAG_FILTERS)?.unwrap_or_default(),
        wrap: [
            read_code(document, json, "wrapS", &WRAPS)?.unwrap_or_default(),
            read_code(document, json, "wrapT", &WRAPS)?.unwrap_or_default(),
        ],
        ..Sampler::default()
    };
    if let Some((filter, mipmap)) = read_code(document, json, "minFilter", &MIN_FILTERS)? {
        sampler.min_filter = (filter != sampler.filter).then_some(filter);
        sampler.mipmap = mipmap;
    }
    Ok(sampler)
}

/// What a key's code means. One that glTF does not define gets a warning, and counts as absent.
fn read_code<T: Copy>(
    document: &Document<'_>,
    sampler: &Json,
    key: &str,
    meanings: &[(usize, T)],
) -> Result<Option<T>> {
    let Some(value) = sampler.get(key) else {
        return Ok(None);
    };
    let code: usize = value.read()?;
    let found = meanings.iter().find(|(known, _)| *known == code);
    if found.is_none() {
        let message = format!("glTF defines no `{key}` {code}; the default is used");
        document.warn(value, message);
    }
    Ok(found.map(|&(_, meaning)| meaning))
}
