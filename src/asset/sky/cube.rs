//! A cube map: six pictures, read by direction (Greene, 1986).

use crate::asset::color::Encoding;
use crate::thread_pool::for_each_in_parallel;
use glam::{UVec2, Vec2, Vec3, Vec3A};
use image::{Rgba, RgbaImage};

/// For each face as seen from inside: the direction of its centre, of its right, and of its top.
pub(crate) const FACE_AXES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::Z, Vec3::Y],
    [Vec3::NEG_X, Vec3::NEG_Z, Vec3::Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::NEG_Z, Vec3::X, Vec3::Y],
    [Vec3::Z, Vec3::NEG_X, Vec3::Y],
];

/// Right, left, top, bottom, front and back. Texels are 8-bit codes, so light above 1 is clipped.
pub(crate) struct CubeMap([RgbaImage; 6]);

/// A row of a face's texels, counted from the top.
#[derive(Clone, Copy)]
pub(super) struct FaceRow {
    pub face: usize,
    pub y: u32,
}

/// The direction through a point of a face, given in texels from its top left. It ends on the
/// cube, so it is not of unit length.
pub(super) fn direction(face: usize, side: u32, at: Vec2) -> Vec3 {
    let [center, right, up] = FACE_AXES[face];
    let from_center = at * 2.0 / side as f32 - 1.0;
    center + right * from_center.x - up * from_center.y
}

/// The face and the texel that a direction passes through. Its longest axis chooses the face.
pub(super) fn locate(direction: Vec3, side: u32) -> (usize, UVec2) {
    let axis = direction.abs().max_position();
    let is_negative = direction[axis] < 0.0;
    // The front, which comes before the back, is towards −Z.
    let is_second = if axis == 2 { !is_negative } else { is_negative };
    let face = 2 * axis + usize::from(is_second);

    let [center, right, up] = FACE_AXES[face].map(|axis| axis.dot(direction));
    let across = Vec2::new(right, -up) / center * 0.5 + 0.5;
    let texel = (across * side as f32).as_uvec2();
    (face, texel.min(UVec2::splat(side - 1)))
}

pub(super) fn texel_center(x: u32, y: u32) -> Vec2 {
    Vec2::new(x as f32, y as f32) + 0.5
}

impl CubeMap {
    pub(super) fn from_faces(faces: [RgbaImage; 6]) -> Self {
        Self(faces)
    }

    /// `light` is given unit directions.
    pub(super) fn from_light(
        side: u32,
        encoding: Encoding,
        light: impl Fn(Vec3) -> Vec3 + Sync,
    ) -> Self {
        Self::from_texels(side, encoding, |face, at| {
            light(direction(face, side, at).normalize())
        })
    }

    pub(super) fn from_texels(
        side: u32,
        encoding: Encoding,
        light: impl Fn(usize, Vec2) -> Vec3 + Sync,
    ) -> Self {
        let mut faces: [RgbaImage; 6] = Default::default();
        for_each_in_parallel(faces.iter_mut().enumerate().collect(), |(face, picture)| {
            *picture = RgbaImage::from_fn(side, side, |x, y| {
                let color = light(face, texel_center(x, y));
                let [red, green, blue] = color.to_array().map(|value| encoding.code_of(value));
                Rgba([red, green, blue, 255])
            });
        });
        Self(faces)
    }

    pub(super) fn side(&self) -> u32 {
        self.0[0].width()
    }

    pub(super) fn pixels(&self, row: FaceRow) -> &[[u8; 4]] {
        let side = self.side() as usize;
        &self.0[row.face].as_chunks().0[row.y as usize * side..][..side]
    }

    /// A function from a direction to the light there.
    pub(super) fn reader(&self, encoding: Encoding) -> impl Fn(Vec3) -> Vec3 {
        let values = encoding.table();
        move |direction| {
            let (face, at) = locate(direction, self.side());
            decode_pixel(self.0[face].get_pixel(at.x, at.y).0, &values).into()
        }
    }

    /// The same sky with faces of another size, each texel the mean of those that it covers.
    pub(super) fn resampled(&self, side: u32, encoding: Encoding) -> Self {
        let steps = self.side().div_ceil(side);
        let mut offsets = Vec::new();
        for y in 0..steps {
            for x in 0..steps {
                offsets.push(texel_center(x, y) / steps as f32 - 0.5);
            }
        }
        let read = self.reader(encoding);
        Self::from_texels(side, encoding, |face, at| {
            let samples = offsets
                .iter()
                .map(|&offset| read(direction(face, side, at + offset)));
            samples.sum::<Vec3>() / offsets.len() as f32
        })
    }
}

/// A pixel's light, given the value of each code.
#[inline]
pub(super) fn decode_pixel([red, green, blue, _]: [u8; 4], values: &[f32; 256]) -> Vec3A {
    Vec3A::new(
        values[red as usize],
        values[green as usize],
        values[blue as usize],
    )
}
