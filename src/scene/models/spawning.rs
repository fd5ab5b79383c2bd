//! Keeping each `Model`'s children in step with the component and with its file.

use super::component::{Model, ModelFailed, ModelReady};
use super::library::{Library, Outcome, Ticket};
use crate::control::{Recorder, Replay};
use crate::files::{LoadError, Problem};
use crate::import::ModelInstance;
use crate::render::RenderSettings;
use crate::scene::custom::CustomComponents;
use crate::scene::file::{Part, SceneFile};
use crate::scene::install::CurrentScene;
use crate::scene::load::LoadedScene;
use crate::scene::members::Members;
use crate::scene::spawn::{Contents, spawn_part};
use crate::scene::toml::choose_clips;
use crate::world::{AnimationPlayer, Notice, ParameterAnimator, Skeleton, moment_of_insertion};
use bevy_ecs::prelude::*;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

/// An observer of one model may ask for another. So many such rounds fit in a tick that waits.
const MOST_ROUNDS: usize = 8;

/// What has been done for a [`Model`].
#[derive(Component)]
pub(in crate::scene) struct ModelCopy {
    wanted: Model,
    /// `None` for a prefab while no scene is loaded.
    ticket: Option<Ticket>,
    /// The moment at which it was asked for. Its clips count from then, however long it takes to load.
    start: f64,
    /// The reading of its file that was dealt with last.
    seen: Option<Outcome>,
    members: Members,
}

type HasModel = Or<(With<Model>, With<ModelCopy>)>;
type Changes = QueryState<
    (
        Entity,
        Option<Ref<'static, Model>>,
        Option<&'static ModelCopy>,
    ),
    HasModel,
>;

pub(in crate::scene) fn has_models(models: Query<(), HasModel>) -> bool {
    !models.is_empty()
}

/// For a game to repeat, a model must arrive in the same step, however long it takes to read.
pub(in crate::scene) fn is_in_lockstep(world: &World) -> bool {
    world.contains_resource::<Replay>() || world.contains_resource::<Recorder>()
}

pub(in crate::scene) fn spawn_models(world: &mut World, models: &mut Changes) {
    let waits = world.resource::<Library>().is_patient || is_in_lockstep(world);
    for _ in 0..if waits { MOST_ROUNDS } else { 1 } {
        // 1. Ask for the files of the models that are new, or have been changed.
        let is_outdated =
            |(entity, model, copy): (Entity, Option<Ref<Model>>, Option<&ModelCopy>)| match (
                model, copy,
            ) {
                (Some(model), Some(copy)) if !model.is_changed() || *model == copy.wanted => None,
                _ => Some(entity),
            };
        let mut changed: Vec<Entity> = models.iter(world).filter_map(is_outdated).collect();
        // Ids and coplanar faces follow the order of spawning, which must not depend on archetypes.
        changed.sort_unstable_by_key(|entity| entity.index_u32());
        for &entity in &changed {
            request(world, entity);
        }

        // 2. Take in what has been read.
        let received = world.resource_mut::<Library>().receive(waits);
        for outcome in &received {
            report(world, outcome);
        }
        if changed.is_empty() && received.is_empty() {
            return;
        }

        // 3. Spawn it.
        let mut copies: Vec<Entity> = models.iter(world).map(|(entity, ..)| entity).collect();
        copies.sort_unstable_by_key(|entity| entity.index_u32());
        for entity in copies {
            bring_up_to_date(world, entity);
        }
        world.flush();
    }
}

fn request(world: &mut World, entity: Entity) {
    let Ok(mut holder) = world.get_entity_mut(entity) else {
        return;
    };
    let wanted = holder.get::<Model>().cloned();
    if let Some(old) = holder.take::<ModelCopy>() {
        holder.remove::<(AnimationPlayer, Skeleton, ParameterAnimator)>();
        let orphans = old.members.despawn(world);
        Members::default().adopt(world, orphans, false);
    }
    let Some(wanted) = wanted else { return };

    let custom = world.resource::<CustomComponents>().clone();
    let file = file_of(world, &wanted);
    let copy = ModelCopy {
        ticket: file.map(|file| world.resource_mut::<Library>().request(file, &custom)),
        wanted,
        start: moment_of_insertion(world),
        seen: None,
        members: Members::default(),
    };
    let has_file = copy.ticket.is_some();
    if let Ok(mut holder) = world.get_entity_mut(entity) {
        holder.insert(copy);
    }
    if !has_file {
        let problem = Problem::new(
            Path::new("Model::prefab"),
            "no scene is loaded, so it has no prefabs",
        );
        fail(world, entity, problem);
    }
}

