//! Models in a scene: as an entity's `model`, or opened directly.

use super::context::Context;
use crate::asset::animation::Clip;
use crate::files::{At, Documents, Problem, Value};
use crate::import::{
    DefaultCamera, IMPORTERS, ImportContext, Importer, Model, ModelInstance, UnsupportedFormat,
};
use crate::scene::description::{Attachment, Description, Node};
use crate::world::{Camera, Light};
use std::path::Path;
use std::sync::Arc;

pub(super) fn import_model(
    path: &Path,
    importer: &dyn Importer,
    context: &mut Context<'_, '_>,
) -> Option<Arc<Model>> {
    let mut import = ImportContext {
        assets: context.assets,
        importers: IMPORTERS,
        gamma: context.gamma,
    };
    import.model(path, importer)
}

/// An entity's `model`, with the clip that its `animation` chooses.
pub(super) fn read_model<'a>(
    file: &At<String>,
    animation: Option<&Value<'a>>,
    context: &mut Context<'a, '_>,
) -> Option<ModelInstance> {
    let path = context.find(file, "model")?;
    let Some(importer) = IMPORTERS.for_path(&path) else {
        let problem = match UnsupportedFormat::of(&path) {
            Some(format) => {
                let problem = context.documents.problem(file.span(), format.message());
                problem.help(format.advice(&path))
            }
            None => {
                let message = format!("a model must be a {} file", IMPORTERS.list_extensions("or"));
                context.documents.problem(file.span(), message)
            }
        };
        context.documents.problems.push(problem);
        return None;
    };
    let model = import_model(&path, importer, context)?;
    let mut clips = Vec::new();
    if let Some(wanted) = animation
        && let Some(clip) = find_clip(&model, wanted, &mut context.documents)
    {
        clips.push(Arc::new(Clip {
            loops: true,
            ..clip.clone()
        }));
    }
    Some(ModelInstance { model, clips })
}

/// By its name, or by its index.
fn find_clip<'m, 'a>(
    model: &'m Model,
    wanted: &Value<'a>,
    documents: &mut Documents<'a>,
) -> Option<&'m Clip> {
    let clips = &model.clips;
    if let Some(name) = wanted.get_ref().as_str() {
        if let Some(clip) = clips.iter().find(|clip| clip.name.as_deref() == Some(name)) {
            return Some(clip);
        }
        let names = clips.iter().filter_map(|clip| clip.name.as_deref());
        documents.unknown_name(wanted.span(), "clip in the model", name, names);
        return None;
    }
    let index: u32 = documents.read(wanted)?;
    if let Some(clip) = clips.get(index as usize) {
        return Some(clip);
    }
    let count = clips.len();
    let message = format!("there is no clip {index}: the model has {count}, counted from 0");
    documents.error(wanted.span(), message);
    None
}

/// The entities that show a model by itself: one that holds it, and what its format adds.
pub(super) fn present_alone(model: Arc<Model>, path: &Path) -> Result<Description, Problem> {
    let attachment = Attachment::Model {
        instance: ModelInstance::autoplaying(Arc::clone(&model)),
        material: None,
    };
    let mut nodes = vec![Node {
        name: path.file_stem().map(|stem| stem.display().to_string()),
        attachments: vec![attachment],
        ..Node::default()
    }];
    if let Some(source) = model.presentation.headlight {
        let mut node = Node::default();
        let extras = node.extras_mut();
        extras.light = Some(Light(source));
        extras.is_headlight = true;
        nodes.push(node);
    }
    match model.presentation.camera {
        Some(DefaultCamera::Framing) => nodes.push(Node::framing_camera()),
        Some(DefaultCamera::Fixed {
            position,
            lens,
            aspect,
        }) => {
            let mut node = Node::default();
            node.transform.translation = position;
            node.extras_mut().camera = Some(Camera {
                aspect: Some(aspect),
                ..Camera::new(lens)
            });
            nodes.push(node);
        }
        None => {}
    }
    Description::new(nodes)
        .map_err(|error| Problem::new(path, error.message(|node| node.to_string())))
}
