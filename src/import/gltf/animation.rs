//! Animations. Each becomes a clip that loops.

use super::accessor::read_floats;
use super::document::Document;
use super::json::{Result, item, valid, within};
use super::scene::Scene;
use crate::asset::animation::{Channel, Clip, Curve, Interpolation, Property};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Animation, animation as source};
use std::sync::Arc;

pub(super) fn read_clips(document: &Document<'_>, scene: &Scene) -> Result<Vec<Arc<Clip>>> {
    let mut clips = Vec::new();
    for (index, animation) in document.root.animations.iter().enumerate() {
        let clip = read_clip(document, scene, animation).map_err(within("animations", index))?;
        clips.push(Arc::new(clip));
    }
    Ok(clips)
}

fn read_clip(document: &Document<'_>, scene: &Scene, animation: &Animation) -> Result<Clip> {
    let mut channels = Vec::new();
    let mut duration: f32 = 0.0;
    for (index, channel) in animation.channels.iter().enumerate() {
        let Some(node) = scene.model_index(channel.target.node) else {
            continue;
        };
        // Any other path belongs to an extension.
        let Valid(path) = channel.target.path else {
            continue;
        };
        let property = match path {
            source::Property::Translation => Property::Translation,
            source::Property::Rotation => Property::Rotation,
            source::Property::Scale => Property::Scale,
            source::Property::MorphTargetWeights => Property::MorphWeights,
        };
        let place = within("channels", index);
        let sampler = item(&animation.samplers, channel.sampler, "samplers").map_err(&place)?;
        let curve = read_curve(document, sampler, property).map_err(&place)?;
        duration = duration.max(curve.end());
        channels.push(Channel {
            node,
            property,
            curve: Arc::new(curve),
        });
    }
    Ok(Clip {
        name: animation.name.clone(),
        channels,
        duration,
        loops: true,
        autoplay: true,
    })
}

fn read_curve(
    document: &Document<'_>,
    sampler: &source::Sampler,
    property: Property,
) -> Result<Curve> {
    let times = read_floats(document, sampler.input)?.numbers;
    let values = read_floats(document, sampler.output)?.numbers;
    let interpolation = match valid(&sampler.interpolation, "interpolation")? {
        source::Interpolation::Step => Interpolation::Step,
        source::Interpolation::Linear => Interpolation::Linear,
        source::Interpolation::CubicSpline => Interpolation::CubicSpline,
    };
    let width = match property {
        Property::Translation | Property::Scale => 3,
        Property::Rotation => 4,
        // The accessor is of scalars, so only its length tells how many morph targets there are.
        Property::MorphWeights => {
            values.len() / (times.len() * interpolation.values_per_key()).max(1)
        }
    };
    Curve::new(times, values, width, interpolation)
        .ok_or_else(|| "its sampler needs times that rise, and a value for each".to_owned())
}
