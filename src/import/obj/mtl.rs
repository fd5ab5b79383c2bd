//! From the statements of an MTL material to a surface.

use super::definition::{Definition, Exporter};
use super::map_statement::MapStatement;
use super::maps::MapReader;
use super::statement::Statement;
use crate::asset::{Shading, Surface};
use crate::files::Problem;
use crate::import::pictures::placeholder;
use crate::import::plain::plain_surface;
use glam::{DVec3, Vec3};

pub(super) const COLOR_MAP: &[&str] = &["map_kd"];
pub(super) const EMISSIVE_MAP: &[&str] = &["map_ke"];
pub(super) const NORMAL_MAP: &[&str] = &["norm", "map_kn", "map_norm", "map_normal"];
pub(super) const BUMP_MAP: &[&str] = &["bump", "map_bump"];
const TRANSMISSION_FILTER: &[&str] = &["tf", "kt"];

// The `illum` models. Those above 2 add reflection or refraction, and are drawn as 2 is.
const CONSTANT: f32 = 0.0;
const LAMBERT: f32 = 1.0;
const HIGHLIGHT: f32 = 2.0;
/// Maya gives this one to every material.
const GLASS: f32 = 4.0;
const GLASS_WITHOUT_RAYS: f32 = 9.0;

/// Exporters write indices of refraction up to this whether they mean anything or not.
const USUAL_INDEX: f32 = 1.6;

/// No colour is brighter than this unless it is written from 0 to 255.
const BRIGHTEST_COLOR: f32 = 8.0;

pub(super) fn read_material(
    definition: Definition<'_>,
    maps: MapReader<'_>,
) -> Result<Surface, Problem> {
    let mut reader = MaterialReader {
        surface: Surface {
            shading: Shading::Phong,
            ..plain_surface()
        },
        illumination: HIGHLIGHT,
        definition,
        maps,
    };
    let illum = reader.definition.take(&["illum"]);
    if let Some(statement) = &illum {
        reader.illumination = number(statement)?;
    }
    reader.read_base_color()?;
    reader.read_emission()?;
    reader.read_roughness_and_metalness()?;
    reader.read_highlight()?;
    reader.read_relief();
    reader.read_opacity()?;
    reader.read_transmission();
    reader.choose_shading(illum);
    reader.definition.warn_of_the_rest(reader.maps.warnings);
    Ok(reader.surface)
}

struct MaterialReader<'a, 'r> {
    definition: Definition<'a>,
    maps: MapReader<'r>,
    surface: Surface,
    illumination: f32,
}

impl MaterialReader<'_, '_> {
    fn read_base_color(&mut self) -> Result<(), Problem> {
        let statement = self.definition.peek(&["kd"]);
        let mut color = self.take_color("kd")?;
        if let (Some(color), Some(statement)) = (&mut color, &statement)
            && color.max_element() > BRIGHTEST_COLOR
        {
            *color /= 255.0;
            let message = "colours run from 0 to 1; this one is taken to run to 255";
            self.maps.warnings.at(statement, statement.rest, message);
        }
        self.surface.color = color.unwrap_or(self.surface.color);

        let Some(statement) = self.definition.take(COLOR_MAP) else {
            return Ok(());
        };
        let map = self.maps.colors(&statement);
        // The colour multiplies the map. But beside a map, Maya, 3ds Max and Rhino write black, and
        // SketchUp the map's own mean. Nor may any colour hide the placeholder.
        let is_tint = color.is_some_and(|color| color != Vec3::ZERO)
            && self.definition.exporter != Exporter::SketchUp;
        if !is_tint || map.is_none() {
            self.surface.color = Vec3::ONE;
        }
        self.surface.texture = Some(map.unwrap_or_else(placeholder));
        self.take_if_same_picture(&["map_ka"], &statement);
        Ok(())
    }

