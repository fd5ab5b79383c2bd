//! The geometry of a cube map (Greene, 1986). Its faces are right, left, top, bottom, front and back.

use glam::{UVec2, Vec2, Vec3};

/// For each face as seen from inside: the direction of its centre, of its right, and of its top.
pub(crate) const FACE_AXES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::Z, Vec3::Y],
    [Vec3::NEG_X, Vec3::NEG_Z, Vec3::Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::NEG_Z, Vec3::X, Vec3::Y],
    [Vec3::Z, Vec3::NEG_X, Vec3::Y],
];

/// A row of a face's texels, counted from the top.
#[derive(Clone, Copy)]
pub(super) struct FaceRow {
    pub face: usize,
    pub y: u32,
}

/// The direction through a point of a face, given in texels from its top left. It ends on the
/// cube, so it is not of unit length.
pub(super) fn direction(face: usize, side: u32, at: Vec2) -> Vec3 {
    let [center, right, up] = FACE_AXES[face];
    let from_center = at * 2.0 / side as f32 - 1.0;
    center + right * from_center.x - up * from_center.y
}

/// The face and the texel that a direction passes through. Its longest axis chooses the face.
pub(super) fn locate(direction: Vec3, side: u32) -> (usize, UVec2) {
    let axis = direction.abs().max_position();
    let is_negative = direction[axis] < 0.0;
    // The front, which comes before the back, is towards −Z.
    let is_second = if axis == 2 { !is_negative } else { is_negative };
    let face = 2 * axis + usize::from(is_second);

    let [center, right, up] = FACE_AXES[face].map(|axis| axis.dot(direction));
    let across = Vec2::new(right, -up) / center * 0.5 + 0.5;
    let texel = (across * side as f32).as_uvec2();
    (face, texel.min(UVec2::splat(side - 1)))
}

/// For each texel of a cube: the direction through it, and its solid angle times (side / 2)².
pub(crate) fn texel_directions(side: u32) -> impl Iterator<Item = (Vec3, f32)> {
    (0..6 * side * side).map(move |texel| {
        let face = (texel / (side * side)) as usize;
        let through = direction(face, side, texel_center(texel % side, texel / side % side));
        // A texel at distance d is d² smaller, and is seen at a slant whose cosine is 1 / d.
        (through, 1.0 / (through.length_squared() * through.length()))
    })
}

pub(super) fn texel_center(x: u32, y: u32) -> Vec2 {
    Vec2::new(x as f32, y as f32) + 0.5
}
