//! KHR_lights_punctual: directional, point and spot lights.

use super::json::{Json, Result, item};
use crate::asset::animation::Setter;
use crate::asset::{LightKind, LightSource};
use std::f32::consts::{FRAC_PI_4, PI};

const EXTENSION: &str = "KHR_lights_punctual";

/// The lights that nodes can refer to.
pub(super) fn listed_lights(root: &Json) -> Result<&[Json]> {
    match root.extension(EXTENSION) {
        Some(extension) => extension.list("lights"),
        None => Ok(&[]),
    }
}

/// The light that a node carries, if any.
pub(super) fn read_light(lights: &[Json], node: &Json) -> Result<Option<LightSource>> {
    let Some(reference) = node.extension(EXTENSION) else {
        return Ok(None);
    };
    let light = item(lights, reference.required("light")?, "lights")?;
    let mut source = LightSource {
        kind: match light.required::<&str>("type")? {
            "directional" => LightKind::Directional,
            "point" => LightKind::Point,
            "spot" => LightKind::Spot,
            _ => return Err(light.fault("`type` has a value that glTF does not define")),
        },
        color: light.or("color", [1_f32; 3])?.into(),
        // In glTF, π lux make a white surface white; here, an intensity of 1 does.
        intensity: light.or("intensity", 1_f32)? / PI,
        range: light.optional::<f32>("range")?.filter(|&range| range > 0.0),
        shadows_are_unsaid: true,
        ..LightSource::default()
    };
    if let Some(spot) = light.get("spot") {
        source.inner_angle = spot.or("innerConeAngle", 0_f32)?.to_degrees();
        source.outer_angle = spot.or("outerConeAngle", FRAC_PI_4)?.to_degrees();
    }
    Ok(Some(source))
}

/// For an animation of what is at a path within a light: what sets it, and from how many numbers.
pub(super) fn setter_of(path: &str) -> Option<(Setter<LightSource>, usize)> {
    let set: Setter<LightSource> = match path {
        "color" => return Some((|light, rgb| light.color = glam::Vec3::from_slice(rgb), 3)),
        "intensity" => |light, n| light.intensity = n[0] / PI,
        "range" => |light, n| light.range = (n[0] > 0.0).then_some(n[0]),
        "spot/innerConeAngle" => |light, n| light.inner_angle = n[0].to_degrees(),
        "spot/outerConeAngle" => |light, n| light.outer_angle = n[0].to_degrees(),
        _ => return None,
    };
    Some((set, 1))
}
