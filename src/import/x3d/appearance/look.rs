//! Materials, textures and vertex colours, combined as the standard's lighting tables say.

use super::material::{BACK, MATERIALS, MaterialReader};
use super::texture::{TRANSFORMS, TextureNode};
use crate::asset::{Geometry, PrimitiveKind, Shading, Surface};
use crate::files::Problem;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use crate::import::x3d::syntax::Version;
use glam::Vec3;
use std::sync::Arc;

/// What an Appearance says, before it is known what geometry it is on.
pub(crate) struct Look {
    front: Surface,
    back: Option<Surface>,
    alpha_mode: AlphaMode,
    line_width: f32,
    point_size: f32,
    /// The name of the texture coordinates that its textures follow.
    pub mapping: Option<String>,
    /// The engine multiplies texture and vertex colours, so the mesh must then lose its own.
    pub replaces_vertex_colors: bool,
}

#[derive(Clone, Copy)]
enum AlphaMode {
    /// Blended if anything has alpha.
    Auto,
    Opaque,
    Mask {
        cutoff: f32,
    },
    Blend,
}

/// What a surface must know of the geometry that it is on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GeometryTraits {
    is_solid: bool,
    kind: PrimitiveKind,
    has_colors: bool,
    has_alpha: bool,
}

#[derive(Clone)]
pub(crate) struct Surfaces {
    pub front: Arc<Surface>,
    /// Only where the back shows, and differs.
    pub back: Option<Arc<Surface>>,
}

impl GeometryTraits {
    pub fn of(geometry: &Geometry, is_solid: bool) -> Self {
        let colors = &geometry.data().colors;
        Self {
            is_solid,
            kind: geometry.kind(),
            has_colors: !colors.is_empty(),
            has_alpha: colors.iter().any(|color| color.w < 1.0),
        }
    }
}

impl Default for Look {
    /// With no Material, a shape is unlit and white.
    fn default() -> Self {
        Self {
            front: Surface {
                shading: Shading::Unlit,
                ..Surface::default()
            },
            back: None,
            alpha_mode: AlphaMode::Auto,
            line_width: 1.0,
            point_size: 1.0,
            mapping: None,
            replaces_vertex_colors: false,
        }
    }
}

