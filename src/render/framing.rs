//! Deciding when a camera is placed so that it shows the whole scene.

use super::fit::Fit;
use super::resources::Framebuffer;
use super::staged::Staged;
use super::studio::Outline;
use super::turntable::Turntable;
use crate::view::{Aabb, Lens, Viewport};
use crate::world::{Camera, ChosenCamera, Fitted, Framing, RenderTarget, Steered};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleLabel;
use bevy_time::{Real, Time};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::UVec2;

/// Runs when framing has moved a camera, to update what follows from a camera's place: its children,
/// and levels of detail.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct AfterFraming;

/// The camera that a world without one is given. It goes when another comes.
#[derive(Component)]
pub(super) struct DefaultCamera;

type OnScreen = (With<Camera>, Without<RenderTarget>);

pub(super) fn provide_default_camera(
    cameras: Query<(Entity, Has<DefaultCamera>), OnScreen>,
    mut commands: Commands,
) {
    let camera_count = cameras.iter().len();
    if camera_count == 0 {
        commands.spawn((Framing, DefaultCamera));
    }
    for (entity, is_default) in &cameras {
        if is_default && camera_count > 1 {
            commands.entity(entity).despawn();
        }
    }
}

/// A camera that has been framed, and that the viewer has not taken over.
type Framed<'w, 's> = Query<
    'w,
    's,
    (Entity, &'static Camera, &'static Transform, &'static Fitted),
    (Without<Steered>, Without<Framing>),
>;

/// A tick in which no time passes draws a still. If that has other meshes than the frame before, it is
/// a picture of another scene, which the default camera and the presets then frame. While time runs
/// they stay put, so that the view does not jump at each thing that comes or goes.
pub(super) fn measure_still(
    framed: Framed,
    default_cameras: Query<Entity, With<DefaultCamera>>,
    mut staged: ResMut<Staged>,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    let has_other_meshes = std::mem::take(&mut staged.has_other_meshes);
    if !has_other_meshes || !time.delta().is_zero() {
        return;
    }
    staged.stage.reset_first_bounds();
    for (entity, camera, transform, fitted) in framed.iter_many(&default_cameras).flatten() {
        if fitted.is_intact(camera, transform) {
            commands.entity(entity).insert(Framing);
        }
    }
}

pub(super) fn frame_scene(
    waiting: Query<(Entity, &Camera, Option<&Outline>), With<Framing>>,
    framed: Framed,
    chosen: Res<ChosenCamera>,
    frame: Res<Framebuffer>,
    mut staged: ResMut<Staged>,
    mut commands: Commands,
) {
    let aspect_of = |entity: Entity, camera: &Camera| {
        // A camera that the viewer has chosen fills the picture.
        let is_chosen = *chosen == ChosenCamera::Entity(entity);
        let viewport = camera.viewport.filter(|_| !is_chosen);
        let (_, size) = viewport.unwrap_or(Viewport::FULL).pixels(frame.size());
        let size = size.max(UVec2::ONE).as_vec2();
        size.x / size.y
    };
    let mut has_moved_any = false;

    let mut whole = None;
    for (entity, camera, outline) in &waiting {
        let bounds = match outline {
            Some(outline) => outline.bounds,
            None => *whole.get_or_insert_with(|| staged.stage.exact_bounds()),
        };
        if bounds.is_empty() {
            continue;
        }
        if matches!(camera.lens, Lens::Preset(_)) {
            staged.stage.reset_first_bounds();
        }
        commands.queue(fit_camera(
            entity,
            bounds.or_unit(),
            aspect_of(entity, camera),
        ));
        has_moved_any = true;
    }
    for (entity, camera, transform, fitted) in &framed {
        let aspect = aspect_of(entity, camera);
        if aspect != fitted.aspect
            && camera.lens.follows_pose()
            && fitted.is_intact(camera, transform)
        {
            commands.queue(fit_camera(entity, fitted.bounds, aspect));
            has_moved_any = true;
        }
    }
    if has_moved_any {
        commands.run_schedule(AfterFraming);
    }
}

/// To the camera's outline if it has one, and on a turntable to all of its sides.
fn fit(world: &World, camera: Entity, lens: Lens, bounds: Aabb, aspect: f32) -> Fit {
    let outline = world
        .get::<Outline>(camera)
        .filter(|outline| !outline.points.is_empty());
    match (outline, world.get_resource::<Turntable>()) {
        (Some(outline), Some(turntable)) => {
            Fit::tight(turntable.sweep(&outline.points), bounds, aspect)
        }
        (Some(outline), None) => Fit::tight(outline.points.iter().copied(), bounds, aspect),
        (None, Some(turntable)) => Fit::new(lens, turntable.sweep_box(bounds), aspect),
        (None, None) => Fit::new(lens, bounds, aspect),
    }
}

fn fit_camera(entity: Entity, bounds: Aabb, aspect: f32) -> impl FnOnce(&mut World) {
    move |world| {
        let Some(&camera) = world.get::<Camera>(entity) else {
            return;
        };
        let Fit { pose, lens } = fit(world, entity, camera.lens, bounds, aspect);
        let parent = world.get::<ChildOf>(entity).map(ChildOf::parent);
        let transform = match parent.and_then(|parent| world.get(parent)) {
            Some(world_from_parent) => GlobalTransform::from(pose).reparented_to(world_from_parent),
            None => pose,
        };
        let fitted = Fitted {
            radius: bounds.half_size().length(),
            bounds,
            aspect,
            lens,
            transform,
        };
        let mut entity = world.entity_mut(entity);
        entity.insert((fitted, Camera { lens, ..camera }));
        entity.remove::<Framing>();
        if !entity.contains::<Steered>() {
            entity.insert(transform);
        }
    }
}
