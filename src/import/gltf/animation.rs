//! Animations. Each becomes a clip that loops.

use super::accessor::read_floats;
use super::document::Document;
use super::json::{Json, Result, item};
use super::scene::Scene;
use crate::asset::animation::{Channel, Clip, Curve, Interpolation, Property};
use std::sync::Arc;

pub(super) fn read_clips(document: &Document<'_>, scene: &Scene<'_>) -> Result<Vec<Clip>> {
    let mut clips = Vec::new();
    for animation in document.root.list("animations")? {
        clips.push(read_clip(document, scene, animation.object()?)?);
    }
    Ok(clips)
}

fn read_clip(document: &Document<'_>, scene: &Scene<'_>, animation: &Json) -> Result<Clip> {
    let samplers = animation.list("samplers")?;
    let mut channels = Vec::new();
    let mut duration: f32 = 0.0;
    for channel in animation.list("channels")? {
        let sampler = channel.object()?.required("sampler")?;
        let target = channel.required("target")?;
        let Some((node, property)) = read_target(document, scene, target)? else {
            continue;
        };
        let curve = read_curve(document, item(samplers, sampler, "samplers")?, property)?;
        duration = duration.max(curve.end());
        channels.push(Channel {
            node,
            property,
            curve: Arc::new(curve),
        });
    }
    Ok(Clip {
        name: animation.optional::<&str>("name")?.map(str::to_owned),
        channels,
        duration,
        loops: true,
        autoplay: true,
    })
}

/// The model's node and what changes about it; or `None` if the channel moves nothing that is shown.
fn read_target(
    document: &Document<'_>,
    scene: &Scene<'_>,
    target: &Json,
) -> Result<Option<(usize, Property)>> {
    let path = target.or("path", "")?;
    let property = match path {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        "weights" => Some(Property::MorphWeights),
        _ => None,
    };
    if let (Some(node), Some(property)) = (target.optional("node")?, property) {
        if node >= document.root.list("nodes")?.len() {
            document.warn(target, "its node does not exist, so the channel is ignored");
        }
        return Ok(scene.model_index(node).map(|node| (node, property)));
    }
    // An extension that gives the target has a warning of its own.
    if target.peek("extensions").is_none() {
        let message = match property {
            Some(_) => "it names no node, so the channel is ignored".to_owned(),
            None => format!("glTF defines no path `{path}`, so the channel is ignored"),
        };
        document.warn(target, message);
    }
    Ok(None)
}

fn read_curve(document: &Document<'_>, sampler: &Json, property: Property) -> Result<Curve> {
    let times = read_floats(document, sampler.required("input")?)?.numbers;
    let values = read_floats(document, sampler.required("output")?)?.numbers;
    let interpolation = match sampler.or("interpolation", "LINEAR")? {
        "STEP" => Interpolation::Step,
        "LINEAR" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::CubicSpline,
        _ => return Err(sampler.fault("`interpolation` has a value that glTF does not define")),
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
        .ok_or_else(|| sampler.fault("a sampler needs times that rise, and a value for each"))
}
