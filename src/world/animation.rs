//! Playing clips on the entities of a model.

use super::clock::SceneTime;
use super::deform::MorphWeights;
use crate::asset::animation::{Channel, Clip, Property};
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::DVec3;
use std::sync::Arc;

/// Plays clips on one copy of a model.
#[derive(Component)]
pub(crate) struct Animator {
    pub clips: Vec<Arc<Clip>>,
    /// The entity of each of the model's nodes.
    pub nodes: Vec<Entity>,
    /// In survey coordinates, what takes each node's translation from the file's to its entity's.
    pub corrections: Vec<DVec3>,
}

pub(super) fn play_clips(
    animators: Query<&Animator>,
    mut targets: Query<(&mut Transform, Option<&mut MorphWeights>)>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    let now = scene_time.seconds(&time);
    for animator in &animators {
        for clip in &animator.clips {
            let seconds = clip.local_time(now);
            for channel in &clip.channels {
                if let Ok((transform, weights)) = targets.get_mut(animator.nodes[channel.node]) {
                    let correction = animator.corrections.get(channel.node).copied();
                    apply_channel(
                        channel,
                        seconds,
                        correction.unwrap_or_default(),
                        transform,
                        weights,
                    );
                }
            }
        }
    }
}

fn apply_channel(
    channel: &Channel,
    seconds: f32,
    correction: DVec3,
    mut transform: Mut<'_, Transform>,
    weights: Option<Mut<'_, MorphWeights>>,
) {
    let curve = &channel.curve;
    let mut posed = *transform;
    match channel.property {
        Property::Translation => {
            let origin = (curve.origin + correction).as_vec3();
            posed.translation = origin + curve.sample_vector(seconds);
        }
        Property::Rotation => posed.rotation = curve.sample_rotation(seconds),
        Property::Scale => posed.scale = curve.sample_vector(seconds),
        Property::MorphWeights => {
            if let Some(mut weights) = weights {
                curve.sample_numbers(seconds, &mut weights.0);
            }
        }
    }
    // A node that holds still must not count as changed, or its shadows would be drawn again.
    transform.set_if_neq(posed);
}
