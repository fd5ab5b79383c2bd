//! Viewpoints, and the NavigationInfo that gives them clipping planes and a headlight.

use super::default_view;
use crate::asset::LightSource;
use crate::files::Problem;
use crate::import::model::{DefaultCamera, Model, Trs};
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use crate::view::{Lens, Subject};
use glam::{Affine3A, DVec3, Vec3};
use std::f32::consts::FRAC_PI_4;

const DEFAULT_POSITION: [f64; 3] = [0.0, 0.0, 10.0];

/// A Viewpoint's `fieldOfView` is that of the picture's shorter side, so it shows all of a square.
const SQUARE: f32 = 1.0;

/// What a NavigationInfo decides.
#[derive(Clone, Copy)]
pub(crate) struct Navigation {
    has_headlight: bool,
    near: f32,
    far: f32,
}

pub(crate) struct Viewpoint {
    pub lens: Lens,
    /// The width over the height of what it must show.
    pub aspect: f32,
    pub transform: Trs,
}

impl Navigation {
    const DEFAULT: Self = Self {
        has_headlight: true,
        // Half of the default avatar's radius.
        near: 0.125,
        // This stands in for X3D's unlimited visibility.
        far: 1e7,
    };

    /// From the NavigationInfo that is in force.
    pub fn read(context: &mut Context<'_, '_>) -> Result<Self, Problem> {
        let Some(info) = context.document.bound(&["NavigationInfo"]) else {
            return Ok(Self::DEFAULT);
        };
        let navigation = context.recover(info, Self::from_info(info))?;
        Ok(navigation.unwrap_or(Self::DEFAULT))
    }

    /// The clipping planes are at half the avatar's radius, as the standard advises, and at the
    /// visibility limit.
    fn from_info(info: Element<'_>) -> Result<Self, Problem> {
        // These advise a browser's own controls.
        info.ignore(&["type", "transitionType", "transitionTime"]);
        let mut navigation = Self {
            has_headlight: info.flag("headlight", true)?,
            ..Self::DEFAULT
        };
        if let Some(&radius) = info.lengths().floats("avatarSize")?.first()
            && radius > 0.0
        {
            navigation.near = radius / 2.0;
        }
        let visibility_limit = info.lengths().number("visibilityLimit", 0.0)?;
        if visibility_limit > navigation.near {
            navigation.far = visibility_limit;
        }
        Ok(navigation)
    }

    /// A headlight that is off is still a light, and so keeps the engine's default light away.
    pub fn headlight(self) -> LightSource {
        LightSource {
            intensity: if self.has_headlight { 1.0 } else { 0.0 },
            ..LightSource::default()
        }
    }

    /// For a file with no viewpoint of its own: the standard's, unless that would miss the scene.
    pub fn default_camera(self, model: &Model) -> DefaultCamera {
        let Self { near, far, .. } = self;
        let position = DVec3::from(DEFAULT_POSITION);
        if default_view::misses(model, position, far) {
            return DefaultCamera::Framing;
        }
        let fov = FRAC_PI_4.to_degrees();
        DefaultCamera::Fixed {
            position: position.as_vec3(),
            lens: Lens::Perspective { fov, near, far },
            aspect: SQUARE,
        }
    }

    /// A lens measures in the world, so its lengths are multiplied by `scale`, its parents' own.
    pub fn read_viewpoint(self, element: Element<'_>, scale: f32) -> Result<Viewpoint, Problem> {
        // These advise a browser's own controls.
        element.ignore(&["centerOfRotation", "jump", "retainUserOffsets"]);
        let (near, far) = self.clip_planes(element)?;
        let near = near * scale;
        let far = far * scale;
        // A lens is centred on its axis, so a window that is not moves the camera instead.
        let mut window_center = Vec3::ZERO;
        let mut aspect = SQUARE;
        let lens = if element.kind() == "OrthoViewpoint" {
            let [left, bottom, right, top]: [f32; 4] = element
                .lengths()
                .vector("fieldOfView", [-1.0, -1.0, 1.0, 1.0])?;
            window_center = Vec3::new(left + right, bottom + top, 0.0) / 2.0;
            aspect = (right - left) / (top - bottom);
            let height = (top - bottom) * scale;
            Lens::Orthographic { height, near, far }
        } else {
            let fov = element.angles().number("fieldOfView", FRAC_PI_4)?;
            let fov = fov.to_degrees();
            Lens::Perspective { fov, near, far }
        };
        let trial = lens.view(&Affine3A::IDENTITY, 1.0, &Subject::default());
        if trial.is_err() {
            return Err(element.error_in("fieldOfView", "is empty, or not between 0 and π radians"));
        }
        let position = element.position("position", DEFAULT_POSITION)?;
        let rotation = element.rotation("orientation")?;
        let transform = Trs {
            translation: position + (rotation * window_center).as_dvec3(),
            rotation,
            ..Trs::IDENTITY
        };
        Ok(Viewpoint {
            lens,
            aspect,
            transform,
        })
    }

    /// From version 4 on, a viewpoint may have planes of its own; −1 leaves one as it is.
    fn clip_planes(self, viewpoint: Element<'_>) -> Result<(f32, f32), Problem> {
        let distance = |field: &'static str, default: f32| {
            let distance = viewpoint.lengths().number(field, -1.0);
            distance.map(|distance| if distance > 0.0 { distance } else { default })
        };
        let near = distance("nearDistance", self.near)?;
        let far = distance("farDistance", self.far)?;
        if near >= far {
            viewpoint.leave_unread("nearDistance");
            viewpoint.leave_unread("farDistance");
            return Ok((self.near, self.far));
        }
        Ok((near, far))
    }
}
