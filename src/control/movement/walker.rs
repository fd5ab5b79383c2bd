//! The components that say who walks, and what can be walked through.

use crate::builders::builders;
use crate::world::Camera;
use bevy_ecs::prelude::*;

/// Gives a camera a body, with gravity and collisions. The entity's position is the eye.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Camera)]
#[non_exhaustive]
pub struct Walker {
    /// In metres a second. Running doubles it.
    pub speed: f32,
    /// From the ground to the eye.
    pub eye_height: f32,
    /// Half of the body's width.
    pub radius: f32,
    /// The highest step that it climbs without jumping.
    pub step_height: f32,
}

impl Default for Walker {
    fn default() -> Self {
        Self {
            speed: 3.0,
            eye_height: 1.7,
            radius: 0.3,
            step_height: 0.35,
        }
    }
}

impl Walker {
    pub(in crate::control) fn scaled(self, by: f32) -> Self {
        Self {
            speed: self.speed * by,
            eye_height: self.eye_height * by,
            radius: self.radius * by,
            step_height: self.step_height * by,
        }
    }

    /// Its size, as a multiple of the default.
    pub(in crate::control) fn scale(&self) -> f32 {
        self.eye_height / Self::default().eye_height
    }
}

/// Lets walkers pass through this entity's own mesh.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Intangible;

builders! { Walker {
    with_speed(speed: f32),
    with_eye_height(eye_height: f32),
    with_radius(radius: f32),
    with_step_height(step_height: f32),
}}
