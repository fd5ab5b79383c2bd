//! The renderer, its settings and its frame as resources. The renderer itself knows nothing of the ECS.

use crate::raster::{Frame, Renderer, Settings};
use bevy_ecs::prelude::*;
use glam::UVec2;
use std::ops::{Deref, DerefMut};

pub(crate) const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

/// Defines a resource that wraps one of the renderer's types, and can be used as that type.
macro_rules! resource_of {
    ($(#[$attribute:meta])* $name:ident($inner:ty)) => {
        $(#[$attribute])*
        #[derive(Resource)]
        pub struct $name(pub $inner);

        impl Deref for $name {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl DerefMut for $name {
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }
    };
}

resource_of! {
    /// The [`Settings`] of the picture. Loading a scene file replaces them.
    #[derive(Clone, Debug, Default, PartialEq)]
    RenderSettings(Settings)
}

resource_of! {
    /// The [`Frame`] that each tick fills.
    Framebuffer(Frame)
}

impl Framebuffer {
    pub(super) fn with_default_size() -> Self {
        Self(Frame::new(DEFAULT_SIZE).expect("the default size is within the limit"))
    }
}

resource_of! {
    /// The [`Renderer`] in use. Insert your own to choose its threads and its instruction set.
    #[derive(Default)]
    Pipeline(Renderer)
}

/// While this is false, ticks move the world but draw nothing.
#[derive(Resource)]
pub(crate) struct Drawing(pub bool);
