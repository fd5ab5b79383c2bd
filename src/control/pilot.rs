//! Steering the active camera in fixed steps, and showing it between them.

use super::body::Body;
use super::intent::{Intent, Mode, PendingInput};
use super::walk::Terrain;
use super::{Recorder, Replay, Walker, flight};
use crate::view::Aabb;
use crate::world::{Cameras, ChosenCamera, Fitted, PoseEveryStep, SceneTime, Steered, Tour};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_time::{Fixed, Time};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, Vec3};

/// A default walker that falls this far below everything starts again.
const ABYSS: f32 = 20.0;

/// A framed scene is taken to be in metres if its radius is in this range; otherwise the walker is scaled to it.
const WALKABLE_RADIUS: std::ops::Range<f32> = 2.0..1000.0;

#[derive(Resource, Default)]
pub(crate) struct Pilot {
    /// What is wanted of the current step; `None` while a replay is paused.
    intent: Option<Intent>,
    trip: Option<Trip>,
}

/// The steering of one camera.
struct Trip {
    camera: Entity,
    mode: Mode,
    start: Body,
    /// Where it was before the latest step, and where it is.
    before: Body,
    body: Body,
    orbit_radius: f32,
    /// Whether the user has done anything, as opposed to gravity.
    is_steered: bool,
    /// What was last written to the camera. Anything else found there was put by someone else.
    placed: Option<Transform>,
}

impl Pilot {
    /// Leaves the camera where it is, and starts afresh with whichever is then active.
    pub fn let_go(&mut self) {
        self.trip = None;
    }

    pub fn mode_name(&self) -> Option<&'static str> {
        self.trip.as_ref().map(|trip| trip.mode.name())
    }
}

type Traits = (
    Option<&'static Walker>,
    Option<&'static Fitted>,
    Option<&'static Tour>,
    Option<&'static ChildOf>,
    Has<Steered>,
);

#[derive(SystemParam)]
pub(super) struct Seat<'w, 's> {
    cameras: Cameras<'w, 's>,
    traits: Query<'w, 's, Traits>,
    globals: Query<'w, 's, &'static GlobalTransform>,
}

impl Seat<'_, '_> {
    /// The active camera, if moving it would show.
    fn camera(&self) -> Option<Entity> {
        let (entity, camera, _) = self.cameras.active()?;
        (camera.lens.follows_pose() && !matches!(*self.cameras.chosen, ChosenCamera::Lens(_)))
            .then_some(entity)
    }

    fn world_from_parent(&self, camera: Entity) -> Affine3A {
        let parent = self
            .traits
            .get(camera)
            .ok()
            .and_then(|(.., parent, _)| self.globals.get(parent?.parent()).ok());
        parent.map_or(Affine3A::IDENTITY, GlobalTransform::affine)
    }
}

pub(super) fn begin_step(
    mut pilot: ResMut<Pilot>,
    mut pending: ResMut<PendingInput>,
    (replay, recorder): (Option<ResMut<Replay>>, Option<ResMut<Recorder>>),
    (mut scene_time, mut pose_every_step): (ResMut<SceneTime>, ResMut<PoseEveryStep>),
    seat: Seat,
) {
    pilot.intent = Some(pending.take_step());
    if let Some(mut replay) = replay {
        pilot.intent = replay.take_step();
        *scene_time = SceneTime::held_at(replay.scene_seconds());
    }
    recorder
        .into_iter()
        .zip(pilot.intent)
        .for_each(|(mut recorder, intent)| recorder.record(intent));

    let has_walker = seat
        .camera()
        .and_then(|camera| seat.traits.get(camera).ok())
        .is_some_and(|(walker, ..)| walker.is_some());
    let mode = pilot
        .intent
        .and_then(|intent| intent.mode)
        .or(pilot.trip.as_ref().map(|trip| trip.mode));
    pose_every_step.0 = mode.map_or(has_walker, |mode| mode == Mode::Walk);
}

