//! Cutting a polygon into triangles.
//!
//! Nearly every polygon can be cut as a fan from its first corner. The rest are projected on to
//! their plane and cut by ear clipping: a corner whose triangle holds no other corner is cut off,
//! until none is left. That is done by earcutr, a port of Mapbox's earcut. It is quadratic at worst,
//! so the largest polygons are cut by a sweep instead.

use super::corner::Corner;
use super::monotone::triangulate_by_sweep;
use super::normals::face_normal;
use super::thin_ears::{Coarsened, coarsen};
use glam::{DVec2, Vec3};

const MOST_CORNERS_CLIPPED: usize = 50_000;

/// How thin a notch in a huge polygon may be filled, as a share of the polygon's width. The later
/// ones are for an outline whose rounding has made it cross itself.
const TOLERANCES: [f64; 3] = [5e-5, 5e-4, 5e-3];

/// Gives `emit` triples of indices into `outline`, each wound as the polygon is.
#[inline]
pub(crate) fn triangulate(outline: &[Corner], mut emit: impl FnMut(usize)) -> Result<(), String> {
    if outline.len() > 3
        && let Some(indices) = cut_unless_fan(outline)?
    {
        for index in indices {
            emit(index);
        }
        return Ok(());
    }
    for corner in 2..outline.len() {
        emit(0);
        emit(corner - 1);
        emit(corner);
    }
    Ok(())
}

/// `None` if a fan will do.
fn cut_unless_fan(outline: &[Corner]) -> Result<Option<Vec<usize>>, String> {
    let normal = face_normal(outline);
    let has_no_plane = normal == Vec3::ZERO;
    if has_no_plane {
        return Ok(None);
    }
    if is_huge(outline.len()) {
        return cut_huge(&seen_along_axis(outline, normal)).map(Some);
    }
    // A fan covers the polygon if none of its triangles faces backwards.
    let faces_forwards = |corner| signed_area(outline, [0, corner - 1, corner], normal) >= 0.0;
    if (2..outline.len()).all(faces_forwards) {
        return Ok(None);
    }
    clip_ears(outline, normal).map(Some)
}

/// Such a polygon has triangles too thin to give their own normals, so it needs the whole face's.
pub(super) fn is_huge(corner_count: usize) -> bool {
    corner_count > MOST_CORNERS_CLIPPED
}

fn cut_huge(outline: &[DVec2]) -> Result<Vec<usize>, String> {
    let least = outline.iter().copied().fold(DVec2::INFINITY, DVec2::min);
    let most = outline
        .iter()
        .copied()
        .fold(DVec2::NEG_INFINITY, DVec2::max);
    for share in TOLERANCES {
        let Coarsened { corners, mut ears } =
            coarsen(outline, share * (most - least).max_element());
        let coarse: Vec<DVec2> = corners.iter().map(|&corner| outline[corner]).collect();
        if let Some(indices) = triangulate_by_sweep(&coarse) {
            ears.extend(indices.into_iter().map(|index| corners[index]));
            return Ok(ears);
        }
    }
    let count = outline.len();
    Err(format!(
        "a polygon of {count} corners crosses itself; the limit for such a one is {MOST_CORNERS_CLIPPED}"
    ))
}

/// The outline, counter-clockwise, without the coordinate in which the normal is greatest. Unlike
/// a projection on to the polygon's own plane, this rounds nothing, and so makes no edges cross.
fn seen_along_axis(outline: &[Corner], normal: Vec3) -> Vec<DVec2> {
    let axis = normal.abs().max_position();
    let mut x = (axis + 1) % 3;
    let mut y = (axis + 2) % 3;
    if normal[axis] < 0.0 {
        std::mem::swap(&mut x, &mut y);
    }
    let project =
        |corner: &Corner| DVec2::new(corner.position[x].into(), corner.position[y].into());
    outline.iter().map(project).collect()
}

fn clip_ears(outline: &[Corner], normal: Vec3) -> Result<Vec<usize>, String> {
    let (u, v) = normal.any_orthonormal_pair();
    let mut in_plane = Vec::with_capacity(2 * outline.len());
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
