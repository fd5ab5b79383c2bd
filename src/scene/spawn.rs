//! From a description to entities.

use super::description::{Description, Extras, Node, Part};
use crate::asset::animation::Clip;
use crate::control::Intangible;
use crate::world::{
    Animator, Camera, Deformer, Framing, Headlight, JointEntity, Material, MorphWeights, Spin,
};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::{UVec3, Vec3};
use std::sync::Arc;

/// A model's cameras come after the scene's, which are in file order, and before those of files that it inlines.
const FIRST_MODEL_CAMERA: i32 = 1 << 24;

/// What a node takes from those above it.
#[derive(Clone, Copy)]
struct Inherited<'a> {
    parent: Option<Entity>,
    solid: bool,
    material: Option<&'a Material>,
    /// How many models or prefabs it is inside.
    depth: i32,
}

/// One copy of a description, as it is spawned.
struct Copy<'a> {
    description: &'a Description,
    entities: Vec<Entity>,
    /// Each deformable part, with its entity and its node. They wait until all their joints exist.
    deformable: Vec<(&'a Part, Entity, usize)>,
}

struct Spawner<'w> {
    world: &'w mut World,
    roots: Vec<Entity>,
    model_cameras: i32,
}

/// Spawns a scene, and returns the entities that have no parent.
pub(super) fn spawn(world: &mut World, description: &Description) -> Vec<Entity> {
    let mut spawner = Spawner {
        world,
        roots: Vec::new(),
        model_cameras: 0,
    };
    spawner.description(
        description,
        &[],
        Inherited {
            parent: None,
            solid: true,
            material: None,
            depth: 0,
        },
    );
    spawner.roots
}

impl Spawner<'_> {
    fn description(
        &mut self,
        description: &Description,
        clips: &[Arc<Clip>],
        inherited: Inherited<'_>,
    ) {
        let mut copy = Copy {
            description,
            entities: vec![Entity::PLACEHOLDER; description.nodes.len()],
            deformable: Vec::new(),
        };
        description
            .children_of(None)
            .iter()
            .for_each(|&root| self.node(&mut copy, root, inherited));
        for (part, entity, node) in copy.deformable {
            let skin = description.nodes[node]
                .extras
                .iter()
                .flat_map(|extras| extras.skin.as_deref())
                .flat_map(|skin| &skin.joints);
            let joints = skin
                .map(|joint| JointEntity {
                    entity: copy.entities[joint.node],
                    joint_from_bind: joint.joint_from_bind,
                })
                .collect();
            // The copies of an instanced node share its morph weights.
            let has_weights = description.nodes[node]
                .extras
                .as_ref()
                .is_some_and(|extras| !extras.morph_weights.is_empty());
            let node = description.nodes[node]
                .parent
                .filter(|_| !has_weights)
                .unwrap_or(node);
            self.world.entity_mut(entity).insert(Deformer::new(
                Arc::clone(&part.mesh.0),
                part.rig.clone().unwrap_or_default(),
                joints,
                copy.entities[node],
            ));
        }
        if let (Some(parent), false) = (inherited.parent, clips.is_empty()) {
            self.world.entity_mut(parent).insert(Animator {
                clips: clips.to_vec(),
                nodes: copy.entities,
            });
        }
    }

    fn node<'a>(&mut self, copy: &mut Copy<'a>, index: usize, above: Inherited<'_>) {
        let node = &copy.description.nodes[index];
        let inherited = Inherited {
            solid: node.solid.unwrap_or(above.solid),
            ..above
        };
        let (count, step) = node
            .grid
            .map_or((UVec3::ONE, Vec3::ZERO), |grid| (grid.count, grid.step));
        for cell in 0..if count.min_element() == 0 {
            0
        } else {
            count.element_product()
        } {
            let place = UVec3::new(
                cell % count.x,
                cell / count.x % count.y,
                cell / count.x / count.y,
            );
            let offset = place.as_vec3() * step;
            let transform = node
                .transform
                .with_translation(node.transform.translation + offset);
            let only_part = node.parts.first().filter(|_| node.parts.len() == 1);
            let entity = self.entity(transform, only_part, node.name.as_deref(), inherited);
            copy.entities[index] = entity;
            self.add_behaviour(entity, node, index, inherited.depth, offset);

            let below = Inherited {
                parent: Some(entity),
                ..inherited
            };
            for part in &node.parts {
                let wearer = if only_part.is_some() {
                    entity
                } else {
                    self.entity(Transform::IDENTITY, Some(part), None, below)
                };
                copy.deformable
                    .extend(part.rig.is_some().then_some((part, wearer, index)));
            }
            for attachment in &node.attachments {
                let material = above.material.or(attachment.material.as_ref());
                self.description(
                    &attachment.description,
                    &attachment.clips,
                    Inherited {
                        material,
                        depth: above.depth + 1,
                        ..below
                    },
                );
            }
            copy.description
                .children_of(Some(index))
                .iter()
                .for_each(|&child| self.node(copy, child, below));
        }
    }

    fn entity(
        &mut self,
        transform: Transform,
        part: Option<&Part>,
        name: Option<&str>,
        inherited: Inherited<'_>,
    ) -> Entity {
        let look = part.map(|part| {
            (
                transform,
                part.mesh.clone(),
                inherited.material.unwrap_or(&part.material).clone(),
            )
        });
        // Each later insertion moves the entity to another table, so the usual bundles are spawned whole.
        let mut entity = match (look, name.map(|name| Name::new(name.to_owned()))) {
            (Some(look), Some(name)) => self.world.spawn((look, name)),
            (Some(look), None) => self.world.spawn(look),
            (None, Some(name)) => self.world.spawn((transform, name)),
            (None, None) => self.world.spawn(transform),
        };
        if part.is_some() && !inherited.solid {
            entity.insert(Intangible);
        }
        match inherited.parent {
            Some(parent) => _ = entity.insert(ChildOf(parent)),
            None => self.roots.push(entity.id()),
        }
        entity.id()
    }

    fn add_behaviour(
        &mut self,
        entity: Entity,
        node: &Node,
        index: usize,
        depth: i32,
        offset: Vec3,
    ) {
        fn insert(entity: &mut EntityWorldMut<'_>, component: Option<impl Bundle>) {
            component
                .into_iter()
                .for_each(|component| _ = entity.insert(component));
        }
        let entity = &mut self.world.entity_mut(entity);
        insert(entity, node.spin.map(Spin::new));
        let Some(Extras {
            camera,
            frames_scene,
            light,
            is_headlight,
            tour,
            walker,
            morph_weights,
            detail,
            custom,
            skin: _,
        }) = node.extras.as_deref()
        else {
            return;
        };
        self.model_cameras += i32::from(camera.is_some() && depth > 0);
        let order = if depth > 0 {
            FIRST_MODEL_CAMERA + (depth << 14) + self.model_cameras
        } else {
            index as i32
        };
        insert(entity, camera.map(|camera| Camera { order, ..camera }));
        insert(entity, frames_scene.then_some(Framing));
        insert(entity, *light);
        insert(entity, is_headlight.then_some(Headlight));
        insert(entity, tour.clone().map(|tour| tour.shifted(offset)));
        insert(entity, *walker);
        insert(entity, detail.clone());
        insert(
            entity,
            (!morph_weights.is_empty()).then(|| MorphWeights(morph_weights.clone())),
        );
        custom.iter().for_each(|insert| insert(entity));
    }
}
