//! A node's transform, which a file gives in parts or as a matrix.

use super::document::Document;
use super::json::{Json, Result};
use crate::import::model::Trs;
use glam::{DMat4, DVec3, Mat4, Quat, Vec3, Vec4};

/// Axes whose angle has a larger cosine than this were not meant to be square.
const MOST_SHEAR: f32 = 1e-2;

pub(super) fn read_transform(document: &Document<'_>, node: &Json) -> Result<Trs> {
    let Some(json) = node.get("matrix") else {
        return Ok(Trs {
            translation: DVec3::from(node.or("translation", [0_f64; 3])?),
            rotation: unit_rotation(node.or("rotation", [0_f32, 0.0, 0.0, 1.0])?.into()),
            scale: Vec3::from(node.or("scale", [1_f32; 3])?),
        });
    };
    let matrix = DMat4::from_cols_array(&json.read::<[f64; 16]>()?);
    if is_sheared(matrix.as_mat4()) {
        document.warn(json, "glTF allows no shear in a matrix, and it is ignored");
    }
    Ok(Trs {
        translation: matrix.w_axis.truncate(),
        ..decompose(matrix.as_mat4())
    })
}

fn is_sheared(matrix: Mat4) -> bool {
    let [x, y, z] = [0, 1, 2].map(|axis| matrix.col(axis).truncate().normalize_or_zero());
    let cosines = Vec3::new(x.dot(y), y.dot(z), z.dot(x));
    cosines.abs().max_element() > MOST_SHEAR
}

/// Quaternions in files are rounded, quantised or even zero.
pub(super) fn unit_rotation(quaternion: Vec4) -> Quat {
    Quat::from_vec4(quaternion.normalize_or(Vec4::W))
}

/// The columns' lengths are the scale, and their directions the rotation.
fn decompose(mut matrix: Mat4) -> Trs {
    // An axis with a scale of zero has no direction, so it borrows the one square to the other two.
    let axes = [0, 1, 2].map(|axis| matrix.col(axis).truncate());
    let mut scale_mask = Vec3::ONE;
    for axis in 0..3 {
        if axes[axis] == Vec3::ZERO {
            let square = axes[(axis + 1) % 3].cross(axes[(axis + 2) % 3]);
            *matrix.col_mut(axis) = square.normalize_or(Vec3::AXES[axis]).extend(0.0);
            scale_mask[axis] = 0.0;
        }
    }
    let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
    Trs {
        translation: translation.as_dvec3(),
        rotation: unit_rotation(rotation.into()),
        scale: scale * scale_mask,
    }
}
