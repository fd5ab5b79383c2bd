//! glTF 2.0, as `.gltf` or `.glb`.
//!
//! The format is a stack of indices, and so is this folder: `buffers` hold bytes, the `document`'s
//! views slice them, an `accessor` gives a view a type, a `mesh` names accessors, and each `node`
//! of the `scene` names a mesh.

mod accessor;
mod animation;
mod attributes;
mod buffers;
mod camera;
mod container;
mod document;
mod draco;
mod extensions;
mod instancing;
mod json;
mod light;
mod material;
mod mesh;
mod meshopt;
mod node;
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
        extensions::check_required(&container.root, path)?;
        read_model(&container, path, context).map_err(|message| Problem::new(path, message))
    }
}

fn read_model(
    container: &Container<'_>,
    path: &Path,
    context: ImportContext<'_>,
) -> json::Result<Model> {
    let ImportContext { assets, gamma, .. } = context;
    let buffers = buffers::read_buffers(container, path, assets)?;
    let document = Document::new(&container.root, path, &buffers)?;
    let scene = Scene::default_of(&container.root)?;
    let materials = material::read_materials(&document, gamma, assets)?;
    let meshes = mesh::read_meshes(&document, &scene, &materials, assets)?;
    let nodes = node::read_nodes(&document, &scene, &meshes)?;
    let mut model = Model::new(nodes, Presentation::studio(gamma))?;
    model.clips = animation::read_clips(&document, &scene)?;
    Ok(model)
}
