//! The conditions under which a key has an effect. A key that cannot ever have one where it stands,
//! such as a sphere's `height`, is an error of its own table instead.

use super::context::Context;
use super::layers::LAYER_KEYS;
use super::usage::{Usage, Verdict, lookup, unless};
use crate::asset::{LightKind, MeshData, PrimitiveKind, Shading, Surface};
use crate::files::Value;
use crate::scene::description::Node;
use crate::view::{Lens, Preset};
use glam::Vec3;

const SAMPLING: [&str; 5] = ["filter", "mipmap", "wrap", "tiling", "offset"];
const POSITION: &str = "transform.position";
const TURN: [&str; 2] = ["transform.rotation", "transform.look_at"];

/// What a material is laid on.
#[derive(Clone, Copy)]
pub(super) enum Wearer<'a> {
    /// Nothing yet: the material is only being defined.
    Nothing,
    Mesh(&'a MeshData),
    /// A model, or whatever a program's own component brings.
    Anything,
}

pub(super) fn judge_material(
    table: &Value<'_>,
    surface: &Surface,
    wearer: Wearer<'_>,
    context: &mut Context<'_, '_>,
) {
    let Some(entries) = table.get_ref().as_table() else {
        return;
    };
    let known = MATERIAL_KEYS
        .into_iter()
        .chain(LAYER_KEYS.iter().map(|layer| layer.key));
    for (name, value) in entries {
        let Some(key) = known.clone().find(|&key| key == &**name.get_ref()) else {
            continue;
        };
        let mut verdict = verdict_of_material(key, table, surface, context.shading);
        match wearer {
            Wearer::Nothing if verdict.is_none() => continue,
            Wearer::Mesh(mesh) => verdict = verdict.or(verdict_of_mesh(key, table, mesh)),
            _ => {}
        }
        context.usage.judge_value(value, key, verdict, None);
    }
}

/// The keys of a material that depend on something.
const MATERIAL_KEYS: [&str; 21] = [
    "shading",
    "texture",
    "blend",
    "alpha_cutoff",
    "emissive_map",
    "metallic",
    "roughness",
    "metallic_roughness_map",
    "normal_map",
    "normal_scale",
    "occlusion_map",
    "specular",
    "shininess",
    "filter",
    "mipmap",
    "wrap",
    "anisotropy",
    "tiling",
    "offset",
    "double_sided",
    "line_width",
];

/// `overriding` is the shading that `[render]` sets. That is for trying things out, so it can give
/// a key an effect but does not take one away.
fn verdict_of_material(
    key: &str,
    table: &Value<'_>,
    surface: &Surface,
    overriding: Option<Shading>,
) -> Verdict {
    let is_shaded = |shading| surface.shading == shading || overriding == Some(shading);
    let has = |key: &str| lookup(table, key).is_some();
    let needs_map = unless(has_map(table), "the material has no map");
    if let Some(layer) = LAYER_KEYS.iter().find(|layer| layer.key == key) {
        let needs_pbr = unless(is_shaded(Shading::Pbr), "it needs `shading = \"pbr\"`");
        return needs_pbr.or((layer.verdict)(surface));
    }
    match key {
        "metallic" | "roughness" | "metallic_roughness_map" => {
            unless(is_shaded(Shading::Pbr), "it needs `shading = \"pbr\"`")
        }
        "specular" | "shininess" => {
            unless(is_shaded(Shading::Phong), "it needs `shading = \"phong\"`")
        }
        "normal_scale" if !has("normal_map") => Some("the material has no `normal_map`"),
        "normal_map" | "normal_scale" | "occlusion_map" => unless(
            is_shaded(Shading::Phong) || is_shaded(Shading::Pbr),
            "it needs `shading = \"phong\"` or `\"pbr\"`",
        ),
        "emissive_map" => unless(surface.emissive != Vec3::ZERO, "`emissive` is black"),
        "anisotropy" => needs_map.or(unless(!lacks_mipmaps(table), "`mipmap` is \"none\"")),
        _ if SAMPLING.contains(&key) => needs_map,
        _ => None,
    }
}

fn verdict_of_mesh(key: &str, table: &Value<'_>, mesh: &MeshData) -> Verdict {
    let has_faces = mesh.topology.kind() == PrimitiveKind::Triangle;
    let is_lit = has_faces || !mesh.normals.is_empty();
    let needs_light = unless(is_lit, "lines and points without `normals` are not lit");
    match key {
        "line_width" => unless(!has_faces, "the mesh has no lines or points"),
        "double_sided" => unless(has_faces, "lines and points have no sides"),
        "blend" | "alpha_cutoff" => unless(
            lookup(table, "texture").is_some(),
            "there is no `texture` to give an alpha",
        ),
        "metallic" | "roughness" | "specular" | "shininess" => needs_light,
        "shading" if !says(table, "shading", "unlit") => needs_light,
        "anisotropy_strength" => unless(
            !mesh.uvs.is_empty(),
            "the mesh has no `uvs` to give it a direction",
        ),
        _ if is_map(key) => unless(
            !mesh.uvs.is_empty(),
            "the mesh has no `uvs` to lay the map out by",
        ),
        _ => None,
    }
}

fn is_map(key: &str) -> bool {
    key == "texture" || key.ends_with("_map")
}

