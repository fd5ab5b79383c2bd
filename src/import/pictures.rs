//! Decoding image files into textures.

use super::assets::{Assets, Dependency, Key};
use crate::asset::{Encoding, Filter, Map, Texture, TextureError};
use crate::files;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, RgbaImage};
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};

const MAX_DECODER_BYTES: u64 = 2 << 30;

/// An image that is yet to be decoded.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Picture<'a> {
    File(PathBuf),
    Embedded(Cow<'a, [u8]>),
}

pub(super) struct TextureRequest<'a> {
    pub picture: Picture<'a>,
    /// A texture serves every encoding. This says only which is prepared at once.
    pub encoding: Encoding,
}

/// A texture, or why its picture cannot be read.
type Decoded = Result<Texture, String>;

pub(crate) fn read_picture(path: &Path) -> Result<RgbaImage, String> {
    let bytes = files::read(path).map_err(|error| error.to_string())?;
    decode(&bytes, Some(path))
}

fn decode(bytes: &[u8], name: Option<&Path>) -> Result<RgbaImage, String> {
    // The header alone gives the size, so a picture that is too large costs no memory.
    let decoder = read_header(bytes, name)?;
    TextureError::check(decoder.dimensions().into()).map_err(|error| error.to_string())?;
    let picture = DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())?;
    Ok(picture.into_rgba8())
}

/// Every decoder is compiled again for each type of reader, so all pictures are read through this.
fn read_header<'a>(bytes: &'a [u8], name: Option<&Path>) -> Result<impl ImageDecoder + 'a, String> {
    let format =
        format_of(bytes, name).ok_or("it is not a PNG, JPEG, WebP, GIF, BMP or TGA picture")?;
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_DECODER_BYTES);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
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

/// Whether a picture's own format holds only intensities.
pub(super) fn is_greyscale(path: &Path) -> bool {
    let Ok(bytes) = files::read(path) else {
        return false;
    };
    read_header(&bytes, Some(path)).is_ok_and(|decoder| !decoder.color_type().has_color())
}

/// What is drawn for a missing texture: a magenta chequerboard, which nobody will take for the real
/// thing. A mesh without uvs shows its bright corner.
pub(super) fn placeholder() -> Map {
    const BRIGHT: Rgba<u8> = Rgba([255, 0, 255, 255]);
    const DARK: Rgba<u8> = Rgba([64, 0, 64, 255]);
    let picture = RgbaImage::from_fn(8, 8, |x, y| if (x + y) % 2 == 1 { BRIGHT } else { DARK });
    let texture = Texture::new(&picture).expect("eight texels are within the limit");
    let mut map = Map::from(texture);
    map.sampler.filter = Filter::Nearest;
    map
}

impl Picture<'_> {
    fn dependencies(&self) -> Vec<Dependency> {
        match self {
            Self::File(path) => vec![Dependency::on_file(path)],
            Self::Embedded(_) => Vec::new(),
        }
    }
}

impl TextureRequest<'_> {
    fn decode(&self) -> Decoded {
        let pixels = match &self.picture {
            Picture::File(path) => read_picture(path)?,
            Picture::Embedded(bytes) => decode(bytes, None)?,
        };
        Texture::prepared_for(&pixels, self.encoding).map_err(|error| error.to_string())
    }
}

impl Assets {
    pub fn texture(&mut self, picture: Picture<'_>, encoding: Encoding) -> Decoded {
        self.textures(&[TextureRequest { picture, encoding }])
            .remove(0)
    }

    /// One result for each request. Those that are not in the cache are decoded on all cores.
    pub(super) fn textures(&mut self, requests: &[TextureRequest<'_>]) -> Vec<Decoded> {
        let keys: Vec<Key> = requests
            .iter()
            .map(|request| Key::of::<Texture>(&request.picture))
            .collect();

        let mut seen = HashSet::new();
        let mut jobs = Vec::new();
        for (&key, request) in keys.iter().zip(requests) {
            let is_repeated = !seen.insert(key);
            if !is_repeated && self.reuse::<Decoded>(key).is_none() {
                jobs.push((key, request));
            }
        }
        let results = self.in_parallel(jobs, |(key, request)| {
            // The stamp is taken first, so that a save during the read counts as a change.
            let dependencies = request.picture.dependencies();
            (key, request.decode(), dependencies)
        });
        for (key, decoded, dependencies) in results {
            self.keep(key, decoded, dependencies);
        }

        let mut textures = Vec::new();
        for key in keys {
            let changed = || Err("it changed while it was being read".to_owned());
            textures.push(self.reuse(key).unwrap_or_else(changed));
        }
        textures
    }
}
