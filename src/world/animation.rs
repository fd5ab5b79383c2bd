//! Key-frame animation, as glTF defines it. X3D's interpolators are converted to the same curves.

use super::{MorphWeights, SceneTime};
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::Transform;
use glam::{Quat, Vec3, Vec4};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    /// Spherical, for rotations.
    Linear,
    /// Hermite: each key has an in-tangent, a value and an out-tangent.
    CubicSpline,
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    times: Vec<f32>,
    values: Vec<f32>,
    /// How many numbers make one value.
    width: usize,
    interpolation: Interpolation,
}

impl Curve {
    /// `None` unless the times are finite and in order, and there is a value for each.
    pub fn new(
        times: Vec<f32>,
        values: Vec<f32>,
        width: usize,
        interpolation: Interpolation,
    ) -> Option<Self> {
        let for_a_key = width
            * if interpolation == Interpolation::CubicSpline {
                3
            } else {
                1
            };
        let usable =
            !times.is_empty() && times.is_sorted() && times.iter().all(|time| time.is_finite());
        (usable && values.len() == times.len() * for_a_key).then_some(Self {
            times,
            values,
            width,
            interpolation,
        })
    }

    pub fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    /// The keys on either side of a moment, and how far it is from the first to the second.
    fn span(&self, seconds: f32) -> (usize, usize, f32) {
        let after = self.times.partition_point(|&time| time <= seconds);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        (
            from,
            to,
            if from == to {
                0.0
            } else {
                (seconds - self.times[from]) / (self.times[to] - self.times[from])
            },
        )
    }

    fn component(&self, (from, to, t): (usize, usize, f32), c: usize) -> f32 {
        let value = |index: usize| self.values[index * self.width + c];
        match self.interpolation {
            Interpolation::Step => value(from),
            Interpolation::Linear => value(from) + (value(to) - value(from)) * t,
            Interpolation::CubicSpline => {
                let (t2, t3, length) = (t * t, t * t * t, self.times[to] - self.times[from]);
                let points = (2.0 * t3 - 3.0 * t2 + 1.0) * value(3 * from + 1)
                    + (3.0 * t2 - 2.0 * t3) * value(3 * to + 1);
                points
                    + length
                        * ((t3 - 2.0 * t2 + t) * value(3 * from + 2) + (t3 - t2) * value(3 * to))
            }
        }
    }

    fn vector(&self, seconds: f32) -> Vec3 {
        let span = self.span(seconds);
        Vec3::from([0, 1, 2].map(|c| self.component(span, c)))
    }

    fn rotation(&self, seconds: f32) -> Quat {
        let at = |span: (usize, usize, f32)| {
            Quat::from_vec4(
                Vec4::from([0, 1, 2, 3].map(|c| self.component(span, c))).normalize_or(Vec4::W),
            )
        };
        let (from, to, t) = self.span(seconds);
        if self.interpolation == Interpolation::Linear {
            at((from, from, 0.0)).slerp(at((to, to, 0.0)), t)
        } else {
            at((from, to, t))
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    /// An index into the model's nodes.
    pub node: usize,
    pub property: Property,
    /// Three numbers wide, but four for a rotation, and one for each morph target.
    pub curve: Arc<Curve>,
}

#[derive(Clone, Debug)]
pub(crate) struct Clip {
    pub name: Option<String>,
    pub channels: Vec<Channel>,
    pub seconds: f32,
    pub loops: bool,
    /// Whether it plays when its file is opened directly.
    pub plays_alone: bool,
}

/// Plays clips on one copy of a model.
#[derive(Component)]
pub(crate) struct Animator {
    pub clips: Vec<Arc<Clip>>,
    /// The entity of each of the model's nodes.
    pub nodes: Vec<Entity>,
}

pub(super) fn play_clips(
    animators: Query<&Animator>,
    mut targets: Query<(&mut Transform, Option<&mut MorphWeights>)>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    let now = scene_time.seconds(&time);
    for (animator, clip) in animators
        .iter()
        .flat_map(|animator| animator.clips.iter().map(move |clip| (animator, clip)))
    {
        let seconds = if clip.loops && clip.seconds > 0.0 {
            now.rem_euclid(f64::from(clip.seconds))
        } else {
            now
        } as f32;
        for Channel {
            node,
            property,
            curve,
        } in &clip.channels
        {
            let Ok((mut transform, weights)) = targets.get_mut(animator.nodes[*node]) else {
                continue;
            };
            let mut posed = *transform;
            match (property, weights) {
                (Property::Translation, _) => posed.translation = curve.vector(seconds),
                (Property::Rotation, _) => posed.rotation = curve.rotation(seconds),
                (Property::Scale, _) => posed.scale = curve.vector(seconds),
                (Property::Weights, Some(mut weights)) => {
                    let span = curve.span(seconds);
                    weights
                        .0
                        .iter_mut()
                        .zip(0..curve.width)
                        .for_each(|(weight, c)| *weight = curve.component(span, c));
                }
                (Property::Weights, None) => {}
            }
            transform.set_if_neq(posed);
        }
    }
}
