//! The solid primitives, and the flat ones of the Geometry2D component.

use super::Result;
use super::fields::Element;
use crate::raster::{MeshData, Shape, Topology};
use crate::view::Aabb;
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

const SEGMENTS: u32 = 48;

/// `None` if the element is not a primitive.
pub(super) fn primitive(element: Element<'_>) -> Result<Option<MeshData>> {
    Ok(Some(match element.kind() {
        "Box" => Shape::Cube {
            size: element.vector("size", [2.0; 3])?,
        }
        .mesh(),
        "Sphere" => Shape::Sphere {
            radius: element.number("radius", 1.0)?,
            segments: SEGMENTS,
        }
        .mesh(),
        "Cylinder" => round_solid(element, [element.number("radius", 1.0)?; 2])?,
        "Cone" => round_solid(element, [element.number("bottomRadius", 1.0)?, 0.0])?,
        "Polypoint2D" => flat(element.list("point")?, Topology::Points),
        "Polyline2D" => flat(element.list("lineSegments")?, Topology::LineStrip),
        "Circle2D" => flat(
            arc(element.number("radius", 1.0)?, 0.0, TAU),
            Topology::LineStrip,
        ),
        "Arc2D" => flat(arc_of(element)?, Topology::LineStrip),
        "ArcClose2D" => {
            let (radius, is_pie) = (
                element.number("radius", 1.0)?,
                element.strings("closureType") != ["CHORD"],
            );
            textured(
                flat(
                    is_pie
                        .then_some(Vec2::ZERO)
                        .into_iter()
                        .chain(arc_of(element)?)
                        .collect(),
                    Topology::Fan,
                ),
                Some(radius),
            )
        }
        "Disk2D" => {
            let (inner, outer) = (
                element.number("innerRadius", 0.0)?,
                element.number("outerRadius", 1.0)?,
            );
            let ring = arc(inner, 0.0, TAU)
                .into_iter()
                .zip(arc(outer, 0.0, TAU))
                .flat_map(<[Vec2; 2]>::from)
                .collect();
            if inner == outer {
                flat(arc(outer, 0.0, TAU), Topology::LineStrip)
            } else {
                textured(flat(ring, Topology::Strip), None)
            }
        }
        "Rectangle2D" => {
            let half = element.vector::<2, Vec2>("size", [2.0; 2])? / 2.0;
            textured(
                flat(
                    vec![-half, half.with_y(-half.y), half, half.with_x(-half.x)],
                    Topology::Fan,
                ),
                None,
            )
        }
        "TriangleSet2D" => {
            let mut points: Vec<Vec2> = element.list("vertices")?;
            points.truncate(points.len() / 3 * 3);
            textured(flat(points, Topology::Triangles), None)
        }
        _ => return Ok(None),
    }))
}

fn round_solid(element: Element<'_>, [bottom, top]: [f32; 2]) -> Result<MeshData> {
    let (mut mesh, height) = (MeshData::default(), element.number("height", 2.0)?);
    if element.flag("side", true)? {
        mesh.add_tube([bottom, top], height, SEGMENTS);
    }
    for (field, radius, y) in [
        ("bottom", bottom, -height / 2.0),
        ("top", top, height / 2.0),
    ] {
        if element.flag(field, true)? && radius > 0.0 {
            mesh.add_cap(radius, y, SEGMENTS);
        }
    }
    Ok(mesh)
}

fn flat(points: Vec<Vec2>, topology: Topology) -> MeshData {
    MeshData {
        positions: points.into_iter().map(|point| point.extend(0.0)).collect(),
        topology,
        ..MeshData::default()
    }
}

/// Stretches the texture over the shape, or over the whole circle of which it is a part.
fn textured(mesh: MeshData, radius: Option<f32>) -> MeshData {
    let bounds = radius.map_or(Aabb::around(mesh.positions.iter().copied()), |radius| {
        Aabb {
            min: Vec3::splat(-radius),
            max: Vec3::splat(radius),
        }
    });
    MeshData {
        uvs: mesh
            .positions
            .iter()
            .map(|&point| ((point - bounds.min) / (bounds.max - bounds.min)).truncate())
            .collect(),
        ..mesh
    }
}

/// Counter-clockwise from the start to the end; a whole circle when they are equal.
fn arc_of(element: Element<'_>) -> Result<Vec<Vec2>> {
    let (start, end) = (
        element.number("startAngle", 0.0)?,
        element.number("endAngle", FRAC_PI_2)?,
    );
    Ok(arc(
        element.number("radius", 1.0)?,
        start,
        TAU - (start - end).rem_euclid(TAU),
    ))
}

fn arc(radius: f32, start: f32, sweep: f32) -> Vec<Vec2> {
    let steps = (sweep / TAU * 96.0).ceil().max(1.0);
    (0..=steps as u32)
        .map(|step| Vec2::from_angle(start + (sweep * (step as f32 / steps)) % TAU) * radius)
        .collect()
}
