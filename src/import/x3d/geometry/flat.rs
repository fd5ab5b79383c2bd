//! The Geometry2D component: shapes in the plane z = 0.

use crate::asset::{MeshData, Topology};
use crate::files::Problem;
use crate::import::x3d::document::Element;
use crate::view::Aabb;
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

const STEPS_IN_A_CIRCLE: f32 = 96.0;

pub(super) fn points(element: Element<'_>) -> Result<MeshData, Problem> {
    Ok(in_plane(
        &element.lengths().list("point")?,
        Topology::Points,
    ))
}

pub(super) fn polyline(element: Element<'_>) -> Result<MeshData, Problem> {
    let points = element.lengths().list("lineSegments")?;
    Ok(in_plane(&points, Topology::LineStrip))
}

pub(super) fn circle(element: Element<'_>) -> Result<MeshData, Problem> {
    let radius = element.lengths().number("radius", 1.0)?;
    Ok(in_plane(&arc(radius, 0.0, TAU), Topology::LineStrip))
}

pub(super) fn open_arc(element: Element<'_>) -> Result<MeshData, Problem> {
    Ok(in_plane(&read_arc(element)?, Topology::LineStrip))
}

/// A slice of pie, or what a chord cuts off.
pub(super) fn closed_arc(element: Element<'_>) -> Result<MeshData, Problem> {
    let radius = element.lengths().number("radius", 1.0)?;
    let mut outline = read_arc(element)?;
    if element.strings("closureType") != ["CHORD"] {
        outline.insert(0, Vec2::ZERO);
    }
    let mut mesh = in_plane(&outline, Topology::Fan);
    let whole_circle = Aabb {
        min: Vec3::splat(-radius),
        max: Vec3::splat(radius),
    };
    stretch_texture(&mut mesh, whole_circle);
    Ok(mesh)
}

pub(super) fn disk(element: Element<'_>) -> Result<MeshData, Problem> {
    let inner_radius = element.lengths().number("innerRadius", 0.0)?;
    let outer_radius = element.lengths().number("outerRadius", 1.0)?;
    let outer = arc(outer_radius, 0.0, TAU);
    if inner_radius == outer_radius {
        return Ok(in_plane(&outer, Topology::LineStrip));
    }
    let mut strip = Vec::new();
    for (inside, outside) in arc(inner_radius, 0.0, TAU).into_iter().zip(outer) {
        strip.extend([inside, outside]);
    }
    Ok(textured(&strip, Topology::Strip))
}

pub(super) fn rectangle(element: Element<'_>) -> Result<MeshData, Problem> {
    let size: Vec2 = element.lengths().vector("size", [2.0; 2])?;
    let half = size / 2.0;
    let corners = [-half, half.with_y(-half.y), half, half.with_x(-half.x)];
    Ok(textured(&corners, Topology::Fan))
}

pub(super) fn triangles(element: Element<'_>) -> Result<MeshData, Problem> {
    let mut points: Vec<Vec2> = element.lengths().list("vertices")?;
    points.truncate(points.len() / 3 * 3);
    Ok(textured(&points, Topology::Triangles))
}

fn in_plane(points: &[Vec2], topology: Topology) -> MeshData {
    MeshData {
        positions: points.iter().map(|point| point.extend(0.0)).collect(),
        topology,
        ..MeshData::default()
    }
}

/// A mesh whose bounds the texture fills.
fn textured(points: &[Vec2], topology: Topology) -> MeshData {
    let mut mesh = in_plane(points, topology);
    let bounds = Aabb::around(mesh.positions.iter().copied());
    stretch_texture(&mut mesh, bounds);
    mesh
}

fn stretch_texture(mesh: &mut MeshData, bounds: Aabb) {
    let uv_of = |&point: &Vec3| ((point - bounds.min) / (bounds.max - bounds.min)).truncate();
    mesh.uvs = mesh.positions.iter().map(uv_of).collect();
}

/// Counter-clockwise from the start to the end; a whole circle when they are equal.
fn read_arc(element: Element<'_>) -> Result<Vec<Vec2>, Problem> {
    let start = element.angles().number("startAngle", 0.0)?;
    let end = element.angles().number("endAngle", FRAC_PI_2)?;
    let radius = element.lengths().number("radius", 1.0)?;
    Ok(arc(radius, start, TAU - (start - end).rem_euclid(TAU)))
}

fn arc(radius: f32, start: f32, sweep: f32) -> Vec<Vec2> {
    let steps = (sweep / TAU * STEPS_IN_A_CIRCLE).ceil().max(1.0);
    let mut points = Vec::new();
    for step in 0..=steps as u32 {
        // The remainder makes a whole circle end exactly where it began.
        let turned = (sweep * (step as f32 / steps)) % TAU;
        points.push(Vec2::from_angle(start + turned) * radius);
    }
    points
}
