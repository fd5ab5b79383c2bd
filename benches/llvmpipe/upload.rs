//! Meshes, textures and shaders, handed to OpenGL.

use crate::Outcome;
use crate::draw::Gamma;
use crate::scene::{Batch, Snapshot};
use glow::HasContext;
use std::collections::HashMap;
use veduta::prelude::*;
use veduta::raster::Map;

const FIRST_INSTANCE_ATTRIBUTE: u32 = 5;

/// What a batch is drawn with.
pub struct Kit {
    pub vertices: glow::VertexArray,
    /// Without one, each copy is drawn by itself.
    pub instances: Option<glow::Buffer>,
    pub count: i32,
    pub textures: Vec<glow::Texture>,
    /// For colour, and for depth alone.
    pub programs: [glow::Program; 2],
}

pub struct Uploader<'a> {
    gl: &'a glow::Context,
    gamma: Gamma,
    textures: Vec<(Texture, glow::Texture)>,
    programs: HashMap<String, glow::Program>,
}

// SAFETY, for every block here: the context is current, and each call is given a whole slice.
impl<'a> Uploader<'a> {
    pub fn new(gl: &'a glow::Context, gamma: Gamma) -> Self {
        Self {
            gl,
            gamma,
            textures: Vec::new(),
            programs: HashMap::new(),
        }
    }

    pub fn kit(
        &mut self,
        scene: &Snapshot,
        Batch {
            mesh,
            material,
            copies,
        }: &Batch,
    ) -> Outcome<Kit> {
        let (data, shading) = (
            mesh.data(),
            scene.settings.shading.unwrap_or(material.shading),
        );
        // llvmpipe fetches the matrix again for every vertex, which pays only for many copies of a small mesh.
        let is_instanced = copies.len() > data.positions.len();
        let is_pbr = shading == Shading::Pbr;
        let mut header = String::from("#version 450\n");
        let flags = [
            ("LIT", shading != Shading::Unlit),
            ("INSTANCED", is_instanced),
            ("PBR", is_pbr),
            ("DOUBLE_SIDED", material.double_sided),
            ("NORMALS", !data.normals.is_empty()),
            ("COLORS", !data.colors.is_empty()),
            ("BLENDED", material.blend || material.opacity < 1.0),
            ("CHEAP_GAMMA", self.gamma == Gamma::Cheap),
        ];
        header.extend(flags.map(|(name, is_set)| format!("#define {name} {}\n", u8::from(is_set))));
        let colors = [
            ("COLOR", material.color),
            ("EMISSIVE", material.emissive),
            ("AMBIENT", scene.settings.ambient),
            ("TO_SUN", scene.to_sun),
            ("SUNLIGHT", scene.sunlight),
        ];
        header.extend(
            colors.map(|(name, Vec3 { x, y, z })| {
                format!("#define {name} vec3({x:?}, {y:?}, {z:?})\n")
            }),
        );
        let numbers = [
            ("OPACITY", material.opacity),
            ("METALLIC", material.metallic),
            ("ROUGHNESS", material.roughness),
        ];
        let cutoff = material.alpha_cutoff.map(|cutoff| ("CUTOFF", cutoff));
        header.extend(
            numbers
                .into_iter()
                .chain(cutoff)
                .map(|(name, number)| format!("#define {name} {number:?}\n")),
        );

        let maps = [
            ("COLOR_MAP", material.texture.as_ref(), true),
            ("EMISSIVE_MAP", material.emissive_map.as_ref(), true),
            (
                "NORMAL_MAP",
                material
                    .normal_map
                    .as_ref()
                    .filter(|_| is_pbr && !data.tangents.is_empty()),
                false,
            ),
            (
                "METAL_MAP",
                material.metallic_roughness_map.as_ref().filter(|_| is_pbr),
                false,
            ),
        ];
        let mut textures = Vec::new();
        for (name, map, is_color) in maps {
            if let Some(map) = map {
                let transform = map
                    .transform
                    .to_cols_array()
                    .map(|number| format!("{number:?}"))
                    .join(", ");
                let unit = textures.len();
                header += &format!(
                    "layout(binding = {unit}) uniform sampler2D map{unit};\n#define {name} texture(map{unit}, mat3x2({transform}) * vec3(uv, 1.0))\n"
                );
                textures.push(self.texture(map, is_color)?);
            }
        }
        let programs = [
            self.program(header.clone())?,
            self.program(header + "#define DEPTH_ONLY\n")?,
        ];
        let (vertices, instances, count) = self.vertices(data, is_instanced)?;
        Ok(Kit {
            vertices,
            instances: is_instanced.then_some(instances),
            count,
            textures,
            programs,
        })
    }

