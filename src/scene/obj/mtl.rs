//! MTL material libraries.

use super::statement::{Statement, statements};
use crate::files::{Problem, Source};
use crate::raster::{Encoding, Map, Shading, Surface, Texture, Wrap};
use crate::scene::assets::Assets;
use crate::scene::pictures::{Picture, stand_in};
use crate::world::{Material, Mesh};
use glam::{Affine2, Vec2, Vec3};
use image::{RgbaImage, imageops};
use std::collections::HashMap;

/// What a face with no material wears.
const PLAIN_GREY: Vec3 = Vec3::splat(0.8);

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

pub(super) struct Library {
    materials: HashMap<String, Material>,
    colors: Encoding,
    /// Whether a library was named and could not be read.
    is_incomplete: bool,
    plain: Material,
}

/// One material as it is read.
struct Draft {
    surface: Surface,
    illumination: Option<f32>,
    has_dissolve: bool,
    lacks_texture: bool,
    mask: Option<Map>,
}

fn base_surface() -> Surface {
    Surface {
        shading: Shading::Phong,
        color: PLAIN_GREY,
        specular: Vec3::ZERO,
        double_sided: true,
        ..Surface::default()
    }
}

impl Library {
    pub fn new(colors: Encoding) -> Self {
        Self {
            materials: HashMap::new(),
            colors,
            is_incomplete: false,
            plain: Surface { shading: Shading::Diffuse, ..base_surface() }.into(),
        }
    }

    /// Reads the files of an `mtllib` statement.
    pub fn read_all(&mut self, statement: &Statement<'_>, assets: &mut Assets) -> Result<(), Problem> {
        let folder = statement.source.folder();
        // A name ends at ".mtl" or at the end of the line, so it may have spaces, with or without a backslash.
        let mut names: Vec<&str> = statement.rest.split_inclusive(".mtl ").map(str::trim).collect();
        if assets.find(folder, statement.rest).is_ok() {
            names = vec![statement.rest];
        }
        for (written, name) in names.into_iter().map(|written| (written, written.replace("\\ ", " "))) {
            match assets
                .find(folder, &name)
                .and_then(|path| assets.read_text(&path).map_err(|problem| problem.message().to_owned()))
            {
                Ok(source) => self.read(&source, assets)?,
                Err(cause) => {
                    assets.problems.push(
                        statement
                            .error_at(written, format!("cannot read the material library `{name}`: {cause}"))
                            .into_missing(),
                    );
                    self.is_incomplete = true;
                }
            }
        }
        Ok(())
    }

    /// The material for a mesh. One that cannot be found is a visible stand-in, with a warning.
    pub fn material(
        &mut self,
        name: Option<&str>,
        source: &Source,
        mesh: &Mesh,
        assets: &mut Assets,
    ) -> Material {
        let Some(name) =
            name.filter(|name| self.materials.contains_key(*name) || !["(null)", "None"].contains(name))
        else {
            // Vertex colours are the whole of such a mesh's look, so they are not dimmed.
            return if mesh.data().colors.is_empty() {
                self.plain.clone()
            } else {
                Surface { color: Vec3::ONE, ..Surface::clone(&self.plain) }.into()
            };
        };
        let material = self.materials.entry(name.to_owned()).or_insert_with(|| {
            if !self.is_incomplete {
                assets.problems.push(
                    Problem::at(
                        source,
                        source.span_of(name),
                        format!("no material library defines `{name}`"),
                    )
                    .into_missing(),
                );
            }
            Surface {
                shading: Shading::Diffuse,
                color: Vec3::ONE,
                texture: Some(stand_in()),
                ..base_surface()
            }
            .into()
        });
        material.clone()
    }

    fn read(&mut self, source: &Source, assets: &mut Assets) -> Result<(), Problem> {
        let all: Vec<Statement<'_>> = statements(source).collect();
        // Decoding the pictures together first lets all cores share that; each map then finds its own ready.
        let pictures = all.iter().filter(|it| ["map_kd", "map_ke"].contains(&&*it.keyword.to_lowercase()));
        let wanted: Vec<_> = pictures
            .filter_map(|it| {
                Some((Picture::File(assets.find(source.folder(), split_options(it).1).ok()?), self.colors))
            })
            .collect();
        assets.textures(&wanted);
        for definition in all
            .chunk_by(|_, next| next.keyword != "newmtl")
            .filter(|definition| definition[0].keyword == "newmtl")
        {
            let mut draft = Draft {
                surface: base_surface(),
                illumination: None,
                has_dissolve: false,
                lacks_texture: false,
                mask: None,
            };
            let has_color = definition.iter().any(|statement| statement.keyword.eq_ignore_ascii_case("kd"));
            definition[1..].iter().try_for_each(|statement| self.apply(statement, &mut draft, assets))?;
            if draft.lacks_texture || (!has_color && draft.surface.texture.is_some()) {
                draft.surface.color = Vec3::ONE;
            }
            self.materials.entry(definition[0].rest.to_owned()).or_insert_with(|| draft.finish().into());
        }
        Ok(())
    }

