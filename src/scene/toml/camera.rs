//! Cameras in scene files.

use crate::files::{Fraction, Numbers, Positive};
use crate::view::{Lens, Preset, PresetLens, Projection, Subject, ViewModel, Viewport};
use crate::world::Camera;
use glam::{Affine3A, DVec3};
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
    /// A calibrated pinhole, in place of `fov`.
    intrinsics: Option<IntrinsicsTable>,
    /// The distance to the front clipping plane.
    near: Option<f32>,
    /// The distance to the back clipping plane.
    far: Option<f32>,
    /// How much of the world the picture's height shows, for an orthographic camera or a preset.
    height: Option<f32>,
    /// A classical projection, in world coordinates.
    preset: Option<Preset>,
    /// The point that a preset looks at.
    target: Option<Numbers<3, f64>>,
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

/// In pixels, whose centres are at whole numbers.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct IntrinsicsTable {
    /// The focal length across.
    fx: Positive,
    /// The focal length down.
    fy: Positive,
    /// The column of the principal point.
    cx: f32,
    /// Its row.
    cy: f32,
    /// The width and the height of the picture that they are for.
    size: Numbers<2, u32>,
}

impl CameraTable {
    pub fn target(&self) -> Option<DVec3> {
        self.target.map(|target| target.0.into())
    }

    /// Each form of lens takes the keys that it has; any that are left over are refused.
    pub fn camera(mut self) -> Result<Camera, String> {
        if self.fov.is_some() && self.focal_length.is_some() {
            return Err("a camera takes `fov` or `focal_length`, not both".to_owned());
        }
        let lens = self.take_lens();
        if let Some(key) = self.leftover_key() {
            return Err(format!("`{key}` does not apply to {}", describe(&lens)));
        }
        if let Err(error) = lens.view(&Affine3A::IDENTITY, 1.0, &Subject::default()) {
            return Err(error.to_string());
        }
        let mut camera = Camera::new(lens);
        if let Some(fractions) = self.viewport {
            camera.viewport = Some(viewport(fractions)?);
        }
        Ok(camera)
    }

    fn take_lens(&mut self) -> Lens {
        let projection = match self.projection {
            None | Some(ProjectionName::Perspective) => Projection::Perspective,
            Some(ProjectionName::Orthographic | ProjectionName::Parallel) => Projection::Parallel,
        };
        if let Some(view) = self.view.take() {
            return Lens::View(view.model(projection));
        }
        if let Some(preset) = self.preset.take() {
            return Lens::Preset(PresetLens {
                preset,
                target: self
                    .target
                    .take()
                    .map(|target| DVec3::from(target.0).as_vec3()),
                height: self.height.take(),
                fov: self.take_fov(),
                angle: self.angle.take().unwrap_or(45.0),
            });
        }
        let near = self.near.take().unwrap_or(0.1);
        let far = self.far.take().unwrap_or(1000.0);
        if projection == Projection::Parallel {
            let height = self.height.take().unwrap_or(10.0);
            Lens::Orthographic { height, near, far }
        } else if let Some(IntrinsicsTable {
            fx,
            fy,
            cx,
            cy,
            size,
        }) = self.intrinsics.take()
        {
            Lens::from_intrinsics(fx.0, fy.0, cx, cy, size.0.into()).with_depth_range(near, far)
        } else {
            let fov = self.take_fov();
            Lens::Perspective { fov, near, far }
        }
    }

    fn take_fov(&mut self) -> f32 {
        match self.focal_length.take() {
            Some(length) => Lens::fov_of_focal_length(length.0),
            None => self.fov.take().unwrap_or(60.0),
        }
    }

    fn leftover_key(&self) -> Option<&'static str> {
        let keys = [
            ("fov", self.fov.is_some()),
            ("near", self.near.is_some()),
            ("far", self.far.is_some()),
            ("height", self.height.is_some()),
            ("angle", self.angle.is_some()),
            ("focal_length", self.focal_length.is_some()),
            ("intrinsics", self.intrinsics.is_some()),
            ("preset", self.preset.is_some()),
            ("target", self.target.is_some()),
        ];
        let (key, _) = keys.into_iter().find(|&(_, is_left)| is_left)?;
        Some(key)
    }
}

impl ViewTable {
    fn model(self, projection: Projection) -> ViewModel {
        ViewModel {
            projection,
            vrp: self.vrp.0.into(),
            vpn: self.vpn.0.into(),
            vup: self.vup.0.into(),
            prp: self.prp.0.into(),
            window: self.window.0,
            front: self.front,
            back: self.back,
        }
    }
}

fn describe(lens: &Lens) -> &'static str {
    match lens {
        Lens::View(_) => "a camera with a `view`",
        Lens::Preset(_) => "a preset, whose depth range holds the whole scene",
        Lens::Orthographic { .. } => "an orthographic camera",
        Lens::Calibrated { .. } => "a camera with `intrinsics`",
        Lens::Perspective { .. } => "a perspective camera",
    }
}

fn viewport(fractions: Numbers<4, Fraction>) -> Result<Viewport, &'static str> {
    /// A little over 1, since thirds that are written in decimals may add up to more.
    const EDGE: f32 = 1.001;

    let [left, top, width, height] = fractions.0.map(|fraction| fraction.0);
    if width == 0.0 || height == 0.0 || left + width > EDGE || top + height > EDGE {
        return Err(
            "the `viewport`, [left, top, width, height], must have an area and lie within the \
             picture",
        );
    }
    Ok(Viewport {
        left,
        top,
        width,
        height,
    })
}
