//! A frame's pictures, in each file format.

use crate::raster::Frame;
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage, ImageFormat, RgbImage};
use std::io::{self, Cursor};
use std::path::Path;

const JPEG_QUALITY: u8 = 92;

/// The format of a picture.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum PictureFormat {
    Png,
    #[value(alias = "jpg")]
    Jpeg,
    Gif,
}

/// The format of depths or ids.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum DataFormat {
    Npy,
    Exr,
    Png,
}

/// The format that a file's extension names.
pub(super) fn format_of<T: clap::ValueEnum>(path: &Path) -> Result<T, String> {
    T::from_str(
        &path.extension().unwrap_or_default().to_string_lossy(),
        true,
    )
    .map_err(|_| {
        let names: Vec<String> = T::value_variants()
            .iter()
            .filter_map(|format| Some(format!(".{}", format.to_possible_value()?.get_name())))
            .collect();
        format!("{} must end in one of {}", path.display(), names.join(", "))
    })
}

pub(super) fn encode(picture: &DynamicImage, format: PictureFormat) -> io::Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    match format {
        PictureFormat::Png => picture.write_to(&mut bytes, ImageFormat::Png),
        PictureFormat::Jpeg => picture
            .to_rgb8()
            .write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)),
        PictureFormat::Gif => picture.write_with_encoder(
            image::codecs::gif::GifEncoder::new_with_speed(&mut bytes, GIF_SPEED),
        ),
    }
    .map_err(io::Error::other)?;
    Ok(bytes.into_inner())
}

/// How hard a GIF's palette is searched for, from 1 for the best to 30 for the quickest.
pub(super) const GIF_SPEED: i32 = 10;

/// A PNG shows the nearest surface white, the farthest dark grey, and nothing black.
pub(super) fn encode_depth(frame: &Frame, format: DataFormat) -> io::Result<Vec<u8>> {
    let depth = frame.depth();
    match format {
        DataFormat::Npy => Ok(npy(
            frame,
            "<f4",
            depth.iter().map(|distance| distance.to_le_bytes()),
        )),
        DataFormat::Exr => exr(frame, "Z", exr::image::FlatSamples::F32(depth.to_vec())),
        DataFormat::Png => {
            let finite = depth
                .iter()
                .copied()
                .filter(|distance| distance.is_finite());
            let (near, far) = (
                finite.clone().fold(f32::MAX, f32::min),
                finite.fold(f32::MIN, f32::max),
            );
            let grey = |distance: f32| {
                if distance.is_finite() {
                    255 - (223.0 * (distance - near) / (far - near)) as u8
                } else {
                    0
                }
            };
            let picture = GrayImage::from_fn(frame.size().x, frame.size().y, |x, y| {
                [grey(depth[(y * frame.size().x + x) as usize])].into()
            });
            encode(&picture.into(), PictureFormat::Png)
        }
    }
}

/// A PNG holds each number as red + 256 × green + 65536 × blue.
pub(super) fn encode_ids(frame: &Frame, format: DataFormat) -> io::Result<Vec<u8>> {
    let ids = frame.ids();
    match format {
        DataFormat::Npy => Ok(npy(frame, "<u4", ids.iter().map(|id| id.to_le_bytes()))),
        DataFormat::Exr => exr(frame, "id", exr::image::FlatSamples::U32(ids.to_vec())),
        DataFormat::Png => {
            let color = |[red, green, blue, _]: [u8; 4]| [red, green, blue].into();
            let picture = RgbImage::from_fn(frame.size().x, frame.size().y, |x, y| {
                color(ids[(y * frame.size().x + x) as usize].to_le_bytes())
            });
            encode(&picture.into(), PictureFormat::Png)
        }
    }
}

/// NumPy's format 1.0: a magic string, the length of the header, and a header padded to a multiple of 64 bytes.
fn npy(frame: &Frame, kind: &str, values: impl Iterator<Item = [u8; 4]>) -> Vec<u8> {
    let header = format!(
        "{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}, {}), }}",
        frame.size().y,
        frame.size().x
    );
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain(118u16.to_le_bytes())
        .chain(format!("{header:<117}\n").into_bytes())
        .chain(values.flatten())
        .collect()
}

fn exr(frame: &Frame, channel: &str, samples: exr::image::FlatSamples) -> io::Result<Vec<u8>> {
    use exr::prelude::*;
    let channels = AnyChannels::sort([AnyChannel::new(channel, samples)].into_iter().collect());
    let mut bytes = Cursor::new(Vec::new());
    let picture = Image::from_encoded_channels(
        (frame.size().x as usize, frame.size().y as usize),
        Encoding::SMALL_LOSSLESS,
        channels,
    );
    picture
        .write()
        .to_buffered(&mut bytes)
        .map_err(io::Error::other)?;
    Ok(bytes.into_inner())
}
