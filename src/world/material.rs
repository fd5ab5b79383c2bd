//! The component that gives a mesh its surface.

use crate::asset::{Surface, Texture};
use bevy_ecs::prelude::*;
use glam::Vec3;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, LazyLock};

/// The [`Surface`] of an entity's mesh.
///
/// Clones share one surface, and are shaded together, until one is changed: that one then gets its
/// own.
#[derive(Component, Clone, Debug)]
#[component(summary_tick)]
pub struct Material(pub(crate) Arc<Surface>);

impl Material {
    /// A diffuse surface of one colour, in linear light.
    pub fn from_color(color: Vec3) -> Self {
        Surface {
            color,
            ..Surface::default()
        }
        .into()
    }

    /// A diffuse surface that shows a texture.
    pub fn from_texture(texture: Texture) -> Self {
        Surface {
            texture: Some(texture.into()),
            ..Surface::default()
        }
        .into()
    }
}

impl Default for Material {
    /// Diffuse and white.
    fn default() -> Self {
        static WHITE: LazyLock<Material> = LazyLock::new(|| Surface::default().into());
        WHITE.clone()
    }
}

impl From<Surface> for Material {
    fn from(surface: Surface) -> Self {
        Self(Arc::new(surface))
    }
}

impl Deref for Material {
    type Target = Surface;

    fn deref(&self) -> &Surface {
        &self.0
    }
}

impl DerefMut for Material {
    fn deref_mut(&mut self) -> &mut Surface {
        Arc::make_mut(&mut self.0)
    }
}
