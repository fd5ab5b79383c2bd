//! Normals for faces, and for the corners that a file gives none.
//!
//! A corner's normal is the mean of the normals of the faces that meet there, each weighted by its
//! angle at that corner (Thürmer and Wüthrich's weighting). Unlike a plain mean, that does not
//! depend on how a surface happens to be divided into faces.

use super::corner::{Corner, Polygon};
use glam::{DVec3, Vec3};
use std::f32::consts::PI;

/// Each corner is compared with every face at its position, which is quadratic. Where more faces
/// than this meet, an even sample of them stands for all.
const MOST_FACES_COMPARED: usize = 512;

/// Newell's method: the sum of the vector areas of a fan over the outline. Parts of the fan that
/// lie outside a concave polygon cancel, and a polygon that is not flat gets a fair mean.
///
/// The result is zero for a polygon with no area.
pub(super) fn face_normal(outline: &[Corner]) -> Vec3 {
    let from_first = |corner: &Corner| (corner.position - outline[0].position).as_dvec3();
    let mut area = DVec3::ZERO;
    for edge in outline.windows(2) {
        area += from_first(&edge[0]).cross(from_first(&edge[1]));
    }
    area.normalize_or_zero().as_vec3()
}

/// The corners that may share a normal have the same key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SmoothingKey {
    position_index: u32,
    smoothing_group: u32,
}

/// A corner that waits for a smooth normal, and what its face adds to its neighbours'.
struct SmoothCorner {
    key: SmoothingKey,
    index: usize,
    face_normal: Vec3,
    angle: f32,
}

/// Gives every corner a unit normal: its own, a smooth one, or else its face's.
pub(super) fn supply_normals(
    corners: &mut [Corner],
    polygons: &[Polygon],
    face_normals: &[Vec3],
    crease_angle: f32,
) {
    let mut waiting = Vec::new();
    for (polygon, &face_normal) in polygons.iter().zip(face_normals) {
        for index in polygon.corners.clone() {
            let given = corners[index].normal.and_then(Vec3::try_normalize);
            if given.is_some() || !polygon.is_smoothed(crease_angle) {
                corners[index].normal = Some(given.unwrap_or(face_normal));
                continue;
            }
            let key = SmoothingKey {
                position_index: corners[index].position_index,
                smoothing_group: polygon.smoothing_group,
            };
            let outline = &corners[polygon.corners.clone()];
            let angle = corner_angle(outline, index - polygon.corners.start);
            waiting.push(SmoothCorner {
                key,
                index,
                face_normal,
                angle,
            });
        }
    }

    // At π or more nothing is a crease, even where rounding takes a cosine below −1.
    let crease_cosine = if crease_angle < PI {
        crease_angle.cos()
    } else {
        -2.0
    };
    waiting.sort_by_key(|corner| corner.key);
    for neighbours in waiting.chunk_by(|a, b| a.key == b.key) {
        for corner in neighbours {
            let normal = smooth_normal(corner.face_normal, neighbours, crease_cosine);
            corners[corner.index].normal = Some(normal);
        }
    }
}

/// The angle between a corner's two edges, in radians; 1 if either has no length.
pub(super) fn corner_angle(outline: &[Corner], index: usize) -> f32 {
    let here = outline[index].position;
    let next = outline[(index + 1) % outline.len()].position;
    let previous = outline[(index + outline.len() - 1) % outline.len()].position;
    let angle = (next - here).angle_between(previous - here);
    if angle.is_finite() { angle } else { 1.0 }
}

/// The weighted mean over the neighbours that are not across a crease from this face.
fn smooth_normal(face_normal: Vec3, neighbours: &[SmoothCorner], crease_cosine: f32) -> Vec3 {
    let stride = neighbours.len().div_ceil(MOST_FACES_COMPARED);
    let mut sum = Vec3::ZERO;
    for neighbour in neighbours.iter().step_by(stride) {
        if face_normal.dot(neighbour.face_normal) > crease_cosine {
            sum += neighbour.face_normal * neighbour.angle;
        }
    }
    sum.normalize_or(face_normal)
}
