//! A frame's pictures, in each file format.

use crate::raster::Frame;
use exr::image::FlatSamples;
use glam::UVec2;
use image::codecs::gif::GifEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, GrayImage, RgbImage};
use std::io::{self, Cursor};

const JPEG_QUALITY: u8 = 92;

/// How hard a GIF's palette is searched for, from 1 for the best to 30 for the quickest.
pub(super) const GIF_SPEED: i32 = 10;

/// The format of a picture.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum PictureFormat {
    Png,
    #[value(alias = "jpg")]
    Jpeg,
    Gif,
    /// Linear light, after the exposure and before the tone curve.
    Exr,
}

/// The format of depths or ids.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum DataFormat {
    Npy,
    Exr,
    Png,
}

pub(super) fn encode_picture(picture: &DynamicImage, format: PictureFormat) -> io::Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let written = match format {
        PictureFormat::Png => picture.write_with_encoder(PngEncoder::new(&mut bytes)),
        PictureFormat::Jpeg => {
            let encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
            picture.to_rgb8().write_with_encoder(encoder)
        }
        PictureFormat::Gif => {
            picture.write_with_encoder(GifEncoder::new_with_speed(&mut bytes, GIF_SPEED))
        }
        PictureFormat::Exr => {
            return Err(io::Error::other("only a frame's own light can be an .exr"));
        }
    };
    written.map_err(io::Error::other)?;
    Ok(bytes.into_inner())
}

/// As OpenEXR has it, the colours are multiplied by the alpha.
pub(super) fn encode_light(frame: &Frame, has_alpha: bool) -> io::Result<Vec<u8>> {
    let names = if has_alpha {
        &["R", "G", "B", "A"][..]
    } else {
        &["R", "G", "B"]
    };
    let samples = |channel: usize| {
        FlatSamples::F32(frame.light().iter().map(|pixel| pixel[channel]).collect())
    };
    let channels = names
        .iter()
        .enumerate()
        .map(|(channel, &name)| (name, samples(channel)));
    exr(frame.size(), channels.collect())
}

pub(super) fn encode_depth(frame: &Frame, format: DataFormat) -> io::Result<Vec<u8>> {
    let depth = frame.depth();
    match format {
        DataFormat::Npy => {
            let values = depth.iter().map(|distance| distance.to_le_bytes());
            Ok(npy(frame.size(), "<f4", values))
        }
        DataFormat::Exr => exr(frame.size(), vec![("Z", FlatSamples::F32(depth.to_vec()))]),
        DataFormat::Png => encode_picture(&depth_picture(frame).into(), PictureFormat::Png),
    }
}

pub(super) fn encode_ids(frame: &Frame, format: DataFormat) -> io::Result<Vec<u8>> {
    let ids = frame.ids();
    match format {
        DataFormat::Npy => {
            let values = ids.iter().map(|id| id.to_le_bytes());
            Ok(npy(frame.size(), "<u4", values))
        }
        DataFormat::Exr => exr(frame.size(), vec![("id", FlatSamples::U32(ids.to_vec()))]),
        DataFormat::Png => encode_picture(&id_picture(frame).into(), PictureFormat::Png),
    }
}

/// Shows the nearest surface white, the farthest dark grey, and nothing black.
fn depth_picture(frame: &Frame) -> GrayImage {
    const GREY_RANGE: f32 = 223.0;
    let mut near = f32::MAX;
    let mut far = f32::MIN;
    for &distance in frame.depth() {
        if distance.is_finite() {
            near = near.min(distance);
            far = far.max(distance);
        }
    }
    let mut picture = GrayImage::new(frame.size().x, frame.size().y);
    for (grey, &distance) in picture.iter_mut().zip(frame.depth()) {
        if distance.is_finite() {
            // If all is at one distance this is 0 / 0, which the cast turns into 0.
            let darkening = GREY_RANGE * (distance - near) / (far - near);
            *grey = 255 - darkening as u8;
        }
    }
    picture
}

/// Holds each number as red + 256 × green + 65536 × blue.
fn id_picture(frame: &Frame) -> RgbImage {
    let mut picture = RgbImage::new(frame.size().x, frame.size().y);
    for (pixel, id) in picture.pixels_mut().zip(frame.ids()) {
        let [red, green, blue, _] = id.to_le_bytes();
        pixel.0 = [red, green, blue];
    }
    picture
}

/// NumPy's format 1.0: a magic string, the header's length, and a header that ends in a newline and is
/// padded so that the values start at a multiple of 64 bytes.
fn npy(size: UVec2, dtype: &str, values: impl Iterator<Item = [u8; 4]>) -> Vec<u8> {
    const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
    const HEADER_LENGTH: usize = 128 - MAGIC_AND_VERSION.len() - size_of::<u16>();
    let [columns, rows] = size.to_array();
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");

    let mut bytes = MAGIC_AND_VERSION.to_vec();
    bytes.extend((HEADER_LENGTH as u16).to_le_bytes());
    bytes.extend(format!("{header:<width$}\n", width = HEADER_LENGTH - 1).bytes());
    bytes.extend(values.flatten());
    bytes
}

/// An OpenEXR file of some named channels.
fn exr(size: UVec2, channels: Vec<(&str, FlatSamples)>) -> io::Result<Vec<u8>> {
    use exr::prelude::{AnyChannel, AnyChannels, Encoding, Image, WritableImage};
    let channels = channels
        .into_iter()
        .map(|(name, samples)| AnyChannel::new(name, samples));
    let channels = AnyChannels::sort(channels.collect());
    let size = (size.x as usize, size.y as usize);
    let picture = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    let mut bytes = Cursor::new(Vec::new());
    picture
        .write()
        .to_buffered(&mut bytes)
        .map_err(io::Error::other)?;
    Ok(bytes.into_inner())
}
