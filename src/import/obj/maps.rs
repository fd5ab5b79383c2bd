//! The texture maps of MTL materials.

use super::map_statement::MapStatement;
use super::statement::Statement;
use super::texels::{self, ALPHA, BLUE, Channel, GREEN};
use super::warnings::Warnings;
use crate::asset::{Encoding, Map, Texture, Wrap};
use crate::files::Problem;
use crate::import::assets::{Assets, Key};
use crate::import::pictures::{Picture, has_alpha_channel};
use glam::{Affine2, Vec2};
use image::{GrayImage, RgbaImage};
use std::path::PathBuf;

/// The base and gain of `-mm` that change nothing.
const FULL_RANGE: Vec2 = Vec2::new(0.0, 1.0);

pub(super) struct MapReader<'r> {
    pub assets: &'r mut Assets,
    pub warnings: &'r mut Warnings,
    pub color_encoding: Encoding,
}

/// A map whose picture has been read, with the options that are yet to be honoured.
struct OpenMap<'a> {
    parsed: MapStatement<'a>,
    path: PathBuf,
    map: Map,
}

/// The file that a map names, or why there is none.
pub(super) fn find_picture(
    parsed: &MapStatement<'_>,
    assets: &mut Assets,
) -> Result<PathBuf, String> {
    let name = parsed.file_name;
    let folder = parsed.statement.source.folder();
    let place = |message| parsed.statement.error_at(name, message);
    // A file's name may hold a #, so the rest is taken for a comment only if there is no such file.
    match (assets.find_at(folder, name, place), name.split_once(" #")) {
        (Err(_), Some((before_comment, _))) => assets.find_at(folder, before_comment, place),
        (found, _) => found,
    }
}

