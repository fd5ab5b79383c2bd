//! Telling which suns turn, and which of them slowly. That is read from the scene, not from earlier frames, so a frame
//! drawn alone has the same shadows.

use super::staged::Staged;
use crate::world::{Light, Spin, Tour};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;

/// In degrees a second. A faster sun's shadows move by more than they flicker.
const FASTEST: f32 = 3.0;

/// Marks the gathered lights that a spin or a tour turns, of their own or of an ancestor.
pub(super) fn mark_turning_lights(
    mut staged: ResMut<Staged>,
    lights: Query<(Entity, &Light, &GlobalTransform)>,
    movers: Query<(Option<&Spin>, Option<&Tour>)>,
    parents: Query<&ChildOf>,
) {
    for (entity, light, transform) in &lights {
        if !light.shadows {
            continue;
        }
        let lineage = std::iter::once(entity).chain(parents.iter_ancestors(entity));
        let mut speed = 0.0;
        for (spin, tour) in lineage.filter_map(|mover| movers.get(mover).ok()) {
            speed += spin.map_or(0.0, Spin::speed) + tour.map_or(0.0, turning_speed);
        }
        for (source, pose) in &mut staged.stage.lights {
            if speed > 0.0 && *pose == transform.affine() {
                source.is_turning = true;
                source.turns_slowly |= speed <= FASTEST;
            }
        }
    }
}

/// Its mean, in degrees a second.
fn turning_speed(tour: &Tour) -> f32 {
    let mut radians = 0.0;
    for leg in tour.stops.windows(2) {
        let from = leg[0].look_at - leg[0].position;
        let to = leg[1].look_at - leg[1].position;
        radians += from.cross(to).length().atan2(from.dot(to));
    }
    radians.to_degrees() / tour.seconds
}
