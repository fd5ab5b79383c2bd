//! A node's transform, which a file gives in parts or as a matrix.

use crate::import::model::Trs;
use glam::{Mat4, Quat, Vec3, Vec4};
use gltf_json::Node;

pub(super) fn read_transform(node: &Node) -> Trs {
    if let Some(columns) = &node.matrix {
        return decompose(Mat4::from_cols_array(columns));
    }
    Trs {
        translation: node.translation.map_or(Vec3::ZERO, Vec3::from).as_dvec3(),
        rotation: node
            .rotation
            .map_or(Quat::IDENTITY, |rotation| unit_rotation(rotation.0.into())),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
    }
}

/// Quaternions in files are rounded, quantised or even zero.
pub(super) fn unit_rotation(quaternion: Vec4) -> Quat {
    Quat::from_vec4(quaternion.normalize_or(Vec4::W))
}

/// The columns' lengths are the scale, and their directions the rotation. glTF allows no shear.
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
