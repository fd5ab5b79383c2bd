//! Skies: what is seen where nothing is drawn, and the light that it gives.

mod atlas;
mod cube;
mod light;

pub(crate) use atlas::SkyReader;
pub(crate) use light::SkyLight;

use super::texture::Encoding;
use crate::simd::prelude::*;
use atlas::Atlas;
use cube::Cube;
use glam::{Vec2, Vec3};
use image::{GenericImageView, RgbaImage, imageops};
use std::f32::consts::{FRAC_PI_2, PI, TAU};
use std::sync::{Arc, OnceLock};

/// The limit on the side of a sky's face.
const MAX_FACE_SIDE: u32 = 4096;

/// The largest face that is kept to light the scene.
const LIGHT_FACE_SIDE: u32 = 128;

/// Why pictures do not make a sky.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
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
pub struct Sky(Arc<Inner>);

struct Inner {
    look: Look,
    /// For each [`Encoding`].
    light: [OnceLock<SkyLight>; 2],
}

enum Look {
    Gradient {
        zenith: Vec3,
        horizon: Vec3,
        ground: Vec3,
    },
    /// Each atlas is half the size of the one before.
    Pictures {
        atlases: Vec<Atlas>,
        small: Box<Cube>,
    },
}

impl Sky {
    /// Three colours, in linear light: straight up, level, and straight down.
    pub fn gradient(zenith: Vec3, horizon: Vec3, ground: Vec3) -> Self {
        Self::new(Look::Gradient {
            zenith,
            horizon,
            ground,
        })
    }

    /// Six squares, as seen from inside: right, left, top, bottom, front, back.
    pub fn from_faces(faces: [RgbaImage; 6]) -> Result<Self, SkyError> {
        let side = faces[0].width();
        if faces.iter().any(|face| face.dimensions() != (side, side)) {
            return Err(SkyError::UnequalFaces);
        }
        (1..=MAX_FACE_SIDE)
            .contains(&side)
            .then(|| Self::from_cube(Cube::from_faces(faces)))
            .ok_or(SkyError::FaceSize)
    }