impl MapReader<'_> {
    /// Each of these gives `None`, with a warning, if the picture cannot be read.
    pub fn colors(&mut self, statement: &Statement<'_>) -> Option<Map> {
        let open = self.open(statement, self.color_encoding, Problem::into_missing)?;
        open.parsed.warn_of_the_rest("srgb", self.warnings);
        Some(open.map)
    }

    /// A normal map, and the factor for its slopes.
    pub fn normals(&mut self, statement: &Statement<'_>) -> Option<(Map, f32)> {
        let open = self.open(statement, Encoding::Linear, Problem::into_missing)?;
        Some(self.finish_normals(open))
    }

    /// The same from a bump map. The format means heights, but Blender and many more give normals.
    pub fn bumps(&mut self, statement: &Statement<'_>) -> Option<(Map, f32)> {
        let mut open = self.open(statement, Encoding::Linear, Problem::into_warning)?;
        let channel = open.take_channel().unwrap_or(Channel::Luminance);
        let gain = open.parsed.take_pair("-mm", FULL_RANGE).y;
        let repeats = open.map.sampler.wrap[0] == Wrap::Repeat;

        let key = Key::of::<Texture>(("bumps", &open.path, channel, repeats));
        let texture = &open.map.texture;
        open.map.texture = self.assets.get_or_build(key, |assets| {
            assets.watch(&open.path);
            let picture = texture.to_image();
            if texels::holds_normals(&picture) {
                return texture.clone();
            }
            let heights = texels::extract(&picture, channel, FULL_RANGE);
            texture_of(
                &texels::normals_from_heights(&heights, repeats),
                Encoding::Linear,
            )
        });
        let (map, scale) = self.finish_normals(open);
        Some((map, scale * gain))
    }

    /// The colour map with the mask as its alpha.
    pub fn masked(&mut self, colors: Option<&Map>, statement: &Statement<'_>) -> Option<Map> {
        let mut mask = self.open(statement, self.color_encoding, Problem::into_missing)?;
        let is_color_map = colors.is_some_and(|colors| colors.texture == mask.map.texture);
        let channel = mask
            .take_channel()
            .unwrap_or_else(|| mask.opacity_channel(is_color_map));
        let range = mask.parsed.take_pair("-mm", FULL_RANGE);

        let mut map = colors.unwrap_or(&mask.map).clone();
        if !(is_color_map && channel == Channel::Index(ALPHA) && range == FULL_RANGE) {
            let picture = colors.map_or_else(texels::white, |colors| colors.texture.to_image());
            let alphas = texels::extract(&mask.map.texture.to_image(), channel, range);
            map.texture = texture_of(
                &texels::with_channel(picture, ALPHA, alphas),
                self.color_encoding,
            );
        }
        self.finish_merged(mask, &map);
        Some(map)
    }

    /// One map that has roughness in green and metalness in blue, and which of the two it holds.
    pub fn roughness_and_metalness(
        &mut self,
        statements: [Option<Statement<'_>>; 2],
    ) -> Option<(Map, [bool; 2])> {
        let mut picture = texels::white();
        let mut merged: Option<Map> = None;
        let mut holds = [false; 2];
        for (index, statement) in statements.iter().enumerate() {
            if let Some(statement) = statement
                && let Some(mut open) =
                    self.open(statement, Encoding::Linear, Problem::into_warning)
            {
                picture = texels::with_channel(picture, [GREEN, BLUE][index], open.take_values());
                let merged = merged.get_or_insert_with(|| open.map.clone());
                self.finish_merged(open, merged);
                holds[index] = true;
            }
        }
        let mut map = merged?;
        map.texture = texture_of(&picture, Encoding::Linear);
        Some((map, holds))
    }

    /// A map of which only red counts.
    pub fn occlusion(&mut self, statement: &Statement<'_>) -> Option<Map> {
        let open = self.open(statement, Encoding::Linear, Problem::into_warning)?;
        open.parsed.warn_of_the_rest("linear", self.warnings);
        Some(open.map)
    }

    /// `severity` says whether the lack of the picture fails `veduta check`, or only dulls the look.
    fn open<'a>(
        &mut self,
        statement: &Statement<'a>,
        encoding: Encoding,
        severity: fn(Problem) -> Problem,
    ) -> Option<OpenMap<'a>> {
        let mut parsed = MapStatement::parse(statement);
        let read = find_picture(&parsed, self.assets).and_then(|path| {
            let place = |message| statement.error_at(parsed.file_name, message);
            let texture = self
                .assets
                .texture_at(Picture::File(path.clone()), encoding, place)?;
            Ok((path, texture))
        });
        let (path, texture) = match read {
            Ok(read) => read,
            Err(cause) => {
                let name = parsed.file_name;
                let message = format!("cannot read the texture `{name}`: {cause}");
                self.assets
                    .report(severity(statement.error_at(name, message)));
                return None;
            }
        };
        let mut map = Map::from(texture);
        let scale = parsed.take_pair("-s", Vec2::ONE);
        let offset = parsed.take_pair("-o", Vec2::ZERO);
        map.transform = Affine2::from_scale_angle_translation(scale, 0.0, offset);
        if parsed.take("-clamp") == ["on"] {
            map.sampler.wrap = [Wrap::Clamp; 2];
        }
        Some(OpenMap { parsed, path, map })
    }

    fn finish_normals(&mut self, mut open: OpenMap<'_>) -> (Map, f32) {
        let scale = open.parsed.take_pair("-bm", Vec2::ONE).x;
        open.parsed.warn_of_the_rest("linear", self.warnings);
        (open.map, if scale.is_finite() { scale } else { 1.0 })
    }

    /// For a picture that has become a channel of `merged`, and so must lie as that does.
    fn finish_merged(&mut self, open: OpenMap<'_>, merged: &Map) {
        let statement = open.parsed.statement;
        if (open.map.transform, open.map.sampler) != (merged.transform, merged.sampler) {
            let keyword = statement.keyword;
            let message = format!(
                "`{keyword}` is merged with another map, and takes that one's `-s`, `-o` and `-clamp`"
            );
            self.warnings.at_keyword(&statement, message);
        }
        open.parsed.warn_of_the_rest("linear", self.warnings);
    }
}

impl OpenMap<'_> {
    fn take_channel(&mut self) -> Option<Channel> {
        let channel = match self.parsed.peek("-imfchan")? {
            "r" => Channel::Index(0),
            "g" => Channel::Index(GREEN),
            "b" => Channel::Index(BLUE),
            "m" | "a" => Channel::Index(ALPHA),
            "l" => Channel::Luminance,
            _ => return None,
        };
        self.parsed.take("-imfchan");
        Some(channel)
    }

    fn take_values(&mut self) -> GrayImage {
        let channel = self.take_channel().unwrap_or(Channel::Luminance);
        let range = self.parsed.take_pair("-mm", FULL_RANGE);
        texels::extract(&self.map.texture.to_image(), channel, range)
    }

    /// Where a mask that names no channel keeps its opacity. Exporters name the colour map again to
    /// say that its alpha counts, even if that is all opaque. A picture of greys means its greys.
    fn opacity_channel(&self, is_color_map: bool) -> Channel {
        let means_alpha = if self.map.texture.has_alpha() {
            true
        } else if is_color_map {
            has_alpha_channel(&self.path) || !Picture::File(self.path.clone()).is_greyscale()
        } else {
            has_alpha_channel(&self.path) && !texels::is_grey(&self.map.texture.to_image())
        };
        if means_alpha {
            Channel::Index(ALPHA)
        } else {
            Channel::Luminance
        }
    }
}

fn texture_of(picture: &RgbaImage, encoding: Encoding) -> Texture {
    Texture::prepared_for(picture, encoding).expect("its sides are those of other textures")
}
