//! Pictures as textures, by way of the cache.

use super::assets::{Assets, Dependency, Key};
use super::decode::{Pixels, chequerboard, decode, read_header};
use super::radiance::{decode_light, holds_light};
use crate::asset::sky::SkyPicture;
use crate::asset::{Encoding, Filter, Map, Texture};
use crate::files::{self, Problem};
use image::{ImageDecoder, Rgb32FImage, RgbaImage};
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};

/// An image that is yet to be decoded. It is turned as its EXIF data says.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Picture<'a> {
    File(PathBuf),
    Embedded(Cow<'a, [u8]>),
    /// Not turned, for a format whose uvs count the pixels as they are stored.
    AsStored(Box<Picture<'a>>),
}

pub(super) struct TextureRequest<'a> {
    pub picture: Picture<'a>,
    /// A texture serves every encoding. This says only which is prepared at once.
    pub encoding: Encoding,
}

#[derive(Clone)]
pub(super) struct DecodedTexture {
    pub texture: Texture,
    pub is_cut_short: bool,
}

/// A texture, or why its picture cannot be read.
type Decoded = Result<DecodedTexture, String>;

/// A picture that must be whole.
pub(crate) fn read_picture(path: &Path) -> Result<RgbaImage, String> {
    let pixels = Picture::File(path.to_owned()).pixels()?;
    if pixels.is_cut_short {
        return Err("it is cut short".to_owned());
    }
    Ok(pixels.image)
}

/// A picture for a sky, which may hold light of any strength.
pub(crate) enum SkyPixels {
    Srgb(Pixels),
    Linear(Rgb32FImage),
}

impl SkyPixels {
    pub fn picture(&self) -> SkyPicture<'_> {
        match self {
            Self::Srgb(pixels) => SkyPicture::Srgb(&pixels.image),
            Self::Linear(light) => SkyPicture::Linear(light),
        }
    }

    pub fn is_cut_short(&self) -> bool {
        matches!(self, Self::Srgb(pixels) if pixels.is_cut_short)
    }
}

pub(crate) fn read_sky_pixels(path: &Path) -> Result<SkyPixels, String> {
    let bytes = files::read(path).map_err(|error| error.to_string())?;
    if holds_light(&bytes) {
        decode_light(&bytes).map(SkyPixels::Linear)
    } else {
        Ok(SkyPixels::Srgb(decode(&bytes, Some(path))?.upright()))
    }
}

/// Whether a picture's own format has an alpha, even one that is opaque all over.
pub(super) fn has_alpha_channel(path: &Path) -> bool {
    let Ok(bytes) = files::read(path) else {
        return false;
    };
    let mut cursor = Cursor::new(&*bytes);
    read_header(&mut cursor, Some(path)).is_ok_and(|decoder| decoder.color_type().has_alpha())
}

/// What is drawn for a missing colour map.
pub(super) fn placeholder() -> Map {
    let texture = Texture::new(&chequerboard()).expect("eight texels are within the limit");
    let mut map = Map::from(texture);
    map.sampler.filter = Filter::Nearest;
    map
}

impl Picture<'_> {
    /// The warning for a picture whose file ends early.
    pub fn cut_short_message(&self) -> String {
        let name = match self.path() {
            Some(path) => format!("the picture `{}`", path.display()),
            None => "the embedded picture".to_owned(),
        };
        format!("{name} is cut short; what it lacks is filled in")
    }

    fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Embedded(_) => None,
            Self::AsStored(picture) => picture.path(),
        }
    }

    /// Whether its own format holds only intensities.
    pub(super) fn is_greyscale(&self) -> bool {
        let bytes = match self {
            Self::File(path) => files::read(path).unwrap_or_default(),
            Self::Embedded(bytes) => Cow::Borrowed(&**bytes),
            Self::AsStored(picture) => return picture.is_greyscale(),
        };
        let mut cursor = Cursor::new(&*bytes);
        read_header(&mut cursor, self.path()).is_ok_and(|decoder| !decoder.color_type().has_color())
    }

    pub(super) fn pixels(&self) -> Result<Pixels, String> {
        match self {
            Self::AsStored(picture) => picture.stored_pixels(),
            _ => self.stored_pixels().map(Pixels::upright),
        }
    }

    fn stored_pixels(&self) -> Result<Pixels, String> {
        match self {
            Self::File(path) => {
                let bytes = files::read(path).map_err(|error| error.to_string())?;
                decode(&bytes, Some(path))
            }
            Self::Embedded(bytes) => decode(bytes, None),
            Self::AsStored(picture) => picture.stored_pixels(),
        }
    }
}

impl TextureRequest<'_> {
    fn decode(&self) -> Decoded {
        let pixels = self.picture.pixels()?;
        let texture = Texture::prepared_for(&pixels.image, self.encoding);
        Ok(DecodedTexture {
            texture: texture.map_err(|error| error.to_string())?,
            is_cut_short: pixels.is_cut_short,
        })
    }
}

impl Assets {
    /// A texture, or why its picture cannot be read. One that is cut short gets a warning, which
    /// `place` makes from its message.
    pub fn texture_at(
        &mut self,
        picture: Picture<'_>,
        encoding: Encoding,
        place: impl FnOnce(String) -> Problem,
    ) -> Result<Texture, String> {
        let requests = [TextureRequest { picture, encoding }];
        let decoded = self.decode_textures(&requests).remove(0)?;
        if decoded.is_cut_short {
            self.warn_once(place(requests[0].picture.cut_short_message()));
        }
        Ok(decoded.texture)
    }

    /// As [`Self::decode_textures`], for a caller that gives no warnings.
    pub(super) fn textures(
        &mut self,
        requests: &[TextureRequest<'_>],
    ) -> Vec<Result<Texture, String>> {
        let results = self.decode_textures(requests).into_iter();
        results.map(|decoded| Ok(decoded?.texture)).collect()
    }

    /// One result for each request. Those that are not in the cache are decoded on all cores.
    pub(super) fn decode_textures(&mut self, requests: &[TextureRequest<'_>]) -> Vec<Decoded> {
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
            let dependencies = Vec::from_iter(request.picture.path().map(Dependency::on_file));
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
