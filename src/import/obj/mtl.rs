//! One material of an MTL file: the statements from a `newmtl` to the next.

use super::maps::{apply_mask, read_map};
use super::statement::Statement;
use crate::asset::{Encoding, Map, Shading, Surface};
use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::pictures::placeholder;
use glam::Vec3;

/// What a material is before any statement changes it. Files disagree on winding, so both sides
/// are drawn.
pub(super) fn default_surface() -> Surface {
    Surface {
        shading: Shading::Phong,
        color: Vec3::splat(0.8),
        specular: Vec3::ZERO,
        double_sided: true,
        ..Surface::default()
    }
}

/// The `illum` models. Those above 2 add ray-traced effects, and are drawn as 2 is.
#[derive(Clone, Copy, PartialEq)]
enum Illumination {
    Constant,
    Lambert,
    Highlight,
}

/// A material as it is read. Statements come in any order, so some take effect only at the end.
pub(super) struct MaterialBuilder {
    surface: Surface,
    color_encoding: Encoding,
    illumination: Illumination,
    has_color: bool,
    /// `d` overrules its opposite, `Tr`.
    has_dissolve: bool,
    is_texture_missing: bool,
    mask: Option<Map>,
}

impl MaterialBuilder {
    pub fn new(color_encoding: Encoding) -> Self {
        Self {
            surface: default_surface(),
            color_encoding,
            illumination: Illumination::Highlight,
            has_color: false,
            has_dissolve: false,
            is_texture_missing: false,
            mask: None,
        }
    }

    pub fn apply(&mut self, statement: &Statement<'_>, assets: &mut Assets) -> Result<(), Problem> {
        let surface = &mut self.surface;
        match statement.keyword.to_lowercase().as_str() {
            "kd" => {
                surface.color = color(statement)?.unwrap_or(surface.color);
                self.has_color = true;
            }
            "ks" => surface.specular = color(statement)?.unwrap_or(surface.specular),
            "ke" => surface.emissive = color(statement)?.unwrap_or(surface.emissive),
            "ns" => surface.shininess = number(statement)?,
            "illum" => {
                self.illumination = match number(statement)? {
                    0.0 => Illumination::Constant,
                    1.0 => Illumination::Lambert,
                    _ => Illumination::Highlight,
                }
            }
            "d" => {
                surface.opacity = number(statement)?.clamp(0.0, 1.0);
                self.has_dissolve = true;
            }
            "tr" if !self.has_dissolve => {
                surface.opacity = 1.0 - number(statement)?.clamp(0.0, 1.0)
            }
            "pr" => {
                surface.roughness = number(statement)?;
                surface.shading = Shading::Pbr;
            }
            "pm" => {
                surface.metallic = number(statement)?;
                surface.shading = Shading::Pbr;
            }
            "map_kd" => {
                let map = read_map(statement, self.color_encoding, assets);
                self.is_texture_missing = map.is_none();
                surface.texture = Some(map.unwrap_or_else(placeholder));
            }
            "map_ke" => surface.emissive_map = read_map(statement, self.color_encoding, assets),
            "map_d" => {
                self.mask = read_map(statement, self.color_encoding, assets);
                surface.blend = true;
            }
            "norm" | "map_kn" => surface.normal_map = read_map(statement, Encoding::Linear, assets),
            _ => {}
        }
        Ok(())
    }

    pub fn finish(self) -> Surface {
        let mut surface = self.surface;
        // The default grey must not dim a texture, nor any colour hide the placeholder.
        if self.is_texture_missing || (surface.texture.is_some() && !self.has_color) {
            surface.color = Vec3::ONE;
        }
        if let Some(mask) = self.mask {
            surface.texture = Some(apply_mask(surface.texture, mask));
        }
        if surface.emissive_map.is_some() && surface.emissive == Vec3::ZERO {
            surface.emissive = Vec3::ONE;
        }

        let has_highlight = surface.specular != Vec3::ZERO
            && surface.shininess > 0.0
            && self.illumination != Illumination::Lambert;
        if !has_highlight {
            surface.specular = Vec3::ZERO;
        }
        // Diffuse shading is cheaper than Phong, but reads no normal map.
        let needs_phong = has_highlight || surface.normal_map.is_some();
        if self.illumination == Illumination::Constant {
            surface.shading = Shading::Unlit;
        } else if surface.shading == Shading::Phong && !needs_phong {
            surface.shading = Shading::Diffuse;
        }
        surface
    }
}

fn number(statement: &Statement<'_>) -> Result<f32, Problem> {
    let rest = statement.rest.trim_start_matches("-halo");
    let [number] = Statement { rest, ..*statement }.numbers(1)?.values;
    Ok(number)
}

/// Red, green and blue, or one grey. `None` for a colour that is not given in RGB.
fn color(statement: &Statement<'_>) -> Result<Option<Vec3>, Problem> {
    if let Some("spectral" | "xyz") = statement.words().next() {
        return Ok(None);
    }
    let numbers = statement.numbers::<3>(1)?;
    if numbers.count < 3 {
        return Ok(Some(Vec3::splat(numbers.values[0])));
    }
    Ok(Some(Vec3::from_array(numbers.values)))
}