fn has_map(table: &Value<'_>) -> bool {
    let mut entries = table.get_ref().as_table().into_iter().flatten();
    entries.any(|(key, _)| is_map(key.get_ref()))
}

fn lacks_mipmaps(table: &Value<'_>) -> bool {
    says(table, "mipmap", "none")
}

fn says(table: &Value<'_>, key: &str, text: &str) -> bool {
    lookup(table, key).is_some_and(|value| value.get_ref().as_str() == Some(text))
}

/// `entity` holds the keys from which `node` was made.
pub(super) fn judge_entity(entity: &Value<'_>, node: &Node, usage: &mut Usage) {
    let extras = node.extras.as_deref();
    let lens = extras
        .and_then(|extras| extras.camera)
        .map(|camera| camera.lens);
    let light = extras
        .and_then(|extras| extras.light)
        .map(|light| light.kind);
    if let Some(lens) = lens {
        judge_camera(entity, lens, usage);
    }
    let is_custom = extras.is_some_and(|extras| {
        !extras.custom.is_empty() || extras.trigger.is_some() || extras.character.is_some()
    });
    let has_body = node.renderable.is_some() || !node.attachments.is_empty() || is_custom;
    let name = node.name.as_deref();
    let verdict = unless(has_body, "the entity has no mesh, model or children");
    usage.judge_unless_parent(entity, &["solid"], verdict, name);

    if lookup(entity, "tour").is_some() {
        let verdict = Some("the `tour` places and turns the entity");
        usage.judge(entity, &[POSITION, TURN[0], TURN[1]], verdict);
        return;
    }
    // An entity with nothing on it is a marker, which a program may look for.
    let all_counts = has_body || (lens.is_none() && light.is_none());
    let is_posed = all_counts || lens.is_some_and(|lens| lens.follows_pose());
    let is_placed = is_posed || light.is_some_and(|kind| kind != LightKind::Directional);
    let is_turned = is_posed || light.is_some_and(|kind| kind != LightKind::Point);
    let reason = match light {
        Some(LightKind::Point) => "a point light shines every way",
        Some(_) => "a directional light has no place; aim it with `look_at` or `rotation`",
        None => "a camera with a `preset` or a `view` is in world coordinates",
    };
    let is_aimed = is_turned && lookup(entity, TURN[1]).is_some();
    let mut judge = |keys: &[&'static str], verdict: Verdict| {
        usage.judge_unless_parent(entity, keys, verdict, name);
    };
    judge(&[POSITION], unless(is_placed || is_aimed, reason));
    judge(&[TURN[0], TURN[1], "spin"], unless(is_turned, reason));
    // A negative scale turns a light or a camera round.
    let is_sized = all_counts || node.transform.scale.min_element() < 0.0;
    let verdict = unless(is_sized, "lights and cameras have no size");
    judge(&["transform.scale"], verdict);
}

fn judge_camera(entity: &Value<'_>, lens: Lens, usage: &mut Usage) {
    let preset = match lens {
        Lens::Preset(lens) => Some(lens.preset),
        _ => None,
    };
    let verdict = unless(preset.is_none(), "the `preset` sets the projection");
    usage.judge(entity, &["camera.projection"], verdict);

    let has_fov = preset.is_none_or(Preset::is_perspective);
    let verdict = unless(has_fov, "this preset is a parallel projection");
    usage.judge(entity, &["camera.fov", "camera.focal_length"], verdict);

    let is_oblique = matches!(preset, Some(Preset::Cavalier | Preset::Cabinet));
    let verdict = unless(is_oblique, "it is for the cavalier and cabinet presets");
    usage.judge(entity, &["camera.angle"], verdict);
}

pub(super) fn judge_render(table: &Value<'_>, has_own_sky: bool, context: &mut Context<'_, '_>) {
    let documents = &context.documents;
    // `--set` may hide a key of the file on purpose, so only the keys of one source are compared.
    let beside = |key: &str, other: &str| {
        let source = documents.source_at(&lookup(table, key)?.span());
        let other = lookup(table, other)?;
        std::ptr::eq(source, documents.source_at(&other.span())).then_some(other)
    };
    let has = |key: &str| lookup(table, key).is_some();
    let usage = &mut context.usage;

    let is_clear = beside("background", "transparent")
        .is_some_and(|flag| flag.get_ref().as_bool() == Some(true));
    if !has("fog") || has("fog.color") {
        let is_hidden = beside("background", "sky").is_some();
        let verdict = unless(!is_hidden, "the `sky` hides it")
            .or(unless(!is_clear, "the picture is `transparent`"));
        usage.judge(table, &["background"], verdict);
    }
    let has_sky = has_own_sky || has("sky") || has("environment");
    let verdict = unless(has_sky, "there is no `sky` or `environment`");
    usage.judge(table, &["sky_light"], verdict);

    let is_flat = beside("anisotropy", "mipmap").is_some() && lacks_mipmaps(table);
    usage.judge(
        table,
        &["anisotropy"],
        unless(!is_flat, "`mipmap` is \"none\""),
    );

    for [sky, ground] in [["sky", "sky.ground"], ["environment", "environment.ground"]] {
        let is_gradient = lookup(table, sky).is_some_and(|sky| lookup(sky, "zenith").is_some());
        let verdict = unless(is_gradient, "it is for a gradient, not for pictures");
        usage.judge(table, &[ground], verdict);
    }
}
