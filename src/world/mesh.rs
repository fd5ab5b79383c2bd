//! The component that gives an entity a shape.

use super::material::Material;
use crate::asset::{Geometry, MeshData, MeshError, Shape};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_transform::components::Transform;
use std::ops::Deref;
use std::sync::Arc;

/// The shape that an entity is drawn with. Clones share their memory; assign another to change it.
#[derive(Component, Clone, Debug)]
#[component(summary_tick, on_add = note_event, on_remove = note_event)]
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

/// The entities that have gained or lost a [`Mesh`] since the renderer last looked, in the order of events.
#[derive(Resource, Default)]
pub(crate) struct MeshEvents(pub Vec<Entity>);

fn note_event(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    if let Some(mut events) = world.get_resource_mut::<MeshEvents>() {
        events.0.push(entity);
    } else {
        // The plugin is yet to be added.
        world.commands().queue(move |world: &mut World| {
            world.get_resource_or_init::<MeshEvents>().0.push(entity);
        });
    }
}
