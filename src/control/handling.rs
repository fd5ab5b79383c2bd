//! Handling the view with the pointer: orbiting a model in the studio, and panning and zooming a view
//! whose camera cannot move.
//!
//! This acts at once, and not in fixed steps, since what is dragged must stay under the pointer. So no
//! replay holds it, and a camera is not moved so while one is recorded or played.

use super::controller::{CameraController, ControlledCamera};
use super::input::{Action, Actions, Controls, Gestures};
use super::intent::{Mode, PendingInput};
use super::movement::Body;
use super::recorder::Recorder;
use super::replay::Replay;
use crate::render::{DollyZoom, Framebuffer, Magnifier, ModelFraming, Pipeline, Probe, Shots};
use crate::view::{Aabb, View};
use crate::world::{Cameras, ChosenCamera, Fitted, Framing, Notice, Steered, WorldOrigin};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::{DVec2, Vec2, Vec3};

/// A drag of the picture's height turns the model by this many degrees.
const DEGREES_PER_HEIGHT: f32 = 220.0;

/// What one notch of the wheel multiplies sizes by.
const ZOOM_PER_NOTCH: f32 = 1.2;

/// In radii of the model, how near the wheel takes the eye to what it points at, and how far from it.
const NEAREST: f32 = 0.01;
const FARTHEST: f32 = 50.0;

/// What the pointer takes hold of.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Grip {
    /// Nothing: a click captures the mouse, which then turns the camera.
    #[default]
    Nothing,
    /// A camera, and the box of the model that it goes round.
    Camera(Entity, Aabb),
    Picture,
}

#[derive(Resource, Default)]
pub(crate) struct Handling {
    pub grip: Grip,
    /// The user has chosen to walk or fly, and so to look with the mouse.
    is_first_person: bool,
    /// The model's centre, until another is chosen.
    pivot: Option<Vec3>,
    /// What the wheel last went towards, and where the pointer was. That holds until either moves.
    target: Option<(Vec2, Vec3)>,
    /// The camera of which it has been said that it cannot move.
    told_of: Option<ChosenCamera>,
    is_lost: bool,
}

/// Finds what the pointer would take hold of.
pub(super) fn choose_grip(
    mut handling: ResMut<Handling>,
    cameras: Cameras,
    models: Query<(&ModelFraming, &Fitted)>,
    pending: Res<PendingInput>,
    replay: Option<Res<Replay>>,
    recorder: Option<Res<Recorder>>,
    mut notices: MessageWriter<Notice>,
) {
    if let Some(mode) = pending.mode {
        handling.is_first_person = mode != Mode::Orbit;
    }
    handling.grip = Grip::Nothing;
    if cameras.active().is_none() {
        return;
    }
    let Some(entity) = cameras.steerable() else {
        handling.grip = Grip::Picture;
        let wants_to_move = pending.movement != Vec3::ZERO
            || pending.turn_rate != Vec2::ZERO
            || pending.mode.is_some();
        if wants_to_move && handling.told_of != Some(*cameras.chosen) {
            handling.told_of = Some(*cameras.chosen);
            let text = "this camera cannot move: drag to pan, and turn the wheel to zoom";
            notices.write(Notice::Status(text.to_owned()));
        }
        return;
    };
    if let Some((_, fitted)) = models.iter().find(|(framing, _)| framing.is_in_studio)
        && !handling.is_first_person
        && replay.is_none()
        && recorder.is_none()
    {
        handling.grip = Grip::Camera(entity, fitted.bounds);
    }
}

/// Tells the way back, when the model has just left the picture.
pub(super) fn notice_lost_model(
    mut handling: ResMut<Handling>,
    controller: Res<CameraController>,
    pipeline: Res<Pipeline>,
    controls: Res<Controls>,
    mut notices: MessageWriter<Notice>,
) {
    let has_moved = matches!(handling.grip, Grip::Camera(..)) && controller.controlled.is_some();
    let is_lost = has_moved && pipeline.counters().raster.output.triangles == 0;
    let was_lost = std::mem::replace(&mut handling.is_lost, is_lost);
    if is_lost
        && !was_lost
        && let Some(key) = controls.buttons_of(Action::Frame).next()
    {
        notices.write(Notice::Status(format!(
            "the model is out of sight: {} frames it",
            key.label()
        )));
    }
}

