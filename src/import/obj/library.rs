//! The materials of all the MTL files that an OBJ file names.

use super::maps::MapStatement;
use super::mtl::{MaterialBuilder, default_surface};
use super::statement::{Statement, statements};
use crate::asset::{Encoding, Geometry, Shading, Surface};
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest, placeholder};
use glam::Vec3;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// What exporters write after `usemtl` for "none".
const NO_MATERIAL: [&str; 2] = ["(null)", "None"];

pub(super) struct MaterialLibrary {
    materials: HashMap<String, Arc<Surface>>,
    color_encoding: Encoding,
    /// Whether a file was named and could not be read. That one warning then explains every
    /// material that is missing.
    is_incomplete: bool,
    /// For faces with no material.
    plain: Arc<Surface>,
}

impl MaterialLibrary {
    pub fn new(color_encoding: Encoding) -> Self {
        Self {
            materials: HashMap::new(),
            color_encoding,
            is_incomplete: false,
            plain: Arc::new(plain_surface()),
        }
    }

    /// Reads the files of an `mtllib` statement.
    pub fn read_mtllib(
        &mut self,
        statement: &Statement<'_>,
        assets: &mut Assets,
    ) -> Result<(), Problem> {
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
            match find_and_read(folder, &name, assets) {
                Ok(source) => self.add_materials(&source, assets)?,
                Err(cause) => {
                    let message = format!("cannot read the material library `{name}`: {cause}");
                    assets.report(statement.error_at(written, message).into_missing());
                    self.is_incomplete = true;
                }
            }
        }
        Ok(())
    }

    /// The surface for a mesh. `name` is a slice of `obj`, where a warning can point.
    pub fn surface(
        &mut self,
        name: Option<&str>,
        obj: &Source,
        geometry: &Geometry,
        assets: &mut Assets,
    ) -> Arc<Surface> {
        let Some(name) = name else {
            return self.without_material(geometry);
        };
        if let Some(surface) = self.materials.get(name) {
            return Arc::clone(surface);
        }
        if NO_MATERIAL.contains(&name) {
            return self.without_material(geometry);
        }
        if !self.is_incomplete {
            let message = format!("no material library defines `{name}`");
            assets.report(Problem::at(obj, obj.span_of(name), message).into_missing());
        }
        let surface = Arc::new(Surface {
            color: Vec3::ONE,
            texture: Some(placeholder()),
            ..plain_surface()
        });
        self.materials.insert(name.to_owned(), Arc::clone(&surface));
        surface
    }

    fn without_material(&self, geometry: &Geometry) -> Arc<Surface> {
        if geometry.data().colors.is_empty() {
            return Arc::clone(&self.plain);
        }
        // Vertex colours are the whole of such a mesh's look, so they are not dimmed.
        Arc::new(Surface {
            color: Vec3::ONE,
            ..plain_surface()
        })
    }

    /// Of two materials with one name, the first counts.
    fn add_materials(&mut self, source: &Source, assets: &mut Assets) -> Result<(), Problem> {
        let all: Vec<Statement<'_>> = statements(source).collect();
        self.prefetch_textures(&all, assets);

        let starts_material = |statement: &Statement<'_>| statement.keyword == "newmtl";
        for definition in all.chunk_by(|_, next| !starts_material(next)) {
            let header = &definition[0];
            if !starts_material(header) {
                continue;
            }
            let mut builder = MaterialBuilder::new(self.color_encoding);
            for statement in &definition[1..] {
                builder.apply(statement, assets)?;
            }
            let entry = self.materials.entry(header.rest.to_owned());
            entry.or_insert_with(|| Arc::new(builder.finish()));
        }
        Ok(())
    }

    /// Decodes the colour maps together, on all cores. Each material then finds its own cached.
    fn prefetch_textures(&self, statements: &[Statement<'_>], assets: &mut Assets) {
        let mut requests = Vec::new();
        for statement in statements {
            if !matches!(
                statement.keyword.to_lowercase().as_str(),
                "map_kd" | "map_ke"
            ) {
                continue;
            }
            let name = MapStatement::parse(statement).file_name;
            if let Ok(path) = assets.find(statement.source.folder(), name) {
                requests.push(TextureRequest {
                    picture: Picture::File(path),
                    encoding: self.color_encoding,
                });
            }
        }
        assets.textures(&requests);
    }
}

fn plain_surface() -> Surface {
    Surface {
        shading: Shading::Diffuse,
        ..default_surface()
    }
}

fn find_and_read(folder: &Path, name: &str, assets: &mut Assets) -> Result<Source, String> {
    let path = assets.find(folder, name)?;
    assets
        .read_text(&path)
        .map_err(|problem| problem.message().to_owned())
}
