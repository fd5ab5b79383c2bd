//! Decoding image files into textures.

use super::assets::{Assets, Input, Key};
use crate::files::{self, Stamp};
use crate::raster::{Encoding, Filter, Map, Sampler, Texture, TextureError};
use image::{ImageDecoder, ImageFormat, ImageReader, Rgba, RgbaImage};
use std::borrow::Cow;
use std::io::Cursor;
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Picture<'a> {
    File(PathBuf),
    Embedded(Cow<'a, [u8]>),
}

/// Goes by the content, not the name, except for TGA, which has no signature.
fn decode(bytes: &[u8], name: Option<&Path>) -> Result<RgbaImage, String> {
    let by_name = name
        .and_then(|name| ImageFormat::from_path(name).ok())
        .filter(|format| *format == ImageFormat::Tga);
    let format = image::guess_format(bytes)
        .ok()
        .or(by_name)
        .filter(ImageFormat::reading_enabled);
    let mut reader = ImageReader::with_format(
        Cursor::new(bytes),
        format.ok_or("it is not a PNG, JPEG, WebP, GIF, BMP or TGA picture")?,
    );
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(2 << 30);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| error.to_string())?;
    TextureError::check(decoder.dimensions().into()).map_err(|error| error.to_string())?;
    Ok(image::DynamicImage::from_decoder(decoder)
        .map_err(|error| error.to_string())?
        .into_rgba8())
}

pub(crate) fn read_picture(path: &Path) -> Result<RgbaImage, String> {
    decode(
        &files::read(path).map_err(|error| error.to_string())?,
        Some(path),
    )
}

/// Whether a picture's own format holds only intensities.
pub(crate) fn is_greyscale(path: &Path) -> bool {
    let decoder = ImageReader::open(path)
        .and_then(ImageReader::with_guessed_format)
        .ok()
        .and_then(|reader| reader.into_decoder().ok());
    decoder.is_some_and(|decoder| !decoder.color_type().has_color())
}

/// A magenta chequerboard, which nobody will take for the real thing. A mesh without uvs shows its bright corner.
pub(crate) fn stand_in() -> Map {
    let picture = RgbaImage::from_fn(8, 8, |x, y| {
        Rgba(if (x + y) % 2 == 1 {
            [255, 0, 255, 255]
        } else {
            [64, 0, 64, 255]
        })
    });
    let texture = Texture::new(&picture).expect("eight texels are within the limit");
    Map {
        sampler: Sampler {
            filter: Filter::Nearest,
            ..Sampler::default()
        },
        ..texture.into()
    }
}

impl Assets {
    pub(crate) fn texture(
        &mut self,
        picture: Picture<'_>,
        encoding: Encoding,
    ) -> Result<Texture, String> {
        self.textures(&[(picture, encoding)]).remove(0)
    }

    /// Decodes, on all cores, those that are not at hand. The encoding says only which is prepared first.
    pub(crate) fn textures(
        &mut self,
        wanted: &[(Picture<'_>, Encoding)],
    ) -> Vec<Result<Texture, String>> {
        let keys: Vec<Key> = wanted
            .iter()
            .map(|(picture, _)| Key::of(("texture", picture)))
            .collect();
        let mut seen = std::collections::HashSet::new();
        let is_new = |(key, _): &(&Key, _)| {
            seen.insert(**key) && self.reuse::<Result<Texture, String>>(**key).is_none()
        };
        let jobs: Vec<(&Key, &(Picture<'_>, Encoding))> =
            keys.iter().zip(wanted).filter(is_new).collect();
        let decoded = self.in_parallel(jobs, |(&key, (picture, encoding))| {
            let (inputs, pixels) = match picture {
                Picture::File(path) => (
                    vec![Input::File(path.clone(), Stamp::of(path))],
                    read_picture(path),
                ),
                Picture::Embedded(bytes) => (Vec::new(), decode(bytes, None)),
            };
            (
                key,
                inputs,
                pixels.and_then(|pixels| {
                    Texture::prepared_for(&pixels, *encoding).map_err(|error| error.to_string())
                }),
            )
        });
        for (key, inputs, texture) in decoded {
            self.inputs.extend(inputs.iter().cloned());
            self.keep(key, &texture, inputs);
        }
        keys.into_iter()
            .map(|key| {
                self.reuse(key)
                    .unwrap_or_else(|| Err("it changed while it was being read".to_owned()))
            })
            .collect()
    }
}
