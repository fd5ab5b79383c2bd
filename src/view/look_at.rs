//! Aiming a camera or a light.

use glam::{Mat3, Quat, Vec3};

/// The rotation that turns −Z towards `target`, with +Y up. Looking straight down, the top is
/// towards −Z.
pub(crate) fn looking_at(position: Vec3, target: Vec3) -> Quat {
    let Some(back) = (position - target).try_normalize() else {
        return Quat::IDENTITY;
    };
    let right = Vec3::Y.cross(back).try_normalize().unwrap_or(Vec3::X);
    Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back))
}
