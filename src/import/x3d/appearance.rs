//! Materials, textures and vertex colours, combined as the standard's lighting tables say.

use super::context::Context;
use super::element::Element;
use super::texture::{TextureNode, read_image_texture, read_pixel_texture, read_texture_transform};
use crate::asset::{Geometry, PrimitiveKind, Shading, Surface};
use crate::files::Problem;
use glam::{Affine2, Vec3};
use std::sync::Arc;

/// What a surface must know of the geometry that it is on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GeometryTraits {
    is_solid: bool,
    has_faces: bool,
    has_colors: bool,
    has_alpha: bool,
}

impl GeometryTraits {
    pub fn of(geometry: &Geometry, is_solid: bool) -> Self {
        let colors = &geometry.data().colors;
        Self {
            is_solid,
            has_faces: geometry.kind() == PrimitiveKind::Triangle,
            has_colors: !colors.is_empty(),
            has_alpha: colors.iter().any(|color| color.w < 1.0),
        }
    }
}

#[derive(Clone)]
pub(super) struct Appearance {
    pub surface: Arc<Surface>,
    /// The engine multiplies texture and vertex colours, so the mesh must then lose its own.
    pub replaces_vertex_colors: bool,
}

pub(super) fn read_appearance<'a>(
    element: Option<Element<'a>>,
    traits: GeometryTraits,
    context: &mut Context<'a, '_>,
) -> Result<Appearance, Problem> {
    // With no Material, a shape is unlit and white.
    let mut surface = Surface {
        shading: Shading::Unlit,
        double_sided: !traits.is_solid,
        blend: traits.has_alpha,
        ..Surface::default()
    };
    let mut texture: Option<TextureNode<'_>> = None;
    let mut texture_transform = Affine2::IDENTITY;
    for child in element.into_iter().flat_map(Element::children) {
        match child.kind() {
            "Material" | "TwoSidedMaterial" | "UnlitMaterial" => {
                apply_material(child, traits, context, &mut surface)?
            }
            "ImageTexture" => texture = read_image_texture(child, context),
            "PixelTexture" => texture = read_pixel_texture(child, context)?,
            "TextureTransform" => texture_transform = read_texture_transform(child)?,
            _ => context.skip(child),
        }
    }
    // Vertex colours take the place of the material's.
    if traits.has_colors {
        surface.color = Vec3::ONE;
    }

    let mut replaces_vertex_colors = false;
    if let Some(texture) = texture
        && traits.has_faces
    {
        let map = texture.map(texture_transform)?;
        let has_alpha = map.texture.has_alpha();
        // Before version 4, a texture replaces whichever of colour and alpha it has.
        let replaces = !context.document.textures_tint;
        if replaces && !texture.is_greyscale {
            surface.color = Vec3::ONE;
            replaces_vertex_colors = traits.has_colors;
        }
        if replaces && has_alpha {
            surface.opacity = 1.0;
        }
        surface.blend |= has_alpha;
        surface.texture = Some(map);
    }
    Ok(Appearance {
        surface: Arc::new(surface),
        replaces_vertex_colors,
    })
}

fn apply_material(
    material: Element<'_>,
    traits: GeometryTraits,
    context: &Context<'_, '_>,
    surface: &mut Surface,
) -> Result<(), Problem> {
    let color = |field: &str, default_grey: f32| {
        let shown = material.vector(field, [default_grey; 3]);
        shown.map(|shown| context.color(shown))
    };
    let is_unlit = material.kind() == "UnlitMaterial";
    let emissive = color("emissiveColor", if is_unlit { 1.0 } else { 0.0 })?;
    surface.opacity = 1.0 - material.number("transparency", 0.0)?.clamp(0.0, 1.0);
    // Lines and points are not lit either: they show the emissive colour.
    if is_unlit || !traits.has_faces {
        surface.color = emissive;
        return Ok(());
    }
    surface.emissive = emissive;
    surface.specular = color("specularColor", 0.0)?;
    surface.color = color("diffuseColor", 0.8)?;
    // X3D's shininess is a share of OpenGL's greatest exponent.
    surface.shininess = material.number("shininess", 0.2)? * 128.0;
    surface.ambient = material.number("ambientIntensity", 0.2)?;
    surface.shading = if surface.specular == Vec3::ZERO {
        Shading::Diffuse
    } else {
        Shading::Phong
    };
    Ok(())
}
