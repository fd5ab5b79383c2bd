//! The part of a `--json` report that the window and `render` share.

use crate::render::{RenderSettings, Shots};
use crate::scene::CurrentScene;
use crate::view::ReportedPoint;
use crate::world::WorldOrigin;
use bevy_ecs::prelude::*;
use glam::{DVec3, Vec3};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Report {
    frames: u64,
    /// In the last frame.
    camera: Option<Pose>,
    entities: u64,
    /// The setting, which may have been chosen for a model's lights.
    exposure: f32,
}

#[derive(Serialize)]
struct Pose {
    position: ReportedPoint,
    forward: Vec3,
}

impl Report {
    pub fn new(world: &World, frames: u64) -> Self {
        let origin = world.resource::<WorldOrigin>().get();
        let camera = world.resource::<Shots>().active_view().map(|view| Pose {
            position: ReportedPoint(origin + without_noise(view.eye())),
            forward: without_noise(view.forward()).as_vec3(),
        });
        Self {
            frames,
            camera,
            entities: world.resource::<CurrentScene>().size.entities,
            exposure: world.resource::<RenderSettings>().exposure,
        }
    }
}

/// The eye is rebuilt from the view plane, which leaves rounding errors in the sixteenth digit.
fn without_noise(vector: DVec3) -> DVec3 {
    vector.map(|x| if x.abs() < 1e-12 { 0.0 } else { x })
}
