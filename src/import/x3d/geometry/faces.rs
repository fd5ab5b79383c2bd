//! The ways in which a list of vertices is cut into faces.
//!
//! A slot is a place in that list: in `coordIndex` for an indexed set, and else among the points.

use crate::files::Problem;
use crate::import::x3d::element::Element;
use std::ops::Range;

/// A polygon, a polyline or a point.
pub(super) struct Face {
    /// What per-face colours and normals count. The triangles of a strip or a fan share one.
    pub number: usize,
    pub slots: Vec<usize>,
}

/// The runs of slots between −1s.
pub(super) fn separated_runs(indices: &[i64]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in indices.split(|&index| index < 0) {
        if !run.is_empty() {
            runs.push(start..start + run.len());
        }
        start += run.len() + 1;
    }
    runs
}

/// Runs of the lengths that a field lists.
pub(super) fn counted_runs(
    element: Element<'_>,
    field: &str,
    slots: usize,
) -> Result<Vec<Range<usize>>, Problem> {
    let mut runs = Vec::new();
    let mut start = 0;
    for count in element.integers(field)? {
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        if count > slots - start {
            let message =
                format!("is negative, or counts more than the {slots} points that there are");
            return Err(element.error_in(field, message));
        }
        runs.push(start..start + count);
        start += count;
    }
    Ok(runs)
}

/// As many whole runs of one length as there are slots for.
pub(super) fn equal_runs(length: usize, slots: usize) -> Vec<Range<usize>> {
    (0..slots / length)
        .map(|run| run * length..(run + 1) * length)
        .collect()
}

/// Each run as one face.
pub(super) fn polygons(runs: Vec<Range<usize>>) -> Vec<Face> {
    runs.into_iter()
        .enumerate()
        .map(|(number, run)| Face {
            number,
            slots: run.collect(),
        })
        .collect()
}

/// Every other triangle of a strip swaps two corners, so that all are wound alike.
pub(super) fn strips(runs: Vec<Range<usize>>) -> Vec<Face> {
    triangles(runs, |k| {
        if k % 2 == 0 {
            [k, k + 1, k + 2]
        } else {
            [k + 1, k, k + 2]
        }
    })
}

pub(super) fn fans(runs: Vec<Range<usize>>) -> Vec<Face> {
    triangles(runs, |k| [0, k + 1, k + 2])
}

/// `corners` gives those of the kth triangle, counted from the start of its run.
fn triangles(runs: Vec<Range<usize>>, corners: fn(usize) -> [usize; 3]) -> Vec<Face> {
    let mut faces = Vec::new();
    for (number, run) in runs.into_iter().enumerate() {
        for k in 0..run.len().saturating_sub(2) {
            let slots = corners(k).map(|corner| run.start + corner).to_vec();
            faces.push(Face { number, slots });
        }
    }
    faces
}
