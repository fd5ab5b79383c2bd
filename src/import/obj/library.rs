//! The materials that an OBJ file uses, from all the MTL files that it names.

use super::definition::{Definition, Exporter};
use super::map_statement::MapStatement;
use super::maps::{MapReader, find_picture};
use super::mtl::{BUMP_MAP, COLOR_MAP, EMISSIVE_MAP, NORMAL_MAP, read_material};
use super::statement::{KeptStatement, Statement, statements};
use super::warnings::Warnings;
use crate::asset::{Encoding, Geometry, PrimitiveKind, Surface};
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest, placeholder};
use crate::import::plain::{plain_surface, surface_without_material};
use glam::Vec3;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

/// What exporters write after `usemtl` for "none".
const NO_MATERIAL: [&str; 2] = ["(null)", "None"];

pub(super) struct MaterialLibrary<'a> {
    /// One for each name that the OBJ file has. `None` is drawn as if it had no material.
    materials: Vec<Option<Material<'a>>>,
    /// For faces with no material.
    plain: Arc<Surface>,
    warnings: Warnings,
}

struct Material<'a> {
    usemtl: Statement<'a>,
    surface: Arc<Surface>,
    is_stand_in: bool,
}

/// The texts of the libraries.
#[derive(Default)]
struct Libraries {
    sources: Vec<Source>,
    /// Whether a file was named and could not be read. That one warning then explains every
    /// material that is missing.
    is_incomplete: bool,
}

impl<'a> MaterialLibrary<'a> {
    /// `used` has the `usemtl` statement of each material that is drawn. Only those are read.
    pub fn read(
        obj: &Path,
        mtllibs: &[KeptStatement],
        used: Vec<Option<Statement<'a>>>,
        color_encoding: Encoding,
        assets: &mut Assets,
    ) -> Result<Self, Problem> {
        let mut warnings = Warnings::default();
        let mut libraries = Libraries::default();
        for mtllib in mtllibs {
            libraries.read_mtllib(&mtllib.get(), assets);
        }
        let is_named = |usemtl: &Statement<'_>| !NO_MATERIAL.contains(&usemtl.rest);
        if mtllibs.is_empty()
            && let Some(usemtl) = used.iter().flatten().find(|usemtl| is_named(usemtl))
        {
            let message = libraries.read_namesake(obj, assets);
            warnings.at(usemtl, usemtl.rest, message);
        }

        let names = used.iter().flatten().map(|usemtl| usemtl.rest).collect();
        let mut definitions = libraries.definitions(&names, &mut warnings);
        let wanted = used
            .iter()
            .flatten()
            .filter_map(|usemtl| definitions.get(usemtl.rest));
        prefetch_textures(wanted, color_encoding, assets);

        let mut materials: Vec<_> = used.iter().map(|_| None).collect();
        for (material, usemtl) in materials.iter_mut().zip(used) {
            let Some(usemtl) = usemtl else { continue };
            let definition = definitions.remove(usemtl.rest);
            let is_stand_in = definition.is_none();
            let surface = match definition {
                Some(definition) => {
                    let warnings = &mut warnings;
                    read_material(
                        definition,
                        MapReader {
                            assets,
                            warnings,
                            color_encoding,
                        },
                    )?
                }
                None if mtllibs.is_empty() || !is_named(&usemtl) => continue,
                None => libraries.stand_in(&usemtl, assets),
            };
            let surface = Arc::new(surface);
            *material = Some(Material {
                usemtl,
                surface,
                is_stand_in,
            });
        }
        Ok(Self {
            materials,
            plain: Arc::new(plain_surface()),
            warnings,
        })
    }

    /// The surface for a mesh.
    pub fn surface(&mut self, material: Option<usize>, geometry: &Geometry) -> Arc<Surface> {
        let data = geometry.data();
        let Some(material) = material.and_then(|index| self.materials[index].as_ref()) else {
            if data.colors.is_empty() {
                return Arc::clone(&self.plain);
            }
            return Arc::new(surface_without_material(geometry));
        };
        let Material {
            usemtl,
            surface,
            is_stand_in,
        } = material;
        let has_map = surface.texture.is_some()
            || surface.normal_map.is_some()
            || surface.emissive_map.is_some();
        if has_map
            && !is_stand_in
            && data.uvs.is_empty()
            && geometry.kind() == PrimitiveKind::Triangle
        {
            let message = "faces with this material have no texture coordinates, so its maps show as one colour";
            self.warnings.at(usemtl, usemtl.rest, message);
        }
        // Black would hide the vertex colours, as it would a map.
        if !data.colors.is_empty() && surface.color == Vec3::ZERO {
            return Arc::new(Surface {
                color: Vec3::ONE,
                ..Surface::clone(surface)
            });
        }
        Arc::clone(surface)
    }

