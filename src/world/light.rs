//! The component that makes an entity a light.

use crate::asset::Falloff;
use crate::asset::{LightKind, LightSource};
use crate::builders::builders;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::Vec3;
use std::ops::{Deref, DerefMut};

/// A [`LightSource`] at an entity. A world with no light at all is given a default one.
///
/// A [`Hidden`](super::Hidden) light is off, but still counts as one. A disabled light does not.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[require(Transform)]
pub struct Light(pub LightSource);

/// Makes a light shine along the view, wherever the viewer goes.
#[derive(Component)]
pub(crate) struct Headlight;

impl Light {
    /// A white light.
    pub fn new(kind: LightKind, intensity: f32) -> Self {
        Self(LightSource {
            kind,
            intensity,
            ..LightSource::default()
        })
    }
}

impl Deref for Light {
    type Target = LightSource;

    fn deref(&self) -> &LightSource {
        &self.0
    }
}

impl DerefMut for Light {
    fn deref_mut(&mut self) -> &mut LightSource {
        &mut self.0
    }
}

builders! { Light {
    with_color(color: Vec3),
    with_range(range: f32) some,
    with_falloff(falloff: Falloff),
    with_inner_angle(inner_angle: f32),
    with_outer_angle(outer_angle: f32),
    with_shadows(shadows: bool),
    with_turns_slowly(turns_slowly: bool),
}}
