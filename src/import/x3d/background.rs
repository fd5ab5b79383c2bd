//! The Background node: one colour, or gradients down from the zenith and up from the nadir.

use super::context::Context;
use super::element::Element;
use crate::asset::{Encoding, Sky};
use crate::files::Problem;
use crate::raster::Settings;
use glam::Vec3;
use std::f32::consts::PI;

/// The side of the cube map that a gradient is drawn into.
const SKY_SIDE: u32 = 256;

/// The first colour is at a pole, and each of the others at its angle from there.
struct Gradient {
    colors: Vec<Vec3>,
    angles: Vec<f32>,
}

pub(super) fn apply(context: &Context<'_, '_>, settings: &mut Settings) -> Result<(), Problem> {
    let Some(background) = Element::bound(context.document, "Background") else {
        return Ok(());
    };
    let sky_colors = background.list("skyColor")?;
    let ground_colors = background.list("groundColor")?;
    let sky = Gradient {
        colors: sky_colors,
        angles: background.floats("skyAngle")?,
    };
    let ground = Gradient {
        colors: ground_colors,
        angles: background.floats("groundAngle")?,
    };
    settings.background = context.color(sky.color(0));
    if sky.angles.is_empty() && ground.angles.is_empty() {
        return Ok(());
    }
    settings.sky = Some(Sky::from_light(SKY_SIDE, Encoding::Linear, |direction| {
        let from_zenith = direction.y.clamp(-1.0, 1.0).acos();
        let from_nadir = PI - from_zenith;
        if ground.reaches(from_nadir) {
            ground.at(from_nadir)
        } else {
            sky.at(from_zenith)
        }
    }));
    Ok(())
}

impl Gradient {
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
