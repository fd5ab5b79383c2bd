//! Continuous collision detection, for things so fast that they would pass a walker between two steps.
//!
//! It works by relative motion. As a moving thing sees it, it has stood still and the walker has come
//! towards it. So the cylinder is swept along that path, in substeps, against the triangles where they are now.

use super::collision::{Cylinder, Obstacles};
use super::gait::usual_steps;
use crate::render::Staged;
use crate::stage::InstanceId;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use glam::{Affine3A, Vec3};

/// Whatever comes from farther than this many radii in a sixtieth of a second has jumped, not moved.
const WATCHED_RADII: f32 = 16.0;

/// Where the things near a walker were at the last step.
#[derive(Clone, Debug, Default)]
pub(in crate::control) struct Neighbours(Vec<Neighbour>);

#[derive(Clone, Debug)]
struct Neighbour {
    instance: InstanceId,
    /// An instance's id may since have gone to another entity.
    entity: Entity,
    world_from_model: Affine3A,
}

impl Neighbours {
    /// How far the walker is pushed along by what has run into it since the last step.
    pub(super) fn push(
        &self,
        staged: &Staged,
        obstacles: &mut Obstacles,
        feet: Vec3,
        shape: Cylinder,
        step: f32,
    ) -> Vec3 {
        let watched = watched_distance(shape, step);
        for neighbour in &self.0 {
            if let Some(contact) = neighbour.first_contact(staged, obstacles, feet, shape, watched)
            {
                return contact - feet;
            }
        }
        Vec3::ZERO
    }

    /// Notes where the solid things near the feet are, for the next step.
    pub(super) fn remember(
        &mut self,
        staged: &Staged,
        is_solid: impl Fn(Entity) -> bool,
        feet: Vec3,
        shape: Cylinder,
        step: f32,
    ) {
        self.0.clear();
        let region = Aabb::around([feet]).widened(watched_distance(shape, step));
        for instance in staged.stage.instances_near(region) {
            let entity = staged.entity_of(instance);
            if is_solid(entity)
                && let Some(world_from_model) = staged.stage.transform(instance)
            {
                self.0.push(Neighbour {
                    instance,
                    entity,
                    world_from_model,
                });
            }
        }
    }
}

/// The farthest that a thing can move in a step of so many seconds.
fn watched_distance(shape: Cylinder, step: f32) -> f32 {
    WATCHED_RADII * shape.radius * usual_steps(step).max(1.0)
}

impl Neighbour {
    /// Where the feet would be now if they had stuck to this thing when it first touched the body.
    fn first_contact(
        &self,
        staged: &Staged,
        obstacles: &mut Obstacles,
        feet: Vec3,
        shape: Cylinder,
        watched: f32,
    ) -> Option<Vec3> {
        let world_from_model = staged.stage.transform(self.instance)?;
        if world_from_model == self.world_from_model
            || staged.entity_of(self.instance) != self.entity
        {
            return None;
        }
        let motion = world_from_model * self.world_from_model.inverse();
        let start = motion.transform_point3(feet).with_y(feet.y);

        // What moves less than a substep cannot pass through, and ordinary depenetration deals with it.
        let substep = shape.radius / 2.0;
        let distance = start.distance(feet);
        if !(substep..watched).contains(&distance) {
            return None;
        }

        let swept_region =
            Aabb::around([start, feet + Vec3::Y * shape.height]).widened(shape.radius);
        obstacles.gather(staged, |entity| entity == self.entity, swept_region);
        let direction = (feet - start).normalize();
        let substeps = distance / substep;
        for index in 1..=substeps as u32 {
            let place = start.lerp(feet, index as f32 / substeps);
            // Only what lies ahead is run into. What is being left behind pushes nothing.
            if let Some(offset) = obstacles.nearest_obstruction(place, shape)
                && offset.x * direction.x + offset.y * direction.z > 0.0
            {
                return Some(place);
            }
        }
        None
    }
}
