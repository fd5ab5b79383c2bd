//! Making a sky, from colours or from pictures.

use super::atlas::CubeAtlas;
use super::panorama::project_on_cube;
use super::picture::SkyPicture;
use super::prefilter::SkyLight;
use crate::asset::color::{self, Encoding};
use glam::{UVec2, Vec3};
use image::{Rgb32FImage, RgbaImage};
use std::f32::consts::PI;
use std::sync::{Arc, OnceLock};

/// The limit on the side of a sky's face.
const MAX_FACE_SIDE: u32 = 4096;

/// The largest face that is kept to light the scene; and the smallest that is kept to be seen.
const LIGHT_FACE_SIDE: u32 = 256;
const SMALLEST_FACE_SIDE: u32 = 128;

/// Up to this side, a panorama of linear light gets more texels than it has pixels.
const OVERSAMPLED_SIDE: u32 = 2048;

/// Why pictures do not make a sky.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SkyError {
    /// The six faces are not equal squares.
    #[error("the six faces of a sky must be squares of one size")]
    UnequalFaces,
    /// The picture is not a cross of squares.
    #[error("a cube cross must be 4 by 3 or 3 by 4 squares, and this picture is {0}x{1}")]
    NotACross(u32, u32),
    /// A face is empty or too large.
    #[error("a sky's faces must be from 1 to the limit of {MAX_FACE_SIDE} texels wide")]
    FaceSize,
}

/// A sky. Its front is towards −Z. Clones share its memory, and are equal.
#[derive(Clone)]
pub struct Sky(Arc<Shared>);

struct Shared {
    backdrop: Backdrop,
    /// What its pictures' numbers meant.
    encoding: Encoding,
    /// Without gamma, sRGB pictures are not decoded, so their light is turned back into codes.
    undecoded: OnceLock<Backdrop>,
    /// For each [`Encoding`], filtered when it is first needed. That is in a frame, whose other threads
    /// wait for it, so filtering must never wait for a thread that it has not started itself.
    light: [OnceLock<SkyLight>; 2],
}

/// What is seen of a sky.
pub(crate) enum Backdrop {
    Gradient(Gradient),
    /// Mip levels, each half the size of the one before.
    Pictures(Vec<CubeAtlas>),
}

/// A square of a picture that is one face.
#[derive(Clone, Copy)]
struct Face<'a> {
    picture: SkyPicture<'a>,
    corner: UVec2,
    is_upside_down: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Gradient {
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub ground: Vec3,
}

impl Gradient {
    /// The horizon's share is (1 − |height|)³, so that it stays a band.
    fn light(self, direction: Vec3) -> Vec3 {
        let pole = if direction.y > 0.0 {
            self.zenith
        } else {
            self.ground
        };
        pole.lerp(self.horizon, (1.0 - direction.y.abs()).powi(3))
    }
}

impl Sky {
    /// Three colours, in linear light of any strength: straight up, level, and straight down.
    pub fn gradient(zenith: Vec3, horizon: Vec3, ground: Vec3) -> Self {
        let gradient = Gradient {
            zenith,
            horizon,
            ground,
        };
        Self::new(Backdrop::Gradient(gradient), Encoding::Linear)
    }

    /// Six squares, as seen from inside: right, left, top, bottom, front, back.
    pub fn from_faces(faces: [RgbaImage; 6]) -> Result<Self, SkyError> {
        Self::of_faces(faces.each_ref().map(SkyPicture::Srgb))
    }

    /// An unfolded cube: left, front, right in a row, with the top above the front and the bottom
    /// below it. The back ends the row in a wide cross, and lies upside down under the bottom in a
    /// tall one.
    pub fn from_cross(picture: &RgbaImage) -> Result<Self, SkyError> {
        Self::of_cross(SkyPicture::Srgb(picture))
    }

    /// An equirectangular picture, with the front in its middle and +X to the right of that.
    pub fn from_panorama(picture: &RgbaImage) -> Result<Self, SkyError> {
        Self::of_panorama(SkyPicture::Srgb(picture))
    }

    /// The same in linear light of any strength, as an `.hdr` or `.exr` file holds it.
    pub fn from_hdr_panorama(picture: &Rgb32FImage) -> Result<Self, SkyError> {
        Self::of_panorama(SkyPicture::Linear(picture))
    }

