//! The geometry that lists its own vertices: the face, triangle, quad, line and point sets, and ElevationGrid.
//!
//! Each kind only says which vertices make each polygon. The rules for colours, normals and texture
//! coordinates are the same for all.

use super::Result;
use super::fields::Element;
use crate::import::polygons::{Corner, Polygons};
use crate::raster::MeshData;
use crate::view::Aabb;
use glam::{Vec2, Vec3, Vec4};
use std::f32::consts::PI;
use std::ops::Range;

/// Polygons, each as places in the list of vertices, with the number of the face that it is or belongs to.
type Faces = Vec<(usize, Vec<usize>)>;

/// Colours, normals or texture coordinates.
struct Attribute<T> {
    values: Vec<T>,
    /// The name of its own index field, and that field's numbers.
    field: &'static str,
    indices: Vec<i64>,
    per_vertex: bool,
}

impl<T: Copy> Attribute<T> {
    fn new(
        element: Element<'_>,
        values: Vec<T>,
        field: &'static str,
        per_vertex: &str,
    ) -> Result<Self> {
        Ok(Self {
            values,
            field,
            indices: element.integers(field)?,
            per_vertex: element.flag(per_vertex, true)?,
        })
    }

    fn at(&self, element: Element<'_>, face: usize, place: usize, point: i64) -> Result<Option<T>> {
        if self.values.is_empty() {
            return Ok(None);
        }
        let (slot, fallback) = if self.per_vertex {
            (place, point)
        } else {
            (face, face as i64)
        };
        let index = if self.indices.is_empty() {
            Some(fallback)
        } else {
            self.indices.get(slot).copied()
        };
        let index = index
            .ok_or_else(|| element.error_in(self.field, "is shorter than the geometry needs"))?;
        look_up(element, &self.values, index, self.field).map(Some)
    }
}

fn look_up<T: Copy>(element: Element<'_>, values: &[T], index: i64, field: &str) -> Result<T> {
    let value = usize::try_from(index)
        .ok()
        .and_then(|index| values.get(index).copied());
    value.ok_or_else(|| {
        element.error_in(
            field,
            format_args!(
                "needs value {index} of a list that has {}, counted from 0",
                values.len()
            ),
        )
    })
}

fn list_of<const N: usize, T: From<[f32; N]>>(
    element: Element<'_>,
    kinds: &[&str],
    field: &str,
) -> Result<Vec<T>> {
    element
        .child(kinds)
        .map_or(Ok(Vec::new()), |child| child.list(field))
}

/// The stretches between −1s.
fn runs_of(indices: &[i64]) -> Vec<Range<usize>> {
    let lengths = indices.split(|&index| index < 0).map(<[i64]>::len);
    lengths
        .scan(0, |start, length| {
            Some(std::mem::replace(start, *start + length + 1)).map(|start| start..start + length)
        })
        .filter(|run| !run.is_empty())
        .collect()
}

/// Stretches of the lengths that a field lists.
fn counted_runs(element: Element<'_>, field: &str, available: usize) -> Result<Vec<Range<usize>>> {
    let mut end = 0usize;
    let run = |count: i64| {
        let start = end;
        end = usize::try_from(count)
            .ok()
            .and_then(|count| start.checked_add(count))
            .filter(|&end| end <= available)
            .ok_or(())?;
        Ok(start..end)
    };
    let runs: std::result::Result<_, ()> = element.integers(field)?.into_iter().map(run).collect();
    runs.map_err(|()| {
        element.error_in(
            field,
            format_args!("is negative, or counts more than the {available} points that there are"),
        )
    })
}

fn whole(runs: Vec<Range<usize>>) -> Faces {
    runs.into_iter().map(Vec::from_iter).enumerate().collect()
}

fn groups_of(size: usize, count: usize) -> Faces {
    whole(
        (0..count / size)
            .map(|face| face * size..(face + 1) * size)
            .collect(),
    )
}

/// The triangles of strips or fans. `corners` gives the kth triangle's, counted from the start of its run.
fn triangles(runs: Vec<Range<usize>>, corners: fn(usize) -> [usize; 3]) -> Faces {
    let of_run = |(face, run): (usize, Range<usize>)| {
        (0..run.len().saturating_sub(2))
            .map(move |k| (face, corners(k).map(|corner| run.start + corner).to_vec()))
    };
    runs.into_iter().enumerate().flat_map(of_run).collect()
}

