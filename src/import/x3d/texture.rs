//! ImageTexture, PixelTexture and TextureTransform.

use super::context::Context;
use super::element::Element;
use crate::asset::{Filter, Map, Texture, TextureError, Wrap};
use crate::files::Problem;
use crate::import::pictures::{Picture, is_greyscale, placeholder};
use glam::{Affine2, UVec2, Vec2};
use image::{Rgba, RgbaImage};

pub(super) struct TextureNode<'a> {
    element: Element<'a>,
    map: Map,
    /// Whether its picture holds only intensities.
    pub is_greyscale: bool,
}

impl<'a> TextureNode<'a> {
    fn missing(element: Element<'a>) -> Self {
        Self {
            element,
            map: placeholder(),
            is_greyscale: false,
        }
    }

    pub fn map(&self, transform: Affine2) -> Result<Map, Problem> {
        let mut map = self.map.clone();
        map.transform = transform;
        map.sampler.wrap = [self.wrap("repeatS")?, self.wrap("repeatT")?];
        Ok(map)
    }

    fn wrap(&self, field: &str) -> Result<Wrap, Problem> {
        let repeats = self.element.flag(field, true)?;
        Ok(if repeats { Wrap::Repeat } else { Wrap::Clamp })
    }
}

/// `None` without a `url`. A picture that cannot be read gives a placeholder, and a warning.
pub(super) fn read_image_texture<'a>(
    element: Element<'a>,
    context: &mut Context<'a, '_>,
) -> Option<TextureNode<'a>> {
    element.text("url")?;
    // A picture's format is told by its content, so any name may do.
    let Some(path) = context.find_url(element, "texture", |_| true) else {
        return Some(TextureNode::missing(element));
    };
    let encoding = context.color_encoding();
    let assets = &mut *context.import.assets;
    match assets.texture(Picture::File(path.clone()), encoding) {
        Ok(texture) => Some(TextureNode {
            element,
            map: texture.into(),
            is_greyscale: is_greyscale(&path),
        }),
        Err(cause) => {
            let message = format!("names {}, which cannot be read: {cause}", path.display());
            assets.report(element.error_in("url", message).into_missing());
            Some(TextureNode::missing(element))
        }
    }
}

/// Its `image` is the width, the height and the number of components, and then one number for each
/// pixel, from the bottom left. `None` for an empty one.
pub(super) fn read_pixel_texture<'a>(
    element: Element<'a>,
    context: &Context<'_, '_>,
) -> Result<Option<TextureNode<'a>>, Problem> {
    let numbers = element.integers("image")?;
    let &[width @ (1..), height @ (1..), components, ref pixels @ ..] = numbers.as_slice() else {
        return Ok(None);
    };
    let size = UVec2::from([width, height].map(|side| u32::try_from(side).unwrap_or(u32::MAX)));
    if let Err(error) = TextureError::check(size) {
        return Err(element.error_in("image", format!("is too large: {error}")));
    }
    if !(1..=4).contains(&components) || pixels.len() < size.element_product() as usize {
        let message = format!(
            "needs 1 to 4 components and {width}x{height} pixels, and has {components} and {}",
            pixels.len()
        );
        return Err(element.error_in("image", message));
    }
    let picture = RgbaImage::from_fn(size.x, size.y, |x, y| {
        let row_from_bottom = size.y - 1 - y;
        let pixel = pixels[(row_from_bottom * size.x + x) as usize];
        unpack_pixel(pixel as u32, components)
    });
    let Ok(texture) = Texture::prepared_for(&picture, context.color_encoding()) else {
        return Ok(None);
    };
    let mut map = Map::from(texture);
    // Browsers show these few texels as sharp squares, and authors count on that.
    map.sampler.filter = Filter::Nearest;
    Ok(Some(TextureNode {
        element,
        map,
        is_greyscale: components <= 2,
    }))
}

/// A pixel's components are the low bytes of one number.
fn unpack_pixel(pixel: u32, components: i64) -> Rgba<u8> {
    Rgba(match (components, pixel.to_be_bytes()) {
        (1, [.., grey]) => [grey, grey, grey, u8::MAX],
        (2, [.., grey, alpha]) => [grey, grey, grey, alpha],
        (3, [_, red, green, blue]) => [red, green, blue, u8::MAX],
        (_, rgba) => rgba,
    })
}

/// −C · S · R · C · T, applied to the coordinates.
pub(super) fn read_texture_transform(element: Element<'_>) -> Result<Affine2, Problem> {
    let center: Vec2 = element.vector("center", [0.0; 2])?;
    let translation: Vec2 = element.vector("translation", [0.0; 2])?;
    let scale = Affine2::from_scale(element.vector("scale", [1.0; 2])?);
    let rotation = Affine2::from_angle(element.number("rotation", 0.0)?);
    Ok(Affine2::from_translation(-center)
        * (scale * rotation)
        * Affine2::from_translation(center + translation))
}
