//! Cameras and walkers in scene files.

use crate::control::Walker;
use crate::files::{Fraction, NonNegative, Numbers, Positive};
use crate::view::{Lens, Preset, PresetLens, Projection, Subject, ViewModel, Viewport};
use crate::world::Camera;
use glam::Affine3A;
use schemars::JsonSchema;
use serde::Deserialize;

/// A pinhole, an orthographic box, a `preset`, or a general `view`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CameraTable {
    /// The kind of projection.
    projection: Option<ProjectionName>,
    /// The vertical field of view, in degrees.
    fov: Option<f32>,
    /// In millimetres on a 24 mm high frame, in place of `fov`.
    focal_length: Option<Positive>,
    /// The distance to the front clipping plane.
    near: Option<f32>,
    /// The distance to the back clipping plane.
    far: Option<f32>,
    /// How much of the world the picture's height shows, for an orthographic camera or a preset.
    height: Option<f32>,
    /// A classical projection, in world coordinates.
    preset: Option<Preset>,
    /// The point that a preset looks at.
    target: Option<Numbers<3>>,
    /// The angle of receding edges in a cavalier or cabinet view.
    angle: Option<f32>,
    /// The general view model, in world coordinates.
    view: Option<ViewTable>,
    /// `[left, top, width, height]`, in fractions of the picture.
    viewport: Option<Numbers<4, Fraction>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum ProjectionName {
    Perspective,
    Orthographic,
    Parallel,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ViewTable {
    /// The origin of the view plane.
    vrp: Numbers<3, f64>,
    /// The plane's normal, towards the viewer.
    vpn: Numbers<3, f64>,
    /// Up.
    vup: Numbers<3, f64>,
    /// The eye, in view space.
    prp: Numbers<3, f64>,
    /// `[umin, umax, vmin, vmax]` on the plane.
    window: Numbers<4, f64>,
    /// The n of the front clipping plane.
    front: f64,
    /// The n of the back clipping plane.
    back: f64,
}

impl CameraTable {
    /// Each form takes the keys that it has; any that are left over are refused.
    pub fn camera(mut self) -> Result<Camera, String> {
        if self.fov.is_some() && self.focal_length.is_some() {
            return Err("a camera takes `fov` or `focal_length`, not both".to_owned());
        }
        let is_parallel = self
            .projection
            .is_some_and(|name| name != ProjectionName::Perspective);
        let (lens, form) = if let Some(ViewTable {
            vrp,
            vpn,
            vup,
            prp,
            window,
            front,
            back,
        }) = self.view.take()
        {
            let projection = if is_parallel {
                Projection::Parallel
            } else {
                Projection::Perspective
            };
            let [vrp, vpn, vup, prp] = [vrp, vpn, vup, prp].map(|vector| vector.0.into());
            (
                Lens::View(ViewModel {
                    projection,
                    vrp,
                    vpn,
                    vup,
                    prp,
                    window: window.0,
                    front,
                    back,
                }),
                "a camera with a `view`",
            )
        } else if let Some(preset) = self.preset.take() {
            let (target, height, angle) = (
                self.target.take().map(|target| target.0.into()),
                self.height.take(),
                self.angle.take().unwrap_or(45.0),
            );
            (
                Lens::Preset(PresetLens {
                    preset,
                    target,
                    height,
                    fov: self.take_fov(),
                    angle,
                }),
                "a preset, whose depth range holds the whole scene",
            )
        } else {
            let (near, far) = (
                self.near.take().unwrap_or(0.1),
                self.far.take().unwrap_or(1000.0),
            );
            match is_parallel {
                true => (
                    Lens::Orthographic {
                        height: self.height.take().unwrap_or(10.0),
                        near,
                        far,
                    },
                    "an orthographic camera",
                ),
                false => (
                    Lens::Perspective {
                        fov: self.take_fov(),
                        near,
                        far,
                    },
                    "a perspective camera",
                ),
            }
        };
        let numbers = [
            ("fov", self.fov),
            ("near", self.near),
            ("far", self.far),
            ("height", self.height),
            ("angle", self.angle),
        ];
        let others = [
            ("focal_length", self.focal_length.is_some()),
            ("preset", self.preset.is_some()),
            ("target", self.target.is_some()),
        ];
        if let Some((key, _)) = numbers
            .map(|(key, number)| (key, number.is_some()))
            .into_iter()
            .chain(others)
            .find(|(_, is_left)| *is_left)
        {
            return Err(format!("`{key}` does not apply to {form}"));
        }
        lens.view(&Affine3A::IDENTITY, 1.0, &Subject::default())
            .map_err(|error| error.to_string())?;
        let viewport = self
            .viewport
            .map(|Numbers([left, top, width, height])| Viewport {
                left: left.0,
                top: top.0,
                width: width.0,
                height: height.0,
            });
        if viewport.is_some_and(|it| {
            it.width == 0.0
                || it.height == 0.0
                || it.left + it.width > 1.001
                || it.top + it.height > 1.001
        }) {
            return Err(
                "the `viewport`, [left, top, width, height], must have an area and lie within the picture"
                    .to_owned(),
            );
        }
        Ok(Camera {
            viewport,
            ..Camera::new(lens)
        })
    }

    fn take_fov(&mut self) -> f32 {
        self.focal_length
            .take()
            .map(|length| Lens::fov_of_focal_length(length.0))
            .or(self.fov.take())
            .unwrap_or(60.0)
    }
}

/// A body for a camera, with gravity and collisions.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct WalkerTable {
    /// In metres a second; running doubles it.
    speed: Option<NonNegative>,
    /// From the ground to the eye.
    eye_height: Option<Positive>,
    /// Half of the body's width.
    radius: Option<Positive>,
    /// The highest step that it climbs without jumping.
    step_height: Option<NonNegative>,
}

impl WalkerTable {
    pub fn walker(self) -> Result<Walker, String> {
        let base = Walker::default();
        let eye_height = self.eye_height.map_or(base.eye_height, |height| height.0);
        let usual_step = base.step_height.min(eye_height / 2.0);
        let walker = Walker {
            speed: self.speed.map_or(base.speed, |speed| speed.0),
            eye_height,
            radius: self.radius.map_or(base.radius, |radius| radius.0),
            step_height: self.step_height.map_or(usual_step, |height| height.0),
        };
        if walker.step_height < walker.eye_height {
            Ok(walker)
        } else {
            Err("`step_height` must be below `eye_height`".to_owned())
        }
    }
}
