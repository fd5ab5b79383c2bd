//! A frame, drawn with OpenGL.

use crate::Outcome;
use crate::scene::{Snapshot, View};
use crate::upload::{Kit, Uploader};
use glow::HasContext;
use veduta::glam::{Mat4, UVec2};

#[derive(Clone, Copy, PartialEq)]
pub enum Gamma {
    /// Squares and square roots, which llvmpipe is timed with.
    Cheap,
    /// sRGB textures and target, which the pictures are compared with.
    Exact,
}

pub struct Peer<'a> {
    gl: &'a glow::Context,
    scene: &'a Snapshot,
    kits: Vec<Kit>,
    gamma: Gamma,
    size: UVec2,
    /// One is drawn into while the other is being finished.
    targets: [glow::Framebuffer; 2],
    rgba: Vec<u8>,
}

// SAFETY, for every block here: the context is current, and `read_pixels` is given room for the whole picture.
impl<'a> Peer<'a> {
    pub fn new(
        gl: &'a glow::Context,
        scene: &'a Snapshot,
        size: UVec2,
        gamma: Gamma,
    ) -> Outcome<Self> {
        let mut uploader = Uploader::new(gl, gamma);
        let kits = scene
            .batches
            .iter()
            .map(|batch| uploader.kit(scene, batch))
            .collect::<Outcome<_>>()?;
        let color = if gamma == Gamma::Exact {
            glow::SRGB8_ALPHA8
        } else {
            glow::RGBA8
        };
        let target = || unsafe {
            let target = gl.create_framebuffer()?;
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(target));
            for (format, place) in [
                (color, glow::COLOR_ATTACHMENT0),
                (glow::DEPTH_COMPONENT32F, glow::DEPTH_ATTACHMENT),
            ] {
                let buffer = Some(gl.create_renderbuffer()?);
                gl.bind_renderbuffer(glow::RENDERBUFFER, buffer);
                gl.renderbuffer_storage(glow::RENDERBUFFER, format, size.x as i32, size.y as i32);
                gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, place, glow::RENDERBUFFER, buffer);
            }
            Outcome::Ok(target)
        };
        Ok(Self {
            gl,
            scene,
            kits,
            gamma,
            size,
            targets: [target()?, target()?],
            rgba: vec![0; 4 * size.element_product() as usize],
        })
    }

    /// Like Veduta's, each frame ends as RGBA in memory. It is read while the next one is being drawn.
    pub fn draw_all(&mut self, views: &[View], pre_pass: bool) {
        for (index, view) in views.iter().enumerate() {
            self.draw(view, pre_pass);
            unsafe { self.gl.flush() };
            if index > 0 {
                self.read(self.targets[1]);
            }
        }
        self.read(self.targets[0]);
    }

    pub fn picture(&mut self, view: &View) -> &[u8] {
        self.draw_all(std::slice::from_ref(view), false);
        self.rgba
            .iter_mut()
            .skip(3)
            .step_by(4)
            .for_each(|alpha| *alpha = 255);
        &self.rgba
    }

    fn read(&mut self, target: glow::Framebuffer) {
        let ([width, height], rgba) = (
            self.size.as_ivec2().to_array(),
            glow::PixelPackData::Slice(Some(&mut self.rgba)),
        );
        unsafe {
            self.gl
                .bind_framebuffer(glow::READ_FRAMEBUFFER, Some(target));
            self.gl
                .read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, rgba);
        }
    }

    fn draw(&mut self, view: &View, pre_pass: bool) {
        let (gl, background) = (self.gl, self.scene.settings.background);
        let background = if self.gamma == Gamma::Cheap {
            background.map(f32::sqrt)
        } else {
            background
        };
        self.targets.reverse();
        let (mut solid, mut blended) = (Vec::new(), Vec::new());
        for (index, batch) in self.scene.batches.iter().enumerate() {
            let copies = batch.visible(view);
            let Some(&(nearest, _)) = copies.first() else {
                continue;
            };
            let matrices: Vec<Mat4> = copies.iter().map(|(_, matrix)| **matrix).collect();
            if let Some(instances) = self.kits[index].instances {
                unsafe {
                    gl.named_buffer_data_u8_slice(
                        instances,
                        bytemuck::cast_slice(&matrices),
                        glow::STREAM_DRAW,
                    )
                };
            }
            match batch.material.blend || batch.material.opacity < 1.0 {
                true => blended.push((-nearest, index, matrices)),
                false => solid.push((nearest, index, matrices)),
            }
        }
        [&mut solid, &mut blended]
            .into_iter()
            .for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.targets[0]));
            gl.viewport(0, 0, self.size.x as i32, self.size.y as i32);
            [glow::DEPTH_TEST, glow::FRAMEBUFFER_SRGB]
                .into_iter()
                .for_each(|feature| gl.enable(feature));
            gl.front_face(glow::CW);
            gl.depth_func(glow::LEQUAL);
            gl.depth_mask(true);
            gl.disable(glow::BLEND);
            gl.clear_color(background.x, background.y, background.z, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            if pre_pass {
                gl.color_mask(false, false, false, false);
                self.draw_batches(&solid, view, true);
                gl.color_mask(true, true, true, true);
                gl.depth_mask(false);
            }
            self.draw_batches(&solid, view, false);
            gl.depth_mask(false);
            gl.enable(glow::BLEND);
            gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
            self.draw_batches(&blended, view, false);
        }
    }

    fn draw_batches(&self, list: &[(f32, usize, Vec<Mat4>)], view: &View, depth_only: bool) {
        for &(_, index, ref copies) in list {
            let (gl, kit) = (self.gl, &self.kits[index]);
            unsafe {
                if self.scene.batches[index].material.double_sided {
                    gl.disable(glow::CULL_FACE)
                } else {
                    gl.enable(glow::CULL_FACE)
                }
                gl.use_program(Some(kit.programs[usize::from(depth_only)]));
                gl.uniform_matrix_4_f32_slice(
                    Some(&glow::NativeUniformLocation(0)),
                    false,
                    view.clip_from_world.as_ref(),
                );
                gl.uniform_3_f32_slice(Some(&glow::NativeUniformLocation(1)), view.eye.as_ref());
                (0..)
                    .zip(&kit.textures)
                    .for_each(|(unit, texture)| gl.bind_texture_unit(unit, Some(*texture)));
                gl.bind_vertex_array(Some(kit.vertices));
                if kit.instances.is_some() {
                    gl.draw_elements_instanced(
                        glow::TRIANGLES,
                        kit.count,
                        glow::UNSIGNED_INT,
                        0,
                        copies.len() as i32,
                    );
                    continue;
                }
                for matrix in copies {
                    gl.uniform_matrix_4_f32_slice(
                        Some(&glow::NativeUniformLocation(2)),
                        false,
                        matrix.as_ref(),
                    );
                    gl.uniform_matrix_4_f32_slice(
                        Some(&glow::NativeUniformLocation(3)),
                        false,
                        (view.clip_from_world * *matrix).as_ref(),
                    );
                    gl.draw_elements(glow::TRIANGLES, kit.count, glow::UNSIGNED_INT, 0);
                }
            }
        }
    }
}