    pub(crate) fn of_faces(pictures: [SkyPicture<'_>; 6]) -> Result<Self, SkyError> {
        let side = pictures[0].size().x;
        if pictures.iter().any(|it| it.size() != UVec2::splat(side)) {
            return Err(SkyError::UnequalFaces);
        }
        let faces = pictures.map(|picture| Face {
            picture,
            corner: UVec2::ZERO,
            is_upside_down: false,
        });
        Self::of_squares(faces, side)
    }

    pub(crate) fn of_cross(picture: SkyPicture<'_>) -> Result<Self, SkyError> {
        let size = picture.size();
        let side = size.min_element() / 3;
        let face = |column: u32, row: u32| Face {
            picture,
            corner: UVec2::new(column, row) * side,
            is_upside_down: row == 3,
        };
        let back = if size == UVec2::new(4, 3) * side {
            face(3, 1)
        } else if size == UVec2::new(3, 4) * side {
            face(1, 3)
        } else {
            return Err(SkyError::NotACross(size.x, size.y));
        };
        let faces = [
            face(2, 1),
            face(0, 1),
            face(1, 0),
            face(1, 2),
            face(1, 1),
            back,
        ];
        Self::of_squares(faces, side)
    }

    pub(crate) fn of_panorama(picture: SkyPicture<'_>) -> Result<Self, SkyError> {
        if picture.size().min_element() == 0 {
            return Err(SkyError::FaceSize);
        }
        // At this side, a texel in the middle of a face is as wide as one of the panorama.
        let mut side = ((picture.size().x as f32 / PI) as u32).clamp(16, MAX_FACE_SIDE);
        if picture.encoding() == Encoding::Linear {
            // A sun may be a few pixels, and hold most of the light. Each of them must be sampled.
            side = side.max((side + side / 4).next_power_of_two().min(OVERSAMPLED_SIDE));
        }
        let cube = project_on_cube(picture, side);
        Ok(Self::of_cube(cube, picture.encoding()))
    }

    /// A sky whose light is a function of the unit direction. Without gamma, it shows as sRGB codes.
    pub(crate) fn from_light(side: u32, light: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        let cube = CubeAtlas::from_light(&[side], |_, direction| light(direction).into());
        Self::of_cube(cube, Encoding::Srgb)
    }

    fn of_squares(faces: [Face<'_>; 6], side: u32) -> Result<Self, SkyError> {
        if side == 0 || side > MAX_FACE_SIDE {
            return Err(SkyError::FaceSize);
        }
        let cube = CubeAtlas::from_rows(&[side], |_, row, light| {
            let face = faces[row.face];
            for (x, light) in (0..).zip(light) {
                let mut at = UVec2::new(x, row.y);
                if face.is_upside_down {
                    at = side - 1 - at;
                }
                *light = face
                    .picture
                    .light(face.corner.x + at.x, face.corner.y + at.y);
            }
        });
        Ok(Self::of_cube(cube, faces[0].picture.encoding()))
    }

    fn of_cube(mut cube: CubeAtlas, encoding: Encoding) -> Self {
        let mut mip_levels = Vec::new();
        while cube.side() > SMALLEST_FACE_SIDE {
            let halved = cube.halved();
            mip_levels.push(std::mem::replace(&mut cube, halved));
        }
        mip_levels.push(cube);
        Self::new(Backdrop::Pictures(mip_levels), encoding)
    }

    fn new(backdrop: Backdrop, encoding: Encoding) -> Self {
        Self(Arc::new(Shared {
            backdrop,
            encoding,
            undecoded: OnceLock::new(),
            light: Default::default(),
        }))
    }

    /// `colors` is what the scene takes the codes of colours to mean.
    pub(crate) fn backdrop(&self, colors: Encoding) -> &Backdrop {
        match &self.0.backdrop {
            Backdrop::Pictures(levels)
                if self.0.encoding == Encoding::Srgb && colors == Encoding::Linear =>
            {
                let encode = |level: &CubeAtlas| level.mapped(color::encode);
                let undecoded = || Backdrop::Pictures(levels.iter().map(encode).collect());
                self.0.undecoded.get_or_init(undecoded)
            }
            backdrop => backdrop,
        }
    }

    pub(crate) fn light(&self, colors: Encoding) -> &SkyLight {
        self.0.light[colors as usize].get_or_init(|| match self.backdrop(colors) {
            Backdrop::Pictures(levels) => {
                let too_large = levels.partition_point(|level| level.side() > LIGHT_FACE_SIDE);
                SkyLight::new(&levels[too_large])
            }
            Backdrop::Gradient(gradient) => {
                let light = |_, direction| gradient.light(direction).into();
                SkyLight::new(&CubeAtlas::from_light(&[32], light))
            }
        })
    }
}

impl PartialEq for Sky {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Sky {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Sky")
    }
}
