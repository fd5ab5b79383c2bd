//! Extrusion: a cross-section swept along a spine (ISO/IEC 19775-1, 13.3.5).
//!
//! At each point of the spine, the cross-section is scaled, turned, and placed in the spine's frame
//! there, which gives a ring of vertices. Quads join each ring to the next, and the first and last
//! rings may be capped.

use super::mesh::Mesh;
use super::morph::KeyShapes;
use super::spine::{frames_along, period};
use crate::files::Problem;
use crate::import::origin::origin_near;
use crate::import::polygons::{Corner, Polygons};
use crate::import::x3d::context::Context;
use crate::import::x3d::document::{Element, NO_ROTATION, axis_angle};
use glam::{DVec3, Mat3, Quat, Vec2, Vec3, vec2};

/// Two short lists multiply, so this is far below the limit on other meshes.
const MAX_VERTICES: usize = 2_000_000;

const DEFAULT_SECTION: [Vec2; 5] = [
    vec2(1.0, 1.0),
    vec2(1.0, -1.0),
    vec2(-1.0, -1.0),
    vec2(-1.0, 1.0),
    vec2(1.0, 1.0),
];

/// None of these lists is empty.
struct Extrusion {
    section: Vec<Vec2>,
    spine: Vec<Vec3>,
    frames: Vec<Mat3>,
    /// The last of these, and of the orientations, serves all later rings.
    scales: Vec<Vec2>,
    orientations: Vec<Quat>,
}

pub(super) fn extrude<'a>(
    element: Element<'a>,
    context: &mut Context<'a, '_>,
) -> Result<Mesh, Problem> {
    let spine = or_default(element.positions("spine")?, &[DVec3::ZERO, DVec3::Y]);
    let crease_angle = element.angles().number("creaseAngle", 0.0)?;
    let origin = origin_near(spine[0]);
    let along = |spine: &[DVec3]| {
        let offsets = spine.iter().map(|point| (point - origin).as_vec3());
        polygons(element, &Extrusion::read(element, offsets.collect())?)
    };
    let to_problem = |message: String| element.error(message);
    let mesh = match KeyShapes::read(element, "spine", context) {
        Some(keys) => {
            let build = |spine: &[DVec3]| {
                let traced = along(spine)?.into_traced_faces(crease_angle);
                traced.map_err(to_problem)
            };
            // Its own spine may have another number of points, and is replaced at once anyway.
            let first = keys.first().to_vec();
            keys.into_mesh(&first, build, context)?
        }
        None => along(&spine)?
            .into_faces(crease_angle)
            .map_err(to_problem)?
            .into(),
    };
    Ok(Mesh { origin, ..mesh })
}

fn polygons(element: Element<'_>, extrusion: &Extrusion) -> Result<Polygons, Problem> {
    let is_counter_clockwise = element.flag("ccw", true)?;
    let mut polygons = Polygons::default();
    extrusion.add_sides(&mut polygons, !is_counter_clockwise);

    // The two caps have the same outline, and face opposite ways.
    let last_ring = extrusion.spine.len() - 1;
    if element.flag("beginCap", true)? && last_ring > 0 {
        add_polygon(&mut polygons, &mut extrusion.cap(0), is_counter_clockwise);
    }
    if element.flag("endCap", true)? && last_ring > 0 {
        add_polygon(
            &mut polygons,
            &mut extrusion.cap(last_ring),
            !is_counter_clockwise,
        );
    }
    Ok(polygons)
}

fn add_polygon(polygons: &mut Polygons, corners: &mut [Corner], is_reversed: bool) {
    if is_reversed {
        corners.reverse();
    }
    polygons.push(corners.iter().copied(), 1);
}

impl Extrusion {
    fn read(element: Element<'_>, spine: Vec<Vec3>) -> Result<Self, Problem> {
        let section = or_default(element.lengths().list("crossSection")?, &DEFAULT_SECTION);
        let scales = or_default(element.list("scale")?, &[Vec2::ONE]);
        let orientations = or_default(
            element.rotations("orientation")?,
            &[axis_angle(NO_ROTATION)],
        );
        if section.len().saturating_mul(spine.len()) > MAX_VERTICES {
            return Err(element.error(format!(
                "this extrusion has {} by {} vertices; the limit is {MAX_VERTICES}",
                spine.len(),
                section.len()
            )));
        }
        let frames = frames_along(&spine);
        Ok(Self {
            section,
            spine,
            frames,
            scales,
            orientations,
        })
    }

    /// The texture runs around the cross-section in u, and along the spine in v.
    fn add_sides(&self, polygons: &mut Polygons, is_reversed: bool) {
        let us = arc_length_shares(&self.section, Vec2::distance);
        let vs = arc_length_shares(&self.spine, Vec3::distance);
        let corner =
            |ring: usize, around: usize| self.corner(ring, around, vec2(us[around], vs[ring]));
        for ring in 1..self.spine.len() {
            for around in 1..self.section.len() {
                let mut quad = [
                    corner(ring - 1, around - 1),
                    corner(ring - 1, around),
                    corner(ring, around),
                    corner(ring, around - 1),
                ];
                add_polygon(polygons, &mut quad, is_reversed);
            }
        }
    }

    /// The texture spans the longer side of the cross-section's bounds.
    fn cap(&self, ring: usize) -> Vec<Corner> {
        let low = self.section.iter().copied().fold(Vec2::MAX, Vec2::min);
        let high = self.section.iter().copied().fold(Vec2::MIN, Vec2::max);
        let longer_side = (high - low).max_element();
        let mut corners = Vec::new();
        for around in 0..period(&self.section) {
            let uv = (self.section[around] - low) / longer_side;
            corners.push(self.corner(ring, around, uv));
        }
        corners
    }

    /// The two sides of a seam share a position index, so that they are smoothed as one.
    fn corner(&self, ring: usize, around: usize, uv: Vec2) -> Corner {
        let position = self.position(ring, around);
        // The ends of a closed spine make a seam only where they really meet.
        let wrapped_ring = ring % period(&self.spine);
        let meets = self.position(wrapped_ring, around) == position;
        let shared_ring = if meets { wrapped_ring } else { ring };
        let shared_around = around % period(&self.section);
        Corner {
            position_index: (shared_ring * self.section.len() + shared_around) as u32,
            position,
            uv: Some(uv),
            ..Corner::default()
        }
    }

    fn position(&self, ring: usize, around: usize) -> Vec3 {
        let scale = self.scales[ring.min(self.scales.len() - 1)];
        let orientation = self.orientations[ring.min(self.orientations.len() - 1)];
        let scaled = self.section[around] * scale;
        let turned = orientation * Vec3::new(scaled.x, 0.0, scaled.y);
        self.spine[ring] + self.frames[ring] * turned
    }
}

fn or_default<T: Clone>(list: Vec<T>, default: &[T]) -> Vec<T> {
    if list.is_empty() {
        default.to_vec()
    } else {
        list
    }
}

/// How far along a polyline each of its points is, from 0 to 1.
fn arc_length_shares<T: Copy>(points: &[T], distance: fn(T, T) -> f32) -> Vec<f32> {
    let mut total = 0.0;
    let mut lengths = vec![total];
    for segment in points.windows(2) {
        total += distance(segment[0], segment[1]);
        lengths.push(total);
    }
    let divisor = total.max(f32::MIN_POSITIVE);
    lengths.iter().map(|length| length / divisor).collect()
}
