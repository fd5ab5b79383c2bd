//! Texture nodes, with their properties and transforms, as maps.

use super::picture::{locate, read_pixels};
use crate::asset::{Encoding, Filter, Map, Mipmap, Sampler, Texture, Wrap};
use crate::files::Problem;
use crate::import::pictures::placeholder;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use glam::{Affine2, Vec2};

pub(super) const TRANSFORMS: [&str; 2] = ["TextureTransform", "MultiTextureTransform"];

const WRAPS: [(&str, Wrap); 5] = [
    ("REPEAT", Wrap::Repeat),
    ("MIRRORED_REPEAT", Wrap::Mirror),
    ("CLAMP", Wrap::Clamp),
    ("CLAMP_TO_EDGE", Wrap::Clamp),
    ("CLAMP_TO_BOUNDARY", Wrap::Clamp),
];

/// `None` leaves the choice to the browser.
const MAGNIFICATIONS: [(&str, Option<Filter>); 5] = [
    ("NEAREST_PIXEL", Some(Filter::Nearest)),
    ("AVG_PIXEL", Some(Filter::Bilinear)),
    ("NICEST", Some(Filter::Bilinear)),
    ("DEFAULT", None),
    ("FASTEST", None),
];

const MINIFICATIONS: [(&str, Option<(Filter, Mipmap)>); 9] = [
    ("NEAREST_PIXEL", Some((Filter::Nearest, Mipmap::None))),
    (
        "NEAREST_PIXEL_NEAREST_MIPMAP",
        Some((Filter::Nearest, Mipmap::Nearest)),
    ),
    (
        "NEAREST_PIXEL_AVG_MIPMAP",
        Some((Filter::Nearest, Mipmap::Linear)),
    ),
    ("AVG_PIXEL", Some((Filter::Bilinear, Mipmap::None))),
    (
        "AVG_PIXEL_NEAREST_MIPMAP",
        Some((Filter::Bilinear, Mipmap::Nearest)),
    ),
    (
        "AVG_PIXEL_AVG_MIPMAP",
        Some((Filter::Bilinear, Mipmap::Linear)),
    ),
    ("NICEST", Some((Filter::Bilinear, Mipmap::Linear))),
    ("DEFAULT", None),
    ("FASTEST", None),
];

#[derive(Clone)]
pub(super) struct TextureNode {
    pub map: Map,
    /// Whether its picture holds only intensities.
    pub is_greyscale: bool,
    /// Whether its picture could not be read, so that `map` is a stand-in.
    pub is_missing: bool,
}

/// The texture in a field. Of a MultiTexture, only the first is read. `None` if there is no picture.
pub(super) fn read_texture(
    parent: Element<'_>,
    field: &'static str,
    encoding: Encoding,
    context: &mut Context<'_, '_>,
) -> Result<Option<TextureNode>, Problem> {
    const SINGLE: [&str; 2] = ["ImageTexture", "PixelTexture"];
    let first_of_many = || {
        let mut layers = parent.child(field, &["MultiTexture"])?.children("texture");
        layers.find(|layer| SINGLE.contains(&layer.kind()))
    };
    let Some(element) = parent.child(field, &SINGLE).or_else(first_of_many) else {
        return Ok(None);
    };
    let texture = match element.kind() {
        "ImageTexture" => read_image_texture(element, encoding, context),
        _ => read_pixel_texture(element, encoding)?,
    };
    let Some(mut texture) = texture else {
        element.ignore_all();
        return Ok(None);
    };

    let sampler = &mut texture.map.sampler;
    for (wrap, field) in sampler.wrap.iter_mut().zip(["repeatS", "repeatT"]) {
        if !element.flag(field, true)? {
            *wrap = Wrap::Clamp;
        }
    }
    if let Some(properties) = element.child("textureProperties", &["TextureProperties"]) {
        context.forgive(properties, apply_properties(properties, sampler));
    }
    Ok(Some(texture))
}

/// `None` without a `url`. A picture that cannot be read gives a placeholder, and a warning.
fn read_image_texture(
    element: Element<'_>,
    encoding: Encoding,
    context: &mut Context<'_, '_>,
) -> Option<TextureNode> {
    if element.strings("url").iter().all(String::is_empty) {
        return None;
    }
    let texture = context.first_url(element, "url", "texture", |context, url| {
        let picture = locate(context, url)?;
        let is_greyscale = picture.is_greyscale();
        let assets = &mut *context.import.assets;
        let texture = assets.texture_at(picture, encoding, |message| url.error(message))?;
        Ok(TextureNode {
            map: texture.into(),
            is_greyscale,
            is_missing: false,
        })
    });
    Some(texture.unwrap_or_else(|| TextureNode {
        map: placeholder(),
        is_greyscale: false,
        is_missing: true,
    }))
}

fn read_pixel_texture(
    element: Element<'_>,
    encoding: Encoding,
) -> Result<Option<TextureNode>, Problem> {
    let Some(pixels) = read_pixels(element)? else {
        return Ok(None);
    };
    let texture = Texture::prepared_for(&pixels.picture, encoding)
        .map_err(|error| element.error_in("image", format!("is too large: {error}")))?;
    let mut map = Map::from(texture);
    // Browsers show these few texels as sharp squares, and authors count on that.
    map.sampler.filter = Filter::Nearest;
    Ok(Some(TextureNode {
        map,
        is_greyscale: pixels.is_greyscale,
        is_missing: false,
    }))
}

/// A TextureProperties node overrules `repeatS` and `repeatT`, even with its defaults.
fn apply_properties(properties: Element<'_>, sampler: &mut Sampler) -> Result<(), Problem> {
    // Pictures have no third axis, and mip-maps are always there for a filter that wants them.
    properties.ignore(&["boundaryModeR", "generateMipMaps"]);
    sampler.wrap = ["boundaryModeS", "boundaryModeT"]
        .map(|field| properties.choice(field, &WRAPS).unwrap_or(Wrap::Repeat));
    if let Some(Some(filter)) = properties.choice("magnificationFilter", &MAGNIFICATIONS) {
        sampler.filter = filter;
    }
    if let Some(Some((filter, mipmap))) = properties.choice("minificationFilter", &MINIFICATIONS) {
        sampler.min_filter = (filter != sampler.filter).then_some(filter);
        sampler.mipmap = mipmap;
    }
    sampler.anisotropy = properties
        .number("anisotropicDegree", 1.0)?
        .clamp(1.0, 16.0) as u8;
    Ok(())
}

/// The TextureTransform of an Appearance that has this `mapping`, or else for no mapping the first.
pub(super) fn read_transform(
    appearance: Element<'_>,
    mapping: Option<&str>,
) -> Result<Affine2, Problem> {
    let chosen = appearance
        .child("textureTransform", &TRANSFORMS)
        .and_then(|element| element.for_mapping("textureTransform", mapping));
    let Some(element) = chosen.filter(|element| element.kind() == "TextureTransform") else {
        return Ok(Affine2::IDENTITY);
    };
    // −C · S · R · C · T, applied to the coordinates.
    let center: Vec2 = element.vector("center", [0.0; 2])?;
    let translation: Vec2 = element.vector("translation", [0.0; 2])?;
    let scale = Affine2::from_scale(element.vector("scale", [1.0; 2])?);
    let rotation = Affine2::from_angle(element.angles().number("rotation", 0.0)?);
    Ok(Affine2::from_translation(-center)
        * (scale * rotation)
        * Affine2::from_translation(center + translation))
}
