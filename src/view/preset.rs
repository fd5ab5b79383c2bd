//! The classical projections by name, after Carlbom and Paciorek, "Planar geometric projections and
//! viewing transformations" (1978).

use super::lens::{centered_window, half_fov_tangent};
use super::model::view_axes;
use super::{Projection, Subject, ViewError, ViewModel, Viewport};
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

    fn is_perspective(self) -> bool {
        matches!(self, Self::OnePoint | Self::TwoPoint | Self::ThreePoint)
    }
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
        let needed = lenses
            .iter()
            .map(|lens| lens.framing_half_height(aspect, subject, None))
            .fold(0.0, f64::max);
        let height = self.height.or(Some(2.0 * needed as f32));
        std::array::from_fn(|i| {
            let quarter = Viewport {
                left: (i % 2) as f32 / 2.0,
                top: (i / 2) as f32 / 2.0,
                width: 0.5,
                height: 0.5,
            };
            (
                quarter,
                Self {
                    height,
                    ..lenses[i]
                },
            )
        })
    }

    pub(super) fn model(&self, aspect: f32, subject: &Subject) -> Result<ViewModel, ViewError> {
        let (vpn, vup) = self.preset.normal_and_up();
        let tangent = self
            .preset
            .is_perspective()
            .then(|| half_fov_tangent(self.fov))
            .transpose()?;
        let half_height = match self.height {
            Some(height) => f64::from(height) / 2.0,
            None => self.framing_half_height(aspect, subject, tangent),
        };
        let whole = subject.whole.or_unit();
        let depths = whole
            .corners()
            .map(|corner| self.in_view_space(corner, subject).z);
        let slack = 0.01 * whole.half_size().as_dvec3().length();
        let front = depths.into_iter().fold(f64::MIN, f64::max) + slack;
        let back = depths.into_iter().fold(f64::MAX, f64::min) - slack;
        let (projection, prp, front) = match tangent {
            Some(tangent) => {
                let distance = half_height / tangent;
                (
                    Projection::Perspective,
                    DVec3::Z * distance,
                    front.min(distance * 0.999),
                )
            }
            // Any point along the projectors would do; this one makes every distance positive.
            None => (
                Projection::Parallel,
                self.slant().extend(1.0) * (front.max(0.0) + slack),
                front,
            ),
        };
        let (vrp, window) = (
            self.target_point(subject),
            centered_window(half_height, aspect),
        );
        Ok(ViewModel {
            projection,
            vrp,
            vpn,
            vup,
            prp,
            window,
            front,
            back: back.min(front - slack),
        })
    }

    /// The (u, v) of PRP − CW where its n is 1.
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

    /// Half the window height that shows all of the subject. `tangent` is that of half a perspective's fov.
    fn framing_half_height(&self, aspect: f32, subject: &Subject, tangent: Option<f64>) -> f64 {
        let framed = subject.framed.or_unit();
        let needed = framed.corners().map(|corner| {
            let point = self.in_view_space(corner, subject);
            let on_plane = (point.truncate() - self.slant() * point.z).abs();
            on_plane.y.max(on_plane.x / f64::from(aspect)) * FRAME_MARGIN
                + point.z * tangent.unwrap_or(0.0)
        });
        needed
            .into_iter()
            .fold(f64::from(framed.half_size().max_element()) * 1e-3, f64::max)
    }
}
