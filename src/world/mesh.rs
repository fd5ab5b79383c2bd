//! The component that gives an entity a shape.

use super::material::Material;
use crate::asset::animation::{PosedMesh, SharedMesh};
use crate::asset::{Geometry, MeshData, MeshError, Shape};
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_transform::components::Transform;
use glam::{Affine3A, Vec3};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// The shape that an entity is drawn with. Clones share their memory.
#[derive(Component, Clone, Debug)]
#[component(summary_tick, on_add = note_event, on_remove = note_event)]
#[require(Transform, Material)]
pub struct Mesh(pub(crate) SharedMesh, Option<Arc<Scaled>>);

/// What makes a shared geometry stand for the same shape at another size.
#[derive(Debug)]
struct Scaled {
    scale: Vec3,
    shape: Shape,
    /// The shape at its true size, which is built only if it is needed.
    geometry: OnceLock<SharedMesh>,
}

impl Mesh {
    /// Checks the lists and prepares them for drawing.
    pub fn new(data: MeshData) -> Result<Self, MeshError> {
        Geometry::new(data).map(Self::from)
    }

    /// Changes this entity's lists, and not those of its clones. From the second time on, that is quick enough
    /// for every frame if the indices stay the same. Normals do not follow by themselves. On an error nothing changes.
    ///
    /// ```
    /// # use veduta::prelude::*;
    /// let mut mesh = Mesh::from(Shape::CUBE);
    /// mesh.edit(|data| data.positions.iter_mut().for_each(|position| position.y *= 3.0))?;
    /// assert_eq!(mesh.bounds().max.y, 1.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn edit(&mut self, change: impl FnOnce(&mut MeshData)) -> Result<(), MeshError> {
        let mut data = self.data().clone();
        change(&mut data);
        *self = self.edited(data)?.into();
        Ok(())
    }

    pub(crate) fn shared(geometry: Arc<Geometry>) -> Self {
        Self(SharedMesh::Rigid(geometry), None)
    }

    pub(super) fn posed(mesh: Arc<PosedMesh>) -> Self {
        Self(SharedMesh::Posed(mesh), None)
    }

    /// The mesh of `shape`, which is this one times `scale`, and is drawn with this one's geometry.
    pub(crate) fn scaled_to(&self, shape: Shape, scale: Vec3) -> Self {
        let scaled = Scaled {
            scale,
            shape,
            geometry: OnceLock::new(),
        };
        Self(self.0.clone(), Some(Arc::new(scaled)))
    }

    /// The geometry that is drawn, and where that goes for an entity at `world_from_model`. The thickness
    /// of glass grows with an instance's scale, so glass cannot borrow another size's geometry.
    pub(crate) fn drawn(
        &self,
        material: Option<&Material>,
        world_from_model: Affine3A,
    ) -> (&SharedMesh, Affine3A) {
        match &self.1 {
            Some(scaled) if material.is_some_and(|it| it.thickness > 0.0) => {
                (scaled.geometry(), world_from_model)
            }
            Some(scaled) => (
                &self.0,
                world_from_model * Affine3A::from_scale(scaled.scale),
            ),
            None => (&self.0, world_from_model),
        }
    }
}

impl Scaled {
    fn geometry(&self) -> &SharedMesh {
        self.geometry
            .get_or_init(|| SharedMesh::Rigid(Arc::new(geometry_of(self.shape))))
    }
}

impl From<Geometry> for Mesh {
    fn from(geometry: Geometry) -> Self {
        Self::shared(Arc::new(geometry))
    }
}

impl From<Shape> for Mesh {
    fn from(shape: Shape) -> Self {
        geometry_of(shape).into()
    }
}

impl Deref for Mesh {
    type Target = Geometry;

    fn deref(&self) -> &Geometry {
        match &self.1 {
            Some(scaled) => scaled.geometry(),
            None => &self.0,
        }
    }
}

fn geometry_of(shape: Shape) -> Geometry {
    Geometry::new(shape.mesh_with_tangents()).expect("the built-in shapes are consistent")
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
