//! The finished picture.

use super::canvas::{Canvas, DisjointViewports};
use glam::{UVec2, Vec3, Vec4};
use image::RgbaImage;

/// The limit on a picture's width and height.
pub const MAX_PICTURE_SIDE: u32 = 16384;

/// A picture is empty, or larger than the limit.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the picture is {}x{}; each side must be from 1 to the limit of {MAX_PICTURE_SIDE} pixels", .0.x, .0.y)]
pub struct FrameSizeError(UVec2);

impl FrameSizeError {
    pub(crate) fn check(size: UVec2) -> Result<(), Self> {
        if size.min_element() > 0 && size.max_element() <= MAX_PICTURE_SIDE {
            Ok(())
        } else {
            Err(Self(size))
        }
    }
}

/// An RGBA8 picture, top row first, and optionally each pixel's depth, instance, normal and linear light.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    size: UVec2,
    pixels: Vec<u32>,
    /// These are empty unless asked for.
    depth: Vec<f32>,
    ids: Vec<u32>,
    normals: Vec<Vec3>,
    light: Vec<Vec4>,
}

impl Frame {
    /// A clear picture.
    pub fn new(size: UVec2) -> Result<Self, FrameSizeError> {
        FrameSizeError::check(size)?;
        Ok(Self {
            size,
            pixels: vec![0; size.element_product() as usize],
            depth: Vec::new(),
            ids: Vec::new(),
            normals: Vec::new(),
            light: Vec::new(),
        })
    }

    /// Changes the size. The picture is undefined until it is drawn again.
    pub fn resize(&mut self, size: UVec2) -> Result<(), FrameSizeError> {
        FrameSizeError::check(size)?;
        self.size = size;
        self.pixels.resize(size.element_product() as usize, 0);
        if !self.ids.is_empty() {
            self.keep_depth_and_ids();
        }
        if !self.normals.is_empty() {
            self.keep_normals();
        }
        if !self.light.is_empty() {
            self.keep_light();
        }
        Ok(())
    }

    /// Has the renderer fill [`Frame::depth`] and [`Frame::ids`] from now on.
    pub fn keep_depth_and_ids(&mut self) {
        self.depth.resize(self.pixels.len(), f32::INFINITY);
        self.ids.resize(self.pixels.len(), 0);
    }

    /// Has the renderer fill [`Frame::normals`] from now on.
    pub fn keep_normals(&mut self) {
        self.normals.resize(self.pixels.len(), Vec3::ZERO);
    }

    /// Has the renderer fill [`Frame::light`] from now on.
    pub fn keep_light(&mut self) {
        self.light.resize(self.pixels.len(), Vec4::ZERO);
    }

    /// The width and the height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Four bytes for each pixel: red, green, blue, alpha.
    pub fn rgba(&self) -> &[u8] {
        bytemuck::cast_slice(&self.pixels)
    }

    /// The same bytes, to draw over.
    pub fn rgba_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.pixels)
    }

    /// One pixel's bytes. Panics outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        assert!(
            x < self.size.x && y < self.size.y,
            "({x}, {y}) is outside the picture"
        );
        self.pixels[(y * self.size.x + x) as usize].to_ne_bytes()
    }

    /// For each pixel, the distance along the view axis to the nearest opaque surface, or infinity.
    /// Empty without [`Frame::keep_depth_and_ids`].
    pub fn depth(&self) -> &[f32] {
        &self.depth
    }

    /// For each pixel, the [`Stage::number`](crate::stage::Stage::number) of that surface's instance, or 0.
    /// Empty without [`Frame::keep_depth_and_ids`].
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// For each pixel, that surface's unit normal in the world, or zero. It is the vertices', without any normal
    /// map, and is turned round on the back of a face. Empty without [`Frame::keep_normals`].
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// For each pixel, the linear light after exposure and before the tone curve: red, green and blue
    /// times the alpha, and the alpha. Empty without [`Frame::keep_light`].
    pub fn light(&self) -> &[[f32; 4]] {
        bytemuck::cast_slice(&self.light)
    }

    /// A copy of the picture.
    pub fn to_image(&self) -> RgbaImage {
        RgbaImage::from_raw(self.size.x, self.size.y, self.rgba().to_vec())
            .expect("the buffer has the picture's size")
    }

    pub(super) fn light_mut(&mut self) -> &mut [Vec4] {
        &mut self.light
    }

    pub(super) fn clear(&mut self, pixel: u32, light: Vec4) {
        self.light.fill(light);
        self.pixels.fill(pixel);
        self.depth.fill(f32::INFINITY);
        self.ids.fill(0);
        self.normals.fill(Vec3::ZERO);
    }

    pub(super) fn canvas<'a>(&'a mut self, viewports: &'a DisjointViewports) -> Canvas<'a> {
        Canvas::new(
            [
                &mut self.pixels,
                bytemuck::cast_slice_mut(&mut self.depth),
                &mut self.ids,
                bytemuck::cast_slice_mut(&mut self.normals),
            ],
            self.size,
            viewports,
        )
    }
}
