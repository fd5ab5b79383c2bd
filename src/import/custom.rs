//! Importers that a program registers.

use super::assets::Assets;
use super::importer::{ImportContext, Importer};
use super::model::{Model, ModelNode, Presentation};
use super::plain::part;
use crate::asset::{Geometry, MeshData, MeshError, Surface};
use crate::files::Problem;
use std::error::Error;
use std::io;
use std::path::Path;
use std::sync::Arc;

/// What an importer of your own reads from and adds to. See [`register_importer`](crate::VedutaApp::register_importer).
pub struct ModelImport<'a> {
    path: &'a Path,
    assets: &'a mut Assets,
    nodes: Vec<ModelNode>,
}

impl ModelImport<'_> {
    /// The file to import.
    pub fn path(&self) -> &Path {
        self.path
    }

    /// That file's bytes.
    pub fn bytes(&mut self) -> io::Result<Vec<u8>> {
        Ok(self.assets.read(self.path)?.into_owned())
    }

    /// The bytes of another file, from that one's folder. A change to it reloads the model too.
    pub fn read(&mut self, path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
        let path = self.path.with_file_name("").join(path);
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        Ok(self.assets.read(&path).map_err(named)?.into_owned())
    }

    /// Adds a mesh, which becomes an entity of that name.
    pub fn add(
        &mut self,
        name: &str,
        mesh: MeshData,
        surface: impl Into<Arc<Surface>>,
    ) -> Result<(), MeshError> {
        self.nodes.push(ModelNode {
            name: (!name.is_empty()).then(|| name.to_owned()),
            parts: vec![part(Geometry::new(mesh)?, surface)],
            ..ModelNode::default()
        });
        Ok(())
    }

    /// Tells the user of something that was skipped or guessed.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.assets.warn_once(Problem::new(self.path, message));
    }
}

pub(crate) type ImportResult = Result<(), Box<dyn Error>>;

#[derive(Clone)]
pub(crate) struct CustomImporter {
    pub extension: [&'static str; 1],
    pub import: Arc<dyn Fn(&mut ModelImport<'_>) -> ImportResult + Send + Sync>,
}

impl Importer for CustomImporter {
    fn extensions(&self) -> &[&str] {
        &self.extension
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        // The importer may open it by itself.
        context.assets.watch(path);
        let mut import = ModelImport {
            path,
            assets: context.assets,
            nodes: Vec::new(),
        };
        (self.import)(&mut import).map_err(|error| Problem::new(path, error.to_string()))?;
        Model::new(import.nodes, Presentation::studio(context.gamma))
            .map_err(|error| Problem::new(path, error))
    }
}
