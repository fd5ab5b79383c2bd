//! Spawning one entity, for a scene's nodes and a model's alike.

use super::shift::Shift;
use crate::asset::Surface;
use crate::control::Intangible;
use crate::scene::description::Renderable;
use crate::world::Source;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// Nested cameras come after the scene's own, which are in the file's order.
const FIRST_NESTED_CAMERA: i32 = 1 << 24;

/// More than a scene may have, so each level of nesting comes wholly after the one above.
const CAMERAS_IN_A_LEVEL: i32 = 1 << 14;

/// What an entity takes from those above it.
#[derive(Clone, Copy)]
pub(super) struct Inherited {
    pub parent: Option<Entity>,
    pub is_solid: bool,
    /// How many models and lists of `children` it is inside.
    pub nesting: i32,
    /// The innermost group around it that has a light of its own.
    pub light_group: u32,
    pub shift: Shift,
}

impl Inherited {
    pub fn root(shift: Shift) -> Self {
        Self {
            parent: None,
            is_solid: true,
            nesting: 0,
            light_group: 0,
            shift,
        }
    }

    /// For the children of an entity that has inherited this.
    pub fn under(self, parent: Entity, shift: Shift) -> Self {
        Self {
            parent: Some(parent),
            shift,
            ..self
        }
    }

    /// For a model or a list of `children` that is attached here.
    pub fn nested(self) -> Self {
        Self {
            nesting: self.nesting + 1,
            ..self
        }
    }
}

pub(super) struct Spawner<'w> {
    pub world: &'w mut World,
    /// The entities that have no parent.
    pub roots: Vec<Entity>,
    /// What the entities that are spawned next come from.
    pub source: Source,
    /// The moment of the scene from which clips count.
    pub start: f64,
    nested_cameras: i32,
    /// How many groups have a light of their own.
    pub light_groups: u32,
    /// The copy that a surface has in each such group.
    grouped_surfaces: HashMap<(*const Surface, u32), Arc<Surface>>,
}

impl<'w> Spawner<'w> {
    pub fn new(world: &'w mut World, file: &Path) -> Self {
        Self {
            source: Source::new(file.into(), 0),
            start: 0.0,
            world,
            roots: Vec::new(),
            nested_cameras: 0,
            light_groups: 0,
            grouped_surfaces: HashMap::new(),
        }
    }

    pub fn spawn(
        &mut self,
        transform: Transform,
        renderable: Option<Renderable>,
        name: Option<&str>,
        inherited: Inherited,
    ) -> Entity {
        let is_intangible = renderable.is_some() && !inherited.is_solid;
        let drawn = renderable.map(|Renderable { mesh, material }| (transform, mesh, material));
        let name = name.map(|name| Name::new(name.to_owned()));
        // Each later insertion moves the entity to another table, so these are spawned together.
        let source = self.source.clone();
        let mut entity = match (drawn, name) {
            (Some(drawn), Some(name)) => self.world.spawn((drawn, name, source)),
            (Some(drawn), None) => self.world.spawn((drawn, source)),
            (None, Some(name)) => self.world.spawn((transform, name, source)),
            (None, None) => self.world.spawn((transform, source)),
        };
        if is_intangible {
            entity.insert(Intangible);
        }
        if let Some(parent) = inherited.parent {
            entity.insert(ChildOf(parent));
        } else {
            self.roots.push(entity.id());
        }
        entity.id()
    }

    pub fn insert(&mut self, entity: Entity, component: impl Bundle) {
        self.world.entity_mut(entity).insert(component);
    }

    /// The surface, as it is for meshes in one light group.
    pub fn in_light_group(&mut self, surface: &Arc<Surface>, light_group: u32) -> Arc<Surface> {
        if light_group == 0 {
            return Arc::clone(surface);
        }
        let key = (Arc::as_ptr(surface), light_group);
        let copy = self.grouped_surfaces.entry(key).or_insert_with(|| {
            Arc::new(Surface {
                light_group,
                ..Surface::clone(surface)
            })
        });
        Arc::clone(copy)
    }

    /// The `order` of the next camera inside a model or a list of `children`.
    pub fn next_nested_camera(&mut self, nesting: i32) -> i32 {
        self.nested_cameras += 1;
        FIRST_NESTED_CAMERA + nesting * CAMERAS_IN_A_LEVEL + self.nested_cameras
    }
}
