//! From an image file's bytes to its pixels.

use super::ktx2::{KTX2_START, decode_ktx2};
use super::radiance::holds_light;
use crate::asset::TextureError;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, RgbaImage};
use std::io::Cursor;
use std::path::Path;

const MAX_DECODER_BYTES: u64 = 2 << 30;

/// A stump that would have to grow by more than this holds next to nothing of its picture.
const MOST_EXPANSION: u64 = 4096;

/// What the JPEG decoder leaves where its data has run out. Most other formats follow it.
const GREY: u8 = 128;

/// The longest packet of a TGA: a count, and 128 pixels.
const TGA_PACKET_BYTES: usize = 1 + 128 * 4;

pub(crate) struct Pixels {
    pub image: RgbaImage,
    /// The file ends early, and what it lacks is filled in.
    pub is_cut_short: bool,
    /// The turn that its EXIF data asks for.
    orientation: Orientation,
}

impl Pixels {
    /// Turned as a photograph viewer shows it.
    pub fn upright(self) -> Self {
        let mut image = DynamicImage::from(self.image);
        image.apply_orientation(self.orientation);
        Self {
            image: image.into_rgba8(),
            orientation: Orientation::NoTransforms,
            ..self
        }
    }
}

/// The pixels in the order in which they are stored.
pub(super) fn decode(bytes: &[u8], name: Option<&Path>) -> Result<Pixels, String> {
    if bytes.starts_with(KTX2_START) {
        return Ok(Pixels {
            image: decode_ktx2(bytes)?,
            is_cut_short: false,
            orientation: Orientation::NoTransforms,
        });
    }
    let mut cursor = Cursor::new(bytes);
    // The header alone gives the size, so a picture that is too large costs no memory.
    let mut decoder = read_header(&mut cursor, name)?;
    TextureError::check(decoder.dimensions().into()).map_err(|error| error.to_string())?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let decoded = DynamicImage::from_decoder(decoder);

    // The JPEG decoder takes the whole file first, and does not say when that was too little.
    let is_cut_short = if bytes.starts_with(&JPEG_START) {
        !has_jpeg_end(bytes)
    } else {
        decoded.is_err() && cursor.position() >= bytes.len() as u64
    };
    let image = match decoded {
        Ok(image) => image.into_rgba8(),
        Err(_) if is_cut_short => salvage(bytes, name).unwrap_or_else(chequerboard),
        Err(error) => return Err(error.to_string()),
    };
    Ok(Pixels {
        image,
        is_cut_short,
        orientation,
    })
}

/// Every decoder is compiled again for each type of reader, so all pictures are read through this.
pub(super) fn read_header<'a>(
    cursor: &'a mut Cursor<&[u8]>,
    name: Option<&Path>,
) -> Result<impl ImageDecoder + 'a, String> {
    if holds_light(cursor.get_ref()) {
        return Err("only a sky can be an HDR or OpenEXR picture".to_owned());
    }
    let format = format_of(cursor.get_ref(), name)
        .ok_or("it is not a PNG, JPEG, WebP, GIF, BMP, TGA or KTX2 picture")?;
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_DECODER_BYTES);
    let mut reader = ImageReader::with_format(cursor, format);
    reader.limits(limits);
    reader.into_decoder().map_err(|error| error.to_string())
}

/// Goes by the content, not the name, except for TGA, which has no signature.
fn format_of(bytes: &[u8], name: Option<&Path>) -> Option<ImageFormat> {
    if let Ok(format) = image::guess_format(bytes) {
        return format.reading_enabled().then_some(format);
    }
    match ImageFormat::from_path(name?) {
        Ok(ImageFormat::Tga) => Some(ImageFormat::Tga),
        _ => None,
    }
}

/// Magenta, which nobody will take for the real thing. A mesh without uvs shows its bright corner.
pub(super) fn chequerboard() -> RgbaImage {
    const BRIGHT: Rgba<u8> = Rgba([255, 0, 255, 255]);
    const DARK: Rgba<u8> = Rgba([64, 0, 64, 255]);
    RgbaImage::from_fn(8, 8, |x, y| if (x + y) % 2 == 1 { BRIGHT } else { DARK })
}

/// The rows that a decoder writes before it fails, if it writes any.
fn salvage(bytes: &[u8], name: Option<&Path>) -> Option<RgbaImage> {
    let mut cursor = Cursor::new(bytes);
    let decoder = read_header(&mut cursor, name).ok()?;
    if decoder.total_bytes() > bytes.len() as u64 * MOST_EXPANSION {
        return None;
    }
    // The TGA decoder puts rows and channels in order only at the end, so it must get there. Bytes
    // of 255 are white, whether they are taken for pixels or for runs.
    if format_of(bytes, name) == Some(ImageFormat::Tga) {
        let mut padded = bytes.to_vec();
        padded.resize(
            bytes.len() + decoder.total_bytes() as usize + TGA_PACKET_BYTES,
            255,
        );
        let mut cursor = Cursor::new(&padded[..]);
        let image = DynamicImage::from_decoder(read_header(&mut cursor, name).ok()?);
        return Some(image.ok()?.into_rgba8());
    }
    let (width, height) = decoder.dimensions();
    let pixel_size = usize::from(decoder.color_type().bytes_per_pixel());
    let channels = usize::from(decoder.color_type().channel_count());
    let channel_size = pixel_size / channels;

    let mut blank = vec![GREY; pixel_size];
    if decoder.color_type().has_alpha() {
        blank[pixel_size - channel_size..].fill(255);
    }
    let mut samples = blank.repeat(width as usize * height as usize);
    decoder.read_image(&mut samples).err()?;
    if samples.chunks(pixel_size).all(|pixel| pixel == blank) {
        return None;
    }

    let rgba = samples.chunks(pixel_size).flat_map(|pixel| {
        // Only PNG has wider channels, and a failed read leaves their high byte first.
        let channel = |index: usize| pixel[index * channel_size];
        match channels {
            1 => [channel(0), channel(0), channel(0), 255],
            2 => [channel(0), channel(0), channel(0), channel(1)],
            3 => [channel(0), channel(1), channel(2), 255],
            _ => [channel(0), channel(1), channel(2), channel(3)],
        }
    });
    RgbaImage::from_raw(width, height, rgba.collect())
}

const JPEG_START: [u8; 2] = [0xff, 0xd8];

/// Whether a JPEG has its end marker. Segments are stepped over, as a thumbnail has one too.
fn has_jpeg_end(mut bytes: &[u8]) -> bool {
    loop {
        let skipped = match *bytes {
            [] => return false,
            [0xff, 0xd9, ..] => return true,
            // The markers from d0 to d8 stand alone, and ff 00 is a byte of the compressed data.
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
        bytes = bytes.get(skipped..).unwrap_or_default();
    }
}
