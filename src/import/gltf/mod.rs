//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The format is a stack of indices, and so is this folder: `buffers` hold bytes, the `document`'s
//! views slice them, an `accessor` gives a view a type, a `mesh` names accessors, and each `node`
//! of the `scene` names a mesh. All of them read the file through `json`, which keeps track of
//! what they take, so that `report` can warn of the rest.

mod accessor;
mod animation;
mod attributes;
mod buffers;
mod camera;
mod component;
mod container;
mod document;
mod draco;
mod extensions;
mod images;
mod instancing;
mod json;
mod light;
mod maps;
mod material;
mod mesh;
mod meshopt;
mod node;
mod placement;
mod primitive;
mod report;
mod scene;
mod skin;
mod texture;
mod transform;

use super::importer::{ImportContext, Importer};
use super::model::{Model, Presentation};
use crate::files::Problem;
use container::Container;
use document::Document;
use scene::Scene;
use std::path::Path;
use std::sync::Arc;

pub(super) struct GltfImporter;

impl Importer for GltfImporter {
    fn extensions(&self) -> &[&str] {
        &["gltf", "glb"]
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let bytes = context
            .assets
            .read(path)
            .map_err(|error| Problem::unreadable(path, &error))?;
        let container = Container::parse(path, &bytes)?;
        extensions::check_required(&container.json)?;
        read_model(&container, context).map_err(|fault| container.json.problem(fault))
    }
}

fn read_model(container: &Container<'_>, context: ImportContext<'_>) -> json::Result<Model> {
    let ImportContext { assets, gamma, .. } = context;
    let file = &container.json;
    let buffers = buffers::read_buffers(container, assets)?;
    let document = Document::new(file, &buffers)?;
    let scene = Scene::default_of(&file.root)?;
    let meshes = mesh::read_meshes(&document, &scene, gamma, assets)?;
    let mut clips = animation::read_clips(&document, &scene)?;
    let mut nodes = node::read_nodes(&document, &scene)?;
    placement::place_meshes(&document, &scene, &meshes, &mut nodes, &mut clips)?;
    let warnings = file.warnings(document.into_warnings());
    assets.problems.extend(warnings);

    let mut model = Model::new(nodes, Presentation::studio(gamma))
        .map_err(|message| file.root.fault(message))?;
    model.clips = clips.into_iter().map(Arc::new).collect();
    Ok(model)
}
