//! Meshes, textures and shaders, handed to OpenGL.

use crate::Outcome;
use crate::scene::{Batch, Snapshot};
use crate::shader::{BoundMap, Gamma, ShaderVariant};
use glow::HasContext;
use std::collections::HashMap;
use veduta::prelude::*;

/// An instance's matrix takes this vertex attribute and the next three, a column in each.
const FIRST_INSTANCE_ATTRIBUTE: u32 = 5;

/// The OpenGL objects that a batch is drawn with.
pub struct GlBatch {
    pub vertex_array: glow::VertexArray,
    /// The instances' matrices. Without this, each instance is drawn by itself.
    pub instance_buffer: Option<glow::Buffer>,
    pub index_count: i32,
    /// By texture unit.
    pub textures: Vec<glow::Texture>,
    pub color_program: glow::Program,
    pub depth_program: glow::Program,
}

/// Uploads each texture and compiles each program only once.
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

    pub fn batch(&mut self, scene: &Snapshot, batch: &Batch) -> Outcome<GlBatch> {
        let variant = ShaderVariant::new(scene, batch, self.gamma);
        let mut textures = Vec::new();
        for map in &variant.maps {
            textures.push(self.texture(map)?);
        }
        let color_program = self.program(variant.header.clone())?;
        let depth_program = self.program(variant.header + "#define DEPTH_ONLY\n")?;

        let vertex_array = unsafe { self.gl.create_vertex_array()? };
        unsafe { self.gl.bind_vertex_array(Some(vertex_array)) };
        self.attach_vertices(batch.mesh.data())?;
        let instance_buffer = if batch.is_instanced() {
            Some(self.attach_instance_buffer()?)
        } else {
            None
        };
        let index_count = self.attach_indices(batch.mesh.data())?;
        Ok(GlBatch {
            vertex_array,
            instance_buffer,
            index_count,
            textures,
            color_program,
            depth_program,
        })
    }

    fn attach_vertices(&self, mesh: &MeshData) -> Outcome {
        self.attach_attribute(0, 3, bytemuck::cast_slice(&mesh.positions))?;
        self.attach_attribute(1, 3, bytemuck::cast_slice(&mesh.normals))?;
        self.attach_attribute(2, 2, bytemuck::cast_slice(&mesh.uvs))?;
        self.attach_attribute(3, 4, bytemuck::cast_slice(&mesh.tangents))?;
        self.attach_attribute(4, 4, bytemuck::cast_slice(&mesh.colors))
    }

    fn attach_attribute(&self, location: u32, floats_each: i32, bytes: &[u8]) -> Outcome {
        if bytes.is_empty() {
            return Ok(());
        }
        let gl = self.gl;
        unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, glow::STATIC_DRAW);
            gl.enable_vertex_attrib_array(location);
            gl.vertex_attrib_pointer_f32(location, floats_each, glow::FLOAT, false, 0, 0);
        }
        Ok(())
    }

    fn attach_instance_buffer(&self) -> Outcome<glow::Buffer> {
        const COLUMN_BYTES: i32 = 16;
        let gl = self.gl;
        unsafe {
            let buffer = gl.create_buffer()?;
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer));
            for column in 0..4 {
                let location = FIRST_INSTANCE_ATTRIBUTE + column;
                let stride = 4 * COLUMN_BYTES;
                let offset = column as i32 * COLUMN_BYTES;
                gl.enable_vertex_attrib_array(location);
                gl.vertex_attrib_pointer_f32(location, 4, glow::FLOAT, false, stride, offset);
                gl.vertex_attrib_divisor(location, 1);
            }
            Ok(buffer)
        }
    }

    /// Returns how many there are.
    fn attach_indices(&self, mesh: &MeshData) -> Outcome<i32> {
        let indices = if mesh.indices.is_empty() {
            &(0..mesh.positions.len() as u32).collect()
        } else {
            &mesh.indices
        };
        let bytes = bytemuck::cast_slice(indices);
        let gl = self.gl;
        unsafe {
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, bytes, glow::STATIC_DRAW);
        }
        Ok(indices.len() as i32)
    }

    fn texture(&mut self, map: &BoundMap<'_>) -> Outcome<glow::Texture> {
        if let Some((_, uploaded)) = self.textures.iter().find(|(known, _)| known == map.texture) {
            return Ok(*uploaded);
        }
        // OpenGL's first row is the bottom one.
        let picture = veduta::image::imageops::flip_vertical(&map.texture.to_image());
        let [width, height] = map.texture.size().as_ivec2().to_array();
        let gl = self.gl;
        unsafe {
            let texture = gl.create_texture()?;
            gl.bind_texture(glow::TEXTURE_2D, Some(texture));
            gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                map.format as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                glow::PixelUnpackData::Slice(Some(&picture)),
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
        let vertex = self.compile(glow::VERTEX_SHADER, &header, include_str!("surface.vert"))?;
        let fragment =
            self.compile(glow::FRAGMENT_SHADER, &header, include_str!("surface.frag"))?;
        let gl = self.gl;
        unsafe {
            let program = gl.create_program()?;
            gl.attach_shader(program, vertex);
            gl.attach_shader(program, fragment);
            gl.link_program(program);
            self.programs.insert(header, program);
            Ok(program)
        }
    }

    fn compile(&self, stage: u32, header: &str, source: &str) -> Outcome<glow::Shader> {
        let gl = self.gl;
        unsafe {
            let shader = gl.create_shader(stage)?;
            gl.shader_source(shader, &format!("{header}{source}"));
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader).into());
            }
            Ok(shader)
        }
    }
}
