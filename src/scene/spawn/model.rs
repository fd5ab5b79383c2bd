//! Spawning a model: its plain data becomes components.

use super::spawner::{Inherited, Spawner};
use crate::import::{Model, ModelInstance, ModelNode, NodeExtras, Part, Trs};
use crate::scene::description::Renderable;
use crate::world::{
    Animator, Camera, Deformer, JointEntity, LevelOfDetail, Light, Material, Mesh, MorphWeights,
};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use std::sync::Arc;

/// One copy of a model, as it is spawned.
struct ModelSpawner<'a, 'w> {
    spawner: &'a mut Spawner<'w>,
    model: &'a Model,
    /// Replaces every material.
    material: Option<&'a Material>,
    /// The entity of each node.
    entities: Vec<Entity>,
    /// These wait for their deformers until all their joints exist.
    rigged_parts: Vec<RiggedPart<'a>>,
}

struct RiggedPart<'a> {
    part: &'a Part,
    entity: Entity,
    node: usize,
}

/// Spawns a model under `above.parent`, which plays its clips.
pub(super) fn spawn_model(
    spawner: &mut Spawner<'_>,
    instance: &ModelInstance,
    material: Option<&Material>,
    above: Inherited,
) {
    let model = &*instance.model;
    let mut copy = ModelSpawner {
        spawner,
        model,
        material,
        entities: vec![Entity::PLACEHOLDER; model.nodes.len()],
        rigged_parts: Vec::new(),
    };
    for &root in model.hierarchy.roots() {
        copy.spawn_node(root, above);
    }
    copy.insert_deformers();

    if let Some(parent) = above.parent
        && !instance.clips.is_empty()
    {
        let animator = Animator {
            clips: instance.clips.clone(),
            nodes: copy.entities,
        };
        spawner.insert(parent, animator);
    }
}

impl<'a> ModelSpawner<'a, '_> {
    fn spawn_node(&mut self, index: usize, above: Inherited) {
        let node = &self.model.nodes[index];
        let inherited = Inherited {
            is_solid: above.is_solid && !node.is_intangible,
            ..above
        };
        // An entity has one mesh. So one part goes on the node's own, and several become children.
        let only_part = match node.parts.as_slice() {
            [part] => Some(part),
            _ => None,
        };
        let renderable = only_part.map(|part| self.renderable(part));
        let entity = self.spawner.spawn(
            to_transform(node.transform),
            renderable,
            node.name.as_deref(),
            inherited,
        );
        self.entities[index] = entity;
        if let Some(extras) = &node.extras {
            self.insert_extras(entity, extras, inherited.nesting);
        }

        let below = inherited.under(entity);
        if let Some(part) = only_part {
            self.note_if_rigged(part, entity, index);
        } else {
            for part in &node.parts {
                let renderable = Some(self.renderable(part));
                let child = self
                    .spawner
                    .spawn(Transform::IDENTITY, renderable, None, below);
                self.note_if_rigged(part, child, index);
            }
        }
        if let Some(extras) = &node.extras
            && let Some(inlined) = &extras.inlined
        {
            spawn_model(self.spawner, inlined, self.material, below.nested());
        }
        for &child in self.model.hierarchy.children(index) {
            self.spawn_node(child, below);
        }
    }

    fn renderable(&self, part: &Part) -> Renderable {
        let material = match self.material {
            Some(material) => material.clone(),
            None => Material(Arc::clone(&part.surface)),
        };
        Renderable {
            mesh: Mesh::shared(Arc::clone(&part.geometry)),
            material,
        }
    }

    fn insert_extras(&mut self, entity: Entity, extras: &NodeExtras, nesting: i32) {
        if let Some(lens) = extras.camera {
            let mut camera = Camera::new(lens);
            camera.aspect = extras.camera_aspect;
            camera.order = self.spawner.next_nested_camera(nesting);
            self.spawner.insert(entity, camera);
        }
        if let Some(source) = extras.light {
            self.spawner.insert(entity, Light(source));
        }
        if let Some(detail) = &extras.detail {
            let detail = LevelOfDetail {
                center: detail.center,
                ranges: detail.ranges.clone(),
            };
            self.spawner.insert(entity, detail);
        }
        if !extras.morph_weights.is_empty() {
            let weights = MorphWeights(extras.morph_weights.clone());
            self.spawner.insert(entity, weights);
        }
    }

    fn note_if_rigged(&mut self, part: &'a Part, entity: Entity, node: usize) {
        if part.rig.is_some() {
            self.rigged_parts.push(RiggedPart { part, entity, node });
        }
    }

    fn insert_deformers(&mut self) {
        for rigged in &self.rigged_parts {
            let owner = self.rig_owner(rigged.node);
            let deformer = Deformer::new(
                Arc::clone(&rigged.part.geometry),
                rigged.part.rig.clone().unwrap_or_default(),
                self.joints_of(&self.model.nodes[owner]),
                self.entities[owner],
            );
            self.spawner.insert(rigged.entity, deformer);
        }
    }

    fn joints_of(&self, node: &ModelNode) -> Vec<JointEntity> {
        let Some(skin) = node.extras.as_ref().and_then(|extras| extras.skin.as_ref()) else {
            return Vec::new();
        };
        let joints = skin.joints.iter().map(|joint| JointEntity {
            entity: self.entities[joint.node],
            joint_from_bind: joint.joint_from_bind,
        });
        joints.collect()
    }

    /// The instances of a mesh have no weights or skin of their own, and share their parent's.
    fn rig_owner(&self, index: usize) -> usize {
        let node = &self.model.nodes[index];
        let extras = node.extras.as_ref();
        let is_owner =
            extras.is_some_and(|extras| extras.skin.is_some() || !extras.morph_weights.is_empty());
        match node.parent {
            Some(parent) if !is_owner => parent,
            _ => index,
        }
    }
}

fn to_transform(trs: Trs) -> Transform {
    Transform {
        translation: trs.translation.as_vec3(),
        rotation: trs.rotation,
        scale: trs.scale,
    }
}
