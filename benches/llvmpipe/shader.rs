//! The `#define`s that turn surface.vert and surface.frag into one batch's shader variant.

use crate::scene::{Batch, Snapshot};
use veduta::prelude::*;
use veduta::raster::Map;

#[derive(Clone, Copy, PartialEq)]
pub enum Gamma {
    /// Squares and square roots, which llvmpipe is timed with.
    Cheap,
    /// sRGB textures and target, which the pictures are compared with.
    Exact,
}

impl Gamma {
    /// Of a texture or a target that holds colours.
    pub fn color_format(self) -> u32 {
        match self {
            Self::Cheap => glow::RGBA8,
            Self::Exact => glow::SRGB8_ALPHA8,
        }
    }
}

pub struct ShaderVariant<'a> {
    /// What goes before each stage's source.
    pub header: String,
    /// By texture unit.
    pub maps: Vec<BoundMap<'a>>,
}

pub struct BoundMap<'a> {
    pub texture: &'a Texture,
    pub format: u32,
}

impl<'a> ShaderVariant<'a> {
    pub fn new(scene: &Snapshot, batch: &'a Batch, gamma: Gamma) -> Self {
        let mesh = batch.mesh.data();
        let material = &batch.material;
        let shading = scene.settings.shading.unwrap_or(material.shading);
        let mut variant = Self {
            header: "#version 450\n".to_owned(),
            maps: Vec::new(),
        };

        variant.flag("LIT", shading != Shading::Unlit);
        variant.flag("INSTANCED", batch.is_instanced());
        variant.flag("PBR", shading == Shading::Pbr);
        variant.flag("DOUBLE_SIDED", material.double_sided);
        variant.flag("NORMALS", !mesh.normals.is_empty());
        variant.flag("COLORS", !mesh.colors.is_empty());
        variant.flag("BLENDED", batch.is_blended());
        variant.flag("CHEAP_GAMMA", gamma == Gamma::Cheap);

        variant.vector("COLOR", material.color);
        variant.vector("EMISSIVE", material.emissive);
        variant.vector("AMBIENT", scene.settings.ambient);
        variant.vector("TO_SUN", scene.to_sun);
        variant.vector("SUNLIGHT", scene.sunlight);
        variant.number("OPACITY", material.opacity);
        variant.number("METALLIC", material.metallic);
        variant.number("ROUGHNESS", material.roughness);
        if let Some(cutoff) = material.alpha_cutoff {
            variant.number("CUTOFF", cutoff);
        }

        variant.map("COLOR_MAP", &material.texture, gamma.color_format());
        variant.map("EMISSIVE_MAP", &material.emissive_map, gamma.color_format());
        if shading == Shading::Pbr {
            if !mesh.tangents.is_empty() {
                variant.map("NORMAL_MAP", &material.normal_map, glow::RGBA8);
            }
            variant.map("METAL_MAP", &material.metallic_roughness_map, glow::RGBA8);
        }
        variant
    }

    fn define(&mut self, name: &str, value: &str) {
        self.header += &format!("#define {name} {value}\n");
    }

    fn flag(&mut self, name: &str, is_set: bool) {
        self.define(name, if is_set { "1" } else { "0" });
    }

    fn number(&mut self, name: &str, number: f32) {
        self.define(name, &float_list(&[number]));
    }

    fn vector(&mut self, name: &str, vector: Vec3) {
        self.define(name, &format!("vec3({})", float_list(&vector.to_array())));
    }

    /// Defines the name as a lookup in the map, if there is one.
    fn map(&mut self, name: &str, map: &'a Option<Map>, format: u32) {
        let Some(map) = map else { return };
        let unit = self.maps.len();
        let transform = float_list(&map.transform.to_cols_array());
        self.header += &format!("layout(binding = {unit}) uniform sampler2D map{unit};\n");
        self.define(
            name,
            &format!("texture(map{unit}, mat3x2({transform}) * vec3(uv, 1.0))"),
        );
        self.maps.push(BoundMap {
            texture: &map.texture,
            format,
        });
    }
}

/// Each with its decimal point, without which GLSL would read an integer.
fn float_list(numbers: &[f32]) -> String {
    let literals: Vec<String> = numbers.iter().map(|number| format!("{number:?}")).collect();
    literals.join(", ")
}