pub(super) fn move_camera(
    mut pilot: ResMut<Pilot>,
    seat: Seat,
    mut terrain: Terrain,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    let (Some(intent), Some(camera)) = (pilot.intent, seat.camera()) else {
        return;
    };
    let Ok((walker, fitted, tour, _, was_steered)) = seat.traits.get(camera) else {
        return;
    };
    let tour = tour.filter(|_| !was_steered);
    if pilot.trip.is_none() && intent.is_idle() && (walker.is_none() || tour.is_some()) {
        return;
    }
    let trip = pilot.trip.get_or_insert_with(|| {
        // The tour is asked directly, because the last frame drawn need not have been at this step's moment.
        let toured = tour.and_then(|tour| tour.pose(scene_time.seconds(&time)));
        let pose = toured.map(|(position, rotation)| {
            seat.world_from_parent(camera) * Affine3A::from_rotation_translation(rotation, position)
        });
        let body = Body::new(
            pose.or(seat.globals.get(camera).ok().map(GlobalTransform::affine))
                .unwrap_or_default(),
        );
        let mode = if walker.is_some() {
            Mode::Walk
        } else {
            Mode::Fly
        };
        Trip {
            camera,
            mode,
            start: body,
            before: body,
            body,
            orbit_radius: 1.0,
            is_steered: false,
            placed: None,
        }
    });
    trip.is_steered |= !intent.is_idle();
    let scene = terrain.staged.stage.first_bounds().or_unit();
    if let Some(mode) = intent.mode.filter(|&mode| mode != trip.mode) {
        trip.switch_to(mode, scene);
    }

    trip.before = trip.body;
    let body_size = walker.copied().unwrap_or_else(|| {
        Walker::default().scaled(
            fitted
                .filter(|fitted| !WALKABLE_RADIUS.contains(&fitted.radius))
                .map_or(1.0, |fitted| fitted.radius / 20.0),
        )
    });
    trip.body = match trip.mode {
        Mode::Walk => terrain.walk(trip.body, &intent, &body_size),
        Mode::Fly => flight::fly(
            trip.body,
            &intent,
            fitted
                .filter(|_| walker.is_none())
                .map_or(body_size.speed, |fitted| fitted.radius / 2.0),
        ),
        Mode::Orbit => flight::orbit(trip.body, &intent, &mut trip.orbit_radius),
    };
    let lowest = terrain
        .staged
        .stage
        .last_bounds()
        .min
        .y
        .min(trip.start.eye.y);
    if !trip.body.eye.is_finite()
        || (trip.mode == Mode::Walk && trip.body.eye.y < lowest - ABYSS * body_size.scale())
    {
        (trip.before, trip.body, trip.mode) = (
            trip.start,
            trip.start,
            if walker.is_some() {
                Mode::Walk
            } else {
                Mode::Fly
            },
        );
    }
}

impl Trip {
    fn switch_to(&mut self, mode: Mode, scene: Aabb) {
        let ahead = (scene.center() - self.body.eye).dot(self.body.rotation() * Vec3::NEG_Z);
        (self.mode, self.orbit_radius) = (mode, ahead.max(scene.half_size().length() / 10.0));
        (
            self.body.eye,
            self.body.velocity,
            self.body.ground,
            self.body.lag,
        ) = (self.body.viewpoint(), Vec3::ZERO, None, 0.0);
    }
}

/// Puts the camera between its last two steps, and turns it by what the user has asked for since.
pub(super) fn place_camera(
    mut pilot: ResMut<Pilot>,
    seat: Seat,
    mut transforms: Query<&mut Transform>,
    (pending, replay, time): (Res<PendingInput>, Option<Res<Replay>>, Res<Time<Fixed>>),
    mut commands: Commands,
) {
    let Some(camera) = seat.camera() else { return };
    // A reload replaces the camera. A user who has moved stays put; otherwise the file's position holds.
    pilot.trip.take_if(|trip| {
        trip.camera != camera && (seat.traits.contains(trip.camera) || !trip.is_steered)
    });
    let (Some(trip), Ok(mut transform)) = (&mut pilot.trip, transforms.get_mut(camera)) else {
        return;
    };
    let world_from_parent = seat.world_from_parent(camera);
    if std::mem::replace(&mut trip.camera, camera) != camera {
        (trip.start, trip.body.ground) = (
            if seat.traits.get(camera).is_ok_and(|it| it.0.is_some()) {
                Body::new(world_from_parent * transform.compute_affine())
            } else {
                trip.start
            },
            None,
        );
    } else if trip.placed.is_some_and(|placed| placed != *transform) {
        trip.body = Body::new(world_from_parent * transform.compute_affine());
        trip.before = trip.body;
    }
    if trip.is_steered
        && seat
            .traits
            .get(camera)
            .is_ok_and(|(.., was_steered)| !was_steered)
    {
        commands.entity(camera).insert(Steered);
    }

    let along = if replay.as_ref().is_some_and(|replay| replay.is_paused()) {
        1.0
    } else {
        time.overstep_fraction()
    };
    let (from, to) = (trip.before.viewpoint(), trip.body.viewpoint());
    let translation = if along == 1.0 {
        to
    } else {
        from + (to - from) * along
    };
    let rotation = match replay.is_none() && trip.mode != Mode::Orbit {
        true => trip
            .body
            .turned(pending.turn_after(time.overstep()))
            .rotation(),
        false if along == 1.0 || trip.before.look == trip.body.look => trip.body.rotation(),
        false => trip.before.rotation().slerp(trip.body.rotation(), along),
    };
    let mut placed = Transform {
        translation,
        rotation,
        scale: transform.scale,
    };
    if world_from_parent != Affine3A::IDENTITY {
        placed = GlobalTransform::from(placed.with_scale(Vec3::ONE))
            .reparented_to(&world_from_parent.into());
    }
    transform.set_if_neq(placed);
    trip.placed = Some(placed);
}
