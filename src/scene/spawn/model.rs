//! Spawning a model: its plain data becomes components.

use super::shift::{Anchor, Shift};
use super::spawner::{Inherited, Spawner};
use crate::asset::LightScope;
use crate::asset::animation::{Property, Target};
use crate::import::{Model, ModelInstance, ModelNode, NodeExtras, Part};
use crate::scene::description::Renderable;
use crate::world::{
    AnimatedParameters, AnimationPlayer, Billboard, Camera, Deformer, Hidden, JointEntity,
    LevelOfDetail, Light, Material, Mesh, MorphWeights, ParameterAnimator, Skeleton,
};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::DVec3;
use std::collections::HashSet;
use std::sync::Arc;

/// One copy of a model, as it is spawned.
struct ModelSpawner<'a, 'w> {
    spawner: &'a mut Spawner<'w>,
    model: &'a Model,
    /// Replaces every material.
    material: Option<&'a Material>,
    /// The entity of each node.
    entities: Vec<Entity>,
    /// Those that hold one each of a node's several parts.
    part_entities: Vec<Entity>,
    /// These wait for their deformers until all their joints exist.
    rigged_parts: Vec<RiggedPart<'a>>,
    /// In survey coordinates, the nodes that a clip or a skin pivots on.
    pivots: HashSet<usize>,
    /// There too, each node's `Placement::correction`.
    corrections: Vec<DVec3>,
}

struct RiggedPart<'a> {
    part: &'a Part,
    entity: Entity,
    node: usize,
}

/// How far the lights among some siblings shine, if their file keeps them to their own group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lighting {
    OwnGroup,
    /// The top of a file that is opened, or that is placed in a scene, stands for the whole scene.
    WholeScene,
}

/// Spawns a model under `above.parent`, which plays its clips.
pub(super) fn spawn_model(
    spawner: &mut Spawner<'_>,
    instance: &ModelInstance,
    material: Option<&Material>,
    above: Inherited,
    lighting: Lighting,
) {
    let model = &*instance.model;
    let mut copy = ModelSpawner {
        spawner,
        model,
        material,
        entities: vec![Entity::PLACEHOLDER; model.nodes.len()],
        part_entities: Vec::new(),
        rigged_parts: Vec::new(),
        pivots: HashSet::new(),
        corrections: Vec::new(),
    };
    if above.shift.is_surveyed {
        copy.pivots = pivots_of(instance);
        copy.corrections = vec![DVec3::ZERO; model.nodes.len()];
    }
    copy.spawn_siblings(model.hierarchy.roots(), above, lighting);
    copy.insert_deformers();

    if let Some(parent) = above.parent
        && !model.clips.is_empty()
    {
        let parameters = copy.animated_parameters(instance);
        if !parameters.is_empty() {
            copy.spawner.insert(parent, ParameterAnimator(parameters));
        }
        let skeleton = Skeleton::new(copy.spawner.world, copy.entities, copy.corrections);
        spawner.insert(
            parent,
            (AnimationPlayer::new(instance, spawner.start), skeleton),
        );
    }
}

