//! Spawning the nodes of a scene's description.

use super::model::{Lighting, spawn_model};
use super::spawner::{Inherited, Spawner};
use crate::scene::description::{Attachment, Description, Extras, Grid};
use crate::world::{Camera, Framing, Headlight, Spin};
use bevy_ecs::prelude::*;
use glam::Vec3;

/// Spawns a scene, and returns the entities that have no parent.
pub(crate) fn spawn_scene(world: &mut World, description: &Description) -> Vec<Entity> {
    let mut spawner = Spawner::new(world);
    spawn_description(&mut spawner, description, Inherited::ROOT);
    spawner.roots
}

fn spawn_description(spawner: &mut Spawner<'_>, description: &Description, above: Inherited) {
    for &root in description.hierarchy.roots() {
        spawn_node(spawner, description, root, above);
    }
}

/// Spawns each of a node's copies, with all that is under it.
fn spawn_node(
    spawner: &mut Spawner<'_>,
    description: &Description,
    index: usize,
    above: Inherited,
) {
    let node = &description.nodes[index];
    let inherited = Inherited {
        is_solid: node.solid.unwrap_or(above.is_solid),
        ..above
    };
    for offset in node.grid.unwrap_or(Grid::SINGLE).offsets() {
        let mut transform = node.transform;
        transform.translation += offset;
        let entity = spawner.spawn(
            transform,
            node.renderable.clone(),
            node.name.as_deref(),
            inherited,
        );
        if let Some(rate) = node.spin {
            spawner.insert(entity, Spin::new(rate));
        }
        if let Some(extras) = &node.extras {
            if let Some(camera) = extras.camera {
                let order = match inherited.nesting {
                    0 => index as i32,
                    nesting => spawner.next_nested_camera(nesting),
                };
                spawner.insert(entity, Camera { order, ..camera });
            }
            insert_extras(&mut spawner.world.entity_mut(entity), extras, offset);
        }

        let below = inherited.under(entity);
        for attachment in &node.attachments {
            match attachment {
                Attachment::Children(children) => {
                    spawn_description(spawner, children, below.nested())
                }
                Attachment::Model { instance, material } => spawn_model(
                    spawner,
                    instance,
                    material.as_ref(),
                    below.nested(),
                    Lighting::WholeScene,
                ),
            }
        }
        for &child in description.hierarchy.children(index) {
            spawn_node(spawner, description, child, below);
        }
    }
}

/// All but the camera. A tour sets its entity's position, so it takes the grid's offset too.
fn insert_extras(entity: &mut EntityWorldMut<'_>, extras: &Extras, grid_offset: Vec3) {
    if extras.frames_scene {
        entity.insert(Framing);
    }
    if let Some(light) = extras.light {
        entity.insert(light);
    }
    if extras.is_headlight {
        entity.insert(Headlight);
    }
    if let Some(tour) = &extras.tour {
        entity.insert(tour.clone().shifted(grid_offset));
    }
    if let Some(walker) = extras.walker {
        entity.insert(walker);
    }
    for insert_custom in &extras.custom {
        insert_custom(entity);
    }
}
