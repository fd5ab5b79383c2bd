//! What an entity looks like: its mesh, its material, its light.

use crate::raster::{
    Geometry, LightKind, LightSource, MeshData, MeshError, Shape, Surface, Texture,
};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::Vec3;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, LazyLock};

/// The shape that an entity is drawn with. Clones share their memory; assign another to change it.
#[derive(Component, Clone, Debug)]
#[component(summary_tick)]
#[require(Transform, Material)]
pub struct Mesh(pub(crate) Arc<Geometry>);

impl Mesh {
    /// Checks the lists and prepares them for drawing.
    pub fn new(data: MeshData) -> Result<Self, MeshError> {
        Geometry::new(data).map(Self::from)
    }
}

impl From<Geometry> for Mesh {
    fn from(geometry: Geometry) -> Self {
        Self(Arc::new(geometry))
    }
}

impl From<Shape> for Mesh {
    fn from(shape: Shape) -> Self {
        Self::new(shape.mesh()).expect("the built-in shapes are consistent")
    }
}

impl Deref for Mesh {
    type Target = Geometry;

    fn deref(&self) -> &Geometry {
        &self.0
    }
}

/// The [`Surface`] that an entity's mesh wears.
///
/// Clones share one surface, and are shaded together, until one is changed: that one then gets its own.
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

/// Keeps this entity's own mesh from being drawn. Its children are not affected.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Hidden;

/// A [`LightSource`] at an entity. A world with no light at all is given a default one.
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
