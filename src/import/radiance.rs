//! Pictures of linear light, which only skies take: Radiance's `.hdr`, and OpenEXR.

use crate::asset::TextureError;
use glam::UVec2;
use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, Rgb, Rgb32FImage};
use std::io::Cursor;

const HDR_START: &[u8] = b"#?";
const EXR_START: &[u8] = &[0x76, 0x2f, 0x31, 0x01];

pub(super) fn holds_light(bytes: &[u8]) -> bool {
    bytes.starts_with(HDR_START) || bytes.starts_with(EXR_START)
}

pub(super) fn decode_light(bytes: &[u8]) -> Result<Rgb32FImage, String> {
    if bytes.starts_with(HDR_START) {
        decode_hdr(bytes)
    } else {
        decode_exr(bytes)
    }
}

fn check_size(size: UVec2) -> Result<(), String> {
    TextureError::check(size).map_err(|error| error.to_string())
}

fn decode_hdr(bytes: &[u8]) -> Result<Rgb32FImage, String> {
    let explain = |error: image::ImageError| match error {
        image::ImageError::IoError(_) => "it is cut short".to_owned(),
        error => error.to_string(),
    };
    // The first line names the program that wrote the file, and the decoder knows only one name.
    let header_start = memchr::memchr(b'\n', bytes).unwrap_or(bytes.len());
    let renamed = std::io::Read::chain(&b"#?RADIANCE"[..], &bytes[header_start..]);
    let decoder = HdrDecoder::with_strictness(renamed, false).map_err(explain)?;
    check_size(decoder.dimensions().into())?;
    Ok(DynamicImage::from_decoder(decoder)
        .map_err(explain)?
        .into_rgb32f())
}

/// The first layer that has red, green and blue.
fn decode_exr(bytes: &[u8]) -> Result<Rgb32FImage, String> {
    use exr::prelude::{MetaData, ReadChannels, ReadLayers, Vec2, read};
    let explain = |error: exr::error::Error| {
        format!("it is not an OpenEXR picture that can be read: {error}")
    };
    for header in MetaData::read_from_buffered(bytes, false)
        .map_err(explain)?
        .headers
    {
        let Vec2(width, height) = header.layer_size;
        check_size(UVec2::new(width as u32, height as u32))?;
    }
    let create =
        |Vec2(width, height): Vec2<usize>, _: &_| Rgb32FImage::new(width as u32, height as u32);
    let set = |picture: &mut Rgb32FImage,
               Vec2(x, y): Vec2<usize>,
               (red, green, blue): (f32, f32, f32)| {
        picture.put_pixel(x as u32, y as u32, Rgb([red, green, blue]));
    };
    let channels = read()
        .no_deep_data()
        .largest_resolution_level()
        .rgb_channels(create, set);
    let file = channels
        .first_valid_layer()
        .all_attributes()
        .from_buffered(Cursor::new(bytes));
    Ok(file.map_err(explain)?.layer_data.channel_data.pixels)
}
