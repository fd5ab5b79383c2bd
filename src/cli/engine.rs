//! An engine set up as the flags say. Every command that draws goes through here, so all run one schedule.

use super::options::DrawOptions;
use super::terminal::{self, Progress};
use super::{Failure, Outcome};
use crate::control::{Replay, STEP};
use crate::files::{PendingFile, nearest_name};
use crate::profile::{AfterProfiling, CsvWriter, Profiler, TraceWriter};
use crate::raster::{Frame, Renderer};
use crate::render::{Drawing, Framebuffer, Pipeline, Shots};
use crate::scene::{self, CurrentScene, SceneFile};
use crate::view::Preset;
use crate::world::{Camera, ChosenCamera, SceneTime};
use crate::{VedutaApp, VedutaPlugin};
use bevy_app::{App, Main};
use bevy_ecs::prelude::*;
use glam::Vec3;
use serde::Serialize;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub(super) struct Engine {
    pub app: App,
    start: f64,
}

/// The report of the window and of `render`.
#[derive(Serialize)]
pub(super) struct Report {
    frames: u64,
    camera: Option<Pose>,
    entities: u64,
}

#[derive(Serialize)]
struct Pose {
    position: Vec3,
    forward: Vec3,
}

/// The files that profiles are written to as they are made. Each keeps its first error until the end.
#[derive(Resource, Default)]
struct Exports {
    trace: Option<(PathBuf, io::Result<TraceWriter<PendingFile>>)>,
    csv: Option<(PathBuf, io::Result<CsvWriter<PendingFile>>)>,
    is_paused: bool,
}

fn export_profile(mut exports: ResMut<Exports>, profiler: Res<Profiler>) {
    fn write<W>(
        slot: &mut Option<(PathBuf, io::Result<W>)>,
        write: impl FnOnce(&mut W) -> io::Result<()>,
    ) {
        if let Some((_, result)) = slot
            && let Some(error) = result.as_mut().ok().and_then(|writer| write(writer).err())
        {
            *result = Err(error);
        }
    }
    if !exports.is_paused {
        write(&mut exports.trace, |trace| trace.write_latest(&profiler));
        write(&mut exports.csv, |csv| csv.write_latest(&profiler));
    }
}

impl Engine {
    pub fn start(options: &DrawOptions, file: SceneFile) -> Outcome<Self> {
        let frame = Frame::new(options.size).map_err(Failure::because)?;
        let mut renderer =
            Renderer::new(options.threads, options.simd).map_err(Failure::because)?;
        let replay = options
            .replay
            .as_ref()
            .map(|path| Replay::load(path, options.time))
            .transpose()?;
        let mut exports = Exports::default();
        if let Some(path) = &options.trace {
            renderer.keep_spans();
            exports.trace = Some((
                path.clone(),
                TraceWriter::new(
                    PendingFile::create(path).map_err(Failure::writing(path))?,
                    renderer.threads(),
                ),
            ));
        }
        if let Some(path) = &options.csv {
            exports.csv = Some((
                path.clone(),
                CsvWriter::new(PendingFile::create(path).map_err(Failure::writing(path))?),
            ));
        }
        let mut app = App::new();
        app.insert_resource(Pipeline(renderer))
            .add_plugins(VedutaPlugin)
            .insert_resource(Framebuffer(frame))
            .insert_resource(exports);
        app.add_systems(Main, export_profile.in_set(AfterProfiling));

        let progress = Progress::new("loading");
        let scene = scene::install(
            app.world_mut(),
            file,
            Some(Arc::new(move |done, total| progress.update(done, total))),
        )?;
        if !scene.warnings.is_empty() {
            terminal::say(terminal::list_problems(&scene.warnings));
        }
        let mut engine = Self {
            app,
            start: options.time,
        };
        options
            .camera
            .as_deref()
            .map(|name| engine.choose_camera(name))
            .transpose()?;

        // The scene is framed and measured at time zero, so that no moment depends on which was drawn first.
        engine.app.insert_resource(SceneTime::held_at(0.0));
        engine.unseen(|app| app.tick(Duration::ZERO));
        engine.app.insert_resource(if replay.is_some() {
            SceneTime::held_at(options.time)
        } else {
            SceneTime::starting_at(options.time)
        });
        replay
            .into_iter()
            .for_each(|replay| _ = engine.app.insert_resource(replay));
        Ok(engine)
    }

