//! The component that makes an entity a light.

use crate::asset::{LightKind, LightSource};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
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