    fn apply(
        &self,
        statement: &Statement<'_>,
        draft: &mut Draft,
        assets: &mut Assets,
    ) -> Result<(), Problem> {
        let surface = &mut draft.surface;
        let number = || {
            Ok::<f32, Problem>(
                Statement { rest: statement.rest.trim_start_matches("-halo"), ..*statement }
                    .numbers::<1>(1)?
                    .0[0],
            )
        };
        let color = |before: Vec3| match statement.words().next() {
            Some("spectral" | "xyz") => Ok(before),
            _ => statement
                .numbers::<3>(1)
                .map(|(color, count)| if count < 3 { Vec3::splat(color[0]) } else { color.into() }),
        };
        match statement.keyword.to_lowercase().as_str() {
            "kd" => surface.color = color(surface.color)?,
            "ks" => surface.specular = color(surface.specular)?,
            "ke" => surface.emissive = color(surface.emissive)?,
            "ns" => surface.shininess = number()?,
            "illum" => draft.illumination = Some(number()?),
            "d" => (surface.opacity, draft.has_dissolve) = (number()?.clamp(0.0, 1.0), true),
            "tr" if !draft.has_dissolve => surface.opacity = 1.0 - number()?.clamp(0.0, 1.0),
            "pr" => (surface.roughness, surface.shading) = (number()?, Shading::Pbr),
            "pm" => (surface.metallic, surface.shading) = (number()?, Shading::Pbr),
            "map_kd" => {
                let map = read_map(statement, self.colors, assets);
                (draft.lacks_texture, surface.texture) = (map.is_none(), map.or_else(|| Some(stand_in())));
            }
            "map_ke" => surface.emissive_map = read_map(statement, self.colors, assets),
            "map_d" => (surface.blend, draft.mask) = (true, read_map(statement, self.colors, assets)),
            "norm" | "map_kn" => surface.normal_map = read_map(statement, Encoding::Linear, assets),
            _ => {}
        }
        Ok(())
    }
}

impl Draft {
    fn finish(self) -> Surface {
        let Self { mut surface, illumination, mask, .. } = self;
        if let Some(mask) = mask {
            surface.texture = Some(masked(surface.texture, mask));
        }
        if surface.emissive_map.is_some() && surface.emissive == Vec3::ZERO {
            surface.emissive = Vec3::ONE;
        }
        let has_highlight =
            surface.specular != Vec3::ZERO && surface.shininess > 0.0 && illumination != Some(1.0);
        surface.shading = match surface.shading {
            _ if illumination == Some(0.0) => Shading::Unlit,
            Shading::Phong if !has_highlight && surface.normal_map.is_none() => Shading::Diffuse,
            shading => shading,
        };
        Surface { specular: if has_highlight { surface.specular } else { Vec3::ZERO }, ..surface }
    }
}

/// The colour map with the mask as its alpha: the mask's own alpha if it has any, or else its grey.
fn masked(colors: Option<Map>, mask: Map) -> Map {
    if let Some(colors) =
        colors.clone().filter(|colors| colors.texture == mask.texture && mask.texture.has_alpha())
    {
        return colors;
    }
    let (channel, alphas) = (if mask.texture.has_alpha() { 3 } else { 0 }, mask.texture.to_image());
    let white = || RgbaImage::from_pixel(1, 1, [u8::MAX; 4].into());
    let picture = colors.as_ref().map_or_else(white, |colors| colors.texture.to_image());
    let (width, height) = (picture.width().max(alphas.width()), picture.height().max(alphas.height()));
    let [mut picture, alphas] =
        [picture, alphas].map(|it| imageops::resize(&it, width, height, imageops::Triangle));
    picture.pixels_mut().zip(alphas.pixels()).for_each(|(pixel, alpha)| pixel[3] = alpha[channel]);
    let placement = colors.unwrap_or(mask);
    Map { texture: Texture::new(&picture).unwrap_or(placement.texture), ..placement }
}

/// A map statement's options with their arguments, and the file's name, which may have spaces.
fn split_options<'a>(statement: &Statement<'a>) -> (HashMap<&'a str, Vec<&'a str>>, &'a str) {
    let (mut options, mut words) = (HashMap::new(), statement.words().peekable());
    while let Some(&(name, most)) =
        words.peek().and_then(|word| MAP_OPTIONS.iter().find(|(name, _)| name == word))
    {
        words.next();
        let arguments = (0..most)
            .map_while(|_| words.next_if(|word| most == 1 || word.replace(',', ".").parse::<f32>().is_ok()));
        options.insert(name, arguments.collect());
    }
    let (source, end) = (statement.source, statement.source.span_of(statement.rest).end);
    (options, &source.text[words.next().map_or(end, |word| source.span_of(word).start)..end])
}

fn read_map(statement: &Statement<'_>, encoding: Encoding, assets: &mut Assets) -> Option<Map> {
    let (options, name) = split_options(statement);
    // A file's name may hold a #, so the rest is taken for a comment only if there is no such file.
    let (folder, uncommented) = (statement.source.folder(), name.split(" #").next().unwrap_or(name));
    let texture = assets
        .find(folder, name)
        .or_else(|_| assets.find(folder, uncommented))
        .and_then(|path| assets.texture(Picture::File(path), encoding));
    let warn = |cause: String| {
        assets.problems.push(
            statement.error_at(name, format!("cannot read the texture `{name}`: {cause}")).into_missing(),
        )
    };
    let mut map = Map::from(texture.map_err(warn).ok()?);
    let argument = |option: &str, index: usize| options.get(option)?.get(index).copied();
    let pair = |option: &str, default: f32| {
        Vec2::from([0, 1].map(|index| {
            argument(option, index).and_then(|word| word.replace(',', ".").parse().ok()).unwrap_or(default)
        }))
    };
    map.transform = Affine2::from_scale_angle_translation(pair("-s", 1.0), 0.0, pair("-o", 0.0));
    map.sampler.wrap = [if argument("-clamp", 0) == Some("on") { Wrap::Clamp } else { Wrap::Repeat }; 2];
    Some(map)
}
