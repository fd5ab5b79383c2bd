//! Spawning the nodes of a scene's description.

use super::model::{Lighting, spawn_model};
use super::shift::Anchor;
use super::spawner::{Inherited, Spawner};
use super::survey::survey;
use crate::scene::description::{Attachment, Description, Extras, Grid, Node};
use crate::view::Lens;
use crate::world::{Camera, Framing, Headlight, Spin, WorldOrigin};
use bevy_ecs::prelude::*;
use glam::{DVec3, Vec3};
use std::path::Path;

/// Spawns a scene, and returns the entities that have no parent.
pub(crate) fn spawn_scene(
    world: &mut World,
    description: &Description,
    file: &Path,
) -> Vec<Entity> {
    let shift = survey(description, world.resource::<WorldOrigin>().get());
    world.insert_resource(WorldOrigin(shift.point));
    let mut spawner = Spawner::new(world, file);
    spawn_description(&mut spawner, description, Inherited::root(shift));
    spawner.roots
}

pub(super) fn spawn_description(
    spawner: &mut Spawner<'_>,
    description: &Description,
    above: Inherited,
) {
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
        note_source(spawner, node);
        let placement = above.shift.place(node.trs(offset), anchor_of(node));
        let entity = spawner.spawn(
            placement.transform,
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
                let origin = spawner.world.resource::<WorldOrigin>().get();
                let lens = lens_in_world(camera.lens, extras.target, origin);
                spawner.insert(
                    entity,
                    Camera {
                        order,
                        lens,
                        ..camera
                    },
                );
            }
            let tour_offset = offset + (extras.origin + placement.correction).as_vec3();
            insert_extras(&mut spawner.world.entity_mut(entity), extras, tour_offset);
        }

        let below = inherited.under(entity, placement.shift);
        for attachment in &node.attachments {
            note_source(spawner, node);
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

fn note_source(spawner: &mut Spawner<'_>, node: &Node) {
    if let Some(source) = &node.source
        && *source != spawner.source
    {
        spawner.source = source.clone();
    }
}

fn anchor_of(node: &Node) -> Anchor {
    let acts_where_it_is = node.extras.as_ref().is_some_and(|extras| {
        extras.camera.is_some()
            || extras.light.is_some()
            || extras.tour.is_some()
            || extras.character.is_some()
            || extras.trigger.is_some()
    });
    if node.renderable.is_some() || node.spin.is_some() || acts_where_it_is {
        Anchor::At(node.mesh_origin())
    } else {
        Anchor::Anywhere
    }
}

/// These two lenses ignore their camera's pose, and name a point of the scene themselves.
fn lens_in_world(mut lens: Lens, target: Option<DVec3>, origin: DVec3) -> Lens {
    match &mut lens {
        Lens::View(model) => model.vrp -= origin,
        Lens::Preset(preset) => preset.target = target.map(|target| (target - origin).as_vec3()),
        _ => {}
    }
    lens
}

/// All but the camera. A tour sets its entity's position, so it is moved as that has been.
fn insert_extras(entity: &mut EntityWorldMut<'_>, extras: &Extras, tour_offset: Vec3) {
    if extras.frames_scene {
        entity.insert(Framing);
    }
    if let Some(framing) = extras.model_framing {
        entity.insert(framing);
    }
    if let Some(light) = extras.light {
        entity.insert(light);
    }
    if extras.is_headlight {
        entity.insert(Headlight);
    }
    if let Some(tour) = &extras.tour {
        entity.insert(tour.clone().shifted(tour_offset));
    }
    if let Some(walker) = extras.walker {
        entity.insert(walker);
    }
    if let Some(character) = &extras.character {
        entity.insert(character.clone());
    }
    if let Some(trigger) = &extras.trigger {
        entity.insert(trigger.clone());
    }
    for insert_custom in &extras.custom {
        insert_custom(entity);
    }
}
