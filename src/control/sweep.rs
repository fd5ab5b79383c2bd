//! Things that move so fast that they would pass a walker between two steps.

use super::collision::{Cylinder, Obstacles};
use crate::raster::InstanceId;
use crate::render::Staged;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use glam::{Affine3A, Vec3};

/// Whatever comes from farther than this many radii in one step has jumped, not moved.
const WATCHED_RADII: f32 = 16.0;

/// Where the things near a walker were at the last step.
#[derive(Default)]
pub(super) struct Neighbours(Vec<(InstanceId, Entity, Affine3A)>);

impl Neighbours {
    /// How far the walker is swept along by what has just run into it.
    pub fn shove(
        &mut self,
        staged: &Staged,
        is_solid: impl Fn(Entity) -> bool,
        obstacles: &mut Obstacles,
        feet: Vec3,
        shape: Cylinder,
    ) -> Vec3 {
        let (reach, stride) = (WATCHED_RADII * shape.radius, shape.radius / 2.0);
        let shove = self.0.iter().find_map(|&(id, entity, before)| {
            let now = staged
                .stage
                .transform(id)
                .filter(|now| *now != before && staged.entity_of(id) == entity)?;
            // As that thing sees it, it has stood still and the walker has come from here.
            let from = (now * before.inverse())
                .transform_point3(feet)
                .with_y(feet.y);
            let strides =
                Some(from.distance(feet)).filter(|way| (stride..reach).contains(way))? / stride;
            obstacles.gather(
                staged,
                |other| other == entity,
                Aabb::around([from, feet + Vec3::Y * shape.top]).widened(shape.radius),
            );
            let mut path =
                (1..=strides as u32).map(|index| from.lerp(feet, index as f32 / strides));
            let approach = (feet - from).normalize();
            path.find(|&place| {
                obstacles
                    .nearest_obstruction(place, shape)
                    .is_some_and(|offset| offset.x * approach.x + offset.y * approach.z > 0.0)
            })
        });
        self.0.clear();
        let near = staged
            .stage
            .instances_near(Aabb::around([feet]).widened(reach));
        self.0.extend(
            near.filter_map(|id| Some((id, staged.entity_of(id), staged.stage.transform(id)?)))
                .filter(|it| is_solid(it.1)),
        );
        shove.map_or(Vec3::ZERO, |place| place - feet)
    }
}
