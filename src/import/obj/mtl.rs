//! MTL material libraries.

use super::maps::{masked, read_map, split_options};
use super::statement::{Statement, statements};
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest, placeholder};
use crate::raster::{Encoding, Map, Shading, Surface};
use crate::world::{Material, Mesh};
use glam::Vec3;
use std::collections::HashMap;

/// What a face with no material wears.
const PLAIN_GREY: Vec3 = Vec3::splat(0.8);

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
            plain: Surface {
                shading: Shading::Diffuse,
                ..base_surface()
            }
            .into(),
        }
    }

    /// Reads the files of an `mtllib` statement.
    pub fn read_all(
        &mut self,
        statement: &Statement<'_>,
        assets: &mut Assets,
    ) -> Result<(), Problem> {
        let folder = statement.source.folder();
        // A name ends at ".mtl" or at the end of the line, so it may have spaces, with or without a backslash.
        let mut names: Vec<&str> = statement
            .rest
            .split_inclusive(".mtl ")
            .map(str::trim)
            .collect();
        if assets.find(folder, statement.rest).is_ok() {
            names = vec![statement.rest];
        }
        for (written, name) in names
            .into_iter()
            .map(|written| (written, written.replace("\\ ", " ")))
        {
            match assets.find(folder, &name).and_then(|path| {
                assets
                    .read_text(&path)
                    .map_err(|problem| problem.message().to_owned())
            }) {
                Ok(source) => self.read(&source, assets)?,
                Err(cause) => {
                    assets.problems.push(
                        statement
                            .error_at(
                                written,
                                format!("cannot read the material library `{name}`: {cause}"),
                            )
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
        let Some(name) = name.filter(|name| {
            self.materials.contains_key(*name) || !["(null)", "None"].contains(name)
        }) else {
            // Vertex colours are the whole of such a mesh's look, so they are not dimmed.
            return if mesh.data().colors.is_empty() {
                self.plain.clone()
            } else {
                Surface {
                    color: Vec3::ONE,
                    ..Surface::clone(&self.plain)
                }
                .into()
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
                texture: Some(placeholder()),
                ..base_surface()
            }
            .into()
        });
        material.clone()
    }

    fn read(&mut self, source: &Source, assets: &mut Assets) -> Result<(), Problem> {
        let all: Vec<Statement<'_>> = statements(source).collect();
        // Decoding the pictures together first lets all cores share that; each map then finds its own ready.
        let pictures = all
            .iter()
            .filter(|it| ["map_kd", "map_ke"].contains(&&*it.keyword.to_lowercase()));
        let wanted: Vec<_> = pictures
            .filter_map(|it| {
                Some(TextureRequest {
                    picture: Picture::File(assets.find(source.folder(), split_options(it).1).ok()?),
                    encoding: self.colors,
                })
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
            let has_color = definition
                .iter()
                .any(|statement| statement.keyword.eq_ignore_ascii_case("kd"));
            definition[1..]
                .iter()
                .try_for_each(|statement| self.apply(statement, &mut draft, assets))?;
            if draft.lacks_texture || (!has_color && draft.surface.texture.is_some()) {
                draft.surface.color = Vec3::ONE;
            }
            self.materials
                .entry(definition[0].rest.to_owned())
                .or_insert_with(|| draft.finish().into());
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
                Statement {
                    rest: statement.rest.trim_start_matches("-halo"),
                    ..*statement
                }
                .numbers::<1>(1)?
                .0[0],
            )
        };
        let color = |before: Vec3| match statement.words().next() {
            Some("spectral" | "xyz") => Ok(before),
            _ => statement.numbers::<3>(1).map(|(color, count)| {
                if count < 3 {
                    Vec3::splat(color[0])
                } else {
                    color.into()
                }
            }),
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
                (draft.lacks_texture, surface.texture) =
                    (map.is_none(), map.or_else(|| Some(placeholder())));
            }
            "map_ke" => surface.emissive_map = read_map(statement, self.colors, assets),
            "map_d" => {
                (surface.blend, draft.mask) = (true, read_map(statement, self.colors, assets))
            }
            "norm" | "map_kn" => surface.normal_map = read_map(statement, Encoding::Linear, assets),
            _ => {}
        }
        Ok(())
    }
}

impl Draft {
    fn finish(self) -> Surface {
        let Self {
            mut surface,
            illumination,
            mask,
            ..
        } = self;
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
        Surface {
            specular: if has_highlight {
                surface.specular
            } else {
                Vec3::ZERO
            },
            ..surface
        }
    }
}