    fn choose_camera(&mut self, name: &str) -> Outcome {
        let world = self.app.world_mut();
        let mut cameras: Vec<(i32, Entity, String)> = world
            .query::<(&Camera, Entity, &Name)>()
            .iter(world)
            .map(|it| (it.0.order, it.1, it.2.to_string()))
            .collect();
        cameras.sort_unstable();
        let named = cameras
            .iter()
            .map(|(_, entity, name)| (ChosenCamera::Entity(*entity), name.as_str()));
        let choices = named
            .chain(Preset::NAMED.map(|(preset, name)| (ChosenCamera::Lens(preset.into()), name)));
        let (choice, _) = choices
            .clone()
            .find(|(_, known)| *known == name)
            .ok_or_else(|| {
                let names: Vec<&str> = choices.map(|(_, name)| name).collect();
                let nearest = nearest_name(name, names.iter().copied()).unwrap_or_default();
                Failure::because(format_args!(
                    "there is no camera or preset named `{name}`; {nearest} the choices are: {}",
                    names.join(", ")
                ))
            })?;
        world.insert_resource(choice);
        Ok(())
    }

    /// Runs ticks that draw nothing and are not exported.
    fn unseen(&mut self, ticks: impl FnOnce(&mut App)) {
        self.app.world_mut().resource_mut::<Drawing>().0 = false;
        self.unexported(ticks);
        self.app.world_mut().resource_mut::<Drawing>().0 = true;
    }

    pub fn unexported(&mut self, ticks: impl FnOnce(&mut App)) {
        self.app.world_mut().resource_mut::<Exports>().is_paused = true;
        ticks(&mut self.app);
        self.app.world_mut().resource_mut::<Exports>().is_paused = false;
    }

    /// How long the replay is, if there is one.
    pub fn replay_seconds(&self) -> Option<f64> {
        self.app
            .world()
            .get_resource::<Replay>()
            .map(Replay::seconds)
    }

    /// Moves on to `seconds` after `--time`. A replay cannot go back.
    pub fn seek(&mut self, seconds: f64) {
        match self.app.world_mut().get_resource_mut::<Replay>() {
            Some(mut replay) => {
                replay.pause_after(seconds);
                self.unseen(|app| {
                    while !app.world().resource::<Replay>().is_paused() {
                        app.tick(STEP);
                    }
                });
            }
            None => {
                _ = self
                    .app
                    .insert_resource(SceneTime::held_at(self.start + seconds))
            }
        }
    }

    /// Like a seek and a draw, but a replay's last step is taken in the drawn frame, so that it is profiled.
    pub fn step_to(&mut self, seconds: f64) -> Outcome {
        let has_replay = self.replay_seconds().is_some();
        self.seek(if has_replay {
            (seconds - STEP.as_secs_f64()).max(0.0)
        } else {
            seconds
        });
        let Some(mut replay) = self.app.world_mut().get_resource_mut::<Replay>() else {
            return self.draw();
        };
        replay.pause_after(seconds);
        let time = if replay.is_paused() {
            Duration::ZERO
        } else {
            STEP
        };
        self.draw_after(time)
    }

    pub fn draw(&mut self) -> Outcome {
        self.draw_after(Duration::ZERO)
    }

    fn draw_after(&mut self, time: Duration) -> Outcome {
        self.app.tick(time);
        self.app
            .world()
            .resource::<Shots>()
            .error
            .map_or(Ok(()), |error| {
                Err(Failure::because(crate::Error::View(error)))
            })
    }

    /// Draws the moment of `--time`, or the one at which the replay ends.
    pub fn draw_still(&mut self) -> Outcome {
        self.seek(self.replay_seconds().unwrap_or(0.0));
        self.draw()
    }

    pub fn frame(&self) -> &Frame {
        self.app.world().resource::<Framebuffer>()
    }

    pub fn report(&self, frames: u64) -> Report {
        let view = self
            .app
            .world()
            .resource::<Shots>()
            .list
            .first()
            .map(|shot| shot.view);
        // The eye is rebuilt from the view plane, which leaves dust in the sixteenth digit.
        let tidy = |vector: glam::DVec3| {
            vector
                .map(|x| if x.abs() < 1e-12 { 0.0 } else { x })
                .as_vec3()
        };
        let camera = view.map(|view| Pose {
            position: tidy(view.eye()),
            forward: tidy(view.forward()),
        });
        Report {
            frames,
            camera,
            entities: self.app.world().resource::<CurrentScene>().size.entities,
        }
    }

    /// Completes the trace and the CSV file.
    pub fn finish(mut self) -> Outcome {
        let Exports { trace, csv, .. } = self.app.world_mut().remove_resource().unwrap_or_default();
        let files = [
            trace.map(|(path, trace)| (path, trace.and_then(TraceWriter::finish))),
            csv.map(|(path, csv)| (path, csv.and_then(CsvWriter::finish))),
        ];
        // The process is about to end, and the system frees a million entities faster than their destructors do.
        std::mem::forget(self.app);
        files.into_iter().flatten().try_for_each(|(path, file)| {
            file.and_then(PendingFile::commit)
                .map_err(Failure::writing(&path))
        })
    }
}
