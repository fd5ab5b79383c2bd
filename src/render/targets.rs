//! Drawing the cameras that have a texture of their own.

use super::resources::{Pipeline, RenderSettings};
use super::staged::Staged;
use super::views::Shots;
use crate::raster::{Frame, Shot};
use crate::view::Subject;
use crate::world::{Camera, RenderTarget, Visibility};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;

/// A later camera sees what an earlier one has just drawn.
pub(super) fn draw_targets(
    cameras: Query<(Entity, &Camera, &RenderTarget, &GlobalTransform)>,
    visibility: Res<Visibility>,
    mut pipeline: ResMut<Pipeline>,
    mut staged: ResMut<Staged>,
    settings: Res<RenderSettings>,
    mut shots: ResMut<Shots>,
) {
    let mut cameras: Vec<_> = cameras
        .iter()
        .filter(|&(entity, ..)| !visibility.is_hidden(entity))
        .collect();
    cameras.sort_by_key(|(entity, camera, ..)| (camera.order, entity.index_u32()));
    // The picture that shows a texture gets the effects, which must not count twice.
    let effects = std::mem::take(pipeline.post_effects());
    for (_, camera, RenderTarget(texture), transform) in cameras {
        let Ok(mut frame) = Frame::new(texture.size()) else {
            continue;
        };
        let subject = Subject {
            framed: staged.stage.first_bounds(),
            whole: staged.stage.bounds(),
        };
        let size = frame.size().as_vec2();
        match camera
            .lens
            .view(&transform.affine(), size.x / size.y, &subject)
        {
            Ok(view) => {
                pipeline.render(&mut staged.stage, &settings, &[Shot::new(view)], &mut frame);
                // The picture has the texture's own size, which is within the limit.
                let _ = texture.replace(&frame.to_image());
            }
            Err(error) => shots.error = Some(error),
        }
    }
    *pipeline.post_effects() = effects;
}
