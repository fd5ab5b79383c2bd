//! KHR_lights_punctual: directional, point and spot lights.

use super::json::{Json, Result, item};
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
        ..LightSource::default()
    };
    if let Some(spot) = light.get("spot") {
        source.inner_angle = spot.or("innerConeAngle", 0_f32)?.to_degrees();
        source.outer_angle = spot.or("outerConeAngle", FRAC_PI_4)?.to_degrees();
    }
    Ok(Some(source))
}