fn file_of(world: &World, model: &Model) -> Option<SceneFile> {
    let mut file = match &model.path {
        Some(path) => SceneFile::new(path),
        None => {
            let scene = world.get_resource::<CurrentScene>()?.file.as_ref()?;
            SceneFile {
                overrides: scene.overrides.clone(),
                ..SceneFile::new(&scene.path)
            }
        }
    };
    let settings = world.resource::<RenderSettings>();
    file.choices = model.choices.clone();
    file.part = Some(Part {
        prefab: model.prefab.clone(),
        gamma: settings.gamma,
        global_illumination: settings.global_illumination,
    });
    Some(file)
}

fn report(world: &mut World, outcome: &Outcome) {
    let warnings: Vec<String> = match &**outcome {
        Ok(loaded) => loaded.warnings.iter().map(ToString::to_string).collect(),
        Err(error) => vec![error.to_string()],
    };
    for warning in warnings {
        warn(world, warning);
    }
}

/// No call is there to return it, and few programs read their notices.
fn warn(world: &mut World, text: String) {
    let _ = writeln!(std::io::stderr(), "{text}");
    world.write_message(Notice::Warning(text));
}

fn fail(world: &mut World, entity: Entity, problem: Problem) {
    let error = LoadError(vec![problem]);
    warn(world, error.to_string());
    world.trigger(ModelFailed { entity, error });
}

/// Does nothing unless its file has been read since it was last looked at.
fn bring_up_to_date(world: &mut World, entity: Entity) -> Option<()> {
    let copy = world.get::<ModelCopy>(entity)?;
    let ticket = copy.ticket.clone()?;
    let outcome = Arc::clone(world.resource::<Library>().outcome(&ticket)?);
    if copy
        .seen
        .as_ref()
        .is_some_and(|seen| Arc::ptr_eq(seen, &outcome))
    {
        return None;
    }
    world.get_mut::<ModelCopy>(entity)?.seen = Some(Arc::clone(&outcome));
    match &*outcome {
        Ok(loaded) => respawn(world, entity, &ticket, loaded),
        Err(error) => {
            let error = error.clone();
            world.trigger(ModelFailed { entity, error });
            None
        }
    }
}

fn respawn(
    world: &mut World,
    entity: Entity,
    file: &SceneFile,
    loaded: &LoadedScene,
) -> Option<()> {
    let copy = world.get::<ModelCopy>(entity)?;
    let start = copy.start;
    let instance = match (&loaded.model, &copy.wanted.animation) {
        (Some(model), Some(clip)) => choose_clips(&file.clone().animation(clip), model).map(Some),
        (None, Some(_)) => Err(Problem::new(
            &file.path,
            "only a model can have its animation chosen so",
        )),
        (model, None) => Ok(model.clone().map(ModelInstance::at_rest)),
    };
    let contents = match instance {
        Ok(instance) => instance.map_or(Contents::Entities(&loaded.description), Contents::Model),
        Err(problem) => {
            fail(world, entity, problem);
            return None;
        }
    };

    let mut holder = world.get_entity_mut(entity).ok()?;
    let old_members = std::mem::take(&mut holder.get_mut::<ModelCopy>()?.members);
    let old_player = holder.take::<AnimationPlayer>();
    holder.remove::<(Skeleton, ParameterAnimator)>();
    let orphans = old_members.despawn(world);

    let children = |world: &World| {
        world
            .get::<Children>(entity)
            .map_or(Vec::new(), |children| children.to_vec())
    };
    let own_children = children(world).len();
    spawn_part(world, entity, contents, &file.path, start);
    let members = Members::under(world, children(world).get(own_children..)?);
    members.adopt(world, orphans, true);
    world.get_mut::<ModelCopy>(entity)?.members = members;
    if let Some(old) = old_player
        && let Some(mut player) = world.get_mut::<AnimationPlayer>(entity)
    {
        player.carry_on_from(&old);
    }
    world.trigger(ModelReady { entity });
    Some(())
}