    fn vertices(
        &self,
        data: &MeshData,
        is_instanced: bool,
    ) -> Outcome<(glow::VertexArray, glow::Buffer, i32)> {
        let streams: [(&[f32], i32); 5] = [
            (bytemuck::cast_slice(&data.positions), 3),
            (bytemuck::cast_slice(&data.normals), 3),
            (bytemuck::cast_slice(&data.uvs), 2),
            (bytemuck::cast_slice(&data.tangents), 4),
            (bytemuck::cast_slice(&data.colors), 4),
        ];
        let in_order: Vec<u32> = (0..data.positions.len() as u32).collect();
        let (gl, indices) = (
            self.gl,
            if data.indices.is_empty() {
                &in_order
            } else {
                &data.indices
            },
        );
        unsafe {
            let (vertices, instances) = (gl.create_vertex_array()?, gl.create_buffer()?);
            gl.bind_vertex_array(Some(vertices));
            for (location, (numbers, width)) in (0..)
                .zip(streams)
                .filter(|(_, (numbers, _))| !numbers.is_empty())
            {
                gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
                gl.buffer_data_u8_slice(
                    glow::ARRAY_BUFFER,
                    bytemuck::cast_slice(numbers),
                    glow::STATIC_DRAW,
                );
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(location, width, glow::FLOAT, false, 0, 0);
            }
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(instances));
            for (location, column) in (FIRST_INSTANCE_ATTRIBUTE..)
                .zip(0..4)
                .filter(|_| is_instanced)
            {
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(location, 4, glow::FLOAT, false, 64, 16 * column);
                gl.vertex_attrib_divisor(location, 1);
            }
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(
                glow::ELEMENT_ARRAY_BUFFER,
                bytemuck::cast_slice(indices),
                glow::STATIC_DRAW,
            );
            Ok((vertices, instances, indices.len() as i32))
        }
    }

    fn texture(&mut self, map: &Map, is_color: bool) -> Outcome<glow::Texture> {
        if let Some((_, known)) = self
            .textures
            .iter()
            .find(|(texture, _)| *texture == map.texture)
        {
            return Ok(*known);
        }
        let (gl, picture) = (
            self.gl,
            veduta::image::imageops::flip_vertical(&map.texture.to_image()),
        );
        let format = if is_color && self.gamma == Gamma::Exact {
            glow::SRGB8_ALPHA8
        } else {
            glow::RGBA8
        };
        let ([width, height], texels) = (
            map.texture.size().as_ivec2().to_array(),
            glow::PixelUnpackData::Slice(Some(&picture)),
        );
        unsafe {
            let texture = gl.create_texture()?;
            gl.bind_texture(glow::TEXTURE_2D, Some(texture));
            gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                format as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                texels,
            );
            gl.generate_mipmap(glow::TEXTURE_2D);
            gl.tex_parameter_i32(
                glow::TEXTURE_2D,
                glow::TEXTURE_MIN_FILTER,
                glow::LINEAR_MIPMAP_LINEAR as i32,
            );
            self.textures.push((map.texture.clone(), texture));
            Ok(texture)
        }
    }

    fn program(&mut self, header: String) -> Outcome<glow::Program> {
        if let Some(known) = self.programs.get(&header) {
            return Ok(*known);
        }
        let gl = self.gl;
        unsafe {
            let program = gl.create_program()?;
            for (stage, source) in [
                (glow::VERTEX_SHADER, include_str!("surface.vert")),
                (glow::FRAGMENT_SHADER, include_str!("surface.frag")),
            ] {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(shader, &format!("{header}{source}"));
                gl.compile_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(gl.get_shader_info_log(shader).into());
                }
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            self.programs.insert(header, program);
            Ok(program)
        }
    }
}
