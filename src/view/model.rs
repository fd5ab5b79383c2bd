//! The general view model of PHIGS, as in Foley, van Dam, Feiner and Hughes, chapter 6.

use glam::{DMat3, DVec3};
use schemars::JsonSchema;
use serde::Deserialize;

/// Whether projectors meet at an eye or run side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Projection {
    /// Projectors meet at the PRP.
    #[default]
    Perspective,
    /// Projectors run from the PRP towards the window's centre.
    #[serde(alias = "orthographic")]
    Parallel,
}

/// The seven parameters that describe any planar projection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewModel {
    /// Perspective or parallel.
    pub projection: Projection,
    /// View reference point: the origin of the view plane, in the world.
    pub vrp: DVec3,
    /// View plane normal, towards the viewer, of any length.
    pub vpn: DVec3,
    /// Up, of any length, not along `vpn`.
    pub vup: DVec3,
    /// Projection reference point, in view space (u, v, n): the eye of a perspective.
    pub prp: DVec3,
    /// `[umin, umax, vmin, vmax]` on the view plane.
    pub window: [f64; 4],
    /// The n of the front clipping plane.
    pub front: f64,
    /// The n of the back clipping plane.
    pub back: f64,
}

/// Why a view cannot be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ViewError {
    /// A parameter is infinite or NaN.
    #[error("the view has a number that is not finite")]
    NotFinite,
    /// VPN has no direction.
    #[error("VPN (`vpn`) is zero, so the view plane has no normal")]
    ZeroNormal,
    /// VUP gives no up on the view plane.
    #[error("VUP (`vup`) is zero or parallel to VPN (`vpn`), so the view has no up")]
    UpAlongNormal,
    /// The window has no area.
    #[error(
        "the view's `window` is empty: it needs umin < umax and vmin < vmax, or a `height` above 0"
    )]
    EmptyWindow,
    /// PRP.n is not positive.
    #[error("PRP (`prp`) is on or behind the view plane: its n must be above 0")]
    PrpOnPlane,
    /// The front plane is not in front of a perspective's eye.
    #[error(
        "the front plane is at or behind the eye: `near` must be above 0, and `front` below PRP's n"
    )]
    FrontBehindEye,
    /// The clipping planes enclose nothing.
    #[error("the depth range is empty: `near` must be below `far`, and `back` below `front`")]
    EmptyDepth,
    /// The field of view is not between 0° and 180°.
    #[error("`fov` must be above 0 and below 180 degrees")]
    FieldOfView,
}

impl ViewModel {
    /// Refuses each degenerate view by name.
    pub(super) fn check(&self) -> Result<(), ViewError> {
        let [umin, umax, vmin, vmax] = self.window;
        let finite = [self.vrp, self.vpn, self.vup, self.prp]
            .iter()
            .all(|v| v.is_finite())
            && [umin, umax, vmin, vmax, self.front, self.back]
                .iter()
                .all(|x| x.is_finite());
        let (normal, up) = (self.vpn.normalize_or_zero(), self.vup.normalize_or_zero());
        let faults = [
            (!finite, ViewError::NotFinite),
            (normal == DVec3::ZERO, ViewError::ZeroNormal),
            (up.cross(normal).length() < 1e-7, ViewError::UpAlongNormal),
            (umin >= umax || vmin >= vmax, ViewError::EmptyWindow),
            (self.prp.z <= 0.0, ViewError::PrpOnPlane),
            (
                self.projection == Projection::Perspective && self.front >= self.prp.z,
                ViewError::FrontBehindEye,
            ),
            (self.back >= self.front, ViewError::EmptyDepth),
        ];
        faults
            .into_iter()
            .find(|(found, _)| *found)
            .map_or(Ok(()), |(_, error)| Err(error))
    }

    /// CW, the centre of the window, in view space.
    pub(super) fn window_center(&self) -> DVec3 {
        let [umin, umax, vmin, vmax] = self.window;
        DVec3::new((umin + umax) / 2.0, (vmin + vmax) / 2.0, 0.0)
    }
}

/// The matrix whose columns are u, v and n.
pub(super) fn view_axes(vpn: DVec3, vup: DVec3) -> DMat3 {
    let n = vpn.normalize();
    let u = vup.cross(n).normalize();
    DMat3::from_cols(u, n.cross(u), n)
}
