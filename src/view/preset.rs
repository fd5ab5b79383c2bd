//! The classical projections by name, after Carlbom and Paciorek, "Planar geometric projections and
//! viewing transformations" (1978).

use super::Aabb;
use super::model::{
    Projection, ViewError, ViewModel, centered_window, half_fov_tangent, view_axes,
};
use super::viewport::Viewport;
use crate::builders::builders;
use glam::{DVec2, DVec3, Vec3, dvec2, dvec3};
use schemars::JsonSchema;
use serde::Deserialize;

/// How much larger than its subject a framed picture is.
const FRAME_MARGIN: f64 = 1.1;

/// A classical projection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// From +Z, with true lengths.
    Front,
    /// From +X, with true lengths.
    Side,
    /// From +Y, with true lengths.
    Top,
    /// One scale for all three axes.
    Isometric,
    /// Two scales.
    Dimetric,
    /// Three scales.
    Trimetric,
    /// A true front, with receding edges at full length.
    Cavalier,
    /// A true front, with receding edges at half length.
    Cabinet,
    /// A true plan, with upright verticals at full length.
    Military,
    /// A perspective with one vanishing point.
    OnePoint,
    /// A perspective with two; verticals stay parallel.
    TwoPoint,
    /// A perspective with three.
    ThreePoint,
    /// A sheet of four viewports at one scale: top, isometric, front and side.
    Monge,
}

impl Preset {
    /// Every preset, with its name in scene files.
    pub(crate) const NAMED: [(Self, &str); 13] = [
        (Self::Front, "front"),
        (Self::Side, "side"),
        (Self::Top, "top"),
        (Self::Isometric, "isometric"),
        (Self::Dimetric, "dimetric"),
        (Self::Trimetric, "trimetric"),
        (Self::Cavalier, "cavalier"),
        (Self::Cabinet, "cabinet"),
        (Self::Military, "military"),
        (Self::OnePoint, "one-point"),
        (Self::TwoPoint, "two-point"),
        (Self::ThreePoint, "three-point"),
        (Self::Monge, "monge"),
    ];

    /// The views of the `monge` sheet in reading order: the plan stands over the front, the side beside it.
    const SHEET: [Self; 4] = [Self::Top, Self::Isometric, Self::Front, Self::Side];

    /// VPN and VUP. An axonometric view shortens an axis by the sine of its angle to VPN, so equal
    /// components of VPN give equal scales.
    fn normal_and_up(self) -> (DVec3, DVec3) {
        let sine = |degrees: f64| degrees.to_radians().sin();
        match self {
            Self::Front | Self::Cavalier | Self::Cabinet | Self::OnePoint => (DVec3::Z, DVec3::Y),
            Self::Side => (DVec3::X, DVec3::Y),
            Self::Top => (DVec3::Y, DVec3::NEG_Z),
            Self::Isometric | Self::ThreePoint | Self::Monge => (DVec3::ONE, DVec3::Y),
            Self::Dimetric => (dvec3(1.0, 1.0, 7f64.sqrt()), DVec3::Y),
            Self::Trimetric => (dvec3(sine(27.0), sine(9.0), sine(60.0)), DVec3::Y),
            Self::Military => (DVec3::Y, dvec3(-1.0, 0.0, -1.0)),
            Self::TwoPoint => (dvec3(1.0, 0.0, 1.0), DVec3::Y),
        }
    }

    pub(crate) fn is_perspective(self) -> bool {
        matches!(self, Self::OnePoint | Self::TwoPoint | Self::ThreePoint)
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

/// A [`Preset`] with what it looks at.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PresetLens {
    /// The projection.
    pub preset: Preset,
    /// The point in the middle of the picture; the scene's centre when `None`.
    pub target: Option<Vec3>,
    /// How much of the world the picture's height shows at the target; all of the scene when `None`.
    pub height: Option<f32>,
    /// The vertical field of view of the perspective presets, in degrees.
    pub fov: f32,
    /// The angle of receding edges in cavalier and cabinet views, in degrees.
    pub angle: f32,
}

impl PresetLens {
    /// A lens that frames the whole scene.
    pub fn new(preset: Preset) -> Self {
        Self {
            preset,
            target: None,
            height: None,
            fov: 60.0,
            angle: 45.0,
        }
    }