impl<'a> ModelSpawner<'a, '_> {
    fn spawn_siblings(&mut self, siblings: &[usize], mut above: Inherited, lighting: Lighting) {
        let nodes = &self.model.nodes;
        let local_lights = siblings.iter().filter(|&&node| {
            let extras = nodes[node].extras.as_ref();
            lighting == Lighting::OwnGroup && extras.is_some_and(|extras| extras.is_light_local)
        });
        if local_lights.clone().next().is_some() {
            self.spawner.light_groups += 1;
            above.light_group = self.spawner.light_groups;
        }
        for &node in siblings {
            self.spawn_node(node, above);
        }
        for &node in local_lights {
            if let Some(mut light) = self.spawner.world.get_mut::<Light>(self.entities[node]) {
                light.scope = LightScope {
                    first: above.light_group,
                    last: self.spawner.light_groups,
                };
            }
        }
    }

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
        let renderable = only_part.map(|part| self.renderable(part, above));
        let placement = above.shift.place(node.transform, self.anchor_of(index));
        if let Some(correction) = self.corrections.get_mut(index) {
            *correction = placement.correction;
        }
        let entity = self.spawner.spawn(
            placement.transform,
            renderable,
            node.name.as_deref(),
            inherited,
        );
        self.entities[index] = entity;
        if let Some(extras) = &node.extras {
            self.insert_extras(entity, extras, inherited.nesting, placement.shift);
        }

        let below = inherited.under(entity, placement.shift);
        if let Some(part) = only_part {
            self.note_if_rigged(part, entity, index);
        } else {
            for part in &node.parts {
                let renderable = Some(self.renderable(part, above));
                let child = self
                    .spawner
                    .spawn(Transform::IDENTITY, renderable, None, below);
                self.part_entities.push(child);
                self.note_if_rigged(part, child, index);
            }
        }
        if let Some(extras) = &node.extras
            && let Some(inlined) = &extras.inlined
        {
            // A file of nothing but lights is inlined for their sake.
            let lighting = match inlined.model.size.triangles {
                0 => Lighting::WholeScene,
                _ => Lighting::OwnGroup,
            };
            spawn_model(
                self.spawner,
                inlined,
                self.material,
                below.nested(),
                lighting,
            );
        }
        self.spawn_siblings(
            self.model.hierarchy.children(index),
            below,
            Lighting::OwnGroup,
        );
    }

    fn anchor_of(&self, index: usize) -> Anchor {
        let node = &self.model.nodes[index];
        let acts_where_it_is = node.extras.as_ref().is_some_and(|extras| {
            extras.camera.is_some() || extras.light.is_some() || extras.billboard_axis.is_some()
        });
        if !node.parts.is_empty() || acts_where_it_is || self.pivots.contains(&index) {
            Anchor::ORIGIN
        } else {
            Anchor::Anywhere
        }
    }

    fn renderable(&mut self, part: &Part, above: Inherited) -> Renderable {
        let surface = self.material.map_or(&part.surface, |material| &material.0);
        Renderable {
            mesh: Mesh::shared(Arc::clone(&part.geometry)),
            material: Material(self.spawner.in_light_group(surface, above.light_group)),
        }
    }

    fn insert_extras(&mut self, entity: Entity, extras: &NodeExtras, nesting: i32, shift: Shift) {
        if extras.is_hidden {
            self.spawner.insert(entity, Hidden);
        }
        if let Some(lens) = extras.camera {
            let mut camera = Camera::new(lens);
            camera.aspect = extras.camera_aspect;
            camera.order = self.spawner.next_nested_camera(nesting);
            self.spawner.insert(entity, camera);
        }
        if let Some(source) = extras.light {
            self.spawner.insert(entity, Light(source));
        }
        if let Some(axis) = extras.billboard_axis {
            self.spawner.insert(entity, Billboard { axis });
        }
        if let Some(detail) = &extras.detail {
            let detail = LevelOfDetail {
                center: (detail.center - shift.point).as_vec3(),
                ranges: detail.ranges.clone(),
            };
            self.spawner.insert(entity, detail);
        }
        if !extras.morph_weights.is_empty() {
            let weights = MorphWeights(extras.morph_weights.clone());
            self.spawner.insert(entity, weights);
        }
    }

    fn animated_parameters(&self, instance: &ModelInstance) -> Vec<AnimatedParameters> {
        let mut seen = HashSet::new();
        let mut animated = Vec::new();
        let playing = instance.clips.iter().map(|clip| (clip, true));
        let others = self.model.clips.iter().map(|clip| (clip, false));
        let clips = playing.chain(others);
        for (channel, is_playing) in clips.flat_map(|(clip, is_playing)| {
            clip.parameter_channels
                .iter()
                .map(move |it| (it, is_playing))
        }) {
            if seen.insert(Arc::as_ptr(&channel.parameters)) {
                let entities = self.entities_of(&channel.parameters.target);
                animated.push(AnimatedParameters::new(
                    Arc::clone(&channel.parameters),
                    entities,
                    is_playing,
                ));
            }
        }
        animated
    }

    fn entities_of(&self, target: &Target) -> Vec<Entity> {
        match target {
            Target::Surface { original, .. } => {
                let world = &*self.spawner.world;
                let wears_it = |&entity: &Entity| {
                    world
                        .get::<Material>(entity)
                        .is_some_and(|worn| Arc::ptr_eq(&worn.0, original))
                };
                self.entities
                    .iter()
                    .chain(&self.part_entities)
                    .copied()
                    .filter(wears_it)
                    .collect()
            }
            Target::Lights(nodes, _) | Target::Lenses(nodes, _) => {
                nodes.iter().map(|&node| self.entities[node]).collect()
            }
            Target::Visibility(node) => vec![self.entities[*node]],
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

/// The nodes that must stand at their own origin although they hold nothing: joints, and whatever
/// a clip turns or scales.
fn pivots_of(instance: &ModelInstance) -> HashSet<usize> {
    let mut pivots = HashSet::new();
    for channel in instance.model.clips.iter().flat_map(|clip| &clip.channels) {
        if matches!(channel.property, Property::Rotation | Property::Scale) {
            pivots.insert(channel.node);
        }
    }
    let extras = instance.model.nodes.iter().flat_map(|node| &node.extras);
    for skin in extras.flat_map(|extras| &extras.skin) {
        pivots.extend(skin.joints.iter().map(|joint| joint.node));
    }
    pivots
}
