//! KHR_lights_punctual: directional, point and spot lights.

use super::json::{Result, item, valid};
use crate::asset::{LightKind, LightSource};
use gltf_json::extensions::scene::khr_lights_punctual::{Light, Type};
use gltf_json::{Node, Root};
use std::f32::consts::PI;

/// The light that a node carries, if any.
pub(super) fn read_light(root: &Root, node: &Node) -> Result<Option<LightSource>> {
    let extensions = node.extensions.as_ref();
    let Some(reference) = extensions.and_then(|all| all.khr_lights_punctual.as_ref()) else {
        return Ok(None);
    };
    let light = item(listed_lights(root), reference.light, "lights")?;
    let mut source = LightSource {
        kind: match valid(&light.type_, "type")? {
            Type::Directional => LightKind::Directional,
            Type::Point => LightKind::Point,
            Type::Spot => LightKind::Spot,
        },
        color: light.color.into(),
        // In glTF, π lux make a white surface white; here, an intensity of 1 does.
        intensity: light.intensity / PI,
        range: light.range.filter(|&range| range > 0.0),
        ..LightSource::default()
    };
    if let Some(spot) = &light.spot {
        source.inner_angle = spot.inner_cone_angle.to_degrees();
        source.outer_angle = spot.outer_cone_angle.to_degrees();
    }
    Ok(Some(source))
}

fn listed_lights(root: &Root) -> &[Light] {
    let extensions = root.extensions.as_ref();
    match extensions.and_then(|all| all.khr_lights_punctual.as_ref()) {
        Some(extension) => &extension.lights,
        None => &[],
    }
}
