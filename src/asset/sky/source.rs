//! Making a sky, from colours or from pictures.

use super::atlas::CubeAtlas;
use super::cube::CubeMap;
use super::panorama::project_on_cube;
use super::prefilter::SkyLight;
use crate::asset::color::Encoding;
use glam::Vec3;
use image::{GenericImageView, RgbaImage, imageops};
use std::f32::consts::PI;
use std::sync::{Arc, OnceLock};

/// The limit on the side of a sky's face.
const MAX_FACE_SIDE: u32 = 4096;

/// The largest face that is kept to light the scene.
const LIGHT_FACE_SIDE: u32 = 128;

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
    /// For each [`Encoding`], filtered when it is first needed. That is in a frame, whose other threads
    /// wait for it, so filtering must never wait for a thread that it has not started itself.
    light: [OnceLock<SkyLight>; 2],
}

/// What is seen of a sky.
pub(crate) enum Backdrop {
    Gradient(Gradient),
    Pictures {
        /// Each is half the size of the one before.
        mip_levels: Vec<CubeAtlas>,
        /// The last of them, from which the light is filtered.
        smallest: Box<CubeMap>,
    },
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
    /// Three colours, in linear light: straight up, level, and straight down.
    pub fn gradient(zenith: Vec3, horizon: Vec3, ground: Vec3) -> Self {
        Self::new(Backdrop::Gradient(Gradient {
            zenith,
            horizon,
            ground,
        }))
    }

    /// Six squares, as seen from inside: right, left, top, bottom, front, back.
    pub fn from_faces(faces: [RgbaImage; 6]) -> Result<Self, SkyError> {
        let side = faces[0].width();
        if faces.iter().any(|face| face.dimensions() != (side, side)) {
            return Err(SkyError::UnequalFaces);
        }
        if side == 0 || side > MAX_FACE_SIDE {
            return Err(SkyError::FaceSize);
        }
        Ok(Self::from_cube(CubeMap::from_faces(faces)))
    }

    /// An unfolded cube: left, front, right in a row, with the top above the front and the bottom
    /// below it. The back ends the row in a wide cross, and lies upside down under the bottom in a
    /// tall one.
    pub fn from_cross(picture: &RgbaImage) -> Result<Self, SkyError> {
        let (width, height) = picture.dimensions();
        let side = width.min(height) / 3;
        let face = |column: u32, row: u32| {
            picture
                .view(column * side, row * side, side, side)
                .to_image()
        };
        let back = if width == 4 * side && height == 3 * side {
            face(3, 1)
        } else if width == 3 * side && height == 4 * side {
            imageops::rotate180(&face(1, 3))
        } else {
            return Err(SkyError::NotACross(width, height));
        };
        Self::from_faces([
            face(2, 1),
            face(0, 1),
            face(1, 0),
            face(1, 2),
            face(1, 1),
            back,
        ])
    }

    /// An equirectangular picture, with the front in its middle and +X to the right of that.
    pub fn from_panorama(picture: &RgbaImage) -> Result<Self, SkyError> {
        if picture.width() == 0 || picture.height() == 0 {
            return Err(SkyError::FaceSize);
        }
        // At this side, a texel in the middle of a face is as wide as one of the panorama.
        let side = ((picture.width() as f32 / PI) as u32).clamp(16, MAX_FACE_SIDE);
        Ok(Self::from_atlas(project_on_cube(picture, side)))
    }

    /// A grey room with three soft lights, which flatters a model that brings no light of its own.
    pub fn studio() -> Self {
        // Where each light is, and the cosine of the angle to its edge.
        let softboxes = [
            (Vec3::new(0.5, 0.7, 0.5), 0.9),
            (Vec3::new(-0.8, 0.3, 0.4), 0.94),
            (Vec3::new(-0.1, 0.5, -0.9), 0.94),
        ];
        Self::from_light(64, Encoding::Srgb, |direction| {
            let walls = 0.3 + 0.2 * (direction.y * 4.0).clamp(-1.0, 1.0) + 0.1 * direction.y;
            let mut brightness = walls.max(0.08);
            for (towards, edge) in softboxes {
                let glow = (direction.dot(towards.normalize()) - edge) * 40.0;
                brightness = brightness.max(glow.clamp(0.0, 1.0));
            }
            Vec3::splat(brightness)
        })
    }

    /// A sky whose light is a function of the unit direction.
    pub(crate) fn from_light(
        side: u32,
        encoding: Encoding,
        light: impl Fn(Vec3) -> Vec3 + Sync,
    ) -> Self {
        Self::from_cube(CubeMap::from_light(side, encoding, light))
    }

    fn new(backdrop: Backdrop) -> Self {
        Self(Arc::new(Shared {
            backdrop,
            light: Default::default(),
        }))
    }

    fn from_cube(cube: CubeMap) -> Self {
        let atlas = CubeAtlas::new(&[&cube], Encoding::Srgb);
        // The cube is as large as the atlas, and need not stay while the mip levels are made.
        drop(cube);
        Self::from_atlas(atlas)
    }

    fn from_atlas(mut atlas: CubeAtlas) -> Self {
        let mut mip_levels = Vec::new();
        while atlas.side() > LIGHT_FACE_SIDE {
            let halved = atlas.halved();
            mip_levels.push(std::mem::replace(&mut atlas, halved));
        }
        let smallest = Box::new(atlas.to_cube());
        mip_levels.push(atlas);
        Self::new(Backdrop::Pictures {
            mip_levels,
            smallest,
        })
    }

    pub(crate) fn backdrop(&self) -> &Backdrop {
        &self.0.backdrop
    }

    pub(crate) fn light(&self, encoding: Encoding) -> &SkyLight {
        self.0.light[encoding as usize].get_or_init(|| match self.backdrop() {
            Backdrop::Pictures { smallest, .. } => SkyLight::new(smallest, encoding),
            Backdrop::Gradient(gradient) => {
                let cube = CubeMap::from_light(32, encoding, |direction| gradient.light(direction));
                SkyLight::new(&cube, encoding)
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
