//! Wavefront OBJ, with its MTL material libraries.

mod library;
mod maps;
mod mtl;
mod parser;
mod statement;
mod vertices;

use super::importer::{ImportContext, Importer};
use super::model::{Model, ModelNode, Part, Presentation};
use crate::asset::{Encoding, Geometry, PrimitiveKind};
use crate::files::Problem;
use library::MaterialLibrary;
use parser::{Batch, BatchKey, ObjFile};
use std::collections::HashMap;
use std::f32::consts::PI;
use std::path::Path;
use std::sync::Arc;

pub(super) struct ObjImporter;

impl Importer for ObjImporter {
    fn extensions(&self) -> &[&str] {
        &["obj"]
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let ImportContext { assets, gamma, .. } = context;
        let source = assets.read_text(path)?;
        let file = ObjFile::parse(&source)?;
        assets.problems.extend(file.warnings);

        let mut library = MaterialLibrary::new(Encoding::of_colors(gamma));
        for statement in &file.libraries {
            library.read_mtllib(statement, assets)?;
        }
        if file.batches.is_empty() {
            let problem = Problem::new(path, "the file has no faces, lines or points");
            assets.report(problem.into_warning());
        }

        let mut objects = Objects::default();
        for built in assets.in_parallel(file.batches, build_geometry) {
            let (key, geometry) = built.map_err(|message| Problem::new(path, message))?;
            let surface = library.surface(key.material, &source, &geometry, assets);
            let part = Part {
                geometry: Arc::new(geometry),
                surface,
                rig: None,
            };
            objects.named(key.object).parts.push(part);
        }
        Model::new(objects.nodes, Presentation::studio(gamma))
            .map_err(|message| Problem::new(path, message))
    }
}

fn build_geometry(batch: Batch<'_>) -> Result<(BatchKey<'_>, Geometry), String> {
    let data = match batch.key.kind {
        // OBJ has no crease angle: smoothing groups alone make the sharp edges.
        PrimitiveKind::Triangle => batch.polygons.into_faces(PI)?,
        PrimitiveKind::Line => batch.polygons.into_lines(),
        PrimitiveKind::Point => batch.polygons.into_points(),
    };
    let geometry = Geometry::new(data).map_err(|error| error.to_string())?;
    Ok((batch.key, geometry))
}

/// A node for each object, in the order in which they first appear.
#[derive(Default)]
struct Objects<'a> {
    nodes: Vec<ModelNode>,
    index_of: HashMap<&'a str, usize>,
}

impl<'a> Objects<'a> {
    fn named(&mut self, name: &'a str) -> &mut ModelNode {
        let index = *self.index_of.entry(name).or_insert(self.nodes.len());
        if index == self.nodes.len() {
            let name = if name.is_empty() {
                None
            } else {
                Some(name.to_owned())
            };
            self.nodes.push(ModelNode {
                name,
                ..ModelNode::default()
            });
        }
        &mut self.nodes[index]
    }
}
