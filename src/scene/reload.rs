//! Asking the watcher for another file, and taking what it has loaded into the world.

use super::file::SceneFile;
use super::install::{CurrentScene, ReloadError, replace_scene};
use super::load::LoadedScene;
use super::watch::{Load, Request};
use crate::control::reset_view;
use crate::world::{Camera, ChosenCamera, Notice, SceneTime};
use bevy_ecs::prelude::*;
use bevy_time::Time;
use std::path::Path;

/// How far a file that was asked for has come. Empty when none is awaited.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct Loading(pub String);

pub(super) fn reload_scene(world: &mut World) {
    let Some(mut current) = world.get_resource_mut::<CurrentScene>() else {
        return;
    };
    let Some(watcher) = &mut current.watcher else {
        return;
    };
    let load = watcher.take_load();
    let loading = match (&watcher.pending, watcher.jobs()) {
        (None, _) => String::new(),
        (Some(request), [_, 0]) => format!("loading {}", request.subject),
        (Some(request), [done, known]) => {
            format!("loading {}: {done} of {known} parts", request.subject)
        }
    };
    world.resource_mut::<Loading>().set_if_neq(Loading(loading));

    let Some(Load { request, result }) = load else {
        return;
    };
    match result {
        Ok(scene) => swap_in(world, &scene, request),
        Err(error) => {
            world.write_message(Notice::Warning(error.to_string()));
            match error.problems().iter().find(|problem| problem.is_error()) {
                // The scene that is shown has nothing to mend, so this need not stay up.
                Some(problem) if request.is_some() => {
                    world.write_message(Notice::Status(format!(
                        "cannot open it: {}",
                        problem.message()
                    )));
                }
                _ => world.insert_resource(ReloadError(Some(error))),
            }
        }
    }
}

impl CurrentScene {
    /// The file that will be shown once all requests are answered. `None` unless the scene is watched.
    pub(super) fn wanted_file(&self) -> Option<SceneFile> {
        match &self.watcher.as_ref()?.pending {
            Some(request) => Some(request.file.clone()),
            None => self.file.clone(),
        }
    }

    pub(super) fn ask(&mut self, request: Request) {
        if let Some(watcher) = &mut self.watcher {
            watcher.ask(request);
        }
    }
}

/// A picture of light becomes the sky. Any other file takes the scene's place.
#[cfg_attr(
    not(feature = "window"),
    expect(dead_code, reason = "files are dropped only on a window")
)]
pub(crate) fn open_dropped_file(world: &mut World, path: &Path) {
    let Some(mut current) = world.get_resource_mut::<CurrentScene>() else {
        return;
    };
    let Some(old) = current.wanted_file() else {
        return;
    };
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_sky = extension == "hdr" || extension == "exr";
    let file = if is_sky {
        let mut file = old;
        file.overrides
            .retain(|assignment| !sets_the_sky(assignment));
        file.set(format!(
            "render.sky={}",
            toml::Value::from(&*path.to_string_lossy())
        ))
    } else {
        // The old scene's materials and prefabs mean nothing in the new one, which may have its own sky.
        let is_kept = |assignment: &String| {
            assignment.starts_with("render.") && !(extension == "toml" && sets_the_sky(assignment))
        };
        let settings = old.overrides.into_iter().filter(is_kept);
        SceneFile {
            overrides: settings.collect(),
            is_in_studio: old.is_in_studio,
            ..SceneFile::new(path).watched()
        }
    };
    current.ask(Request {
        file,
        subject: path.file_name().unwrap_or_default().display().to_string(),
        restarts_clock: !is_sky,
    });
}

fn sets_the_sky(assignment: &str) -> bool {
    assignment.starts_with("render.sky=")
}

fn swap_in(world: &mut World, scene: &LoadedScene, request: Option<Request>) {
    let Some(mut file) = world.resource::<CurrentScene>().file.clone() else {
        return;
    };
    let mut status = "reloaded the scene".to_owned();
    if let Some(request) = request {
        if request.file.path != file.path {
            reset_view(world);
            world.insert_resource(SceneTime::starting_at(0.0));
        }
        if request.restarts_clock {
            let restarted = world
                .resource::<SceneTime>()
                .moved_to(0.0, world.resource::<Time>());
            world.insert_resource(restarted);
        }
        status = format!("showing {}", request.subject);
        file = request.file;
    }

    // Every entity is new afterwards, so the viewer's camera is found again by its name.
    let camera_name = chosen_camera_name(world);
    replace_scene(world, scene, &file);
    if let Some(name) = camera_name
        && let Some(camera) = camera_named(world, &name)
    {
        world.insert_resource(ChosenCamera::Entity(camera));
    }
    for warning in &scene.warnings {
        world.write_message(Notice::Warning(warning.to_string()));
    }
    world.write_message(Notice::Status(status));
}

fn chosen_camera_name(world: &World) -> Option<Name> {
    match *world.resource::<ChosenCamera>() {
        ChosenCamera::Entity(camera) => world.get::<Name>(camera).cloned(),
        _ => None,
    }
}

fn camera_named(world: &mut World, wanted: &Name) -> Option<Entity> {
    let mut cameras = world.query_filtered::<(Entity, &Name), With<Camera>>();
    let (camera, _) = cameras.iter(world).find(|(_, name)| *name == wanted)?;
    Some(camera)
}
