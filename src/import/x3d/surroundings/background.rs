//! Background and TextureBackground: one colour, or gradients down from the zenith and up from the
//! nadir, with up to six pictures in front.

use crate::asset::sky::FACE_AXES;
use crate::asset::{Sky, color};
use crate::files::Problem;
use crate::import::x3d::appearance::{open_picture, picture_of_texture};
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use crate::raster::Settings;
use glam::{Quat, Vec3, Vec4};
use image::{RgbaImage, imageops};
use std::f32::consts::PI;

/// The least and the greatest side of the cube map that a background is drawn into.
const SKY_SIDES: (u32, u32) = (256, 2048);

/// The fields that hold the pictures, in the order of a sky's faces.
const FACE_FIELDS: [(&str, &str); 6] = [
    ("rightUrl", "rightTexture"),
    ("leftUrl", "leftTexture"),
    ("topUrl", "topTexture"),
    ("bottomUrl", "bottomTexture"),
    ("frontUrl", "frontTexture"),
    ("backUrl", "backTexture"),
];

struct Background {
    sky: Gradient,
    ground: Gradient,
    faces: [Option<RgbaImage>; 6],
}

/// The first colour is at a pole, and each of the others at its angle from there.
struct Gradient {
    colors: Vec<Vec3>,
    angles: Vec<f32>,
}

/// `rotation` is that of its parents.
pub(super) fn apply<'a>(
    element: Element<'a>,
    rotation: Quat,
    context: &mut Context<'a, '_>,
    settings: &mut Settings,
) -> Result<(), Problem> {
    let background = Background {
        sky: Gradient::read(element, "skyColor", "skyAngle")?,
        ground: Gradient::read(element, "groundColor", "groundAngle")?,
        faces: FACE_FIELDS.map(|(url, texture)| match element.kind() {
            "Background" => open_picture(element, url, context),
            _ => picture_of_texture(element, texture, context),
        }),
    };
    settings.background = context.color(background.sky.color(0));

    let pictures = background.faces.iter().flatten();
    let largest = pictures.map(|it| it.width().max(it.height())).max();
    if largest.is_none() && background.sky.angles.is_empty() && background.ground.angles.is_empty()
    {
        return Ok(());
    }
    let side = largest.unwrap_or(0).clamp(SKY_SIDES.0, SKY_SIDES.1);
    let local_from_world = rotation.inverse();
    // The standard mixes the colours as they are shown, so they become light only afterwards.
    settings.sky = Some(Sky::from_light(side, |direction| {
        background
            .color(local_from_world * direction)
            .map(color::decode)
    }));
    Ok(())
}

impl Background {
    fn color(&self, direction: Vec3) -> Vec3 {
        let from_zenith = direction.y.clamp(-1.0, 1.0).acos();
        let from_nadir = PI - from_zenith;
        let behind = if self.ground.reaches(from_nadir) {
            self.ground.at(from_nadir)
        } else {
            self.sky.at(from_zenith)
        };
        match self.picture_color(direction) {
            Some(texel) => behind.lerp(texel.truncate(), texel.w),
            None => behind,
        }
    }

    fn picture_color(&self, direction: Vec3) -> Option<Vec4> {
        let depth = direction.abs().max_element();
        let is_ahead = |[center, ..]: &[Vec3; 3]| center.dot(direction) == depth;
        let face = FACE_AXES.iter().position(is_ahead)?;
        let [_, right, up] = FACE_AXES[face];
        let across = 0.5 + direction.dot(right) / depth / 2.0;
        let down = 0.5 - direction.dot(up) / depth / 2.0;
        let texel = imageops::sample_bilinear(self.faces[face].as_ref()?, across, down)?;
        Some(Vec4::from(texel.0.map(f32::from)) / 255.0)
    }
}

impl Gradient {
    fn read(
        element: Element<'_>,
        colors: &'static str,
        angles: &'static str,
    ) -> Result<Self, Problem> {
        Ok(Self {
            colors: element.list(colors)?,
            angles: element.angles().floats(angles)?,
        })
    }

    fn reaches(&self, angle: f32) -> bool {
        !self.colors.is_empty() && self.angles.last().is_some_and(|&last| angle <= last)
    }

    fn at(&self, angle: f32) -> Vec3 {
        let passed = self.angles.partition_point(|&limit| limit <= angle);
        let Some(&to) = self.angles.get(passed) else {
            return self.color(passed);
        };
        let from = if passed == 0 {
            0.0
        } else {
            self.angles[passed - 1]
        };
        let t = (angle - from) / (to - from);
        self.color(passed).lerp(self.color(passed + 1), t)
    }

    /// A list that is too short repeats its last colour, and an empty one is black.
    fn color(&self, index: usize) -> Vec3 {
        let color = self.colors.get(index).or(self.colors.last());
        color.copied().unwrap_or(Vec3::ZERO)
    }
}
