//! Setting a model's transforms and morph weights from its clips.

use super::player::{AnimationPlayer, Layer};
use crate::asset::animation::{Channel, Property};
use crate::world::clock::SceneTime;
use crate::world::deform::MorphWeights;
use crate::world::threads::{Claimant, Claims, FrameThreads};
use bevy_ecs::entity::Entities;
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::DVec3;

/// The nodes of one copy of a model.
#[derive(Component)]
pub(crate) struct Skeleton {
    pub nodes: Vec<Entity>,
    /// In survey coordinates, what takes each node's translation from the file's to its entity's.
    corrections: Vec<DVec3>,
    /// What the file gives each node, and whether a clip has moved it from that.
    rest: Vec<NodePose>,
    is_displaced: Vec<bool>,
}

#[derive(Clone, Default)]
pub(in crate::world) struct NodePose {
    transform: Transform,
    weights: Vec<f32>,
}

type Player = (&'static mut AnimationPlayer, &'static mut Skeleton);
type Target = (&'static mut Transform, Option<&'static mut MorphWeights>);
type Targets<'a, 'w, 's> = Claimant<'a, 'w, 's, Target>;

/// Posing this many takes far longer than handing them to a thread.
const SKELETONS_PER_JOB: usize = 16;

#[derive(Default)]
pub(in crate::world) struct PosingMemory {
    skeletons: Vec<Entity>,
    /// For each job, the two poses that it blends.
    poses: Vec<[Vec<NodePose>; 2]>,
    player_claims: Claims,
    target_claims: Claims,
}

pub(in crate::world) fn play_clips(
    mut players: Query<(Entity, Player)>,
    mut targets: Query<Target>,
    entities: &Entities,
    threads: Res<FrameThreads>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
    mut memory: Local<PosingMemory>,
) {
    let PosingMemory {
        skeletons,
        poses,
        player_claims,
        target_claims,
    } = &mut *memory;
    skeletons.clear();
    skeletons.extend(players.iter().map(|(entity, _)| entity));
    if skeletons.is_empty() {
        return;
    }
    let jobs = skeletons.chunks(SKELETONS_PER_JOB);
    poses.resize_with(jobs.len(), Default::default);

    let now = scene_time.seconds(&time);
    let players = player_claims.share(&mut players, entities);
    let targets = target_claims.share(&mut targets, entities);
    threads.for_each(jobs.zip(poses), |(skeletons, poses)| {
        let mut players = players.claimant();
        let mut targets = targets.claimant();
        for &entity in skeletons {
            let Some((_, (mut player, mut skeleton))) = players.get_mut(entity) else {
                continue;
            };
            player.bypass_change_detection().advance_to(now);
            for channel in player.active_clips().flat_map(|clip| &clip.channels) {
                skeleton.is_displaced[channel.node] = true;
            }
            if player.has_switched {
                skeleton.blend(&player, now, poses, &mut targets);
            } else {
                skeleton.play(player.top(), now, &mut targets);
            }
        }
    });
}

impl Skeleton {
    /// For nodes that have just been spawned.
    pub fn new(world: &World, nodes: Vec<Entity>, corrections: Vec<DVec3>) -> Self {
        let pose_of = |&node: &Entity| NodePose {
            transform: world.get::<Transform>(node).copied().unwrap_or_default(),
            weights: world
                .get::<MorphWeights>(node)
                .map_or(Vec::new(), |weights| weights.0.clone()),
        };
        Self {
            rest: nodes.iter().map(pose_of).collect(),
            is_displaced: vec![false; nodes.len()],
            nodes,
            corrections,
        }
    }

    /// Sets only what the clips have channels for.
    fn play(&self, layer: &Layer, now: f64, targets: &mut Targets) {
        for clip in &layer.clips {
            let seconds = layer.time_in(clip, now);
            for channel in &clip.channels {
                if let Some((mut transform, weights)) = targets.get_mut(self.nodes[channel.node]) {
                    let mut posed = *transform;
                    let weights =
                        weights.map_or(&mut [][..], |weights| &mut weights.into_inner().0);
                    self.apply(channel, seconds, &mut posed, weights);
                    // A node that holds still must not count as changed, or its shadows would be drawn again.
                    transform.set_if_neq(posed);
                }
            }
        }
    }

    /// Each layer is a whole pose, which is the one at rest wherever its clips say nothing.
    fn blend(
        &mut self,
        player: &AnimationPlayer,
        now: f64,
        [sum, next]: &mut [Vec<NodePose>; 2],
        targets: &mut Targets,
    ) {
        self.sample(&player.layers[0], now, sum);
        for layer in &player.layers[1..] {
            self.sample(layer, now, next);
            for (sum, next) in sum.iter_mut().zip(&*next).take(self.nodes.len()) {
                sum.move_towards(next, layer.weight(now));
            }
        }
        for (node, pose) in sum.iter().enumerate().take(self.nodes.len()) {
            if std::mem::take(&mut self.is_displaced[node])
                && let Some((mut transform, weights)) = targets.get_mut(self.nodes[node])
            {
                transform.set_if_neq(pose.transform);
                if let Some(mut weights) = weights {
                    weights.0.clone_from(&pose.weights);
                }
            }
        }
        // Once its clip has gone, a node is written once more, and is then left to the program.
        for channel in player.active_clips().flat_map(|clip| &clip.channels) {
            self.is_displaced[channel.node] = true;
        }
    }

    /// The list only grows, so that a steady frame allocates nothing.
    fn sample(&self, layer: &Layer, now: f64, poses: &mut Vec<NodePose>) {
        poses.resize_with(poses.len().max(self.rest.len()), NodePose::default);
        for (pose, rest) in poses.iter_mut().zip(&self.rest) {
            pose.transform = rest.transform;
            pose.weights.clone_from(&rest.weights);
        }
        for clip in &layer.clips {
            let seconds = layer.time_in(clip, now);
            for channel in &clip.channels {
                let pose = &mut poses[channel.node];
                self.apply(channel, seconds, &mut pose.transform, &mut pose.weights);
            }
        }
    }

    fn apply(
        &self,
        channel: &Channel,
        seconds: f32,
        transform: &mut Transform,
        weights: &mut [f32],
    ) {
        let curve = &channel.curve;
        match channel.property {
            Property::Translation => {
                let correction = self
                    .corrections
                    .get(channel.node)
                    .copied()
                    .unwrap_or_default();
                transform.translation =
                    (curve.origin + correction).as_vec3() + curve.sample_vector(seconds);
            }
            Property::Rotation => transform.rotation = curve.sample_rotation(seconds),
            Property::Scale => transform.scale = curve.sample_vector(seconds),
            Property::MorphWeights => curve.sample_numbers(seconds, weights),
        }
    }
}

impl NodePose {
    fn move_towards(&mut self, other: &Self, share: f32) {
        let Transform {
            translation,
            rotation,
            scale,
        } = &mut self.transform;
        *translation = translation.lerp(other.transform.translation, share);
        *rotation = rotation.slerp(other.transform.rotation, share);
        *scale = scale.lerp(other.transform.scale, share);
        for (weight, other) in self.weights.iter_mut().zip(&other.weights) {
            *weight += (other - *weight) * share;
        }
    }
}
