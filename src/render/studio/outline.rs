//! The room that a model takes up in all of its animation.

use crate::render::staged::Staged;
use crate::stage::Instance;
use crate::view::Aabb;
use crate::world::{Deformer, SceneTime};
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleLabel;
use glam::{Affine3A, Vec3};

/// An animation is posed this many times; fewer, if that would mean more vertices and entities in all.
const MOST_POSES: u64 = 48;
const FEWEST_POSES: u64 = 6;
const MOST_COST: u64 = 4_000_000;

/// Outside the studio, the first pose is framed unless the animation is this many times as large.
const TOLERATED_GROWTH: f32 = 1.25;

/// Directions are sorted into the cells of a cube, with this many along each side.
const CELLS_ACROSS: usize = 16;

/// Poses the world for the scene's time, and brings the stage up to date.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::render) struct Pose;

/// On the camera of a model that is opened by itself.
#[derive(Component, Clone, Copy)]
pub(crate) struct ModelFraming {
    /// How long the longest clip is.
    pub seconds: f32,
    /// In vertices and entities.
    pub cost_of_a_pose: u64,
    pub is_in_studio: bool,
}

/// What a camera frames, in place of the stage's box.
#[derive(Component)]
pub(in crate::render) struct Outline {
    pub bounds: Aabb,
    /// Vertices whose convex hull is nearly the model's. There are none outside the studio.
    pub points: Vec<Vec3>,
}

/// Gives the model's camera an [`Outline`]. This leaves the world in another pose than the scene's time has.
pub(in crate::render) fn measure_outline(world: &mut World) {
    let mut cameras = world.query::<(Entity, &ModelFraming)>();
    let Some((camera, &framing)) = cameras.iter(world).next() else {
        return;
    };
    let steps = match framing.seconds > 0.0 {
        true => (MOST_COST / framing.cost_of_a_pose.max(1)).clamp(FEWEST_POSES, MOST_POSES),
        false if framing.is_in_studio => 0,
        false => return,
    };
    let scene_time = *world.resource::<SceneTime>();
    let mut boxes = Vec::new();
    let mut points = Vec::new();
    let mut places = EntityHashMap::default();
    for step in 0..=steps {
        let moment = f64::from(framing.seconds) * step as f64 / steps.max(1) as f64;
        world.insert_resource(SceneTime::held_at(moment));
        world.run_schedule(Pose);
        let bounds = world.resource_mut::<Staged>().stage.exact_bounds();
        boxes.push(bounds);
        if framing.is_in_studio {
            points.extend(outermost_vertices(world, bounds, &mut places));
        }
    }
    world.insert_resource(scene_time);

    let mut bounds = boxes.iter().copied().fold(Aabb::EMPTY, Aabb::union);
    let radius = |bounds: Aabb| bounds.half_size().length();
    let stays_in_view =
        !boxes[0].is_empty() && radius(bounds) <= radius(boxes[0]) * TOLERATED_GROWTH;
    if bounds.is_empty() || (stays_in_view && !framing.is_in_studio) {
        return;
    }
    // The box of a turned box is too large, and the floor must touch the model.
    if !points.is_empty() {
        bounds = Aabb::around(points.iter().copied());
    }
    world.entity_mut(camera).insert(Outline { bounds, points });
}

/// Of the meshes that have moved since `places` were noted: the farthest vertex in each direction from
/// the middle of the box, and the extreme ones along each axis.
fn outermost_vertices(
    world: &World,
    bounds: Aabb,
    places: &mut EntityHashMap<Affine3A>,
) -> Vec<Vec3> {
    let staged = world.resource::<Staged>();
    let center = bounds.center();
    let scale = bounds
        .half_size()
        .max(Vec3::splat(f32::MIN_POSITIVE))
        .recip();
    // Each point is kept with how far out it is.
    let mut farthest: Vec<Option<(f32, Vec3)>> = vec![None; 6 * CELLS_ACROSS * CELLS_ACROSS + 6];
    let mut offer = |slot: usize, reach: f32, point: Vec3| {
        if farthest[slot].is_none_or(|(best, _)| reach > best) {
            farthest[slot] = Some((reach, point));
        }
    };
    for (entity, instance) in staged.entities() {
        let Instance {
            world_from_model,
            geometry,
            ..
        } = staged.stage.instance(instance);
        let has_moved = places.insert(entity, *world_from_model) != Some(*world_from_model);
        if !has_moved && world.get::<Deformer>(entity).is_none() {
            continue;
        }
        // A vertex that no primitive uses may lie anywhere.
        for &vertex in geometry
            .primitives()
            .iter()
            .flat_map(|primitive| &primitive.vertices)
        {
            let point =
                world_from_model.transform_point3(geometry.data().positions[vertex as usize]);
            let offset = (point - center) * scale;
            if !offset.is_finite() {
                continue;
            }
            offer(6 + cell_of(offset), offset.length_squared(), point);
            for axis in 0..3 {
                offer(2 * axis, offset[axis], point);
                offer(2 * axis + 1, -offset[axis], point);
            }
        }
    }
    farthest
        .into_iter()
        .flatten()
        .map(|(_, point)| point)
        .collect()
}

/// The cell of a cube map that a direction points at.
fn cell_of(direction: Vec3) -> usize {
    let axis = direction.abs().max_position();
    let face = 2 * axis + usize::from(direction[axis] < 0.0);
    let place = |other: usize| {
        let share = direction[other % 3] / direction[axis].abs() * 0.5 + 0.5;
        ((share * CELLS_ACROSS as f32) as usize).min(CELLS_ACROSS - 1)
    };
    (face * CELLS_ACROSS + place(axis + 1)) * CELLS_ACROSS + place(axis + 2)
}
