//! Cutting a polygon into triangles.
//!
//! Nearly every polygon can be cut as a fan from its first corner. The rest are projected on to
//! their plane and cut by ear clipping: a corner whose triangle holds no other corner is cut off,
//! until none is left. That is done by earcutr, a port of Mapbox's earcut.

use super::corner::Corner;
use glam::Vec3;

/// Ear clipping is quadratic at worst, so a concave polygon may have only this many corners.
const MAX_CONCAVE_CORNERS: usize = 50_000;

/// Triples of indices into `outline`, each wound as the polygon is.
pub(super) fn triangulate(outline: &[Corner], normal: Vec3) -> Result<Vec<usize>, String> {
    let fan = (2..outline.len()).map(|corner| [0, corner - 1, corner]);
    // A fan covers the polygon if none of its triangles faces backwards.
    let fan_fits = fan
        .clone()
        .all(|triangle| signed_area(outline, triangle, normal) >= 0.0);
    let has_no_plane = normal == Vec3::ZERO;
    if outline.len() <= 3 || fan_fits || has_no_plane {
        return Ok(fan.flatten().collect());
    }
    clip_ears(outline, normal)
}

fn clip_ears(outline: &[Corner], normal: Vec3) -> Result<Vec<usize>, String> {
    let count = outline.len();
    if count > MAX_CONCAVE_CORNERS {
        return Err(format!(
            "a concave polygon has {count} corners; the limit is {MAX_CONCAVE_CORNERS}"
        ));
    }
    let (u, v) = normal.any_orthonormal_pair();
    let mut in_plane = Vec::with_capacity(2 * count);
    for corner in outline {
        let offset = (corner.position - outline[0].position).as_dvec3();
        in_plane.extend([offset.dot(u.as_dvec3()), offset.dot(v.as_dvec3())]);
    }
    let holes = [];
    let mut indices = earcutr::earcut(&in_plane, &holes, 2)
        .map_err(|_| "a polygon cannot be cut into triangles")?;

    // earcut winds its triangles in its own way.
    let (triangles, _) = indices.as_chunks_mut::<3>();
    for triangle in triangles {
        if signed_area(outline, *triangle, normal) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    Ok(indices)
}

/// Twice a triangle's area, seen against `normal`: positive if it runs counter-clockwise.
fn signed_area(outline: &[Corner], triangle: [usize; 3], normal: Vec3) -> f32 {
    let [a, b, c] = triangle.map(|corner| outline[corner].position);
    (b - a).cross(c - a).dot(normal)
}