pub(super) fn is_handled(gestures: Res<Gestures>, actions: Res<Actions>) -> bool {
    gestures.any() || actions.just_pressed(Action::Frame)
}

pub(super) fn handle_view(world: &mut World) {
    if world.resource::<Actions>().just_pressed(Action::Frame) {
        return frame_again(world);
    }
    let gestures = *world.resource::<Gestures>();
    match world.resource::<Handling>().grip {
        Grip::Nothing => {}
        Grip::Picture => magnify(world, &gestures),
        Grip::Camera(entity, model) => {
            if let Some(mut orbit) = Orbit::new(world, entity, model) {
                orbit.follow(&gestures);
            }
        }
    }
}

/// Whether one is being played or recorded.
pub(crate) fn has_replay(world: &World) -> bool {
    world.contains_resource::<Replay>() || world.contains_resource::<Recorder>()
}

/// Forgets what the viewer has done with the camera.
pub(crate) fn reset_view(world: &mut World) {
    world.resource_mut::<CameraController>().let_go();
    world.insert_resource(Handling::default());
    world.insert_resource(ChosenCamera::First);
    world.insert_resource(Magnifier::default());
}

fn frame_again(world: &mut World) {
    world.insert_resource(Magnifier::default());
    world.insert_resource(DollyZoom::default());
    if world.resource::<Handling>().grip == Grip::Picture || has_replay(world) {
        return;
    }
    let mut models = world.query_filtered::<Entity, With<ModelFraming>>();
    if let Some(camera) = models.iter(world).next() {
        world.entity_mut(camera).remove::<Steered>().insert(Framing);
        reset_view(world);
    }
}

fn magnify(world: &mut World, gestures: &Gestures) {
    let shots = &world.resource::<Shots>().list;
    let pointer = gestures.position;
    // A sheet has several viewports, which all move alike.
    let mut viewports = shots.iter().map(|shot| {
        let it = shot.viewport;
        [Vec2::new(it.left, it.top), Vec2::new(it.width, it.height)]
    });
    let is_under_pointer = |[corner, size]: &[Vec2; 2]| {
        pointer.cmpge(*corner).all() && pointer.cmple(corner + size).all()
    };
    let [corner, size] = viewports
        .find(is_under_pointer)
        .unwrap_or([Vec2::ZERO, Vec2::ONE]);

    let mut magnifier = world.resource_mut::<Magnifier>();
    magnifier.pan(((gestures.orbit + gestures.pan) / size).as_dvec2() * DVec2::new(2.0, -2.0));
    magnifier.zoom_at(
        in_clip_space((pointer - corner) / size),
        ZOOM_PER_NOTCH.powf(gestures.wheel).into(),
    );
}

/// From shares of a picture, counted from its top left.
fn in_clip_space(place: Vec2) -> DVec2 {
    (place.as_dvec2() - 0.5) * DVec2::new(2.0, -2.0)
}

/// A camera, as one tick's gestures move it.
struct Orbit<'w> {
    world: &'w mut World,
    entity: Entity,
    /// That of the picture which the user is looking at.
    view: View,
    body: Body,
    pivot: Vec3,
    radius: f32,
}

impl<'w> Orbit<'w> {
    fn new(world: &'w mut World, entity: Entity, model: Aabb) -> Option<Self> {
        let body = match &world.resource::<CameraController>().controlled {
            Some(camera) if camera.entity == entity => camera.current,
            _ => Body::new(world.get::<GlobalTransform>(entity)?.affine()),
        };
        Some(Self {
            entity,
            view: world.resource::<Shots>().active_view()?,
            body,
            pivot: world.resource::<Handling>().pivot.unwrap_or(model.center()),
            radius: model.half_size().length(),
            world,
        })
    }

