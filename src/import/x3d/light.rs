//! DirectionalLight, PointLight and SpotLight.

use super::context::Context;
use super::element::Element;
use crate::asset::{Falloff, LightKind, LightSource};
use crate::files::Problem;
use crate::import::model::Trs;
use crate::view::looking_at;
use glam::Vec3;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

pub(super) struct Light {
    pub source: LightSource,
    pub transform: Trs,
    /// What it adds to the scene's ambient light.
    pub ambient: Vec3,
}

/// A light measures in the world, so its lengths are multiplied by `scale`, its parents' own.
pub(super) fn read_light(
    element: Element<'_>,
    scale: f32,
    context: &Context<'_, '_>,
) -> Result<Light, Problem> {
    let kind = match element.kind() {
        "PointLight" => LightKind::Point,
        "SpotLight" => LightKind::Spot,
        _ => LightKind::Directional,
    };
    let color = context.color(element.vector("color", [1.0; 3])?);
    let outer_angle = element
        .number("cutOffAngle", FRAC_PI_4)?
        .clamp(0.0, FRAC_PI_2);
    let ambient = color * element.number("ambientIntensity", 0.0)?;
    let [constant, linear, quadratic]: [f32; 3] = element.vector("attenuation", [1.0, 0.0, 0.0])?;
    let intensity = element.number("intensity", 1.0)?;
    let radius = element.number("radius", 100.0)?;
    let inner_angle = element.number("beamWidth", FRAC_PI_2)?.min(outer_angle);
    let source = LightSource {
        kind,
        color,
        intensity,
        range: (kind != LightKind::Directional).then_some(radius * scale),
        falloff: Falloff::Polynomial([constant, linear / scale, quadratic / (scale * scale)]),
        inner_angle: inner_angle.to_degrees(),
        outer_angle: outer_angle.to_degrees(),
        shadows: false,
    };

    let direction = element.vector("direction", [0.0, 0.0, -1.0])?;
    let transform = Trs {
        translation: element.vector::<3, Vec3>("location", [0.0; 3])?.as_dvec3(),
        rotation: looking_at(Vec3::ZERO, direction),
        ..Trs::IDENTITY
    };
    Ok(Light {
        source,
        transform,
        ambient,
    })
}
