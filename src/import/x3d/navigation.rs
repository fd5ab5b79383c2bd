//! Viewpoints, and the NavigationInfo that gives them clipping planes and a headlight.

use super::document::Document;
use super::element::Element;
use crate::asset::LightSource;
use crate::files::Problem;
use crate::import::model::{DefaultCamera, Trs};
use crate::view::{Lens, Subject};
use glam::{Affine3A, Vec3};
use std::f32::consts::FRAC_PI_4;

const DEFAULT_POSITION: [f32; 3] = [0.0, 0.0, 10.0];

/// Half of the default avatar's radius.
const DEFAULT_NEAR: f32 = 0.125;

/// Stands in for X3D's unlimited visibility.
const DEFAULT_FAR: f32 = 1e7;

/// The NavigationInfo that is in force, if the file has one.
#[derive(Clone, Copy)]
pub(super) struct Navigation<'a>(Option<Element<'a>>);

pub(super) struct Viewpoint {
    pub lens: Lens,
    pub transform: Trs,
}

struct ClipPlanes {
    near: f32,
    far: f32,
}

impl<'a> Navigation<'a> {
    pub fn of(document: &'a Document<'a>) -> Self {
        Self(Element::bound(document, "NavigationInfo"))
    }

    /// A headlight that is off is still a light, and so keeps the engine's default light away.
    pub fn headlight(self) -> Result<LightSource, Problem> {
        let is_on = match self.0 {
            Some(info) => info.flag("headlight", true)?,
            None => true,
        };
        Ok(LightSource {
            intensity: if is_on { 1.0 } else { 0.0 },
            ..LightSource::default()
        })
    }

    /// For a file with no viewpoint of its own.
    pub fn default_viewpoint(self) -> Result<DefaultCamera, Problem> {
        let ClipPlanes { near, far } = self.clip_planes()?;
        Ok(DefaultCamera::Fixed {
            position: DEFAULT_POSITION.into(),
            lens: Lens::Perspective {
                fov: 45.0,
                near,
                far,
            },
        })
    }

    /// A lens measures in the world, so its lengths are multiplied by `scale`, its parents' own.
    pub fn read_viewpoint(self, element: Element<'_>, scale: f32) -> Result<Viewpoint, Problem> {
        let planes = self.clip_planes()?;
        let near = planes.near * scale;
        let far = planes.far * scale;
        // A lens is centred on its axis, so a window that is not moves the camera instead.
        let mut window_center = Vec3::ZERO;
        let lens = if element.kind() == "OrthoViewpoint" {
            let [left, bottom, right, top]: [f32; 4] =
                element.vector("fieldOfView", [-1.0, -1.0, 1.0, 1.0])?;
            window_center = Vec3::new(left + right, bottom + top, 0.0) / 2.0;
            let height = (top - bottom) * scale;
            Lens::Orthographic { height, near, far }
        } else {
            let fov = element.number("fieldOfView", FRAC_PI_4)?.to_degrees();
            Lens::Perspective { fov, near, far }
        };
        let trial = lens.view(&Affine3A::IDENTITY, 1.0, &Subject::default());
        if trial.is_err() {
            return Err(element.error_in("fieldOfView", "is empty, or not between 0 and π radians"));
        }
        let position: Vec3 = element.vector("position", DEFAULT_POSITION)?;
        let rotation = element.rotation("orientation")?;
        let transform = Trs {
            translation: (position + rotation * window_center).as_dvec3(),
            rotation,
            ..Trs::IDENTITY
        };
        Ok(Viewpoint { lens, transform })
    }

    /// Half the avatar's radius, as the standard advises, and the visibility limit.
    fn clip_planes(self) -> Result<ClipPlanes, Problem> {
        let mut planes = ClipPlanes {
            near: DEFAULT_NEAR,
            far: DEFAULT_FAR,
        };
        let Some(info) = self.0 else {
            return Ok(planes);
        };
        if let Some(&radius) = info.floats("avatarSize")?.first()
            && radius > 0.0
        {
            planes.near = radius / 2.0;
        }
        let visibility_limit = info.number("visibilityLimit", 0.0)?;
        if visibility_limit > planes.near {
            planes.far = visibility_limit;
        }
        Ok(planes)
    }
}
