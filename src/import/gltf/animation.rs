//! Animations. Each becomes a clip that loops.

use super::accessor::read_floats;
use super::document::Document;
use super::json::{Json, Result, item};
use super::material::Materials;
use super::pointer::{Pointee, Pointers, property_named};
use super::scene::Scene;
use crate::asset::animation::{Channel, Clip, Curve, Interpolation, ParameterChannel, Property};
use std::collections::HashMap;
use std::sync::Arc;

pub(super) fn read_clips(
    document: &Document<'_>,
    scene: &Scene<'_>,
    materials: &Materials,
) -> Result<Vec<Clip>> {
    let mut pointers = Pointers {
        scene,
        materials,
        made: HashMap::new(),
    };
    let mut clips = Vec::new();
    for animation in document.root.list("animations")? {
        clips.push(read_clip(document, &mut pointers, animation.object()?)?);
    }
    Ok(clips)
}

fn read_clip(
    document: &Document<'_>,
    pointers: &mut Pointers<'_>,
    animation: &Json,
) -> Result<Clip> {
    let samplers = animation.list("samplers")?;
    let mut clip = Clip {
        name: animation.optional::<&str>("name")?.map(str::to_owned),
        channels: Vec::new(),
        parameter_channels: Vec::new(),
        duration: 0.0,
        loops: true,
        autoplay: true,
    };
    for channel in animation.list("channels")? {
        let sampler = channel.object()?.required("sampler")?;
        let mut read = |width: Option<usize>| {
            let curve = read_curve(document, item(samplers, sampler, "samplers")?, width)?;
            clip.duration = clip.duration.max(curve.end());
            Ok(Arc::new(curve))
        };
        match read_target(document, pointers, channel.required("target")?)? {
            Pointee::Pose(node, property) => {
                let curve = read(width_of(property))?;
                clip.channels.push(Channel {
                    node,
                    property,
                    curve,
                });
            }
            Pointee::Numbers(parameters, runs) => {
                let curve = read(Some(runs[0].len()))?;
                clip.parameter_channels
                    .extend(runs.iter().map(|run| ParameterChannel {
                        parameters: Arc::clone(&parameters),
                        first: run.start,
                        curve: Arc::clone(&curve),
                    }));
            }
            Pointee::Unseen => {}
        }
    }
    Ok(clip)
}

fn read_target(
    document: &Document<'_>,
    pointers: &mut Pointers<'_>,
    target: &Json,
) -> Result<Pointee> {
    let path = target.or("path", "")?;
    if path == "pointer"
        && let Some(extension) = target.extension("KHR_animation_pointer")
    {
        let pointer = extension.required("pointer")?;
        return Ok(pointers.follow(pointer).unwrap_or_else(|| {
            document.warn(
                extension,
                format!("`{pointer}` cannot be animated, so the channel is ignored"),
            );
            Pointee::Unseen
        }));
    }
    let property = property_named(path);
    if let (Some(node), Some(property)) = (target.optional("node")?, property) {
        if node >= document.root.list("nodes")?.len() {
            document.warn(target, "its node does not exist, so the channel is ignored");
        }
        let shown = pointers.scene.model_index(node);
        return Ok(shown.map_or(Pointee::Unseen, |node| Pointee::Pose(node, property)));
    }
    // An extension that gives the target has a warning of its own.
    if target.peek("extensions").is_none() {
        let message = match property {
            Some(_) => "it names no node, so the channel is ignored".to_owned(),
            None => format!("glTF defines no path `{path}`, so the channel is ignored"),
        };
        document.warn(target, message);
    }
    Ok(Pointee::Unseen)
}

/// How many numbers make a value. There may be any number of morph targets.
fn width_of(property: Property) -> Option<usize> {
    match property {
        Property::Translation | Property::Scale => Some(3),
        Property::Rotation => Some(4),
        Property::MorphWeights => None,
    }
}

fn read_curve(document: &Document<'_>, sampler: &Json, width: Option<usize>) -> Result<Curve> {
    let times = read_floats(document, sampler.required("input")?)?.numbers;
    let values = read_floats(document, sampler.required("output")?)?.numbers;
    let interpolation = match sampler.or("interpolation", "LINEAR")? {
        "STEP" => Interpolation::Step,
        "LINEAR" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::CubicSpline,
        _ => return Err(sampler.fault("`interpolation` has a value that glTF does not define")),
    };
    let width =
        width.unwrap_or(values.len() / (times.len() * interpolation.values_per_key()).max(1));
    let expected = times.len() * interpolation.values_per_key() * width;
    if values.len() != expected && !times.is_empty() {
        let found = values.len();
        return Err(sampler.fault(format!(
            "a sampler needs a value for each time: {expected} numbers for this target, not {found}"
        )));
    }
    Curve::new(times, values, width, interpolation)
        .ok_or_else(|| sampler.fault("a sampler needs times that rise, and a value for each"))
}
