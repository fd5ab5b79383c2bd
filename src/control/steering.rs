//! Steering the active camera in fixed steps, and showing it between them.
//!
//! This is the usual fixed time step with interpolation: the body moves only in whole steps, so it goes
//! the same way at any frame rate, and each frame shows it part of the way between its last two places.

use super::character::Character;
use super::controller::{CameraController, ControlledCamera};
use super::input::Controls;
use super::intent::{Mode, PendingInput};
use super::movement::{self, Body, CharacterController, Neighbours, Walker};
use super::replay::Replay;
use super::triggers::TriggerVolume;
use crate::render::Staged;
use crate::world::{Cameras, Fitted, PoseEveryStep, SceneTime, Steered, Tour};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_time::{Fixed, Time};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, Quat, Vec3};
use std::ops::Range;

/// A walker of the default size that falls this far below everything starts again.
const RESPAWN_DEPTH: f32 = 20.0;

/// A framed scene is taken to be in metres if its radius is in this range.
const WALKABLE_RADIUS: Range<f32> = 2.0..1000.0;

/// Any other is walked as if this were its radius.
const ASSUMED_RADIUS: f32 = 20.0;

type NeedsPoses = Or<(With<Character>, With<TriggerVolume>)>;

/// Only what walks collides, and so needs the world to be posed at each step.
pub(super) fn choose_posing(
    controller: Res<CameraController>,
    cameras: CameraLookup,
    others: Query<(), NeedsPoses>,
    mut pose_every_step: ResMut<PoseEveryStep>,
) {
    let requested_mode = controller.intent.and_then(|intent| intent.mode);
    let starting_mode = cameras
        .all
        .steerable()
        .map(|entity| cameras.starting_mode(entity));
    let mode = requested_mode.or(controller.mode()).or(starting_mode);
    pose_every_step.0 = mode == Some(Mode::Walk) || !others.is_empty();
}

/// A run condition.
pub(super) fn is_steering(controls: Res<Controls>) -> bool {
    controls.steers_camera
}

/// Advances the camera's body by one step.
pub(super) fn move_camera(
    mut controller: ResMut<CameraController>,
    cameras: CameraLookup,
    mut character: CharacterController,
    staged: Res<Staged>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
    mut neighbours: Local<Neighbours>,
) {
    let Some(intent) = controller.intent else {
        return;
    };
    let Some(entity) = cameras.all.steerable() else {
        return;
    };
    if controller.controlled.is_none() && intent.is_idle() && !cameras.falls_by_itself(entity) {
        return;
    }
    let camera = controller.controlled.get_or_insert_with(|| {
        let body = Body::new(cameras.pose_at(entity, scene_time.seconds(&time)));
        ControlledCamera::new(entity, body, cameras.starting_mode(entity))
    });
    camera.is_steered |= !intent.is_idle();
    let walker = cameras.walker(entity);
    if let Some(mode) = intent.mode
        && mode != camera.mode
    {
        camera.switch_to(mode, staged.stage.first_bounds().or_unit());
        // A camera with a walker of its own was put where its scene means it to be.
        if mode == Mode::Walk
            && !cameras.walkers.contains(entity)
            && let Some(landing) = character
                .of(entity, &mut neighbours)
                .landing_for(&camera.current, &walker)
        {
            camera.teleport(landing);
            camera.landing = Some(landing);
        }
    }

    camera.previous = camera.current;
    let body = &mut camera.current;
    let step = time.delta_secs();
    match camera.mode {
        Mode::Walk => character
            .of(entity, &mut neighbours)
            .walk(body, &intent, &walker, step),
        Mode::Fly => movement::fly(body, &intent, cameras.flying_speed(entity), step),
        Mode::Orbit => movement::orbit(body, &intent, &mut camera.orbit_radius, step),
    }

    let lowest = staged.stage.last_bounds().min.y.min(camera.spawn.eye.y);
    let has_fallen_out =
        camera.mode == Mode::Walk && body.eye.y < lowest - RESPAWN_DEPTH * walker.scale();
    if has_fallen_out && let Some(landing) = camera.landing {
        camera.teleport(landing);
    } else if has_fallen_out || !body.eye.is_finite() {
        camera.teleport(camera.spawn);
        camera.mode = cameras.starting_mode(entity);
    }
}

/// Writes the camera's `Transform` for this frame.
pub(super) fn place_camera(
    placer: CameraPlacer,
    pending: Res<PendingInput>,
    replay: Option<Res<Replay>>,
    time: Res<Time<Fixed>>,
) {
    place(placer, |camera| {
        shown_pose(camera, &pending, replay.as_deref(), &time)
    });
}

/// Writes the latest step's own pose, so that what runs in fixed steps does not depend on the frame rate.
pub(super) fn settle_camera(placer: CameraPlacer) {
    place(placer, |camera| {
        (camera.position_at(1.0), camera.rotation_at(1.0))
    });
}

#[derive(SystemParam)]
pub(super) struct CameraPlacer<'w, 's> {
    controller: ResMut<'w, CameraController>,
    cameras: CameraLookup<'w, 's>,
    transforms: Query<'w, 's, &'static mut Transform>,
    commands: Commands<'w, 's>,
}