    fn read_emission(&mut self) -> Result<(), Problem> {
        self.surface.emissive = self.take_color("ke")?.unwrap_or(Vec3::ZERO);
        if let Some(statement) = self.definition.take(EMISSIVE_MAP) {
            self.surface.emissive_map = self.maps.colors(&statement);
            if self.surface.emissive_map.is_none() {
                // Without its map, the whole surface would glow.
                self.surface.emissive = Vec3::ZERO;
            } else if self.surface.emissive == Vec3::ZERO {
                self.surface.emissive = Vec3::ONE;
            }
        }
        Ok(())
    }

    fn read_roughness_and_metalness(&mut self) -> Result<(), Problem> {
        let mut factors = [self.take_number("pr")?, self.take_number("pm")?];
        let statements = [
            self.definition.take(&["map_pr"]),
            self.definition.take(&["map_pm"]),
        ];
        if let Some((map, holds)) = self.maps.roughness_and_metalness(statements) {
            self.surface.metallic_roughness_map = Some(map);
            for (factor, has_map) in factors.iter_mut().zip(holds) {
                if has_map && factor.is_none_or(|factor| factor == 0.0) {
                    *factor = Some(1.0);
                }
            }
        }
        if factors != [None; 2] {
            self.surface.shading = Shading::Pbr;
            self.surface.roughness = factors[0].unwrap_or(self.surface.roughness);
            self.surface.metallic = factors[1].unwrap_or(self.surface.metallic);
        }
        Ok(())
    }

    fn read_highlight(&mut self) -> Result<(), Problem> {
        let specular = self.take_color("ks")?.unwrap_or(Vec3::ZERO);
        self.surface.shininess = self.take_number("ns")?.unwrap_or(self.surface.shininess);
        if self.surface.shininess > 0.0 && self.illumination != LAMBERT {
            self.surface.specular = specular;
        }
        // These models have no highlight for a map to change.
        if self.illumination == CONSTANT || self.illumination == LAMBERT {
            self.definition.take(&["map_ks"]);
            self.definition.take(&["map_ns"]);
        }
        Ok(())
    }

    fn read_relief(&mut self) {
        let relief = if let Some(statement) = self.definition.take(NORMAL_MAP) {
            self.take_if_same_picture(BUMP_MAP, &statement);
            self.maps.normals(&statement)
        } else if let Some(statement) = self.definition.take(BUMP_MAP) {
            self.take_if_same_picture(BUMP_MAP, &statement);
            self.maps.bumps(&statement)
        } else {
            None
        };
        if let Some((map, scale)) = relief {
            self.surface.normal_map = Some(map);
            self.surface.normal_scale = scale;
        }
        if let Some(statement) = self.definition.take(&["map_ao"]) {
            self.surface.occlusion_map = self.maps.occlusion(&statement);
        }
    }

    /// `d` overrules its opposite, `Tr`.
    fn read_opacity(&mut self) -> Result<(), Problem> {
        let transparency = self.definition.take(&["tr"]);
        if let Some(dissolve) = self.definition.take(&["d"]) {
            let rest = dissolve.rest.trim_start_matches("-halo");
            if rest != dissolve.rest {
                self.maps.warnings.at(
                    &dissolve,
                    dissolve.rest,
                    "the option `-halo` of `d` is skipped",
                );
            }
            self.surface.opacity = number(&Statement { rest, ..dissolve })?.clamp(0.0, 1.0);
        } else if let Some(transparency) = transparency {
            // MeshLab, OpenMVS and Metashape write `Tr 1` for opaque, and nobody exports the invisible.
            let transparency = number(&transparency)?;
            if transparency < 1.0 {
                self.surface.opacity = 1.0 - transparency.max(0.0);
            }
        } else if self.illumination == GLASS
            && let Some(grey) = self.transmission_grey().filter(|&grey| grey > 0.0)
        {
            // Maya writes its opacity as the filter.
            self.surface.opacity = grey.min(1.0);
        }

        if let Some(statement) = self.definition.take(&["map_d"])
            && let Some(masked) = self.maps.masked(self.surface.texture.as_ref(), &statement)
        {
            self.surface.blend = masked.texture.has_alpha();
            self.surface.texture = Some(masked);
            if self.surface.opacity == 0.0 {
                self.surface.opacity = 1.0;
            }
        }
        Ok(())
    }

