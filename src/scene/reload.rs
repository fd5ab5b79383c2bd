//! Putting a loaded scene into the world, and loading it again, off the frame loop, when its files change.
//!
//! Changes are found by polling. That sees every way of saving (in place, by rename, through a link, on a
//! network or container mount), and files that do not exist yet, at the cost of one `stat` for each file.

use super::{CustomComponents, LoadedScene, SceneFile, load, spawn};
use crate::control::Pilot;
use crate::files::LoadError;
use crate::import::assets::{Assets, Dependency};
use crate::render::{RenderSettings, Staged};
use crate::world::{ChosenCamera, Notice};
use bevy_ecs::prelude::*;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(30);

/// Files must stay unchanged for this long, so that a save is not read half done.
const SETTLE: Duration = Duration::from_millis(20);

/// The scene that is in the world.
#[derive(Resource)]
pub(crate) struct CurrentScene {
    roots: Vec<Entity>,
    pub size: super::size::Size,
    watcher: Option<Watcher>,
}

/// Why the latest save could not be loaded. The last good scene stays.
#[derive(Resource, Default)]
#[cfg_attr(
    not(feature = "window"),
    expect(dead_code, reason = "only a window shows it")
)]
pub(crate) struct ReloadError(pub Option<LoadError>);

struct Watcher {
    loads: Mutex<Receiver<Result<LoadedScene, LoadError>>>,
    /// Dropping this ends the thread.
    _alive: Sender<()>,
}

/// Loads a scene and puts it in place of the one before. On an error the world is left as it was.
pub(crate) fn install(
    world: &mut World,
    file: SceneFile,
    progress: Option<super::Progress>,
) -> Result<LoadedScene, LoadError> {
    let (custom, mut assets) = (
        world.resource::<CustomComponents>().clone(),
        Assets::default(),
    );
    assets.progress = progress;
    let scene = load(&file, &custom, &mut assets)?;
    assets.progress = None;
    world.resource_mut::<Pilot>().let_go();
    *world.resource_mut::<ChosenCamera>() = ChosenCamera::First;
    replace(world, &scene);
    world.resource_mut::<CurrentScene>().watcher = file.watched.then(|| {
        let ((alive, stop), (sender, loads)) = (channel(), sync_channel(0));
        std::thread::spawn(move || watch(&file, &custom, assets, &stop, &sender));
        Watcher {
            loads: Mutex::new(loads),
            _alive: alive,
        }
    });
    Ok(scene)
}

fn replace(world: &mut World, scene: &LoadedScene) {
    let (old_roots, watcher) = world
        .remove_resource::<CurrentScene>()
        .map_or((Vec::new(), None), |old| (old.roots, old.watcher));
    old_roots
        .into_iter()
        .for_each(|root| _ = world.try_despawn(root));
    let roots = spawn::spawn(world, &scene.description);
    world.insert_resource(CurrentScene {
        roots,
        size: scene.description.size,
        watcher,
    });
    world.insert_resource(RenderSettings(scene.description.settings.clone()));
    world.insert_resource(ReloadError(None));
    world.resource_mut::<Staged>().stage.start_over();
}

fn watch(
    file: &SceneFile,
    custom: &CustomComponents,
    mut assets: Assets,
    stop: &Receiver<()>,
    loads: &SyncSender<Result<LoadedScene, LoadError>>,
) {
    let wait = |time: Duration| stop.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let (mut seen, mut pause) = (assets.dependencies.clone(), POLL);
    while wait(pause) {
        let start = Instant::now();
        let now: Vec<Dependency> = assets
            .dependencies
            .iter()
            .map(Dependency::refreshed)
            .collect();
        // However many files there are, looking at them takes at most a twentieth of a core.
        pause = POLL.max(start.elapsed() * 20);
        if now != seen {
            (seen, pause) = (now, SETTLE);
        } else if now != assets.dependencies {
            if loads.send(load(file, custom, &mut assets)).is_err() {
                return;
            }
            seen.clone_from(&assets.dependencies);
        }
    }
}

pub(super) fn reload_scene(world: &mut World) {
    let watcher = world
        .get_resource::<CurrentScene>()
        .and_then(|scene| scene.watcher.as_ref());
    let Some(loaded) = watcher.and_then(|watcher| watcher.loads.lock().ok()?.try_recv().ok())
    else {
        return;
    };
    match loaded {
        Ok(scene) => {
            let chosen = if let ChosenCamera::Entity(camera) = *world.resource() {
                world.get::<Name>(camera).cloned()
            } else {
                None
            };
            replace(world, &scene);
            let mut cameras = world.query_filtered::<(Entity, &Name), With<crate::world::Camera>>();
            if let Some((camera, _)) = cameras
                .iter(world)
                .find(|(_, name)| Some(*name) == chosen.as_ref())
            {
                world.insert_resource(ChosenCamera::Entity(camera));
            }
            world.write_message_batch(
                scene
                    .warnings
                    .iter()
                    .map(|warning| Notice::Warning(warning.to_string())),
            );
            world.write_message(Notice::Status("reloaded the scene".to_owned()));
        }
        Err(error) => {
            world.write_message(Notice::Warning(error.to_string()));
            world.insert_resource(ReloadError(Some(error)));
        }
    }
}
