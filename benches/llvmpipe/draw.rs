//! A frame, drawn with OpenGL.

use crate::Outcome;
use crate::scene::{Snapshot, View};
use crate::shader::Gamma;
use crate::upload::{GlBatch, Uploader};
use glow::{HasContext, NativeUniformLocation};
use veduta::glam::{Mat4, UVec2};

// As the shaders declare them.
const CLIP_FROM_WORLD: NativeUniformLocation = NativeUniformLocation(0);
const EYE: NativeUniformLocation = NativeUniformLocation(1);
const WORLD_FROM_MODEL: NativeUniformLocation = NativeUniformLocation(2);
const CLIP_FROM_MODEL: NativeUniformLocation = NativeUniformLocation(3);

#[derive(Clone, Copy, PartialEq)]
pub enum DepthPrePass {
    Off,
    On,
}

#[derive(Clone, Copy)]
enum Pass {
    Depth,
    Color,
}

/// A batch's visible instances.
struct Draw {
    batch: usize,
    /// To the nearest of them.
    distance: f32,
    matrices: Vec<Mat4>,
}

/// The opaque batches from front to back, and the blended ones from back to front.
#[derive(Default)]
struct DrawLists {
    opaque: Vec<Draw>,
    blended: Vec<Draw>,
}

pub struct GlRenderer<'a> {
    gl: &'a glow::Context,
    scene: &'a Snapshot,
    /// In the order of the scene's.
    batches: Vec<GlBatch>,
    gamma: Gamma,
    size: UVec2,
    /// One is drawn into while the other is being finished.
    current_target: glow::Framebuffer,
    previous_target: glow::Framebuffer,
    rgba: Vec<u8>,
}

// SAFETY, for every block here: the context is current, and `read_pixels` is given room for the whole picture.
impl<'a> GlRenderer<'a> {
    pub fn new(
        gl: &'a glow::Context,
        scene: &'a Snapshot,
        size: UVec2,
        gamma: Gamma,
    ) -> Outcome<Self> {
        let mut uploader = Uploader::new(gl, gamma);
        let mut batches = Vec::new();
        for batch in &scene.batches {
            batches.push(uploader.batch(scene, batch)?);
        }
        Ok(Self {
            gl,
            scene,
            batches,
            gamma,
            size,
            current_target: Self::create_target(gl, size, gamma)?,
            previous_target: Self::create_target(gl, size, gamma)?,
            rgba: vec![0; 4 * size.element_product() as usize],
        })
    }

    /// Like Veduta's, each frame ends as RGBA in memory. It is read while the next one is being drawn.
    pub fn draw_all(&mut self, views: &[View], pre_pass: DepthPrePass) {
        for (index, view) in views.iter().enumerate() {
            std::mem::swap(&mut self.current_target, &mut self.previous_target);
            self.draw_frame(view, pre_pass);
            unsafe { self.gl.flush() };
            if index > 0 {
                self.read(self.previous_target);
            }
        }
        self.read(self.current_target);
    }

    /// Opaque RGBA.
    pub fn picture(&mut self, view: &View) -> &[u8] {
        self.draw_all(std::slice::from_ref(view), DepthPrePass::Off);
        let (pixels, _) = self.rgba.as_chunks_mut::<4>();
        for [_, _, _, alpha] in pixels {
            *alpha = 255;
        }
        &self.rgba
    }

