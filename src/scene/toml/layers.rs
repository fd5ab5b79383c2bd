//! The keys of a material that stand for glTF's extensions: glass, varnish, cloth, films and grooves.

use super::color::Color;
use super::surface::{MapReader, MaterialTable};
use super::usage::{Verdict, unless};
use crate::asset::{Encoding, Map, Surface};
use crate::files::{Fraction, Numbers, OneOr};
use glam::Vec3;

/// Takes those keys out of a table. The rest of the surface is the default.
pub(super) fn read_layers(table: &mut MaterialTable, maps: &mut MapReader<'_, '_, '_>) -> Surface {
    let gamma = maps.context.gamma;
    let colors = Encoding::of_colors(gamma);
    let numbers = Encoding::Linear;
    let mut surface = Surface {
        specular_strength_map: maps.read(table.specular_strength_map.take(), numbers),
        specular_tint_map: maps.read(table.specular_tint_map.take(), colors),
        clearcoat_map: maps.read(table.clearcoat_map.take(), numbers),
        clearcoat_roughness_map: maps.read(table.clearcoat_roughness_map.take(), numbers),
        clearcoat_normal_map: maps.read(table.clearcoat_normal_map.take(), numbers),
        sheen_map: maps.read(table.sheen_map.take(), colors),
        sheen_roughness_map: maps.read(table.sheen_roughness_map.take(), numbers),
        iridescence_map: maps.read(table.iridescence_map.take(), numbers),
        iridescence_thickness_map: maps.read(table.iridescence_thickness_map.take(), numbers),
        anisotropy_map: maps.read(table.anisotropy_map.take(), numbers),
        transmission_map: maps.read(table.transmission_map.take(), numbers),
        thickness_map: maps.read(table.thickness_map.take(), numbers),
        ..Surface::default()
    };

    // A map multiplies its factor, so with a map that is 1 unless it is given.
    let share = |factor: Option<Fraction>, map: &Option<Map>| {
        factor.map_or(f32::from(map.is_some()), |factor| factor.0)
    };
    surface.clearcoat = share(table.clearcoat, &surface.clearcoat_map);
    surface.clearcoat_roughness =
        share(table.clearcoat_roughness, &surface.clearcoat_roughness_map);
    surface.sheen_roughness = share(table.sheen_roughness, &surface.sheen_roughness_map);
    surface.iridescence = share(table.iridescence, &surface.iridescence_map);
    surface.anisotropy_strength = share(table.anisotropy_strength, &surface.anisotropy_map);
    surface.transmission = share(table.transmission, &surface.transmission_map);
    surface.thickness = table
        .thickness
        .map_or(share(None, &surface.thickness_map), |it| it.0);

    let color_or =
        |color: Option<Color>, default: Vec3| color.map_or(default, |it| it.linear(gamma));
    surface.sheen = color_or(table.sheen, Vec3::splat(share(None, &surface.sheen_map)));
    surface.specular_tint = color_or(table.specular_tint, Vec3::ONE);
    surface.attenuation_color = color_or(table.attenuation_color, Vec3::ONE);

    surface.ior = maps
        .context
        .convert(table.ior.take(), check_ior)
        .unwrap_or(surface.ior);
    surface.iridescence_ior = maps
        .context
        .convert(table.iridescence_ior.take(), check_ior)
        .unwrap_or(surface.iridescence_ior);
    surface.specular_strength = table.specular_strength.map_or(1.0, |it| it.0);
    surface.clearcoat_normal_scale = table.clearcoat_normal_scale.unwrap_or(1.0);
    surface.anisotropy_rotation = table.anisotropy_rotation.unwrap_or(0.0);
    surface.attenuation_distance = table.attenuation_distance.map_or(1.0, |it| it.0);
    match table.iridescence_thickness {
        Some(OneOr::One(greatest)) => surface.iridescence_thickness[1] = greatest.0,
        Some(OneOr::Many(Numbers(range))) => surface.iridescence_thickness = range.map(|it| it.0),
        None => {}
    }
    surface
}

fn check_ior(ior: f32) -> Result<f32, &'static str> {
    if ior >= 1.0 {
        Ok(ior)
    } else {
        Err("an index of refraction must be 1 or more; glass has 1.5")
    }
}

/// A key, and what it needs besides `pbr` shading to have an effect.
pub(super) struct LayerKey {
    pub key: &'static str,
    pub verdict: fn(&Surface) -> Verdict,
}

const fn key(key: &'static str, verdict: fn(&Surface) -> Verdict) -> LayerKey {
    LayerKey { key, verdict }
}

pub(super) const LAYER_KEYS: &[LayerKey] = &[
    key("ior", |_| None),
    key("specular_strength", |_| None),
    key("specular_strength_map", |_| None),
    key("specular_tint", |_| None),
    key("specular_tint_map", |_| None),
    key("clearcoat", |_| None),
    key("clearcoat_map", needs_clearcoat),
    key("clearcoat_roughness", needs_clearcoat),
    key("clearcoat_roughness_map", needs_clearcoat),
    key("clearcoat_normal_map", needs_clearcoat),
    key("clearcoat_normal_scale", |surface| {
        unless(
            surface.clearcoat_normal_map.is_some(),
            "there is no `clearcoat_normal_map`",
        )
    }),
    key("sheen", |_| None),
    key("sheen_map", needs_sheen),
    key("sheen_roughness", needs_sheen),
    key("sheen_roughness_map", needs_sheen),
    key("iridescence", |_| None),
    key("iridescence_map", needs_iridescence),
    key("iridescence_ior", needs_iridescence),
    key("iridescence_thickness", needs_iridescence),
    key("iridescence_thickness_map", needs_iridescence),
    key("anisotropy_strength", |_| None),
    key("anisotropy_rotation", needs_anisotropy),
    key("anisotropy_map", needs_anisotropy),
    key("transmission", |_| None),
    key("transmission_map", needs_transmission),
    key("thickness", needs_transmission),
    key("thickness_map", needs_volume),
    key("attenuation_color", needs_volume),
    key("attenuation_distance", |surface| {
        needs_volume(surface).or(unless(
            surface.attenuation_color != Vec3::ONE,
            "there is no `attenuation_color`",
        ))
    }),
];

fn needs_clearcoat(surface: &Surface) -> Verdict {
    unless(surface.clearcoat > 0.0, "there is no `clearcoat`")
}

fn needs_sheen(surface: &Surface) -> Verdict {
    unless(surface.sheen != Vec3::ZERO, "there is no `sheen`")
}

fn needs_iridescence(surface: &Surface) -> Verdict {
    unless(surface.iridescence > 0.0, "there is no `iridescence`")
}

fn needs_anisotropy(surface: &Surface) -> Verdict {
    unless(
        surface.anisotropy_strength > 0.0,
        "there is no `anisotropy_strength`",
    )
}

fn needs_transmission(surface: &Surface) -> Verdict {
    unless(surface.transmission > 0.0, "there is no `transmission`")
}

fn needs_volume(surface: &Surface) -> Verdict {
    needs_transmission(surface).or(unless(surface.thickness > 0.0, "there is no `thickness`"))
}
