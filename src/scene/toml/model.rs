//! An entity's `model`, and the keys that choose within it.

use super::context::Context;
use crate::files::{At, Documents, Value, take};
use crate::import::{
    ImportContext, Importer, Model, ModelChoices, ModelInstance, UnsupportedFormat, choose,
};
use std::path::Path;
use std::sync::Arc;

/// The first three are each a name or an index.
pub(super) struct ModelKeys<'a> {
    animation: Option<Value<'a>>,
    scene: Option<Value<'a>>,
    variant: Option<Value<'a>>,
    speed: Option<Value<'a>>,
    start: Option<Value<'a>>,
}

impl<'a> ModelKeys<'a> {
    pub fn take_from(entity: &mut Value<'a>) -> Self {
        Self {
            animation: take(entity, "animation"),
            scene: take(entity, "scene"),
            variant: take(entity, "variant"),
            speed: take(entity, "animation_speed"),
            start: take(entity, "animation_start"),
        }
    }

    /// For an entity that has no model.
    pub fn refuse(self, documents: &mut Documents<'a>) {
        for (key, value) in [
            ("animation", self.animation),
            ("scene", self.scene),
            ("variant", self.variant),
            ("animation_speed", self.speed),
            ("animation_start", self.start),
        ] {
            if let Some(value) = value {
                documents.error(value.span(), format!("`{key}` needs a `model`"));
            }
        }
    }
}

pub(super) fn import_model(
    path: &Path,
    importer: &dyn Importer,
    choices: &ModelChoices,
    context: &mut Context<'_, '_>,
) -> Option<Arc<Model>> {
    let mut import = ImportContext {
        assets: context.assets,
        importers: context.importers,
        gamma: context.gamma,
    };
    import.model(path, importer, choices)
}

pub(super) fn read_model<'a>(
    file: &At<String>,
    keys: &ModelKeys<'a>,
    context: &mut Context<'a, '_>,
) -> Option<ModelInstance> {
    let path = context.find(file, "model")?;
    let Some(importer) = context.importers.for_path(&path) else {
        let problem = match UnsupportedFormat::of(&path) {
            Some(format) => {
                let problem = context.documents.problem(file.span(), format.message());
                problem.help(format.advice(&path))
            }
            None => {
                let message = format!(
                    "a model must be a {} file",
                    context.importers.list_extensions("or")
                );
                context.documents.problem(file.span(), message)
            }
        };
        context.documents.problems.push(problem);
        return None;
    };
    let choices = ModelChoices {
        scene: keys.scene.as_ref().and_then(spelling),
        variant: keys.variant.as_ref().and_then(spelling),
    };
    let model = import_model(&path, importer, &choices, context)?;

    let documents = &mut context.documents;
    if let Some(scene) = &keys.scene {
        find("scene", &model.alternatives.scenes, scene, documents);
    }
    if let Some(variant) = &keys.variant {
        find("variant", &model.alternatives.variants, variant, documents);
    }
    if let Some(animation) = &keys.animation
        && let Some(clip) = find("clip", &model.clip_names(), animation, documents)
    {
        let mut instance = ModelInstance::looping(model, clip);
        let mut number = |key: &Option<Value<'a>>| documents.read::<f32>(key.as_ref()?);
        instance.timing.speed = number(&keys.speed).unwrap_or(1.0);
        instance.timing.start = number(&keys.start).unwrap_or(0.0);
        return Some(instance);
    }
    for value in [&keys.speed, &keys.start]
        .into_iter()
        .flatten()
        .filter(|_| keys.animation.is_none())
    {
        documents.warning(
            value.span(),
            "this has no effect: the entity has no `animation`",
        );
    }
    Some(ModelInstance::at_rest(model))
}

/// A name, or an index as digits.
fn spelling(value: &Value<'_>) -> Option<String> {
    if let Some(index) = value.get_ref().as_integer() {
        return Some(
            u32::from_str_radix(index.as_str(), index.radix())
                .ok()?
                .to_string(),
        );
    }
    value.get_ref().as_str().map(str::to_owned)
}

/// The index of one of a model's clips, scenes or variants; or else an error.
fn find<'a>(
    kind: &str,
    names: &[String],
    wanted: &Value<'a>,
    documents: &mut Documents<'a>,
) -> Option<usize> {
    if let Some(name) = wanted.get_ref().as_str() {
        let found = choose(names, name);
        if found.is_none() {
            let names = names
                .iter()
                .map(String::as_str)
                .filter(|name| !name.is_empty());
            documents.unknown_name(wanted.span(), &format!("{kind} in the model"), name, names);
        }
        return found;
    }
    let index = documents.read::<u32>(wanted)? as usize;
    let count = names.len();
    if index >= count {
        let message = format!("there is no {kind} {index}: the model has {count}, counted from 0");
        documents.error(wanted.span(), message);
        return None;
    }
    Some(index)
}