    fn create_target(gl: &glow::Context, size: UVec2, gamma: Gamma) -> Outcome<glow::Framebuffer> {
        let attachments = [
            (glow::COLOR_ATTACHMENT0, gamma.color_format()),
            (glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT32F),
        ];
        unsafe {
            let target = gl.create_framebuffer()?;
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(target));
            for (place, format) in attachments {
                let buffer = Some(gl.create_renderbuffer()?);
                gl.bind_renderbuffer(glow::RENDERBUFFER, buffer);
                gl.renderbuffer_storage(glow::RENDERBUFFER, format, size.x as i32, size.y as i32);
                gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, place, glow::RENDERBUFFER, buffer);
            }
            Ok(target)
        }
    }

    fn read(&mut self, target: glow::Framebuffer) {
        let [width, height] = self.size.as_ivec2().to_array();
        let rgba = glow::PixelPackData::Slice(Some(&mut self.rgba));
        let gl = self.gl;
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(target));
            gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, rgba);
        }
    }

    fn draw_frame(&self, view: &View, pre_pass: DepthPrePass) {
        let lists = self.cull_and_sort(view);
        self.clear();
        let gl = self.gl;
        unsafe {
            if pre_pass == DepthPrePass::On {
                gl.color_mask(false, false, false, false);
                self.draw_list(&lists.opaque, view, Pass::Depth);
                gl.color_mask(true, true, true, true);
                gl.depth_mask(false);
            }
            self.draw_list(&lists.opaque, view, Pass::Color);

            gl.depth_mask(false);
            gl.enable(glow::BLEND);
            gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
            self.draw_list(&lists.blended, view, Pass::Color);
        }
    }

    /// This also uploads the visible instances' matrices.
    fn cull_and_sort(&self, view: &View) -> DrawLists {
        let mut lists = DrawLists::default();
        for (index, batch) in self.scene.batches.iter().enumerate() {
            let visible = batch.visible(view);
            let Some(nearest) = visible.first() else {
                continue;
            };
            let draw = Draw {
                batch: index,
                distance: nearest.distance,
                matrices: visible.iter().map(|it| *it.world_from_model).collect(),
            };
            if let Some(buffer) = self.batches[index].instance_buffer {
                let bytes = bytemuck::cast_slice(&draw.matrices);
                unsafe {
                    self.gl
                        .named_buffer_data_u8_slice(buffer, bytes, glow::STREAM_DRAW)
                };
            }
            if batch.is_blended() {
                lists.blended.push(draw);
            } else {
                lists.opaque.push(draw);
            }
        }
        lists
            .opaque
            .sort_by(|a, b| a.distance.total_cmp(&b.distance));
        lists
            .blended
            .sort_by(|a, b| b.distance.total_cmp(&a.distance));
        lists
    }

    /// Clears the current target, and sets the state for opaque drawing.
    fn clear(&self) {
        let background = match self.gamma {
            Gamma::Cheap => self.scene.settings.background.map(f32::sqrt),
            Gamma::Exact => self.scene.settings.background,
        };
        let gl = self.gl;
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.current_target));
            gl.viewport(0, 0, self.size.x as i32, self.size.y as i32);
            gl.enable(glow::DEPTH_TEST);
            gl.enable(glow::FRAMEBUFFER_SRGB);
            // The view turns y over, and the winding with it.
            gl.front_face(glow::CW);
            gl.depth_func(glow::LEQUAL);
            gl.depth_mask(true);
            gl.disable(glow::BLEND);
            gl.clear_color(background.x, background.y, background.z, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    fn draw_list(&self, list: &[Draw], view: &View, pass: Pass) {
        for draw in list {
            self.bind(draw.batch, view, pass);
            self.submit(draw, view);
        }
    }

    fn bind(&self, index: usize, view: &View, pass: Pass) {
        let batch = &self.batches[index];
        let program = match pass {
            Pass::Depth => batch.depth_program,
            Pass::Color => batch.color_program,
        };
        let gl = self.gl;
        unsafe {
            if self.scene.batches[index].material.double_sided {
                gl.disable(glow::CULL_FACE);
            } else {
                gl.enable(glow::CULL_FACE);
            }
            gl.use_program(Some(program));
            self.set_matrix(CLIP_FROM_WORLD, &view.clip_from_world);
            gl.uniform_3_f32_slice(Some(&EYE), view.eye.as_ref());
            for (unit, &texture) in batch.textures.iter().enumerate() {
                gl.bind_texture_unit(unit as u32, Some(texture));
            }
            gl.bind_vertex_array(Some(batch.vertex_array));
        }
    }

    fn submit(&self, draw: &Draw, view: &View) {
        let batch = &self.batches[draw.batch];
        let indices = batch.index_count;
        let gl = self.gl;
        if batch.instance_buffer.is_some() {
            let instances = draw.matrices.len() as i32;
            unsafe {
                gl.draw_elements_instanced(
                    glow::TRIANGLES,
                    indices,
                    glow::UNSIGNED_INT,
                    0,
                    instances,
                )
            };
            return;
        }
        for world_from_model in &draw.matrices {
            self.set_matrix(WORLD_FROM_MODEL, world_from_model);
            self.set_matrix(CLIP_FROM_MODEL, &(view.clip_from_world * *world_from_model));
            unsafe { gl.draw_elements(glow::TRIANGLES, indices, glow::UNSIGNED_INT, 0) };
        }
    }

    fn set_matrix(&self, location: NativeUniformLocation, matrix: &Mat4) {
        unsafe {
            self.gl
                .uniform_matrix_4_f32_slice(Some(&location), false, matrix.as_ref())
        };
    }
}
