//! The pictures behind textures and backgrounds: files, data URIs, and lists of pixels.

use crate::asset::TextureError;
use crate::files::Problem;
use crate::import::data_uri;
use crate::import::pictures::Picture;
use crate::import::x3d::context::{Context, Url};
use crate::import::x3d::document::Element;
use glam::UVec2;
use image::{Rgba, RgbaImage};

/// What a PixelTexture holds.
pub(super) struct Pixels {
    pub picture: RgbaImage,
    pub is_greyscale: bool,
}

pub(super) fn locate(
    context: &mut Context<'_, '_>,
    url: &Url<'_>,
) -> Result<Picture<'static>, String> {
    match data_uri::decode(url.text) {
        Some(bytes) => Ok(Picture::Embedded(bytes?.into())),
        None => context.find(url, url.text).map(Picture::File),
    }
}

/// The first picture that a field names and that can be read.
pub(crate) fn open_picture(
    element: Element<'_>,
    field: &'static str,
    context: &mut Context<'_, '_>,
) -> Option<RgbaImage> {
    context.first_url(element, field, "picture", |context, url| {
        let picture = locate(context, url)?;
        let pixels = picture.pixels()?;
        if pixels.is_cut_short {
            context.warn(url.error(picture.cut_short_message()));
        }
        Ok(pixels.image)
    })
}

/// The picture of the texture node in a field.
pub(crate) fn picture_of_texture(
    element: Element<'_>,
    field: &'static str,
    context: &mut Context<'_, '_>,
) -> Option<RgbaImage> {
    let texture = element.child(field, &["ImageTexture", "PixelTexture"])?;
    // A face is shown whole, and only once.
    texture.ignore(&["repeatS", "repeatT", "textureProperties"]);
    if texture.kind() == "ImageTexture" {
        return open_picture(texture, "url", context);
    }
    let pixels = context.forgive(texture, read_pixels(texture))??;
    Some(pixels.picture)
}

/// A PixelTexture's `image` is the width, the height and the number of components, and then one
/// number for each pixel, from the bottom left. `None` for an empty one.
pub(super) fn read_pixels(element: Element<'_>) -> Result<Option<Pixels>, Problem> {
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
    Ok(Some(Pixels {
        picture,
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
