//! X3D (ISO/IEC 19775-1) in its XML and classic encodings, and VRML 97.
//!
//! `syntax` parses the text, and `document` makes a graph of nodes from it. The rest sees only that
//! graph: `walk` goes through it, and each kind of node has a file.

mod animation;
mod appearance;
mod context;
mod document;
mod geometry;
mod light;
mod shape;
mod surroundings;
mod syntax;
mod text;
mod transform;
mod tree;
mod walk;

use super::importer::{ImportContext, Importer};
use super::model::{Model, Presentation};
use crate::files::Problem;
use context::Context;
use document::{Storage, read_document};
use std::path::Path;
use surroundings::Navigation;
use syntax::Texts;

pub(super) struct X3dImporter;

impl Importer for X3dImporter {
    fn extensions(&self) -> &[&str] {
        &["x3d", "x3dz", "x3dv", "x3dvz", "wrl", "wrz"]
    }

    fn reads_gzip(&self) -> bool {
        true
    }

    /// X3D lights the very numbers that the screen shows.
    fn prefers_gamma(&self) -> bool {
        false
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let texts = Texts::default();
        let storage = Storage::new(&texts);
        let document = read_document(path, &storage, context.assets)?;
        let mut context = Context::new(&document, context);

        let navigation = Navigation::read(&mut context)?;
        let tree = walk::walk(&mut context, navigation)?;
        let clips = animation::read_clips(&mut context, &tree)?;
        let presentation = Presentation {
            settings: surroundings::read_settings(&mut context, &tree)?,
            headlight: Some(navigation.headlight()),
            camera: None,
        };
        let mut model =
            Model::new(tree.nodes, presentation).map_err(|message| Problem::new(path, message))?;
        model.clips = clips;
        animation::rest_near_paths(&mut model);
        if !tree.has_viewpoint {
            model.presentation.camera = Some(navigation.default_camera(&model));
        }

        context.warnings.report(context.import.assets);
        document.warn_of_unread(context.import.assets);
        Ok(model)
    }
}
