//! The exposure that suits a model's own lights.
//!
//! Here a light of intensity 1 makes white paper white. A file in real units has a sun of a thousand
//! lux or more, and would show as a white blot.

use super::model::Model;
use crate::asset::{LightKind, LightSource};
use glam::{DAffine3, DVec3};

/// Up to this many times white, the lights were set by eye, and are left as they are.
const BRIGHTEST_BY_EYE: f64 = 4.0;

/// So many vertices stand for the model's surface, and so many lights for all.
const MOST_POINTS: usize = 512;
const MOST_LIGHTS: usize = 1024;

/// What makes white paper white in the middling light on the model. `None` if it needs no other than 1.
pub(crate) fn exposure_for_lights(model: &Model) -> Option<f32> {
    let mut lights = Vec::new();
    for (index, node) in model.nodes.iter().enumerate() {
        if let Some(light) = node.extras.as_ref().and_then(|extras| extras.light)
            && lights.len() < MOST_LIGHTS
        {
            lights.push((light, world_from_node(model, index)));
        }
    }
    if lights.is_empty() {
        return None;
    }
    let light_at = |point| {
        lights
            .iter()
            .map(|(light, pose)| arriving(light, pose, point))
            .sum()
    };
    let mut levels: Vec<f64> = sample_points(model).into_iter().map(light_at).collect();
    levels.retain(|level| level.is_finite() && *level > 0.0);
    levels.sort_by(f64::total_cmp);
    let median = *levels.get(levels.len() / 2)?;
    (median > BRIGHTEST_BY_EYE).then(|| median.min(1e9).recip() as f32)
}

fn world_from_node(model: &Model, node: usize) -> DAffine3 {
    let upwards = std::iter::successors(Some(node), |&node| model.nodes[node].parent);
    upwards.fold(DAffine3::IDENTITY, |below, node| {
        model.nodes[node].transform.to_affine() * below
    })
}

/// Each part gets the same number, or a finely cut light bulb would outvote the room.
fn sample_points(model: &Model) -> Vec<DVec3> {
    let mut parts = Vec::new();
    for (index, node) in model.nodes.iter().enumerate() {
        parts.extend(
            node.parts
                .iter()
                .map(|part| (index, &part.geometry.data().positions)),
        );
    }
    let points_in_part = MOST_POINTS.div_ceil(parts.len().max(1));
    let mut points = Vec::new();
    for &(node, positions) in parts
        .iter()
        .step_by(parts.len().div_ceil(MOST_POINTS).max(1))
    {
        let world_from_model = world_from_node(model, node);
        for point in 0..points_in_part {
            if let Some(position) = positions.get(point * positions.len() / points_in_part) {
                points.push(world_from_model.transform_point3(position.as_dvec3()));
            }
        }
    }
    points
}

/// The light on a surface that faces it, with nothing in between.
fn arriving(light: &LightSource, world_from_light: &DAffine3, point: DVec3) -> f64 {
    let strength = f64::from(light.radiance().max_element());
    if light.kind == LightKind::Directional {
        return strength;
    }
    let to_point = point - world_from_light.translation;
    let off_axis = to_point
        .angle_between(-world_from_light.z_axis)
        .to_degrees();
    let is_outside_cone = light.kind == LightKind::Spot && off_axis > f64::from(light.outer_angle);
    if is_outside_cone || to_point.length() > f64::from(light.reach()) {
        return 0.0;
    }
    strength / to_point.length_squared()
}
