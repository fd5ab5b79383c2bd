//! The numbers of a material: where each stands in the file, its default, and what it sets.

use crate::asset::Surface;
use crate::asset::animation::Setter;
use glam::Vec3;

pub(super) struct Factor {
    /// Within the material, as a JSON pointer without its first slash.
    pub path: &'static str,
    /// Its length is the factor's own.
    pub default: &'static [f32],
    pub set: Setter<Surface>,
}

const fn factor(path: &'static str, default: &'static [f32], set: Setter<Surface>) -> Factor {
    Factor { path, default, set }
}

/// The model of the core specification, and the two extensions that give a dielectric's reflection.
pub(super) const METALLIC_ROUGHNESS: &[Factor] = &[
    factor("pbrMetallicRoughness/baseColorFactor", &[1.0; 4], set_color),
    factor("pbrMetallicRoughness/metallicFactor", &[1.0], |s, n| {
        s.metallic = n[0]
    }),
    factor("pbrMetallicRoughness/roughnessFactor", &[1.0], |s, n| {
        s.roughness = n[0]
    }),
    factor("extensions/KHR_materials_ior/ior", &[1.5], |s, n| {
        s.ior = n[0].max(0.0)
    }),
    factor(
        "extensions/KHR_materials_specular/specularFactor",
        &[1.0],
        |s, n| s.specular_strength = n[0],
    ),
    factor(
        "extensions/KHR_materials_specular/specularColorFactor",
        &[1.0; 3],
        |s, n| s.specular_tint = Vec3::from_slice(n),
    ),
];

/// The older model, in place of those. It is a dielectric of infinite index, whose tint is then its F0.
pub(super) const SPECULAR_GLOSSINESS: &[Factor] = &[
    factor(
        "extensions/KHR_materials_pbrSpecularGlossiness/diffuseFactor",
        &[1.0; 4],
        set_color,
    ),
    factor(
        "extensions/KHR_materials_pbrSpecularGlossiness/glossinessFactor",
        &[1.0],
        |s, n| s.roughness = 1.0 - n[0],
    ),
    factor(
        "extensions/KHR_materials_pbrSpecularGlossiness/specularFactor",
        &[1.0; 3],
        |s, n| {
            s.ior = 0.0;
            s.specular_tint = Vec3::from_slice(n);
        },
    ),
];

/// These go with either model. They are set in this order.
pub(super) const COMMON: &[Factor] = &[
    factor("alphaCutoff", &[0.5], |s, n| s.alpha_cutoff = Some(n[0])),
    factor("normalTexture/scale", &[1.0], |s, n| s.normal_scale = n[0]),
    factor("occlusionTexture/strength", &[1.0], |s, n| {
        s.occlusion_strength = n[0]
    }),
    factor("emissiveFactor", &[0.0; 3], |s, n| {
        s.emissive = Vec3::from_slice(n)
    }),
    factor(
        "extensions/KHR_materials_emissive_strength/emissiveStrength",
        &[1.0],
        |s, n| s.emissive *= n[0],
    ),
    factor(
        "extensions/KHR_materials_clearcoat/clearcoatFactor",
        &[0.0],
        |s, n| s.clearcoat = n[0],
    ),
    factor(
        "extensions/KHR_materials_clearcoat/clearcoatRoughnessFactor",
        &[0.0],
        |s, n| s.clearcoat_roughness = n[0],
    ),
    factor(
        "extensions/KHR_materials_clearcoat/clearcoatNormalTexture/scale",
        &[1.0],
        |s, n| s.clearcoat_normal_scale = n[0],
    ),
    factor(
        "extensions/KHR_materials_sheen/sheenColorFactor",
        &[0.0; 3],
        |s, n| s.sheen = Vec3::from_slice(n),
    ),
    factor(
        "extensions/KHR_materials_sheen/sheenRoughnessFactor",
        &[0.0],
        |s, n| s.sheen_roughness = n[0],
    ),
    factor(
        "extensions/KHR_materials_iridescence/iridescenceFactor",
        &[0.0],
        |s, n| s.iridescence = n[0],
    ),
    factor(
        "extensions/KHR_materials_iridescence/iridescenceIor",
        &[1.3],
        |s, n| s.iridescence_ior = n[0],
    ),
    factor(
        "extensions/KHR_materials_iridescence/iridescenceThicknessMinimum",
        &[100.0],
        |s, n| s.iridescence_thickness[0] = n[0],
    ),
    factor(
        "extensions/KHR_materials_iridescence/iridescenceThicknessMaximum",
        &[400.0],
        |s, n| s.iridescence_thickness[1] = n[0],
    ),
    factor(
        "extensions/KHR_materials_anisotropy/anisotropyStrength",
        &[0.0],
        |s, n| s.anisotropy_strength = n[0],
    ),
    factor(
        "extensions/KHR_materials_anisotropy/anisotropyRotation",
        &[0.0],
        |s, n| s.anisotropy_rotation = n[0].to_degrees(),
    ),
    factor(
        "extensions/KHR_materials_transmission/transmissionFactor",
        &[0.0],
        |s, n| s.transmission = n[0],
    ),
    factor(
        "extensions/KHR_materials_volume/thicknessFactor",
        &[0.0],
        |s, n| s.thickness = n[0],
    ),
    factor(
        "extensions/KHR_materials_volume/attenuationColor",
        &[1.0; 3],
        |s, n| s.attenuation_color = Vec3::from_slice(n),
    ),
    factor(
        "extensions/KHR_materials_volume/attenuationDistance",
        &[f32::INFINITY],
        |s, n| {
            // Some exporters write 0 for "none".
            s.attenuation_distance = if n[0] > 0.0 { n[0] } else { f32::INFINITY };
        },
    ),
];

fn set_color(surface: &mut Surface, rgba: &[f32]) {
    surface.color = Vec3::from_slice(rgba);
    surface.opacity = rgba[3];
}
