//! A model that is opened directly. It is a scene of one entity, whose only tables are the overrides.

use super::context::Context;
use super::model::import_model;
use super::overrides::apply_overrides;
use super::render::read_settings;
use super::usage::lookup;
use crate::files::{Problem, nearest_name};
use crate::import::{
    DefaultCamera, Importer, Model, ModelInstance, Presentation, choose, exposure_for_lights,
};
use crate::raster::Settings;
use crate::render::ModelFraming;
use crate::scene::description::{Attachment, Description, Node, Scene};
use crate::scene::file::SceneFile;
use crate::scene::studio;
use crate::world::{Camera, Light};
use std::sync::Arc;

/// An error lists no more of a model's names than this.
const MOST_NAMES_LISTED: usize = 30;

pub(super) fn open_model(
    file: &SceneFile,
    importer: &dyn Importer,
    context: &mut Context<'_, '_>,
) -> Option<Scene> {
    let mut render = None;
    apply_overrides(&file.overrides, &mut render, None, context);
    let overriding = |key: &str| lookup(render.as_ref()?, key);

    // The model gives the default settings, but its colours depend on this one.
    let gamma = overriding("gamma").and_then(|gamma| gamma.get_ref().as_bool());
    context.gamma = gamma.unwrap_or(importer.prefers_gamma());
    let model = import_model(&file.path, importer, &file.choices, context)?;

    let mut presentation = model.presentation.clone();
    if file.is_in_studio {
        studio::dress(&mut presentation, overriding("background").is_none());
    }
    let mut settings = read_settings(render.as_ref(), presentation.settings.clone(), context);
    // A format that has no gamma has no real units either.
    if importer.prefers_gamma()
        && overriding("exposure").is_none()
        && let Some(exposure) = exposure_for_lights(&model)
    {
        settings.expose_for_lights(exposure);
        if settings.auto_exposure {
            settings.exposure = 1.0;
        }
    }

    let instance = choose_clips(file, &model);
    match instance.and_then(|instance| describe(file, instance, &presentation, &settings)) {
        Ok(description) => Some(Scene {
            description,
            settings,
            model: Some(model),
        }),
        Err(problem) => {
            context.documents.problems.push(problem);
            None
        }
    }
}

/// For a scene file, whose entities make their own choices.
pub(super) fn refuse_choices(file: &SceneFile, context: &mut Context<'_, '_>) {
    let choices = [
        ("animation", &file.animation),
        ("scene", &file.choices.scene),
        ("variant", &file.choices.variant),
    ];
    for (key, _) in choices.into_iter().filter(|(_, choice)| choice.is_some()) {
        let message = format!("only a model that is opened directly can have its {key} chosen so");
        let help = format!("in a scene file, write `{key}` beside the entity's `model`");
        context
            .documents
            .problems
            .push(Problem::new(&file.path, message).help(help));
    }
}

/// Also checks that the model has the scene and the variant that it was read for.
pub(in crate::scene) fn choose_clips(
    file: &SceneFile,
    model: &Arc<Model>,
) -> Result<ModelInstance, Problem> {
    if let Some(scene) = &file.choices.scene {
        find(file, "scene", &model.alternatives.scenes, scene)?;
    }
    if let Some(variant) = &file.choices.variant {
        find(file, "variant", &model.alternatives.variants, variant)?;
    }
    let Some(animation) = &file.animation else {
        return Ok(ModelInstance::autoplaying(Arc::clone(model)));
    };
    let clip = find(file, "animation", &model.clip_names(), animation)?;
    Ok(ModelInstance::looping(Arc::clone(model), clip))
}

fn find(file: &SceneFile, kind: &str, names: &[String], wanted: &str) -> Result<usize, Problem> {
    if let Some(index) = choose(names, wanted) {
        return Ok(index);
    }
    let problem = Problem::new(&file.path, format!("the model has no {kind} `{wanted}`"));
    if names.is_empty() {
        return Err(problem.help(format!("it has no {kind}s at all")));
    }
    let label = |(index, name): (usize, &String)| match name.as_str() {
        "" => index.to_string(),
        name => format!("{index} `{name}`"),
    };
    let mut listed: Vec<String> = names
        .iter()
        .enumerate()
        .take(MOST_NAMES_LISTED)
        .map(label)
        .collect();
    if names.len() > MOST_NAMES_LISTED {
        listed.push(format!("and {} more", names.len() - MOST_NAMES_LISTED));
    }
    let guess = nearest_name(
        wanted,
        names
            .iter()
            .map(String::as_str)
            .filter(|name| !name.is_empty()),
    );
    let guess = guess.map(|guess| guess + " ").unwrap_or_default();
    Err(problem.help(format!("{guess}it has {}", listed.join(", "))))
}

/// The entities that show a model by itself: one that holds it, and what its presentation adds.
fn describe(
    file: &SceneFile,
    instance: ModelInstance,
    presentation: &Presentation,
    settings: &Settings,
) -> Result<Description, Problem> {
    let size = instance.model.size;
    let framing = ModelFraming {
        seconds: instance
            .clips
            .iter()
            .map(|clip| clip.duration)
            .fold(0.0, f32::max),
        cost_of_a_pose: size.deformed_vertices + size.entities,
        is_in_studio: file.is_in_studio,
    };
    let mut nodes = vec![Node {
        name: file.path.file_stem().map(|stem| stem.display().to_string()),
        attachments: vec![Attachment::Model {
            instance,
            material: None,
        }],
        ..Node::default()
    }];
    if let Some(source) = presentation.headlight {
        let mut node = Node::default();
        let extras = node.extras_mut();
        extras.light = Some(Light(source));
        extras.is_headlight = true;
        nodes.push(node);
    } else if file.is_in_studio && size.lights == 0 && presentation.settings.environment.is_some() {
        let has_softboxes = settings.environment == presentation.settings.environment;
        nodes.push(studio::key_light(has_softboxes));
    }
    match presentation.camera {
        Some(DefaultCamera::Framing) => {
            let mut node = Node::framing_camera();
            node.extras_mut().model_framing = Some(framing);
            nodes.push(node);
        }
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
        .map_err(|error| Problem::new(&file.path, error.message(|node| node.to_string())))
}
