//! A cube of six pictures, read by direction.

use crate::raster::texture::Encoding;
use glam::{Vec2, Vec3};
use image::{Rgba, RgbaImage};
use rayon::prelude::*;

/// For each face as seen from inside: the direction of its centre, of its right, and of its top.
const FACE_AXES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::Z, Vec3::Y],
    [Vec3::NEG_X, Vec3::NEG_Z, Vec3::Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::NEG_Z, Vec3::X, Vec3::Y],
    [Vec3::Z, Vec3::NEG_X, Vec3::Y],
];

/// Right, left, top, bottom, front and back.
pub(super) struct Cube([RgbaImage; 6]);

/// The direction through a point of a face, given in texels from its top left. It is not of unit length.
pub(super) fn direction(face: usize, side: u32, at: Vec2) -> Vec3 {
    let ([center, right, up], across) = (FACE_AXES[face], at * 2.0 / side as f32 - 1.0);
    center + right * across.x - up * across.y
}

impl Cube {
    pub fn from_faces(faces: [RgbaImage; 6]) -> Self {
        Self(faces)
    }

    /// `light` is given unit directions.
    pub fn from_light(side: u32, encoding: Encoding, light: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        Self::from_texels(side, encoding, |face, at| {
            light(direction(face, side, at).normalize())
        })
    }

    fn from_texels(
        side: u32,
        encoding: Encoding,
        light: impl Fn(usize, Vec2) -> Vec3 + Sync,
    ) -> Self {
        let mut faces: [RgbaImage; 6] = Default::default();
        faces
            .par_iter_mut()
            .enumerate()
            .for_each(|(face, picture)| {
                *picture = RgbaImage::from_fn(side, side, |x, y| {
                    let [red, green, blue] = light(face, Vec2::new(x as f32, y as f32) + 0.5)
                        .to_array()
                        .map(|value| encoding.code_of(value));
                    Rgba([red, green, blue, 255])
                });
            });
        Self(faces)
    }

    pub fn side(&self) -> u32 {
        self.0[0].width()
    }

    /// The texel that a direction passes through.
    pub fn texel(&self, direction: Vec3) -> Rgba<u8> {
        let axis = direction.abs().max_position();
        let face = 2 * axis + usize::from((direction[axis] < 0.0) != (axis == 2));
        let [center, right, up] = FACE_AXES[face].map(|axis| axis.dot(direction));
        let at = ((Vec2::new(right, -up) / center * 0.5 + 0.5) * self.side() as f32)
            .as_uvec2()
            .min(glam::UVec2::splat(self.side() - 1));
        *self.0[face].get_pixel(at.x, at.y)
    }

    /// A function from a direction to the light there.
    pub fn reader(&self, encoding: Encoding) -> impl Fn(Vec3) -> Vec3 {
        let values = encoding.table();
        move |direction| {
            let texel = self.texel(direction);
            Vec3::from([0, 1, 2].map(|c| values[usize::from(texel[c])]))
        }
    }

    /// The same sky with faces of another size, each texel the mean of those that it covers.
    pub fn resampled(&self, side: u32, encoding: Encoding) -> Self {
        let (read, steps) = (self.reader(encoding), self.side().div_ceil(side));
        let offsets: Vec<Vec2> = (0..steps * steps)
            .map(|i| (Vec2::new((i % steps) as f32, (i / steps) as f32) + 0.5) / steps as f32 - 0.5)
            .collect();
        Self::from_texels(side, encoding, |face, at| {
            offsets
                .iter()
                .map(|&offset| read(direction(face, side, at + offset)))
                .sum::<Vec3>()
                / offsets.len() as f32
        })
    }
}
