//! Shader variants: which steps a material needs, given the settings. A GPU engine compiles a
//! shader for each combination. Here a batch is long enough that a plain `if` costs nothing.

use super::lobes::LobeSet;
use crate::asset::{Map, PrimitiveKind, Shading, Surface};
use crate::raster::settings::{DebugView, Settings};
use crate::raster::visibility::fragments::{Attribute, Attributes};
use crate::raster::visibility::{Casters, DrawState, DrawStates, Opacity, Purpose};
use crate::stage::Material;

pub(crate) struct ShaderVariant<'a> {
    pub material: &'a Material,
    pub surface: &'a Surface,
    /// The surface's own, unless the settings or the mesh rule it out.
    pub shading: Shading,
    pub(super) lobes: LobeSet,
    /// Whether it shows what is behind it, when it is seen in an ordinary picture.
    pub is_transparent: bool,
    pub is_glass: bool,
    /// Whether it is glass that must be given a picture of what is behind it.
    pub refracts: bool,
    /// Whether its lobes change what ambient light shows.
    pub(super) has_layers: bool,
    pub opacity: Opacity,
    pub attributes: Attributes,
    pub needs_position: bool,
    pub needs_view_direction: bool,
    /// Those of the surface's maps that its shading uses.
    pub normal_map: Option<&'a Map>,
    pub occlusion_map: Option<&'a Map>,
    pub metallic_roughness_map: Option<&'a Map>,
    pub glossiness_map: Option<&'a Map>,
}

/// Chooses the variants of one view.
#[derive(Default)]
pub(crate) struct ShaderVariants {
    /// Whether any of its lights depends on where a surface is, as all but a plain sun do.
    pub lights_need_position: bool,
    pub lights_cast_shadows: bool,
    pub has_baked_light: bool,
    pub frame_keeps_normals: bool,
}

impl ShaderVariants {
    #[inline]
    pub fn variant<'a>(
        &self,
        material: &'a Material,
        settings: &Settings,
        purpose: Purpose,
    ) -> ShaderVariant<'a> {
        let surface = &*material.surface;
        let shading = shading_of(material, settings);
        let (lobes, needs) = LobeSet::of(surface, shading);
        let is_transparent = surface.is_blended() || needs.transmission;
        let is_thick = needs.transmission && surface.thickness > 0.0;
        let is_debug_view = settings.view != DebugView::Shaded;
        let is_inspected = is_debug_view || purpose == Purpose::AllFragments;
        let is_lit = shading != Shading::Unlit;
        // A custom shader, a debug view or the probe may look at anything.
        let needs_everything = is_inspected || surface.shader.is_some();

        let opacity = if purpose == Purpose::AllFragments || (is_transparent && !is_debug_view) {
            Opacity::Blended
        } else if is_transparent && settings.view == DebugView::Bounce {
            // Drawn solid, a window would hide the room behind it.
            Opacity::Invisible
        } else {
            solid_opacity(material)
        };
        let mut variant = ShaderVariant {
            material,
            surface,
            shading,
            lobes,
            is_transparent,
            is_glass: needs.transmission && !is_debug_view,
            refracts: needs.transmission && !is_debug_view && surface.refracts(),
            has_layers: needs.ambient,
            opacity,
            attributes: Attributes::for_alpha(material),
            needs_position: needs_everything
                || is_thick
                || settings.fog.is_some()
                || (is_lit && self.lights_need_position)
                || (shading == Shading::Pbr && self.has_baked_light),
            needs_view_direction: needs.view_direction,
            normal_map: None,
            occlusion_map: None,
            metallic_roughness_map: None,
            glossiness_map: None,
        };
        if matches!(shading, Shading::Phong | Shading::Pbr) {
            variant.normal_map = surface.normal_map.as_ref();
            variant.occlusion_map = surface.occlusion_map.as_ref();
        }
        if shading == Shading::Pbr {
            variant.metallic_roughness_map = surface.metallic_roughness_map.as_ref();
            variant.glossiness_map = surface.glossiness_map.as_ref();
        }

        let attributes = &mut variant.attributes;
        attributes.insert_all(needs.attributes);
        attributes.insert_for_map(surface.emissive_map.as_ref());
        attributes.insert_for_map(variant.normal_map);
        attributes.insert_for_map(variant.occlusion_map);
        attributes.insert_for_map(variant.metallic_roughness_map);
        attributes.insert_for_map(variant.glossiness_map);
        if variant.needs_position {
            // The depth comes with the uvs.
            attributes.insert(Attribute::Uv);
        }
        if is_lit || needs_everything || self.frame_keeps_normals {
            attributes.insert(Attribute::Normal);
        }
        if is_lit && self.has_baked_light {
            attributes.insert(Attribute::Chart);
        }
        if is_thick || (is_lit && self.lights_cast_shadows) {
            attributes.insert(Attribute::Facet);
        }
        if let Some(map) = variant.normal_map {
            attributes.insert_tangents_for(map);
        }
        if is_inspected {
            attributes.insert(Attribute::Weights);
        }
        variant
    }
}

impl DrawStates for ShaderVariants {
    fn draw_state(&self, material: &Material, settings: &Settings, purpose: Purpose) -> DrawState {
        if let Purpose::Shadow(casters) = purpose {
            return shadow_state(material, settings, casters);
        }
        let ShaderVariant {
            opacity,
            attributes,
            ..
        } = self.variant(material, settings, purpose);
        DrawState {
            opacity,
            attributes,
        }
    }
}

/// A shadow is not shaded, so it needs attributes only for its alpha and its tint.
fn shadow_state(material: &Material, settings: &Settings, casters: Casters) -> DrawState {
    let (_, needs) = LobeSet::of(&material.surface, shading_of(material, settings));
    let is_transparent = material.surface.is_blended() || needs.transmission;
    let is_wanted = is_transparent == (casters == Casters::SeeThrough);
    let opacity = if !is_wanted || material.mesh.kind != PrimitiveKind::Triangle {
        Opacity::Invisible
    } else if is_transparent {
        Opacity::Blended
    } else {
        solid_opacity(material)
    };
    let attributes = if matches!(opacity, Opacity::Masked | Opacity::Blended) {
        Attributes::for_alpha(material)
    } else {
        Attributes::default()
    };
    DrawState {
        opacity,
        attributes,
    }
}

#[inline]
fn shading_of(material: &Material, settings: &Settings) -> Shading {
    if material.mesh.can_be_lit {
        settings.shading.unwrap_or(material.surface.shading)
    } else {
        Shading::Unlit
    }
}

/// For a material that is not blended. A cut-off that no alpha can fall below needs no test.
#[inline]
fn solid_opacity(material: &Material) -> Opacity {
    let Some(cutoff) = material.surface.alpha_cutoff else {
        return Opacity::Opaque;
    };
    let map_has_alpha = material
        .surface
        .texture
        .as_ref()
        .is_some_and(|map| map.texture.has_alpha());
    if map_has_alpha || material.mesh.has_colors || cutoff > 1.0 {
        Opacity::Masked
    } else {
        Opacity::Opaque
    }
}