    pub fn into_warnings(self) -> Vec<Problem> {
        self.warnings.problems
    }
}

impl Libraries {
    fn read_mtllib(&mut self, statement: &Statement<'_>, assets: &mut Assets) {
        let folder = statement.source.folder();
        // A name ends at ".mtl" or with the line, so it may have spaces, escaped or not.
        let names: Vec<&str> = if assets.find(folder, statement.rest).is_ok() {
            vec![statement.rest]
        } else {
            statement
                .rest
                .split_inclusive(".mtl ")
                .map(str::trim)
                .collect()
        };
        for written in names {
            let name = written.replace("\\ ", " ");
            let found = assets.find_at(folder, &name, |message| {
                statement.error_at(written, message)
            });
            let cause_of = |problem: Problem| problem.message().to_owned();
            match found.and_then(|path| assets.read_text(&path).map_err(cause_of)) {
                Ok(source) => self.sources.push(source),
                Err(cause) => {
                    let message = format!("cannot read the material library `{name}`: {cause}");
                    assets.report(statement.error_at(written, message).into_missing());
                    self.is_incomplete = true;
                }
            }
        }
    }

    /// For a file that names no library: reads the one of its own name, and says how that went.
    fn read_namesake(&mut self, obj: &Path, assets: &mut Assets) -> String {
        let path = obj.with_extension("mtl");
        let Ok(source) = assets.read_text(&path) else {
            return "the file has no `mtllib` statement, so its materials are drawn plain"
                .to_owned();
        };
        self.sources.push(source);
        let name = path.file_name().unwrap_or_default().display();
        format!("the file has no `mtllib` statement, so its materials are taken from `{name}`")
    }

    /// Those that have one of the names. Of two materials with one name, the first counts.
    fn definitions(
        &self,
        names: &HashSet<&str>,
        warnings: &mut Warnings,
    ) -> HashMap<&str, Definition<'_>> {
        let starts_material =
            |statement: &Statement<'_>| statement.keyword.eq_ignore_ascii_case("newmtl");
        let mut definitions = HashMap::new();
        for source in &self.sources {
            let exporter = Exporter::of(&source.text);
            let all: Vec<Statement<'_>> = statements(source).collect();
            for chunk in all.chunk_by(|_, next| !starts_material(next)) {
                let header = chunk[0];
                if !starts_material(&header) {
                    warnings.at_keyword(&header, "what comes before the first `newmtl` is skipped");
                } else if names.contains(header.rest) {
                    let definition = Definition::new(&chunk[1..], exporter);
                    let first = definitions
                        .entry(header.rest)
                        .or_insert_with(|| definition.clone());
                    if !first.says_the_same_as(&definition) {
                        let message = "this material has been defined already, and the first definition counts";
                        warnings.at(&header, header.rest, message);
                    }
                }
            }
        }
        definitions
    }

    fn stand_in(&self, usemtl: &Statement<'_>, assets: &mut Assets) -> Surface {
        if !self.is_incomplete {
            let message = format!("no material library defines `{}`", usemtl.rest);
            assets.report(usemtl.error_at(usemtl.rest, message).into_missing());
        }
        Surface {
            color: Vec3::ONE,
            texture: Some(placeholder()),
            ..plain_surface()
        }
    }
}

/// Decodes the usual maps together, on all cores. Each material then finds its own cached.
fn prefetch_textures<'d>(
    definitions: impl Iterator<Item = &'d Definition<'d>>,
    color_encoding: Encoding,
    assets: &mut Assets,
) {
    let mut requests = Vec::new();
    for definition in definitions {
        let relief = definition.peek(NORMAL_MAP).or(definition.peek(BUMP_MAP));
        let maps = [
            (definition.peek(COLOR_MAP), color_encoding),
            (definition.peek(EMISSIVE_MAP), color_encoding),
            (relief, Encoding::Linear),
        ];
        for (statement, encoding) in maps {
            if let Some(statement) = statement
                && let Ok(path) = find_picture(&MapStatement::parse(&statement), assets)
            {
                let picture = Picture::File(path);
                requests.push(TextureRequest { picture, encoding });
            }
        }
    }
    assets.textures(&requests);
}