impl Look {
    pub fn read<'a>(
        appearance: Element<'a>,
        context: &mut Context<'a, '_>,
    ) -> Result<Self, Problem> {
        let mut look = Self::default();
        let mut reader = MaterialReader {
            appearance,
            context,
            mapping: None,
        };
        look.read_materials(&mut reader)?;

        // The Appearance's own texture serves each material that has no colour texture.
        if look.sides().any(|side| side.texture.is_none()) {
            let encoding = reader.context.color_encoding();
            if let Some(texture) = reader.placed_texture(appearance, "texture", None, encoding)? {
                look.apply_texture(&texture, appearance.version());
            }
        }
        look.mapping = reader.mapping.flatten();
        // A transform with no texture to move changes nothing.
        if let Some(transform) = appearance.child("textureTransform", &TRANSFORMS) {
            transform.dismiss();
        }

        match read_alpha_mode(appearance) {
            Ok(mode) => look.alpha_mode = mode,
            Err(problem) => context.warn(problem),
        }
        if let Some(lines) = appearance.child("lineProperties", &["LineProperties"]) {
            look.line_width = context.forgive(lines, line_width(lines)).unwrap_or(1.0);
        }
        if let Some(points) = appearance.child("pointProperties", &["PointProperties"]) {
            look.point_size = context.forgive(points, point_size(points)).unwrap_or(1.0);
        }
        Ok(look)
    }

    fn read_materials(&mut self, reader: &mut MaterialReader<'_, '_, '_>) -> Result<(), Problem> {
        if let Some(material) = reader.appearance.child("material", &MATERIALS) {
            let result = reader.read(material);
            let front = match material.kind() {
                "PhysicalMaterial" => reader.context.forgive(material, result),
                _ => Some(result?),
            };
            if let Some(front) = front {
                self.front = front;
            }
            if material.kind() == "TwoSidedMaterial" {
                let back = reader.phong(material, &BACK)?;
                self.back = material.flag("separateBackColor", false)?.then_some(back);
            }
        }
        if let Some(material) = reader.appearance.child("backMaterial", &MATERIALS) {
            let result = reader.read(material);
            self.back = reader.context.forgive(material, result);
        }
        Ok(())
    }

    fn sides(&mut self) -> impl Iterator<Item = &mut Surface> {
        std::iter::once(&mut self.front).chain(&mut self.back)
    }

    /// Before version 4, a texture replaces whichever of colour and alpha it has. Since, it tints.
    fn apply_texture(&mut self, texture: &TextureNode, version: Version) {
        let replaces = version < Version(4, 0);
        let replaces_color = replaces && !texture.is_greyscale;
        for side in self.sides().filter(|side| side.texture.is_none()) {
            if replaces_color {
                side.color = Vec3::ONE;
            }
            if replaces && texture.map.texture.has_alpha() {
                side.opacity = 1.0;
            }
            side.texture = Some(texture.map.clone());
        }
        self.replaces_vertex_colors = replaces_color;
    }

    pub fn surfaces(&self, traits: GeometryTraits) -> Surfaces {
        let has_faces = traits.kind == PrimitiveKind::Triangle;
        let back = self.back.as_ref().filter(|_| has_faces && !traits.is_solid);
        let mut front = self.fitted(&self.front, traits);
        front.double_sided = !traits.is_solid && back.is_none();
        Surfaces {
            front: Arc::new(front),
            back: back.map(|back| Arc::new(self.fitted(back, traits))),
        }
    }

    fn fitted(&self, side: &Surface, traits: GeometryTraits) -> Surface {
        let mut surface = match traits.kind {
            PrimitiveKind::Triangle => side.clone(),
            PrimitiveKind::Line => without_light(side, self.line_width),
            PrimitiveKind::Point => without_light(side, self.point_size),
        };
        // Vertex colours take the place of the material's.
        if traits.has_colors {
            surface.color = Vec3::ONE;
        }
        let texture = surface.texture.as_ref();
        let has_alpha = traits.has_alpha || texture.is_some_and(|map| map.texture.has_alpha());
        match self.alpha_mode {
            AlphaMode::Auto => surface.blend = has_alpha,
            AlphaMode::Blend => surface.blend = true,
            AlphaMode::Opaque => surface.opacity = 1.0,
            AlphaMode::Mask { cutoff } => {
                // The engine's test leaves the opacity out, so the cut-off takes it in.
                surface.alpha_cutoff = Some((cutoff / surface.opacity.max(1e-6)).min(2.0));
                surface.opacity = 1.0;
            }
        }
        surface
    }
}

/// Lines and points are neither lit nor textured: they show the emissive colour.
fn without_light(side: &Surface, line_width: f32) -> Surface {
    Surface {
        shading: Shading::Unlit,
        color: match side.shading {
            Shading::Unlit => side.color,
            _ => side.emissive,
        },
        opacity: side.opacity,
        line_width,
        ..Surface::default()
    }
}

fn read_alpha_mode(appearance: Element<'_>) -> Result<AlphaMode, Problem> {
    let cutoff = appearance.number("alphaCutoff", 0.5)?;
    let modes = [
        ("AUTO", AlphaMode::Auto),
        ("OPAQUE", AlphaMode::Opaque),
        ("MASK", AlphaMode::Mask { cutoff }),
        ("BLEND", AlphaMode::Blend),
    ];
    let mode = appearance.choice("alphaMode", &modes);
    Ok(mode.unwrap_or(AlphaMode::Auto))
}

/// A factor of 0 or less means the thinnest line.
fn line_width(properties: Element<'_>) -> Result<f32, Problem> {
    if !properties.flag("applied", true)? {
        properties.ignore_all();
        return Ok(1.0);
    }
    Ok(properties.number("linewidthScaleFactor", 0.0)?.max(1.0))
}

fn point_size(properties: Element<'_>) -> Result<f32, Problem> {
    let least = properties.number("pointSizeMinValue", 1.0)?;
    let greatest = properties.number("pointSizeMaxValue", 1.0)?;
    let size = properties.number("pointSizeScaleFactor", 1.0)?;
    Ok(size.min(greatest).max(least).max(1.0))
}
