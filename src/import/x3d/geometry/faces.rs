//! The ways in which a list of vertices is cut into faces.
//!
//! A slot is a place in that list: in `coordIndex` for an indexed set, and else among the points.

use crate::asset::PrimitiveKind;
use crate::files::Problem;
use crate::import::x3d::document::Element;
use std::ops::Range;

/// A polygon, a polyline or a point.
pub(super) struct Face {
    /// What per-face colours and normals count. The triangles of a strip or a fan share one.
    pub number: usize,
    pub slots: Vec<usize>,
}

/// The order in which a set's faces visit its points.
pub(super) struct Order {
    /// For each slot, the index of its point.
    pub points: Vec<i64>,
    /// The field that an indexed set's order comes from.
    pub field: &'static str,
    is_indexed: bool,
}

/// What a set's vertices make.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Polygons,
    Triangles,
    Quads,
    Strips,
    Fans,
    Polylines,
    Points,
}

impl Order {
    pub fn read(set: Element<'_>, point_count: usize) -> Result<Self, Problem> {
        if !set.kind().starts_with("Indexed") {
            return Ok(Self::in_turn(point_count));
        }
        let field = if set.text("index").is_some() {
            "index"
        } else {
            "coordIndex"
        };
        Ok(Self {
            points: set.integers(field)?,
            field,
            is_indexed: true,
        })
    }

    pub fn in_turn(point_count: usize) -> Self {
        Self {
            points: (0..point_count as i64).collect(),
            field: "coord",
            is_indexed: false,
        }
    }

    /// An indexed set separates its runs with −1, and any other lists their lengths in a field.
    fn runs(
        &self,
        set: Element<'_>,
        count_field: &'static str,
    ) -> Result<Vec<Range<usize>>, Problem> {
        if self.is_indexed {
            return Ok(separated_runs(&self.points));
        }
        counted_runs(set, count_field, self.points.len())
    }
}

impl Layout {
    /// `None` for a kind of node that is not a set.
    pub fn of(kind: &str) -> Option<Self> {
        Some(match kind.trim_start_matches("Indexed") {
            "FaceSet" => Self::Polygons,
            "TriangleSet" => Self::Triangles,
            "QuadSet" => Self::Quads,
            "TriangleStripSet" => Self::Strips,
            "TriangleFanSet" => Self::Fans,
            "LineSet" => Self::Polylines,
            "PointSet" => Self::Points,
            _ => return None,
        })
    }

    pub fn kind(self) -> PrimitiveKind {
        match self {
            Self::Points => PrimitiveKind::Point,
            Self::Polylines => PrimitiveKind::Line,
            _ => PrimitiveKind::Triangle,
        }
    }

    pub fn faces(self, set: Element<'_>, order: &Order) -> Result<Vec<Face>, Problem> {
        let slots = order.points.len();
        Ok(match self {
            Self::Polygons | Self::Polylines => polygons(order.runs(set, "vertexCount")?),
            Self::Points => polygons(equal_runs(1, slots)),
            // Some exporters end each triangle with a −1, as if it were in a face set.
            Self::Triangles if order.points.contains(&-1) => {
                polygons(separated_runs(&order.points))
            }
            Self::Triangles => polygons(equal_runs(3, slots)),
            Self::Quads => polygons(equal_runs(4, slots)),
            Self::Strips => strips(order.runs(set, "stripCount")?),
            Self::Fans => fans(order.runs(set, "fanCount")?),
        })
    }
}

/// The runs of slots between −1s.
fn separated_runs(indices: &[i64]) -> Vec<Range<usize>> {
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
fn counted_runs(
    element: Element<'_>,
    field: &'static str,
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
fn equal_runs(length: usize, slots: usize) -> Vec<Range<usize>> {
    (0..slots / length)
        .map(|run| run * length..(run + 1) * length)
        .collect()
}

/// Each run as one face.
fn polygons(runs: Vec<Range<usize>>) -> Vec<Face> {
    runs.into_iter()
        .enumerate()
        .map(|(number, run)| Face {
            number,
            slots: run.collect(),
        })
        .collect()
}

/// Every other triangle of a strip swaps two corners, so that all are wound alike.
fn strips(runs: Vec<Range<usize>>) -> Vec<Face> {
    triangles(runs, |k| {
        if k % 2 == 0 {
            [k, k + 1, k + 2]
        } else {
            [k + 1, k, k + 2]
        }
    })
}

fn fans(runs: Vec<Range<usize>>) -> Vec<Face> {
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