    /// An unfolded cube: left, front, right in a row, with the top above the front and the bottom below it.
    /// The back ends the row in a wide cross, and lies upside down under the bottom in a tall one.
    pub fn from_cross(picture: &RgbaImage) -> Result<Self, SkyError> {
        let (width, height) = picture.dimensions();
        let side = width.min(height) / 3;
        let face = |(column, row): (u32, u32)| {
            picture
                .view(column * side, row * side, side, side)
                .to_image()
        };
        let back = match (width, height) {
            size if size == (4 * side, 3 * side) => face((3, 1)),
            size if size == (3 * side, 4 * side) => imageops::rotate180(&face((1, 3))),
            _ => return Err(SkyError::NotACross(width, height)),
        };
        let [right, left, top, bottom, front] = [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1)].map(face);
        Self::from_faces([right, left, top, bottom, front, back])
    }

    /// An equirectangular picture, with the front in its middle and +X to the right of that.
    pub fn from_panorama(picture: &RgbaImage) -> Result<Self, SkyError> {
        let size = glam::UVec2::from(picture.dimensions());
        if size.min_element() == 0 {
            return Err(SkyError::FaceSize);
        }
        let values = Encoding::Srgb.table();
        let texel = |at: glam::IVec2| {
            let pixel = picture.get_pixel(
                at.x.rem_euclid(size.x as i32) as u32,
                at.y.clamp(0, size.y as i32 - 1) as u32,
            );
            Vec3::from([0, 1, 2].map(|c| values[usize::from(pixel[c])]))
        };
        let side = ((size.x as f32 / PI) as u32).clamp(16, MAX_FACE_SIDE);
        Ok(Self::from_light(side, Encoding::Srgb, |d| {
            let at = Vec2::new(
                0.5 + d.x.atan2(-d.z) / TAU,
                d.y.clamp(-1.0, 1.0).acos() / PI,
            ) * size.as_vec2()
                - 0.5;
            let (first, t) = (at.floor().as_ivec2(), at.fract_gl());
            let row = |y: i32| {
                texel(first + glam::ivec2(0, y)).lerp(texel(first + glam::ivec2(1, y)), t.x)
            };
            row(0).lerp(row(1), t.y)
        }))
    }

    /// A grey room with three soft lights, which flatters a model that brings no light of its own.
    pub fn studio() -> Self {
        let softboxes = [
            (Vec3::new(0.5, 0.7, 0.5), 0.9),
            (Vec3::new(-0.8, 0.3, 0.4), 0.94),
            (Vec3::new(-0.1, 0.5, -0.9), 0.94),
        ];
        Self::from_light(64, Encoding::Srgb, |d| {
            let walls = 0.3 + 0.2 * (d.y * 4.0).clamp(-1.0, 1.0) + 0.1 * d.y;
            let glow = softboxes
                .iter()
                .map(|(at, edge)| ((d.dot(at.normalize()) - edge) * 40.0).clamp(0.0, 1.0));
            Vec3::splat(glow.fold(walls.max(0.08), f32::max))
        })
    }

    /// A sky whose light is a function of the unit direction.
    pub(crate) fn from_light(
        side: u32,
        encoding: Encoding,
        light: impl Fn(Vec3) -> Vec3 + Sync,
    ) -> Self {
        Self::from_cube(Cube::from_light(side, encoding, light))
    }

    fn new(look: Look) -> Self {
        Self(Arc::new(Inner {
            look,
            light: Default::default(),
        }))
    }

    fn from_cube(mut cube: Cube) -> Self {
        let mut atlases = vec![Atlas::new(&[&cube], Encoding::Srgb)];
        while cube.side() > LIGHT_FACE_SIDE {
            cube = cube.resampled(cube.side().div_ceil(2), Encoding::Srgb);
            atlases.push(Atlas::new(&[&cube], Encoding::Srgb));
        }
        Self::new(Look::Pictures {
            atlases,
            small: Box::new(cube),
        })
    }

    pub(crate) fn light(&self, gamma: bool) -> &SkyLight {
        let encoding = Encoding::of_colors(gamma);
        self.0.light[encoding as usize].get_or_init(|| match self.0.look {
            Look::Pictures { ref small, .. } => SkyLight::new(small, encoding),
            Look::Gradient {
                zenith,
                horizon,
                ground,
            } => {
                let light = |d: Vec3| {
                    if d.y > 0.0 { zenith } else { ground }.lerp(horizon, (1.0 - d.y.abs()).powi(3))
                };
                SkyLight::new(&Cube::from_light(32, encoding, light), encoding)
            }
        })
    }

    /// The colour seen against each of the unit directions `to_eye`, by pixels `pixel_angle` radians wide.
    #[simd]
    pub(crate) fn show<S: Lanes>(
        &self,
        simd: S,
        reader: &mut SkyReader,
        gamma: bool,
        pixel_angle: f32,
        to_eye: &[[Row; 3]],
        out: &mut [[Row; 3]],
    ) {
        let out = &mut out[..to_eye.len()];
        for (to_eye, out) in to_eye.iter().zip(&mut *out) {
            let direction = Vec3s::load(simd, to_eye) * Vec3::NEG_ONE;
            let Look::Gradient {
                zenith,
                horizon,
                ground,
            } = self.0.look
            else {
                direction.store(out);
                continue;
            };
            let (level, up) = (
                -direction.y.abs() + 1.0,
                direction
                    .y
                    .simd_gt(0.0)
                    .select(splat(simd, 1.0), splat(simd, 0.0)),
            );
            let pole = Vec3s::splat(simd, ground).lerp(Vec3s::splat(simd, zenith), up);
            pole.lerp(Vec3s::splat(simd, horizon), level * level * level)
                .store(out);
        }
        if let Look::Pictures { atlases, .. } = &self.0.look {
            // The largest atlas whose texels are not much smaller than a pixel, so that the sky cannot sparkle.
            let suits = |atlas: &&Atlas| FRAC_PI_2 / atlas.side() as f32 >= pixel_angle * 0.6;
            let atlas = atlases
                .iter()
                .find(suits)
                .unwrap_or(&atlases[atlases.len() - 1]);
            atlas.read(
                simd,
                reader,
                Encoding::of_colors(gamma),
                &[Row::default(); super::shade::ROWS],
                out,
            );
        }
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
