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
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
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
        let vectors = [self.vrp, self.vpn, self.vup, self.prp];
        let numbers = [umin, umax, vmin, vmax, self.front, self.back];
        if !vectors.into_iter().all(DVec3::is_finite) || !numbers.into_iter().all(f64::is_finite) {
            return Err(ViewError::NotFinite);
        }
        let normal = self.vpn.normalize_or_zero();
        if normal == DVec3::ZERO {
            return Err(ViewError::ZeroNormal);
        }
        let sine_to_normal = self.vup.normalize_or_zero().cross(normal).length();
        if sine_to_normal < 1e-7 {
            return Err(ViewError::UpAlongNormal);
        }
        if umin >= umax || vmin >= vmax {
            return Err(ViewError::EmptyWindow);
        }
        if self.prp.z <= 0.0 {
            return Err(ViewError::PrpOnPlane);
        }
        if self.projection == Projection::Perspective && self.front >= self.prp.z {
            return Err(ViewError::FrontBehindEye);
        }
        if self.back >= self.front {
            return Err(ViewError::EmptyDepth);
        }
        Ok(())
    }

    /// CW, the centre of the window, in view space.
    pub(super) fn window_center(&self) -> DVec3 {
        let [umin, umax, vmin, vmax] = self.window;
        DVec3::new((umin + umax) / 2.0, (vmin + vmax) / 2.0, 0.0)
    }
}

/// The matrix whose columns are u, v and n: n lies along VPN, and v is VUP made perpendicular to it.
/// The three are orthonormal, so its transpose turns the world into view space.
pub(super) fn view_axes(vpn: DVec3, vup: DVec3) -> DMat3 {
    let n = vpn.normalize();
    let u = vup.cross(n).normalize();
    let v = n.cross(u);
    DMat3::from_cols(u, v, n)
}

/// A window about the view axis, for a picture of the given width / height.
pub(super) fn centered_window(half_height: f64, aspect: f32) -> [f64; 4] {
    let half_width = half_height * f64::from(aspect);
    [-half_width, half_width, -half_height, half_height]
}

/// Half the height of the window that a field of view, in degrees, sees at a distance of 1.
pub(super) fn half_fov_tangent(fov: f32) -> Result<f64, ViewError> {
    if fov > 0.0 && fov < 180.0 {
        Ok((f64::from(fov).to_radians() / 2.0).tan())
    } else {
        Err(ViewError::FieldOfView)
    }
}
