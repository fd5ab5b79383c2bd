//! The texture maps of MTL materials.

use super::statement::{Statement, parse_with_comma};
use crate::asset::{Encoding, Map, Texture, Wrap};
use crate::import::assets::Assets;
use crate::import::pictures::Picture;
use glam::{Affine2, Vec2};
use image::{Rgba, RgbaImage, imageops};
use std::collections::HashMap;

/// What follows an option of a map statement.
#[derive(Clone, Copy)]
enum Arguments {
    OneWord,
    /// Up to so many.
    Numbers(usize),
}

impl Arguments {
    /// `None` if the word is not an option.
    fn of_option(word: &str) -> Option<Self> {
        match word {
            "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" => Some(Self::OneWord),
            "-colorspace" | "-imfchan" | "-texres" | "-type" => Some(Self::OneWord),
            "-mm" => Some(Self::Numbers(2)),
            "-o" | "-s" | "-t" => Some(Self::Numbers(3)),
            _ => None,
        }
    }
}

/// A statement such as `map_Kd -s 2 2 brick wall.png`.
pub(super) struct MapStatement<'a> {
    /// Each option, with its arguments.
    options: HashMap<&'a str, Vec<&'a str>>,
    /// All that follows the options, spaces included.
    pub file_name: &'a str,
}

impl<'a> MapStatement<'a> {
    pub fn parse(statement: &Statement<'a>) -> Self {
        let mut options = HashMap::new();
        let mut words = statement.words().peekable();
        while let Some(&option) = words.peek()
            && let Some(expected) = Arguments::of_option(option)
        {
            words.next();
            let mut arguments = Vec::new();
            match expected {
                Arguments::OneWord => arguments.extend(words.next()),
                Arguments::Numbers(most) => {
                    while arguments.len() < most
                        && let Some(word) = words.next_if(|word| parse_with_comma(word).is_some())
                    {
                        arguments.push(word);
                    }
                }
            }
            options.insert(option, arguments);
        }
        let source = statement.source;
        let end = source.span_of(statement.rest).end;
        let start = words.next().map_or(end, |word| source.span_of(word).start);
        Self {
            options,
            file_name: &source.text[start..end],
        }
    }

    fn argument(&self, option: &str, index: usize) -> Option<&'a str> {
        self.options.get(option)?.get(index).copied()
    }

    /// An option's numbers for u and v.
    fn uv_option(&self, option: &str, default: f32) -> Vec2 {
        let number = |index| self.argument(option, index).and_then(parse_with_comma);
        Vec2::new(number(0).unwrap_or(default), number(1).unwrap_or(default))
    }

    fn map(&self, texture: Texture) -> Map {
        let scale = self.uv_option("-s", 1.0);
        let offset = self.uv_option("-o", 0.0);
        let wrap = match self.argument("-clamp", 0) {
            Some("on") => Wrap::Clamp,
            _ => Wrap::Repeat,
        };
        let mut map = Map::from(texture);
        map.transform = Affine2::from_scale_angle_translation(scale, 0.0, offset);
        map.sampler.wrap = [wrap; 2];
        map
    }
}

/// `None`, with a warning, if the texture cannot be read.
pub(super) fn read_map(
    statement: &Statement<'_>,
    encoding: Encoding,
    assets: &mut Assets,
) -> Option<Map> {
    let parsed = MapStatement::parse(statement);
    let name = parsed.file_name;
    let folder = statement.source.folder();
    let mut found = assets.find(folder, name);
    // A file's name may hold a #, so the rest is taken for a comment only if there is no such file.
    if found.is_err() {
        found = assets.find(folder, name.split(" #").next().unwrap_or(name));
    }
    match found.and_then(|path| assets.texture(Picture::File(path), encoding)) {
        Ok(texture) => Some(parsed.map(texture)),
        Err(cause) => {
            let message = format!("cannot read the texture `{name}`: {cause}");
            assets.report(statement.error_at(name, message).into_missing());
            None
        }
    }
}

/// The colour map with the mask as its alpha: the mask's own alpha if it has any, or else its grey.
pub(super) fn apply_mask(colors: Option<Map>, mask: Map) -> Map {
    const RED: usize = 0;
    const ALPHA: usize = 3;

    let mask_has_alpha = mask.texture.has_alpha();
    let picture = match &colors {
        // Exporters name one picture twice to say that its alpha counts.
        Some(colors) if colors.texture == mask.texture && mask_has_alpha => return colors.clone(),
        Some(colors) => colors.texture.to_image(),
        None => RgbaImage::from_pixel(1, 1, Rgba([u8::MAX; 4])),
    };
    let mask_picture = mask.texture.to_image();
    let width = picture.width().max(mask_picture.width());
    let height = picture.height().max(mask_picture.height());
    let mut picture = imageops::resize(&picture, width, height, imageops::Triangle);
    let mask_picture = imageops::resize(&mask_picture, width, height, imageops::Triangle);

    let channel = if mask_has_alpha { ALPHA } else { RED };
    for (pixel, mask_pixel) in picture.pixels_mut().zip(mask_picture.pixels()) {
        pixel[ALPHA] = mask_pixel[channel];
    }
    let mut map = colors.unwrap_or(mask);
    if let Ok(texture) = Texture::new(&picture) {
        map.texture = texture;
    }
    map
}
