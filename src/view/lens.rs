//! The everyday ways to describe a camera, each of which reduces to a view model.

use super::matrices::View;
use super::model::{Projection, ViewError, ViewModel, centered_window, half_fov_tangent};
use super::preset::{Preset, PresetLens, Subject};
use glam::{Affine3A, DVec3, UVec2, Vec2};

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
    /// A calibrated pinhole that looks along its local −Z. [`Lens::from_intrinsics`] makes one.
    #[non_exhaustive]
    Calibrated {
        /// fx and fy, in pixels.
        focal: Vec2,
        /// cx and cy, in pixels from the centre of the top left one.
        center: Vec2,
        /// The picture that those are for. In any other it shows the same view, stretched to fit.
        size: UVec2,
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

impl Lens {
    /// The lens of a camera matrix, for a picture of `size` pixels. As in OpenCV, pixels' centres are at whole
    /// numbers and rows count down. The camera itself has +Y up, and looks along −Z as any other does.
    pub fn from_intrinsics(fx: f32, fy: f32, cx: f32, cy: f32, size: UVec2) -> Self {
        Self::Calibrated {
            focal: Vec2::new(fx, fy),
            center: Vec2::new(cx, cy),
            size,
            near: 0.1,
            far: 1000.0,
        }
    }

    /// The same lens, with its clipping planes at these distances. A preset and a view model keep their own.
    pub fn with_depth_range(mut self, new_near: f32, new_far: f32) -> Self {
        if let Self::Perspective { near, far, .. }
        | Self::Orthographic { near, far, .. }
        | Self::Calibrated { near, far, .. } = &mut self
        {
            *near = new_near;
            *far = new_far;
        }
        self
    }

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
        matches!(
            self,
            Self::Perspective { .. } | Self::Orthographic { .. } | Self::Calibrated { .. }
        )
    }

    /// The lens that shows, in a picture of one width / height, all that this one shows in a
    /// picture of the `intended` shape.
    pub(crate) fn uncropped(mut self, intended: Option<f32>, aspect: f32) -> Self {
        let growth = intended.map_or(1.0, |intended| intended / aspect);
        if growth > 1.0 {
            match &mut self {
                Self::Perspective { fov, .. } if *fov < 180.0 => {
                    let half_height = (fov.to_radians() / 2.0).tan() * growth;
                    *fov = 2.0 * half_height.atan().to_degrees();
                }
                Self::Orthographic { height, .. } => *height *= growth,
                _ => {}
            }
        }
        self
    }

    /// The view from a camera at `world_from_camera`, for a picture of the given width / height.
    pub fn view(
        &self,
        world_from_camera: &Affine3A,
        aspect: f32,
        subject: &Subject,
    ) -> Result<View, ViewError> {
        let model = match *self {
            Self::Perspective { fov, near, far } => {
                // The view plane is one unit from the eye, so half the window's height is a tangent.
                let window = centered_window(half_fov_tangent(fov)?, aspect);
                posed_model(
                    world_from_camera,
                    Projection::Perspective,
                    window,
                    near,
                    far,
                )
            }
            Self::Orthographic { height, near, far } => {
                let window = centered_window(f64::from(height) / 2.0, aspect);
                posed_model(world_from_camera, Projection::Parallel, window, near, far)
            }
            Self::Calibrated {
                focal,
                center,
                size,
                near,
                far,
            } => {
                let to_top_left = center.as_dvec2() + 0.5;
                let before = to_top_left / focal.as_dvec2();
                let after = (size.as_dvec2() - to_top_left) / focal.as_dvec2();
                let window = [-before.x, after.x, -after.y, before.y];
                posed_model(
                    world_from_camera,
                    Projection::Perspective,
                    window,
                    near,
                    far,
                )
            }
            Self::Preset(preset) => preset.model(aspect, subject)?,
            Self::View(model) => model,
        };
        View::new(model)
    }
}

/// The view model of a camera that looks along its local −Z, with the view plane one unit ahead.
/// The eye is then at n = 1, and a plane at distance d from it is at n = 1 − d.
fn posed_model(
    world_from_camera: &Affine3A,
    projection: Projection,
    window: [f64; 4],
    near: f32,
    far: f32,
) -> ViewModel {
    let eye = world_from_camera.translation.as_dvec3();
    let vpn = world_from_camera.z_axis.as_dvec3();
    ViewModel {
        projection,
        vrp: eye - vpn.normalize_or_zero(),
        vpn,
        vup: world_from_camera.y_axis.as_dvec3(),
        prp: DVec3::Z,
        window,
        front: 1.0 - f64::from(near),
        back: 1.0 - f64::from(far),
    }
}
