//! What a surface is made of.

use super::color::Encoding;
use super::shader::SurfaceShader;
use super::texture::Map;
use glam::Vec3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The limit on the width of lines and points, in pixels.
const MAX_LINE_WIDTH: f32 = 64.0;

/// Up to this roughness, thin glass blurs by a pixel or two at most, and so counts as clear.
const CLEAR_ROUGHNESS: f32 = 0.05;

/// How a surface answers light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shading {
    /// It shows its base colour.
    Unlit,
    /// Lambert's law.
    #[default]
    Diffuse,
    /// Lambert's law with a Blinn-Phong highlight, as X3D and MTL define it.
    Phong,
    /// The metallic-roughness model of glTF.
    Pbr,
}

/// The look of a surface. Colours are in linear light; each map multiplies the number beside it.
///
/// The fields from `ior` to `attenuation_distance` are those of glTF's material extensions. They count
/// only under `Pbr` shading, and cost nothing at their defaults.
///
/// ```
/// # use veduta::prelude::*;
/// let gold: Material = Surface::default().with_shading(Shading::Pbr).with_color(srgb(255, 200, 90)).with_metallic(1.0).into();
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The lighting model.
    pub shading: Shading,
    /// Times `texture` and the vertex colour, this is the base colour.
    pub color: Vec3,
    /// The colour map, whose alpha counts when the surface is blended or masked.
    pub texture: Option<Map>,
    /// Below 1, the surface is blended.
    pub opacity: f32,
    /// Blends the surface even at an `opacity` of 1, for the sake of its texture's or vertices' alpha.
    pub blend: bool,
    /// Cuts holes where the alpha of the texture times that of the vertices is below this.
    pub alpha_cutoff: Option<f32>,
    /// Added after lighting.
    pub emissive: Vec3,
    /// Multiplies `emissive`.
    pub emissive_map: Option<Map>,
    /// From 0 for a dielectric to 1 for a metal.
    pub metallic: f32,
    /// From 0 for a mirror to 1.
    pub roughness: f32,
    /// Roughness in green and metalness in blue.
    pub metallic_roughness_map: Option<Map>,
    /// In alpha, multiplies 1 − `roughness`.
    pub(crate) glossiness_map: Option<Map>,
    /// The index of refraction, which also sets how much a dielectric reflects. 0 stands for infinity.
    pub ior: f32,
    /// Multiplies a dielectric's reflection.
    pub specular_strength: f32,
    /// In alpha, multiplies `specular_strength`.
    pub specular_strength_map: Option<Map>,
    /// Tints a dielectric's reflection where it is seen head on.
    pub specular_tint: Vec3,
    /// Multiplies `specular_tint`.
    pub specular_tint_map: Option<Map>,
    /// How much varnish lies over the surface, from 0 to 1.
    pub clearcoat: f32,
    /// In red, multiplies `clearcoat`.
    pub clearcoat_map: Option<Map>,
    /// The varnish's own roughness.
    pub clearcoat_roughness: f32,
    /// In green, multiplies `clearcoat_roughness`.
    pub clearcoat_roughness_map: Option<Map>,
    /// The varnish's own normal map. `normal_map` does not bend it.
    pub clearcoat_normal_map: Option<Map>,
    /// Scales that map's slopes.
    pub clearcoat_normal_scale: f32,
    /// The colour of the fibres of cloth, which glows at its edges.
    pub sheen: Vec3,
    /// Multiplies `sheen`.
    pub sheen_map: Option<Map>,
    /// From 0 for a thin rim to 1 for a glow all over.
    pub sheen_roughness: f32,
    /// In alpha, multiplies `sheen_roughness`.
    pub sheen_roughness_map: Option<Map>,
    /// How much of the surface has a thin film, as a soap bubble does, from 0 to 1.
    pub iridescence: f32,
    /// In red, multiplies `iridescence`.
    pub iridescence_map: Option<Map>,
    /// The film's index of refraction.
    pub iridescence_ior: f32,
    /// The film's least and greatest thickness, in nanometres. Without a map it has the greatest.
    pub iridescence_thickness: [f32; 2],
    /// In green, goes from the least thickness to the greatest.
    pub iridescence_thickness_map: Option<Map>,
    /// How far highlights stretch along the tangent, as on brushed metal, from 0 to 1.
    pub anisotropy_strength: f32,
    /// Turns that direction towards the bitangent, in degrees.
    pub anisotropy_rotation: f32,
    /// The direction in red and green; in blue, multiplies `anisotropy_strength`.
    pub anisotropy_map: Option<Map>,
    /// How much of the light that the surface would scatter passes through it, as through glass.
    pub transmission: f32,
    /// In red, multiplies `transmission`.
    pub transmission_map: Option<Map>,
    /// How thick the glass is, in the mesh's own units. At 0 it is a thin sheet, which bends no light.
    pub thickness: f32,
    /// In green, multiplies `thickness`.
    pub thickness_map: Option<Map>,
    /// What white light turns into in `attenuation_distance` of the glass.
    pub attenuation_color: Vec3,
    /// In metres.
    pub attenuation_distance: f32,
    /// A tangent-space normal map with green up. Only `Phong` and `Pbr` use it.
    pub normal_map: Option<Map>,
    /// Scales the normal map's slopes.
    pub normal_scale: f32,
    /// In red, how much ambient and sky light reaches the surface. Only `Phong` and `Pbr` use it.
    pub occlusion_map: Option<Map>,
    /// How much of the occlusion map applies, from 0 to 1.
    pub occlusion_strength: f32,
    /// The colour of a `Phong` highlight.
    pub specular: Vec3,
    /// The exponent of a `Phong` highlight.
    pub shininess: f32,
    /// The share of the scene's ambient light that the surface reflects.
    pub ambient: f32,
    /// Draws back faces too, with the normal reversed.
    pub double_sided: bool,
    /// The width of lines and points in pixels, up to 64.
    pub line_width: f32,
    /// Your own code, run after the maps are read and before lighting.
    pub shader: Option<Arc<dyn SurfaceShader>>,
    /// Its number in a [`LightScope`](super::LightScope).
    pub(crate) light_group: u32,
}