    /// The four quarters of a `monge` sheet, at the one scale that fits them all.
    pub(crate) fn sheet(self, aspect: f32, subject: &Subject) -> [(Viewport, Self); 4] {
        let lenses = Preset::SHEET.map(|preset| Self { preset, ..self });
        let mut half_height: f64 = 0.0;
        for lens in &lenses {
            half_height = half_height.max(lens.framing_half_height(aspect, subject, None));
        }
        let height = Some(self.height.unwrap_or(2.0 * half_height as f32));
        std::array::from_fn(|index| {
            let quarter = Viewport {
                left: (index % 2) as f32 / 2.0,
                top: (index / 2) as f32 / 2.0,
                width: 0.5,
                height: 0.5,
            };
            let lens = Self {
                height,
                ..lenses[index]
            };
            (quarter, lens)
        })
    }

    /// The view plane passes through the target, and the clipping planes enclose the whole subject.
    pub(super) fn model(&self, aspect: f32, subject: &Subject) -> Result<ViewModel, ViewError> {
        let (vpn, vup) = self.preset.normal_and_up();
        let fov_tangent = if self.preset.is_perspective() {
            Some(half_fov_tangent(self.fov)?)
        } else {
            None
        };
        let half_height = match self.height {
            Some(height) => f64::from(height) / 2.0,
            None => self.framing_half_height(aspect, subject, fov_tangent),
        };

        let whole = subject.whole.or_unit();
        let depths = whole
            .corners()
            .map(|corner| self.in_view_space(corner, subject).z);
        let slack = 0.01 * whole.half_size().as_dvec3().length();
        let mut front = depths.into_iter().fold(f64::MIN, f64::max) + slack;
        let back = depths.into_iter().fold(f64::MAX, f64::min) - slack;

        let projection;
        let prp;
        if let Some(tangent) = fov_tangent {
            let eye_distance = half_height / tangent;
            projection = Projection::Perspective;
            prp = DVec3::Z * eye_distance;
            // The eye may be inside the subject, and the front plane must stay ahead of it.
            front = front.min(eye_distance * 0.999);
        } else {
            projection = Projection::Parallel;
            // Any point along the projectors would do; this one makes every distance positive.
            prp = self.slant().extend(1.0) * (front.max(0.0) + slack);
        }
        Ok(ViewModel {
            projection,
            vrp: self.target_point(subject),
            vpn,
            vup,
            prp,
            window: centered_window(half_height, aspect),
            front,
            back: back.min(front - slack),
        })
    }

    /// The (u, v) of PRP − CW where its n is 1. It is zero unless the projection is oblique.
    fn slant(&self) -> DVec2 {
        let receding = DVec2::from_angle(f64::from(self.angle).to_radians());
        match self.preset {
            Preset::Cavalier => receding,
            Preset::Cabinet => receding / 2.0,
            Preset::Military => dvec2(0.0, -1.0),
            _ => DVec2::ZERO,
        }
    }

    fn target_point(&self, subject: &Subject) -> DVec3 {
        self.target
            .unwrap_or_else(|| subject.framed.or_unit().center())
            .as_dvec3()
    }

    fn in_view_space(&self, point: Vec3, subject: &Subject) -> DVec3 {
        let (vpn, vup) = self.preset.normal_and_up();
        view_axes(vpn, vup).transpose() * (point.as_dvec3() - self.target_point(subject))
    }

    /// Half the window height that shows all of the subject. Only a perspective has a `fov_tangent`.
    fn framing_half_height(&self, aspect: f32, subject: &Subject, fov_tangent: Option<f64>) -> f64 {
        let framed = subject.framed.or_unit();
        // A subject that is seen end on must still have a window.
        let mut half_height = f64::from(framed.half_size().max_element()) * 1e-3;
        for corner in framed.corners() {
            let point = self.in_view_space(corner, subject);
            let on_plane = (point.truncate() - self.slant() * point.z).abs();
            let in_parallel = on_plane.y.max(on_plane.x / f64::from(aspect)) * FRAME_MARGIN;
            // A perspective's volume is narrower by this much where the corner is than at the view plane.
            let narrowing = point.z * fov_tangent.unwrap_or(0.0);
            half_height = half_height.max(in_parallel + narrowing);
        }
        half_height
    }
}

builders! { PresetLens {
    with_target(target: Vec3) some,
    with_height(height: f32) some,
    with_fov(fov: f32),
    with_angle(angle: f32),
}}