/// `None` if the element is not one of these kinds.
pub(super) fn set(element: Element<'_>) -> Result<Option<MeshData>> {
    let kind = element.kind();
    let (points, default_uvs, quads) = match kind {
        "ElevationGrid" => elevation_grid(element)?,
        _ => (
            list_of(element, &["Coordinate", "CoordinateDouble"], "point")?,
            Vec::new(),
            Faces::new(),
        ),
    };
    let index_field = if element.text("index").is_some() {
        "index"
    } else {
        "coordIndex"
    };
    let listed = if kind.starts_with("Indexed") {
        element.integers(index_field)?
    } else {
        (0..points.len() as i64).collect()
    };
    let runs = |field: &str| {
        if kind.starts_with("Indexed") {
            Ok(runs_of(&listed))
        } else {
            counted_runs(element, field, listed.len())
        }
    };
    let faces = match kind.trim_start_matches("Indexed") {
        "FaceSet" | "LineSet" => whole(runs("vertexCount")?),
        "PointSet" => groups_of(1, listed.len()),
        "TriangleSet" if listed.contains(&-1) => whole(runs_of(&listed)),
        "TriangleSet" => groups_of(3, listed.len()),
        "QuadSet" => groups_of(4, listed.len()),
        "TriangleStripSet" => triangles(runs("stripCount")?, |k| [k + k % 2, k + 1 - k % 2, k + 2]),
        "TriangleFanSet" => triangles(runs("fanCount")?, |k| [0, k + 1, k + 2]),
        "ElevationGrid" => quads,
        _ => return Ok(None),
    };

    let has_faces = !kind.ends_with("LineSet") && kind != "PointSet";
    let opaque = list_of::<3, Vec3>(element, &["Color"], "color")?
        .into_iter()
        .map(|color| color.extend(1.0));
    let colors = Attribute::<Vec4>::new(
        element,
        opaque
            .chain(list_of(element, &["ColorRGBA"], "color")?)
            .collect(),
        "colorIndex",
        "colorPerVertex",
    )?;
    let normals = Attribute::<Vec3>::new(
        element,
        if has_faces {
            list_of(element, &["Normal"], "vector")?
        } else {
            Vec::new()
        },
        "normalIndex",
        "normalPerVertex",
    )?;
    let mut uvs = Attribute::<Vec2>::new(
        element,
        list_of(element, &["TextureCoordinate"], "point")?,
        "texCoordIndex",
        "",
    )?;
    if uvs.values.is_empty() && has_faces {
        (uvs.values, uvs.indices) = (
            if default_uvs.is_empty() {
                box_mapping(&points)
            } else {
                default_uvs
            },
            Vec::new(),
        );
    }

    let (mut polygons, is_reversed) = (
        Polygons::default(),
        has_faces && !element.flag("ccw", true)?,
    );
    for (face, places) in faces.into_iter().filter(|_| !points.is_empty()) {
        let corner = |&place: &usize| {
            let point = listed[place];
            let (position, uv) = (
                look_up(element, &points, point, index_field)?,
                uvs.at(element, face, place, point)?,
            );
            Ok(Corner {
                position_index: point as u32,
                position,
                uv,
                normal: normals.at(element, face, place, point)?,
                color: colors.at(element, face, place, point)?,
            })
        };
        let mut corners = places.iter().map(corner).collect::<Result<Vec<Corner>>>()?;
        if is_reversed {
            corners[1..].reverse();
        }
        polygons.push(corners, 1);
    }
    // The triangle sets have no crease angle: they are smooth wherever they share a vertex.
    let crease_angle = match kind {
        _ if !normals.per_vertex => 0.0,
        "IndexedFaceSet" | "ElevationGrid" => element.number("creaseAngle", 0.0)?,
        _ => PI,
    };
    Ok(Some(match kind {
        _ if has_faces => polygons
            .into_faces(crease_angle)
            .map_err(|message| element.error(message))?,
        "PointSet" => polygons.into_points(),
        _ => polygons.into_lines(),
    }))
}

/// The default texture coordinates: u along the bounds' longest side, and v, at the same scale, along the next.
fn box_mapping(points: &[Vec3]) -> Vec<Vec2> {
    let bounds = Aabb::around(points.iter().copied());
    let (size, mut axes) = (bounds.max - bounds.min, [0, 1, 2]);
    axes.sort_by(|&a, &b| size[b].total_cmp(&size[a]));
    points
        .iter()
        .map(|&point| (point - bounds.min) / size[axes[0]].max(f32::MIN_POSITIVE))
        .map(|unit| Vec2::new(unit[axes[0]], unit[axes[1]]))
        .collect()
}

/// The grid's points, their default texture coordinates, and its quads.
fn elevation_grid(element: Element<'_>) -> Result<(Vec<Vec3>, Vec<Vec2>, Faces)> {
    let (columns, rows) = (
        element.number("xDimension", 0.0)? as usize,
        element.number("zDimension", 0.0)? as usize,
    );
    let (spacing, heights) = (
        Vec2::new(
            element.number("xSpacing", 1.0)?,
            element.number("zSpacing", 1.0)?,
        ),
        element.floats("height")?,
    );
    if columns < 2 || rows < 2 {
        return Ok(Default::default());
    } else if heights.len() < columns.saturating_mul(rows) {
        return Err(element.error_in(
            "height",
            format_args!(
                "has {} numbers, and the grid needs {columns} by {rows}",
                heights.len()
            ),
        ));
    }
    let cells = || {
        (0..columns * rows)
            .map(|index| Vec2::new((index % columns) as f32, (index / columns) as f32))
    };
    let points = cells()
        .zip(heights)
        .map(|(cell, height)| Vec3::new(cell.x * spacing.x, height, cell.y * spacing.y))
        .collect();
    let firsts = (0..columns * (rows - 1)).filter(|index| index % columns != columns - 1);
    let quads = firsts
        .map(|first| vec![first, first + columns, first + columns + 1, first + 1])
        .enumerate()
        .collect();
    Ok((
        points,
        cells()
            .map(|cell| cell / Vec2::new(columns as f32 - 1.0, rows as f32 - 1.0))
            .collect(),
        quads,
    ))
}