impl Default for Surface {
    fn default() -> Self {
        Self {
            shading: Shading::Diffuse,
            color: Vec3::ONE,
            texture: None,
            opacity: 1.0,
            blend: false,
            alpha_cutoff: None,
            emissive: Vec3::ZERO,
            emissive_map: None,
            metallic: 0.0,
            roughness: 0.5,
            metallic_roughness_map: None,
            glossiness_map: None,
            ior: 1.5,
            specular_strength: 1.0,
            specular_strength_map: None,
            specular_tint: Vec3::ONE,
            specular_tint_map: None,
            clearcoat: 0.0,
            clearcoat_map: None,
            clearcoat_roughness: 0.0,
            clearcoat_roughness_map: None,
            clearcoat_normal_map: None,
            clearcoat_normal_scale: 1.0,
            sheen: Vec3::ZERO,
            sheen_map: None,
            sheen_roughness: 0.0,
            sheen_roughness_map: None,
            iridescence: 0.0,
            iridescence_map: None,
            iridescence_ior: 1.3,
            iridescence_thickness: [100.0, 400.0],
            iridescence_thickness_map: None,
            anisotropy_strength: 0.0,
            anisotropy_rotation: 0.0,
            anisotropy_map: None,
            transmission: 0.0,
            transmission_map: None,
            thickness: 0.0,
            thickness_map: None,
            attenuation_color: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            specular: Vec3::splat(0.5),
            shininess: 32.0,
            ambient: 1.0,
            double_sided: false,
            line_width: 1.0,
            shader: None,
            light_group: 0,
        }
    }
}

impl Surface {
    pub(crate) fn is_blended(&self) -> bool {
        self.blend || self.opacity < 1.0
    }

    pub(crate) fn is_see_through(&self) -> bool {
        self.is_blended() || self.transmission > 0.0
    }

    /// Whether it is glass that bends or blurs what is behind it.
    pub(crate) fn refracts(&self) -> bool {
        let is_clear = self.roughness <= CLEAR_ROUGHNESS && self.glossiness_map.is_none();
        self.transmission > 0.0 && self.ior != 1.0 && (self.thickness > 0.0 || !is_clear)
    }

    /// The share of its base colour that light keeps on its way through. Only glass lets any pass.
    pub(crate) fn clearness(&self, shading: Shading) -> f32 {
        if shading != Shading::Pbr {
            return 0.0;
        }
        // A map is there to say where it is not metal.
        let metallic = match self.metallic_roughness_map {
            Some(_) => 0.0,
            None => self.metallic,
        };
        (self.transmission * (1.0 - metallic)).clamp(0.0, 1.0)
    }

    /// Whether clear texels of this map are never seen, because it is the one that makes the holes.
    fn hides_clear_texels_of(&self, map: &Map) -> bool {
        let uses_alpha = self.is_blended() || self.alpha_cutoff.is_some_and(|cutoff| cutoff > 0.0);
        uses_alpha && self.texture.as_ref() == Some(map)
    }

    /// The texels of one of its maps of colours.
    pub(crate) fn color_chain<'m>(&self, map: &'m Map, encoding: Encoding) -> &'m [u32] {
        if map.texture.has_alpha() && self.hides_clear_texels_of(map) {
            map.texture.visible_colors(encoding)
        } else {
            map.texture.colors(encoding)
        }
    }

    /// A copy that has the latest pictures, if any of its textures has been edited.
    pub(crate) fn with_edited_textures(&self) -> Option<Self> {
        let mut copy = self.clone();
        let maps = [
            &mut copy.texture,
            &mut copy.emissive_map,
            &mut copy.metallic_roughness_map,
            &mut copy.glossiness_map,
            &mut copy.specular_strength_map,
            &mut copy.specular_tint_map,
            &mut copy.clearcoat_map,
            &mut copy.clearcoat_roughness_map,
            &mut copy.clearcoat_normal_map,
            &mut copy.sheen_map,
            &mut copy.sheen_roughness_map,
            &mut copy.iridescence_map,
            &mut copy.iridescence_thickness_map,
            &mut copy.anisotropy_map,
            &mut copy.transmission_map,
            &mut copy.thickness_map,
            &mut copy.normal_map,
            &mut copy.occlusion_map,
        ];
        let mut has_changed = false;
        for map in maps.into_iter().flatten() {
            has_changed |= map.texture.catch_up();
        }
        has_changed.then_some(copy)
    }

    pub(crate) fn half_line_width(&self) -> f32 {
        if self.line_width > 0.0 {
            self.line_width.min(MAX_LINE_WIDTH) / 2.0
        } else {
            0.0
        }
    }
}
