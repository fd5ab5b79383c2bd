//! DirectionalLight, PointLight and SpotLight.

use super::context::Context;
use super::document::Element;
use super::syntax::Version;
use crate::asset::{Falloff, LightKind, LightSource};
use crate::files::Problem;
use crate::import::model::Trs;
use crate::view::looking_at;
use glam::Vec3;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

pub(super) struct Light {
    pub source: LightSource,
    pub transform: Trs,
    /// Otherwise it shines only on the group that it is in.
    pub is_global: bool,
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
    let mut source = LightSource {
        kind,
        color: context.color(element.vector("color", [1.0; 3])?),
        intensity: element.number("intensity", 1.0)?,
        ambient: element.number("ambientIntensity", 0.0)?,
        falloff: Falloff::Polynomial([1.0, 0.0, 0.0]),
        ..LightSource::default()
    };
    let mut transform = Trs::IDENTITY;
    if kind != LightKind::Directional {
        transform.translation = element.position("location", [0.0; 3])?;
        source.range = Some(element.lengths().number("radius", 100.0)? * scale);
        source.falloff = read_falloff(element, scale)?;
    }
    if kind != LightKind::Point {
        let direction = element.vector("direction", [0.0, 0.0, -1.0])?;
        transform.rotation = looking_at(Vec3::ZERO, direction);
    }
    source.shadows = element.flag("shadows", false)?;
    if kind == LightKind::Spot {
        read_cone(element, &mut source)?;
    }
    Ok(Light {
        source,
        transform,
        is_global: element.flag("global", kind != LightKind::Directional)?,
    })
}

/// The file's coefficients are for distances in its own space and unit.
fn read_falloff(element: Element<'_>, scale: f32) -> Result<Falloff, Problem> {
    let [constant, linear, quadratic]: [f32; 3] = element.vector("attenuation", [1.0, 0.0, 0.0])?;
    let unit = scale * element.lengths().factor("attenuation") as f32;
    let coefficients = [constant, linear / unit, quadratic / (unit * unit)];
    Ok(Falloff::Polynomial(coefficients))
}

fn read_cone(element: Element<'_>, source: &mut LightSource) -> Result<(), Problem> {
    // The standard has changed these defaults twice.
    let (beam_width, cut_off) = match element.version() {
        version if version >= Version(4, 0) => (PI * 3.0 / 16.0, FRAC_PI_2),
        version if version >= Version(3, 3) => (FRAC_PI_4, FRAC_PI_2),
        _ => (FRAC_PI_2, FRAC_PI_4),
    };
    let angles = element.angles();
    let outer = angles.number("cutOffAngle", cut_off)?.clamp(0.0, FRAC_PI_2);
    let inner = angles.number("beamWidth", beam_width)?.min(outer);
    source.inner_angle = inner.to_degrees();
    source.outer_angle = outer.to_degrees();
    Ok(())
}
