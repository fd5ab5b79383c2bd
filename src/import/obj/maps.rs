//! The texture maps of MTL materials.

use super::statement::Statement;
use crate::import::assets::Assets;
use crate::import::pictures::Picture;
use crate::raster::{Encoding, Map, Texture, Wrap};
use glam::{Affine2, Vec2};
use image::{RgbaImage, imageops};
use std::collections::HashMap;

/// Each option of a map statement, and the most arguments that it takes.
const MAP_OPTIONS: [(&str, usize); 14] = [
    ("-blendu", 1),
    ("-blendv", 1),
    ("-bm", 1),
    ("-boost", 1),
    ("-cc", 1),
    ("-clamp", 1),
    ("-colorspace", 1),
    ("-imfchan", 1),
    ("-mm", 2),
    ("-o", 3),
    ("-s", 3),
    ("-t", 3),
    ("-texres", 1),
    ("-type", 1),
];

/// The colour map with the mask as its alpha: the mask's own alpha if it has any, or else its grey.
pub(super) fn masked(colors: Option<Map>, mask: Map) -> Map {
    if let Some(colors) = colors
        .clone()
        .filter(|colors| colors.texture == mask.texture && mask.texture.has_alpha())
    {
        return colors;
    }
    let (channel, alphas) = (
        if mask.texture.has_alpha() { 3 } else { 0 },
        mask.texture.to_image(),
    );
    let white = || RgbaImage::from_pixel(1, 1, [u8::MAX; 4].into());
    let picture = colors
        .as_ref()
        .map_or_else(white, |colors| colors.texture.to_image());
    let (width, height) = (
        picture.width().max(alphas.width()),
        picture.height().max(alphas.height()),
    );
    let [mut picture, alphas] =
        [picture, alphas].map(|it| imageops::resize(&it, width, height, imageops::Triangle));
    picture
        .pixels_mut()
        .zip(alphas.pixels())
        .for_each(|(pixel, alpha)| pixel[3] = alpha[channel]);
    let placement = colors.unwrap_or(mask);
    Map {
        texture: Texture::new(&picture).unwrap_or(placement.texture),
        ..placement
    }
}

/// A map statement's options with their arguments, and the file's name, which may have spaces.
pub(super) fn split_options<'a>(
    statement: &Statement<'a>,
) -> (HashMap<&'a str, Vec<&'a str>>, &'a str) {
    let (mut options, mut words) = (HashMap::new(), statement.words().peekable());
    while let Some(&(name, most)) = words
        .peek()
        .and_then(|word| MAP_OPTIONS.iter().find(|(name, _)| name == word))
    {
        words.next();
        let arguments = (0..most).map_while(|_| {
            words.next_if(|word| most == 1 || word.replace(',', ".").parse::<f32>().is_ok())
        });
        options.insert(name, arguments.collect());
    }
    let (source, end) = (
        statement.source,
        statement.source.span_of(statement.rest).end,
    );
    (
        options,
        &source.text[words.next().map_or(end, |word| source.span_of(word).start)..end],
    )
}

pub(super) fn read_map(
    statement: &Statement<'_>,
    encoding: Encoding,
    assets: &mut Assets,
) -> Option<Map> {
    let (options, name) = split_options(statement);
    // A file's name may hold a #, so the rest is taken for a comment only if there is no such file.
    let (folder, uncommented) = (
        statement.source.folder(),
        name.split(" #").next().unwrap_or(name),
    );
    let texture = assets
        .find(folder, name)
        .or_else(|_| assets.find(folder, uncommented))
        .and_then(|path| assets.texture(Picture::File(path), encoding));
    let warn = |cause: String| {
        assets.problems.push(
            statement
                .error_at(name, format!("cannot read the texture `{name}`: {cause}"))
                .into_missing(),
        )
    };
    let mut map = Map::from(texture.map_err(warn).ok()?);
    let argument = |option: &str, index: usize| options.get(option)?.get(index).copied();
    let pair = |option: &str, default: f32| {
        Vec2::from([0, 1].map(|index| {
            argument(option, index)
                .and_then(|word| word.replace(',', ".").parse().ok())
                .unwrap_or(default)
        }))
    };
    map.transform = Affine2::from_scale_angle_translation(pair("-s", 1.0), 0.0, pair("-o", 0.0));
    map.sampler.wrap = [if argument("-clamp", 0) == Some("on") {
        Wrap::Clamp
    } else {
        Wrap::Repeat
    }; 2];
    Some(map)
}