/// `pose` gives the position and the rotation in the world.
fn place(placer: CameraPlacer, pose: impl FnOnce(&ControlledCamera) -> (Vec3, Quat)) {
    let CameraPlacer {
        mut controller,
        cameras,
        mut transforms,
        mut commands,
    } = placer;
    let Some(entity) = cameras.all.steerable() else {
        return;
    };
    let Some(camera) = &mut controller.controlled else {
        return;
    };
    // A reload replaces the camera. A user who has moved stays put; otherwise the file's position holds.
    let has_changed = camera.entity != entity;
    let carries_over = camera.is_steered && !cameras.exists(camera.entity);
    if has_changed && !carries_over {
        controller.let_go();
        return;
    }
    let Ok(mut transform) = transforms.get_mut(entity) else {
        return;
    };

    let world_from_parent = cameras.world_from_parent(entity);
    let body_at_transform = || Body::new(world_from_parent * transform.compute_affine());
    if has_changed {
        camera.entity = entity;
        camera.current.forget_ground();
        camera.landing = None;
        if cameras.walkers.contains(entity) {
            camera.spawn = body_at_transform();
        }
    } else if camera.last_written.is_some_and(|last| last != *transform) {
        camera.teleport(body_at_transform());
    }
    if camera.is_steered && !cameras.steered.contains(entity) {
        commands.entity(entity).insert(Steered);
    }

    let (translation, rotation) = pose(camera);
    let mut placed = Transform {
        translation,
        rotation,
        scale: transform.scale,
    };
    if world_from_parent != Affine3A::IDENTITY {
        let in_world = GlobalTransform::from(placed.with_scale(Vec3::ONE));
        placed = in_world.reparented_to(&world_from_parent.into());
    }
    transform.set_if_neq(placed);
    camera.last_written = Some(placed);
}

/// The position and the rotation, in the world, that this frame is drawn from.
fn shown_pose(
    camera: &ControlledCamera,
    pending: &PendingInput,
    replay: Option<&Replay>,
    time: &Time<Fixed>,
) -> (Vec3, Quat) {
    let fraction = if replay.is_some_and(Replay::is_paused) {
        1.0
    } else {
        time.overstep_fraction()
    };
    // A hand on a mouse feels a step's delay, so turning runs ahead by the input that no step has used yet.
    // An orbit's turn also moves it, and must keep pace with its position.
    let rotation = if replay.is_none() && camera.mode != Mode::Orbit {
        let mut ahead = camera.current;
        ahead.turn(pending.turn_after(time.overstep()));
        ahead.rotation()
    } else {
        camera.rotation_at(fraction)
    };
    (camera.position_at(fraction), rotation)
}

/// What steering asks of a camera's entity.
#[derive(SystemParam)]
pub(super) struct CameraLookup<'w, 's> {
    all: Cameras<'w, 's>,
    entities: Query<'w, 's, ()>,
    walkers: Query<'w, 's, &'static Walker>,
    fitted: Query<'w, 's, &'static Fitted>,
    steered: Query<'w, 's, (), With<Steered>>,
    running_tours: Query<'w, 's, &'static Tour, Without<Steered>>,
    parents: Query<'w, 's, &'static ChildOf>,
    global_transforms: Query<'w, 's, &'static GlobalTransform>,
}

impl CameraLookup<'_, '_> {
    fn exists(&self, entity: Entity) -> bool {
        self.entities.contains(entity)
    }

    fn starting_mode(&self, entity: Entity) -> Mode {
        if self.walkers.contains(entity) {
            Mode::Walk
        } else {
            Mode::Fly
        }
    }

    /// Whether gravity acts on it before the user has done anything.
    fn falls_by_itself(&self, entity: Entity) -> bool {
        self.walkers.contains(entity) && !self.running_tours.contains(entity)
    }

    /// Its own walker, or else one of a size that suits the scene.
    fn walker(&self, entity: Entity) -> Walker {
        if let Ok(walker) = self.walkers.get(entity) {
            return *walker;
        }
        match self.fitted.get(entity) {
            Ok(scene) if !WALKABLE_RADIUS.contains(&scene.radius) => {
                Walker::default().scaled(scene.radius / ASSUMED_RADIUS)
            }
            _ => Walker::default(),
        }
    }

    /// A framed scene is crossed in four seconds, whatever its size.
    fn flying_speed(&self, entity: Entity) -> f32 {
        match self.fitted.get(entity) {
            Ok(scene) if !self.walkers.contains(entity) => scene.radius / 2.0,
            _ => self.walker(entity).speed,
        }
    }

    /// Its pose in the world at this moment of the scene.
    fn pose_at(&self, entity: Entity, seconds: f64) -> Affine3A {
        // A tour is asked directly, because the last frame drawn need not have been at this moment.
        if let Ok(tour) = self.running_tours.get(entity)
            && let Some((position, rotation)) = tour.pose(seconds)
        {
            let parent_from_camera = Affine3A::from_rotation_translation(rotation, position);
            return self.world_from_parent(entity) * parent_from_camera;
        }
        self.world_from_local(entity)
    }

    fn world_from_parent(&self, entity: Entity) -> Affine3A {
        match self.parents.get(entity) {
            Ok(child_of) => self.world_from_local(child_of.parent()),
            Err(_) => Affine3A::IDENTITY,
        }
    }

    fn world_from_local(&self, entity: Entity) -> Affine3A {
        self.global_transforms
            .get(entity)
            .map_or(Affine3A::IDENTITY, GlobalTransform::affine)
    }
}
