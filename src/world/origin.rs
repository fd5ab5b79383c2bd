//! Where the world lies in the coordinates of a scene that is far from their origin.

use super::camera::Camera;
use crate::view::Lens;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::DVec3;

/// The point of the loaded scene's own coordinates that is at the world's origin.
///
/// It is zero, unless the scene is in survey coordinates. Transforms are in single precision, whose
/// steps are half a metre at 5,000 km, so such a scene is moved to the origin as it is spawned. Add
/// this to a position in the world to get the file's.
///
/// An entity of your own that has no parent may be placed in either: one that is given the file's
/// coordinates is moved likewise.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub struct WorldOrigin(pub(crate) DVec3);

impl WorldOrigin {
    /// The point, in metres.
    pub fn get(self) -> DVec3 {
        self.0
    }

    /// The point in the world, if it is in the file's coordinates. The two lie so far apart that it
    /// is plain which is meant.
    fn brought_near(self, point: DVec3) -> Option<DVec3> {
        let moved = point - self.0;
        (moved.length() < self.0.length() / 8.0).then_some(moved)
    }
}

pub(super) fn has_moved(origin: Res<WorldOrigin>) -> bool {
    origin.0 != DVec3::ZERO
}

pub(super) fn bring_near(
    origin: Res<WorldOrigin>,
    mut roots: Query<&mut Transform, Without<ChildOf>>,
    mut cameras: Query<&mut Camera>,
) {
    for mut transform in &mut roots {
        if let Some(near) = origin.brought_near(transform.translation.as_dvec3()) {
            transform.translation = near.as_vec3();
        }
    }
    // These two lenses ignore their camera's pose.
    for mut camera in &mut cameras {
        let mut lens = camera.lens;
        match &mut lens {
            Lens::View(model) => model.vrp = origin.brought_near(model.vrp).unwrap_or(model.vrp),
            Lens::Preset(preset) => {
                let near = preset
                    .target
                    .and_then(|it| origin.brought_near(it.as_dvec3()));
                preset.target = near.map(DVec3::as_vec3).or(preset.target);
            }
            _ => {}
        }
        if lens != camera.lens {
            camera.lens = lens;
        }
    }
}
