//! The everyday ways to describe a camera, each of which reduces to a view model.

use super::{Aabb, Preset, PresetLens, Projection, View, ViewError, ViewModel};
use glam::{Affine3A, DVec3, UVec2};

/// Half the height of the film frame on which focal lengths are measured, in millimetres.
const HALF_FRAME_MM: f32 = 12.0;

/// How a camera projects.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// A pinhole that looks along its local −Z.
    Perspective {
        /// The vertical field of view, in degrees.
        fov: f32,
        /// The distance to the front clipping plane.
        near: f32,
        /// The distance to the back clipping plane.
        far: f32,
    },
    /// A box that looks along its local −Z.
    Orthographic {
        /// How much of the world the picture's height shows.
        height: f32,
        /// The distance to the front clipping plane.
        near: f32,
        /// The distance to the back clipping plane.
        far: f32,
    },
    /// A named view, in world coordinates: the camera's pose is ignored.
    Preset(PresetLens),
    /// The general view model, in world coordinates: the camera's pose is ignored.
    View(ViewModel),
}

impl Default for Lens {
    fn default() -> Self {
        Self::Perspective {
            fov: 60.0,
            near: 0.1,
            far: 1000.0,
        }
    }
}

impl From<Preset> for Lens {
    fn from(preset: Preset) -> Self {
        Self::Preset(PresetLens::new(preset))
    }
}

/// What a preset looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Subject {
    /// The box to fill the picture with. It stays put, so that the view does not follow every movement.
    pub framed: Aabb,
    /// The box that the depth range must hold.
    pub whole: Aabb,
}

impl Lens {
    /// The vertical field of view, in degrees, of a focal length in millimetres on a 24 mm high frame.
    pub fn fov_of_focal_length(millimetres: f32) -> f32 {
        2.0 * (HALF_FRAME_MM / millimetres).atan().to_degrees()
    }

    /// The inverse of [`Lens::fov_of_focal_length`].
    pub fn focal_length_of_fov(fov: f32) -> f32 {
        HALF_FRAME_MM / (fov.to_radians() / 2.0).tan()
    }

    /// Whether the view follows the pose of the camera.
    pub fn follows_pose(&self) -> bool {
        matches!(self, Self::Perspective { .. } | Self::Orthographic { .. })
    }

    /// The view from a camera at `world_from_camera`, for a picture of the given width / height.
    pub fn view(
        &self,
        world_from_camera: &Affine3A,
        aspect: f32,
        subject: &Subject,
    ) -> Result<View, ViewError> {
        let posed = |projection: Projection, half_height: f64, near: f32, far: f32| {
            let vpn = world_from_camera.z_axis.as_dvec3();
            ViewModel {
                projection,
                vrp: world_from_camera.translation.as_dvec3() - vpn.normalize_or_zero(),
                vpn,
                vup: world_from_camera.y_axis.as_dvec3(),
                prp: DVec3::Z,
                window: centered_window(half_height, aspect),
                front: 1.0 - f64::from(near),
                back: 1.0 - f64::from(far),
            }
        };
        View::new(match *self {
            Self::Perspective { fov, near, far } => {
                posed(Projection::Perspective, half_fov_tangent(fov)?, near, far)
            }
            Self::Orthographic { height, near, far } => {
                posed(Projection::Parallel, f64::from(height) / 2.0, near, far)
            }
            Self::Preset(preset) => preset.model(aspect, subject)?,
            Self::View(model) => model,
        })
    }
}

pub(super) fn half_fov_tangent(fov: f32) -> Result<f64, ViewError> {
    let valid = fov > 0.0 && fov < 180.0;
    valid
        .then(|| (f64::from(fov).to_radians() / 2.0).tan())
        .ok_or(ViewError::FieldOfView)
}

pub(super) fn centered_window(half_height: f64, aspect: f32) -> [f64; 4] {
    let half_width = half_height * f64::from(aspect);
    [-half_width, half_width, -half_height, half_height]
}

/// A part of the picture, in fractions of its width and height from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The left edge.
    pub left: f32,
    /// The top edge.
    pub top: f32,
    /// The width.
    pub width: f32,
    /// The height.
    pub height: f32,
}

impl Viewport {
    /// The whole picture.
    pub const FULL: Self = Self {
        left: 0.0,
        top: 0.0,
        width: 1.0,
        height: 1.0,
    };

    /// `inner`, taken as fractions of this viewport.
    pub(crate) fn part(self, inner: Self) -> Self {
        Self {
            left: self.left + inner.left * self.width,
            top: self.top + inner.top * self.height,
            width: inner.width * self.width,
            height: inner.height * self.height,
        }
    }

    /// The first pixel and the size. Edges are rounded, not sizes, so neighbours neither overlap nor part.
    pub fn pixels(self, picture: UVec2) -> (UVec2, UVec2) {
        let edge = |x: f32, y: f32| {
            (glam::vec2(x, y) * picture.as_vec2())
                .round()
                .as_uvec2()
                .min(picture)
        };
        let first = edge(self.left, self.top);
        (
            first,
            edge(self.left + self.width, self.top + self.height).saturating_sub(first),
        )
    }
}