    /// Takes the filter and the index of refraction, if the surface does justice to them.
    fn read_transmission(&mut self) {
        let is_pbr = self.surface.shading == Shading::Pbr;
        if let Some(grey) = self.transmission_grey() {
            let opacity = self.surface.opacity;
            // 3ds Max writes white for "none" and Rhino black, and both repeat `d` here.
            let says_nothing_new = [0.0, 1.0, opacity, 1.0 - opacity]
                .iter()
                .any(|plain| (grey - plain).abs() < 0.005);
            let is_transmission = is_pbr && self.definition.exporter == Exporter::Blender;
            if is_transmission {
                self.surface.transmission = grey.clamp(0.0, 1.0);
            }
            if is_transmission || says_nothing_new {
                self.definition.take(TRANSMISSION_FILTER);
            }
        }
        let index = self
            .definition
            .peek(&["ni"])
            .and_then(|statement| number(&statement).ok());
        let would_show = is_pbr || self.surface.opacity < 1.0;
        if !would_show || index.is_none_or(|index| index <= USUAL_INDEX) {
            self.definition.take(&["ni"]);
        }
    }

    fn choose_shading(&mut self, illum: Option<Statement<'_>>) {
        let surface = &mut self.surface;
        let has_highlight = surface.specular != Vec3::ZERO;
        // Diffuse shading is cheaper than Phong, but reads neither of these maps.
        let needs_phong =
            has_highlight || surface.normal_map.is_some() || surface.occlusion_map.is_some();
        if self.illumination == CONSTANT {
            surface.shading = Shading::Unlit;
        } else if surface.shading == Shading::Phong && !needs_phong {
            surface.shading = Shading::Diffuse;
        }

        // Blender picks a model by itself, for any material that is at all metallic.
        let asks_for_mirror = self.illumination > HIGHLIGHT
            && ![GLASS, GLASS_WITHOUT_RAYS].contains(&self.illumination)
            && self.definition.exporter != Exporter::Blender;
        if let Some(illum) = illum
            && asks_for_mirror
            && has_highlight
            && surface.shading == Shading::Phong
        {
            let message = "this `illum` model is drawn as 2 is, with a highlight but no reflection or refraction";
            self.maps.warnings.at_keyword(&illum, message);
        }
    }

    /// The transmission filter, if it is a grey.
    fn transmission_grey(&self) -> Option<f32> {
        let filter = color(&self.definition.peek(TRANSMISSION_FILTER)?).ok()?;
        (filter.max_element() - filter.min_element() < 0.005).then_some(filter.x)
    }

    /// Exporters name one picture under two keywords, for the sake of readers that know only one.
    fn take_if_same_picture(&mut self, keywords: &[&str], honoured: &Statement<'_>) {
        if let Some(other) = self.definition.peek(keywords)
            && MapStatement::parse(&other).file_name == MapStatement::parse(honoured).file_name
        {
            self.definition.take(keywords);
        }
    }

    fn take_number(&mut self, keyword: &str) -> Result<Option<f32>, Problem> {
        self.definition
            .take(&[keyword])
            .as_ref()
            .map(number)
            .transpose()
    }

    /// A colour that is not given in RGB is left in the definition.
    fn take_color(&mut self, keyword: &str) -> Result<Option<Vec3>, Problem> {
        let statement = self.definition.peek(&[keyword]);
        if let Some("spectral" | "xyz") = statement.and_then(|statement| statement.words().next()) {
            return Ok(None);
        }
        self.definition
            .take(&[keyword])
            .as_ref()
            .map(color)
            .transpose()
    }
}

fn number(statement: &Statement<'_>) -> Result<f32, Problem> {
    let [number] = statement.numbers(1)?.values;
    Ok(number as f32)
}

/// Red, green and blue, or one grey.
fn color(statement: &Statement<'_>) -> Result<Vec3, Problem> {
    let numbers = statement.numbers::<3>(1)?;
    if numbers.count < 3 {
        return Ok(Vec3::splat(numbers.values[0] as f32));
    }
    Ok(DVec3::from_array(numbers.values).as_vec3())
}
