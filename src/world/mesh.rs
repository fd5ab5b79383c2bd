//! The component that gives an entity a shape.

use super::material::Material;
use crate::asset::{Geometry, MeshData, MeshError, Shape};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use std::ops::Deref;
use std::sync::Arc;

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

/// Keeps this entity's own mesh from being drawn. Its children are not affected.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Hidden;
