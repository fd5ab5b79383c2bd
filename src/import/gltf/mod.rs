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
mod factors;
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
mod pointer;
mod primitive;
mod recipe;
mod report;
mod scene;
mod skin;
mod texture;
mod transform;
mod variants;

use super::choices::{Alternatives, ModelChoices, choose};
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
        self.import_chosen(path, &ModelChoices::default(), context)
    }

    fn import_chosen(
        &self,
        path: &Path,
        choices: &ModelChoices,
        context: ImportContext<'_>,
    ) -> Result<Model, Problem> {
        let bytes = context
            .assets
            .read(path)
            .map_err(|error| Problem::unreadable(path, &error))?;
        let container = Container::parse(path, &bytes)?;
        extensions::check_required(&container.json)?;
        read_model(&container, choices, context).map_err(|fault| container.json.problem(fault))
    }
}

fn read_model(
    container: &Container<'_>,
    choices: &ModelChoices,
    context: ImportContext<'_>,
) -> json::Result<Model> {
    let ImportContext { assets, gamma, .. } = context;
    let file = &container.json;
    let buffers = buffers::read_buffers(container, assets)?;
    let document = Document::new(file, &buffers)?;
    let alternatives = Alternatives {
        scenes: file.root.names_in("scenes")?,
        variants: variants::variant_names(&file.root)?,
    };
    let chosen = |names: &[String], wanted: &Option<String>| choose(names, wanted.as_ref()?);
    let scene = Scene::new(&file.root, chosen(&alternatives.scenes, &choices.scene))?;
    let variant = chosen(&alternatives.variants, &choices.variant);
    let (meshes, materials) = mesh::read_meshes(&document, &scene, variant, gamma, assets)?;
    if meshes.is_empty() && !file.root.list("meshes")?.is_empty() {
        let place = file.root.peek("scenes").unwrap_or(&file.root);
        document.warn(
            place,
            "the scene that is shown has none of the file's meshes",
        );
    }
    let mut clips = animation::read_clips(&document, &scene, &materials)?;
    let mut nodes = node::read_nodes(&document, &scene)?;
    placement::place_meshes(&document, &scene, &meshes, &mut nodes, &mut clips)?;
    let warnings = file.warnings(document.into_warnings());
    assets.problems.extend(warnings);

    let mut model = Model::new(nodes, Presentation::studio(gamma))
        .map_err(|message| file.root.fault(message))?;
    model.clips = clips.into_iter().map(Arc::new).collect();
    model.alternatives = alternatives;
    Ok(model)
}
