//! What must be done to draw a paint, given the settings.

use crate::raster::cover::{Attribute, Attributes, Context, Purpose};
use crate::raster::mesh::PrimitiveKind;
use crate::raster::{DebugView, Map, Shading, Surface, UvSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opacity {
    Opaque,
    Masked,
    Blended,
    /// Not drawn at all, as glass and lines are not in a shadow map.
    Invisible,
}

pub(crate) struct Recipe<'a> {
    pub surface: &'a Surface,
    pub kind: PrimitiveKind,
    pub shading: Shading,
    pub opacity: Opacity,
    pub attributes: Attributes,
    pub needs_position: bool,
    pub is_glass: bool,
    /// Those of the surface's lighting maps that its shading uses.
    pub normal_map: Option<&'a Map>,
    pub occlusion_map: Option<&'a Map>,
    pub metallic_roughness_map: Option<&'a Map>,
}

impl<'a> Recipe<'a> {
    #[inline]
    pub fn new(context: &Context<'a>, paint: u32) -> Self {
        let (paint, settings) = (context.stage.paints.get(paint), context.settings);
        let surface = &*paint.surface;
        let has_alpha = paint.has_colors
            || surface
                .texture
                .as_ref()
                .is_some_and(|map| map.texture.has_alpha());
        let is_masked = surface
            .alpha_cutoff
            .is_some_and(|cutoff| has_alpha || cutoff > 1.0);
        let is_shadow = matches!(context.purpose, Purpose::Shadow { .. });
        let is_debug = settings.view != DebugView::Shaded && !is_shadow;
        let seen_shading = if paint.can_be_lit {
            settings.shading.unwrap_or(surface.shading)
        } else {
            Shading::Unlit
        };
        let is_glass = surface.transmission > 0.0 && seen_shading == Shading::Pbr;
        let is_blended = surface.is_blended() || is_glass;
        let opacity = match context.purpose {
            Purpose::Census => Opacity::Blended,
            Purpose::Shadow { .. } if is_blended || paint.kind != PrimitiveKind::Triangle => {
                Opacity::Invisible
            }
            _ if is_blended && !is_debug => Opacity::Blended,
            _ if is_masked => Opacity::Masked,
            _ => Opacity::Opaque,
        };
        let shading = if is_shadow {
            Shading::Unlit
        } else {
            seen_shading
        };
        let glossy = matches!(shading, Shading::Phong | Shading::Pbr);
        let wants_everything = !is_shadow
            && (is_debug || surface.shader.is_some() || context.purpose == Purpose::Census);
        let mut recipe = Self {
            surface,
            kind: paint.kind,
            shading,
            opacity,
            is_glass,
            attributes: Attributes::default(),
            needs_position: wants_everything
                || settings.fog.is_some()
                || (context.needs_position && shading != Shading::Unlit),
            normal_map: surface.normal_map.as_ref().filter(|_| glossy),
            occlusion_map: surface.occlusion_map.as_ref().filter(|_| glossy),
            metallic_roughness_map: surface
                .metallic_roughness_map
                .as_ref()
                .filter(|_| shading == Shading::Pbr),
        };
        if !is_shadow || opacity == Opacity::Masked {
            let maps = [
                surface.texture.as_ref(),
                surface.emissive_map.as_ref(),
                recipe.normal_map,
                recipe.occlusion_map,
                recipe.metallic_roughness_map,
                surface.transmission_map.as_ref().filter(|_| is_glass),
            ];
            let follows = |set: UvSet| maps.iter().flatten().any(|map| map.uv_set == set);
            recipe.attributes = Attributes::default()
                .with(
                    Attribute::Uv,
                    follows(UvSet::First) || paint.has_colors || recipe.needs_position,
                )
                .with(Attribute::SecondUv, follows(UvSet::Second))
                .with(
                    Attribute::Normal,
                    shading != Shading::Unlit || wants_everything,
                )
                .with(Attribute::Tangent, recipe.normal_map.is_some())
                .with(Attribute::Color, paint.has_colors)
                .with(
                    Attribute::Weights,
                    is_debug || context.purpose == Purpose::Census,
                );
        }
        recipe
    }
}