    fn follow(&mut self, gestures: &Gestures) {
        // A pivot that is out of sight would swing all that is seen off the screen.
        if !self.is_in_view(self.pivot) {
            let middle = Vec2::splat(0.5);
            self.pivot = self.surface_at(middle).unwrap_or(self.beside_pivot(middle));
        }
        if gestures.has_double_clicked {
            self.centre_on(gestures.position);
        }
        if gestures.wheel != 0.0 {
            self.zoom(gestures.position, ZOOM_PER_NOTCH.powf(gestures.wheel));
        } else {
            self.world.resource_mut::<Handling>().target = None;
        }
        self.body.eye += self.beside_pivot(gestures.position - gestures.pan)
            - self.beside_pivot(gestures.position);
        self.turn(gestures.orbit);

        self.world.resource_mut::<Handling>().pivot = Some(self.pivot);
        let mut controller = self.world.resource_mut::<CameraController>();
        let camera = controller
            .controlled
            .get_or_insert_with(|| ControlledCamera::new(self.entity, self.body, Mode::Fly));
        camera.teleport(self.body);
        camera.is_steered = true;
    }

    /// The pivot keeps its place in the picture.
    fn turn(&mut self, drag: Vec2) {
        let picture = self.world.resource::<Framebuffer>().size().as_vec2();
        let from_pivot = self.body.rotation().inverse() * (self.body.eye - self.pivot);
        self.body
            .turn(-drag * picture / picture.y * DEGREES_PER_HEIGHT);
        self.body.eye = self.pivot + self.body.rotation() * from_pivot;
    }

    /// Moves along the ray under the pointer, by a share of the way to what is there.
    fn zoom(&mut self, place: Vec2, factor: f32) {
        if !self.view.is_perspective() {
            let mut magnifier = self.world.resource_mut::<Magnifier>();
            return magnifier.zoom_at(in_clip_space(place), factor.into());
        }
        let target = match self.world.resource::<Handling>().target {
            Some((old_place, target)) if old_place == place && self.is_at(target, place) => target,
            _ => self.surface_at(place).unwrap_or(self.beside_pivot(place)),
        };
        self.world.resource_mut::<Handling>().target = Some((place, target));
        let from_target = self.body.eye - target;
        let distance = from_target.length();
        let nearest = (NEAREST * self.radius).min(distance);
        let wanted = (distance / factor)
            .min((FARTHEST * self.radius).max(distance))
            .max(nearest);
        self.body.eye = target + from_target.normalize_or_zero() * wanted;
    }

    fn centre_on(&mut self, place: Vec2) {
        if let Some(point) = self.surface_at(place) {
            self.pivot = point;
            self.body.eye += point - self.beside_pivot(Vec2::splat(0.5));
            self.world.write_message(Notice::Status(
                "the view now turns about this point".to_owned(),
            ));
        }
    }

    fn surface_at(&mut self, place: Vec2) -> Option<Vec3> {
        let pixel = place * self.world.resource::<Framebuffer>().size().as_vec2();
        let point = Probe::of(self.world, pixel.as_uvec2())?.point()?;
        Some((point - self.world.resource::<WorldOrigin>().get()).as_vec3())
    }

    /// The point at a place in the picture that is as far ahead as the pivot.
    fn beside_pivot(&self, place: Vec2) -> Vec3 {
        let clip_from_world = self.view.clip_from_world();
        let mut pivot = self.pivot.as_dvec3();
        let is_behind = (pivot - self.view.eye()).dot(self.view.forward()) <= 0.0;
        if is_behind {
            pivot = self.view.eye() + self.view.forward() * f64::from(self.radius);
        }
        let depth = clip_from_world.project_point3(pivot).z;
        clip_from_world
            .inverse()
            .project_point3(in_clip_space(place).extend(depth))
            .as_vec3()
    }

    fn is_in_view(&self, point: Vec3) -> bool {
        let clip = self.view.clip_from_world() * point.as_dvec3().extend(1.0);
        clip.x.abs().max(clip.y.abs()) < clip.w
    }

    fn is_at(&self, point: Vec3, place: Vec2) -> bool {
        let found = self.view.clip_from_world().project_point3(point.as_dvec3());
        found.truncate().distance(in_clip_space(place)) < 0.02
    }
}
