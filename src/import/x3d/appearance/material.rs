//! Material, PhysicalMaterial, UnlitMaterial and TwoSidedMaterial, as surfaces.

use super::texture::{TextureNode, read_texture, read_transform};
use crate::asset::{Encoding, Map, Shading, Surface};
use crate::files::Problem;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use glam::Vec3;

pub(super) const MATERIALS: [&str; 4] = [
    "Material",
    "PhysicalMaterial",
    "UnlitMaterial",
    "TwoSidedMaterial",
];

/// The names of a Phong material's fields.
pub(super) struct PhongFields {
    diffuse: &'static str,
    specular: &'static str,
    emissive: &'static str,
    shininess: &'static str,
    ambient: &'static str,
    transparency: &'static str,
}

const FRONT: PhongFields = PhongFields {
    diffuse: "diffuseColor",
    specular: "specularColor",
    emissive: "emissiveColor",
    shininess: "shininess",
    ambient: "ambientIntensity",
    transparency: "transparency",
};

/// A TwoSidedMaterial has these too.
pub(super) const BACK: PhongFields = PhongFields {
    diffuse: "backDiffuseColor",
    specular: "backSpecularColor",
    emissive: "backEmissiveColor",
    shininess: "backShininess",
    ambient: "backAmbientIntensity",
    transparency: "backTransparency",
};

/// Reads the materials of one Appearance.
pub(super) struct MaterialReader<'a, 'b, 'c> {
    pub appearance: Element<'a>,
    pub context: &'c mut Context<'a, 'b>,
    /// The `mapping` of the first texture. A mesh has one set of coordinates, so it serves them all.
    pub mapping: Option<Option<String>>,
}

impl<'a> MaterialReader<'a, '_, '_> {
    pub fn read(&mut self, material: Element<'a>) -> Result<Surface, Problem> {
        let colors = self.context.color_encoding();
        if material.kind() == "UnlitMaterial" {
            return Ok(Surface {
                shading: Shading::Unlit,
                color: self.color(material, "emissiveColor", 1.0)?,
                opacity: opacity(material, "transparency")?,
                texture: self.color_map(material, "emissiveTexture", "emissiveTextureMapping"),
                ..Surface::default()
            });
        }
        let mut surface = match material.kind() {
            "PhysicalMaterial" => self.physical(material)?,
            _ => Surface {
                texture: self.color_map(material, "diffuseTexture", "diffuseTextureMapping"),
                ..self.phong(material, &FRONT)?
            },
        };
        let data = Encoding::Linear;
        surface.emissive_map = self.map(
            material,
            "emissiveTexture",
            "emissiveTextureMapping",
            colors,
        );
        surface.normal_map = self.map(material, "normalTexture", "normalTextureMapping", data);
        surface.occlusion_map = self.map(
            material,
            "occlusionTexture",
            "occlusionTextureMapping",
            data,
        );
        surface.normal_scale = material.number("normalScale", 1.0)?;
        surface.occlusion_strength = material.number("occlusionStrength", 1.0)?;
        // The cheapest shading reads neither of these maps.
        if surface.shading == Shading::Diffuse
            && (surface.normal_map.is_some() || surface.occlusion_map.is_some())
        {
            surface.shading = Shading::Phong;
        }
        Ok(surface)
    }

    pub fn phong(&self, material: Element<'_>, fields: &PhongFields) -> Result<Surface, Problem> {
        let specular = self.color(material, fields.specular, 0.0)?;
        Ok(Surface {
            shading: if specular == Vec3::ZERO {
                Shading::Diffuse
            } else {
                Shading::Phong
            },
            color: self.color(material, fields.diffuse, 0.8)?,
            specular,
            emissive: self.color(material, fields.emissive, 0.0)?,
            // X3D's shininess is a share of OpenGL's greatest exponent.
            shininess: material.number(fields.shininess, 0.2)? * 128.0,
            ambient: material.number(fields.ambient, 0.2)?,
            opacity: opacity(material, fields.transparency)?,
            ..Surface::default()
        })
    }

    /// The metallic-roughness model, as in glTF.
    fn physical(&mut self, material: Element<'a>) -> Result<Surface, Problem> {
        Ok(Surface {
            shading: Shading::Pbr,
            color: self.color(material, "baseColor", 1.0)?,
            emissive: self.color(material, "emissiveColor", 0.0)?,
            metallic: material.number("metallic", 1.0)?.clamp(0.0, 1.0),
            roughness: material.number("roughness", 1.0)?.clamp(0.0, 1.0),
            opacity: opacity(material, "transparency")?,
            texture: self.color_map(material, "baseTexture", "baseTextureMapping"),
            metallic_roughness_map: self.map(
                material,
                "metallicRoughnessTexture",
                "metallicRoughnessTextureMapping",
                Encoding::Linear,
            ),
            ..Surface::default()
        })
    }

    fn color(
        &self,
        material: Element<'_>,
        field: &'static str,
        grey: f32,
    ) -> Result<Vec3, Problem> {
        Ok(self.context.color(material.vector(field, [grey; 3])?))
    }

    fn color_map(
        &mut self,
        material: Element<'a>,
        field: &'static str,
        mapping_field: &'static str,
    ) -> Option<Map> {
        let texture = self.texture(
            material,
            field,
            mapping_field,
            self.context.color_encoding(),
        );
        Some(texture?.map)
    }

    /// A stand-in would spoil the light in any map but the colour's, so a missing one is left out.
    fn map(
        &mut self,
        material: Element<'a>,
        field: &'static str,
        mapping_field: &'static str,
        encoding: Encoding,
    ) -> Option<Map> {
        let texture = self.texture(material, field, mapping_field, encoding)?;
        (!texture.is_missing).then_some(texture.map)
    }

    fn texture(
        &mut self,
        material: Element<'a>,
        field: &'static str,
        mapping_field: &'static str,
        encoding: Encoding,
    ) -> Option<TextureNode> {
        let mapping = material.string(mapping_field);
        let element = material.children(field).next_back()?;
        let result = self.placed_texture(material, field, mapping.as_deref(), encoding);
        let texture = self.context.forgive(element, result)??;
        if *self.mapping.get_or_insert_with(|| mapping.clone()) != mapping {
            let message =
                "differs from that of the first texture, whose coordinates are used instead";
            self.context.warn(material.error_in(mapping_field, message));
        }
        Some(texture)
    }

    /// The texture in a field, under the Appearance's transform.
    pub fn placed_texture(
        &mut self,
        parent: Element<'a>,
        field: &'static str,
        mapping: Option<&str>,
        encoding: Encoding,
    ) -> Result<Option<TextureNode>, Problem> {
        let mut texture = read_texture(parent, field, encoding, self.context)?;
        if let Some(texture) = &mut texture {
            texture.map.transform = read_transform(self.appearance, mapping)?;
        }
        Ok(texture)
    }
}

fn opacity(material: Element<'_>, field: &'static str) -> Result<f32, Problem> {
    Ok(1.0 - material.number(field, 0.0)?.clamp(0.0, 1.0))
}
