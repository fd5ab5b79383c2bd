//! An upright cylinder against the scene's own triangles.
//!
//! The renderer's groups and clusters serve as the bounding hierarchy, so nothing is built for collisions and
//! whatever is drawn, moving or skinned, is what is touched. parry3d does the clipping and the distances.

use crate::raster::InstanceId;
use crate::render::Staged;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3, Vec3Swizzles};
use parry3d::query::PointQuery;
use parry3d::shape::{Segment, Triangle};

/// The cosine of the steepest slope that can be stood on: 50°.
const STEEPEST_GROUND: f32 = 0.643;

/// Feet are narrower than the body, so that brushing along a wall does not climb its skirting board.
const FOOT_SHARE: f32 = 0.85;

/// Lets walkers pass through this entity's own mesh.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Intangible;

/// The space that a walker takes, measured from its feet. Below `step` it is only legs, which obstruct nothing.
#[derive(Clone, Copy)]
pub(super) struct Cylinder {
    pub radius: f32,
    pub step: f32,
    pub eye: f32,
    pub top: f32,
}

/// The solid triangles near a walker.
#[derive(Default)]
pub(super) struct Obstacles {
    triangles: Vec<(Triangle, InstanceId)>,
    polygon: Vec<Vec3>,
    workspace: Vec<Vec3>,
}

/// The nearest place on a triangle that could be stood on.
struct Foothold {
    distance: f32,
    /// Less the triangle's own rise over that distance, so that every part of a ramp agrees.
    height: f32,
    /// The rise for each metre across.
    steepness: f32,
}

impl Foothold {
    /// How far above the feet it may be. One stride up a slope is no step, however low the step height.
    fn reach(&self, body: Cylinder) -> f32 {
        body.step.max(self.steepness * body.radius / 2.0)
    }
}

fn flat(point: Vec3) -> Vec3 {
    point.with_y(0.0)
}

/// Seen from above, no point of a triangle is nearer to the origin than its bounding box is.
fn least_distance([a, b, c]: [Vec3; 3]) -> f32 {
    a.min(b)
        .min(c)
        .max(-a.max(b).max(c))
        .max(Vec3::ZERO)
        .xz()
        .length()
}

/// The point of a convex polygon, seen from above, that is nearest to the origin.
fn nearest_from_above(polygon: &[Vec3]) -> Vec2 {
    let edges = || {
        polygon
            .iter()
            .zip(polygon.iter().cycle().skip(1))
            .map(|(&from, &to)| Segment::new(flat(from), flat(to)))
    };
    let sides = || edges().map(|edge| edge.a.xz().perp_dot(edge.b.xz()));
    let area: f32 = sides().sum();
    if area.abs() > 1e-5 * sides().map(f32::abs).sum::<f32>()
        && sides().all(|side| side * area >= 0.0)
    {
        return Vec2::ZERO;
    }
    let on_edges = edges().map(|edge| edge.project_local_point(Vec3::ZERO, true).point.xz());
    on_edges
        .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
        .unwrap_or(Vec2::INFINITY)
}

/// For a triangle measured from the feet.
fn foothold(corners: [Vec3; 3]) -> Option<Foothold> {
    let normal = Triangle::from(corners)
        .normal()
        .filter(|normal| normal.y.abs() >= STEEPEST_GROUND)?;
    let (nearest, slope) = (nearest_from_above(&corners), -normal.xz() / normal.y);
    Some(Foothold {
        distance: nearest.length(),
        steepness: slope.length(),
        height: corners[0].y + slope.dot(nearest - corners[0].xz())
            - slope.length() * nearest.length(),
    })
}

impl Obstacles {
    pub fn gather(&mut self, staged: &Staged, is_solid: impl Fn(Entity) -> bool, around: Aabb) {
        self.triangles.clear();
        staged.stage.triangles_near(
            around,
            |id| is_solid(staged.entity_of(id)),
            |id, corners| self.triangles.push((corners.into(), id)),
        );
    }

    /// One of the instances that are near.
    pub fn any(&self) -> Option<InstanceId> {
        self.triangles.first().map(|(_, id)| *id)
    }

    /// The triangles that may be within `reach` of the feet, seen from above, measured from there.
    fn around(&self, feet: Vec3, reach: f32) -> impl Iterator<Item = ([Vec3; 3], InstanceId)> {
        let measured = self
            .triangles
            .iter()
            .map(move |(triangle, id)| (triangle.vertices().map(|corner| corner - feet), *id));
        measured.filter(move |(corners, _)| least_distance(*corners) <= reach)
    }

    /// The highest ground under the feet from `drop` below them to a step above, as a height over them.
    /// Ground right under the middle counts up to the eye, which lifts a walker that starts inside a floor.
    pub fn ground(&self, feet: Vec3, body: Cylinder, drop: f32) -> Option<(f32, InstanceId)> {
        let holds = self
            .around(feet, body.radius * FOOT_SHARE)
            .filter_map(|(corners, id)| Some((foothold(corners)?, id)));
        let reach = |hold: &Foothold| {
            if hold.distance == 0.0 {
                body.eye
            } else {
                hold.reach(body)
            }
        };
        let usable = holds.filter(|(hold, _)| {
            hold.distance <= body.radius * FOOT_SHARE
                && (-drop..=reach(hold)).contains(&hold.height)
        });
        usable
            .map(|(hold, id)| (hold.height, id))
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// From the body's axis to the nearest obstruction, seen from above, if that is within its radius.
    pub fn nearest_obstruction(&mut self, feet: Vec3, body: Cylinder) -> Option<Vec2> {
        let (mut polygon, mut workspace) = (
            std::mem::take(&mut self.polygon),
            std::mem::take(&mut self.workspace),
        );
        // The box is wider than the body, so that its own corners are never the nearest point.
        let (wide, mut nearest) = (2.0 * body.radius, None::<Vec2>);
        let slab = parry3d::bounding_volume::Aabb::new(
            Vec3::new(-wide, body.step, -wide),
            Vec3::new(wide, body.top, wide),
        );
        for (corners, _) in self.around(feet, body.radius) {
            let heights = Vec3::from(corners.map(|corner| corner.y));
            let to_beat = nearest.map_or(body.radius, Vec2::length);
            if least_distance(corners) >= to_beat
                || heights.max_element() <= body.step
                || heights.min_element() >= body.top
                || foothold(corners).is_some_and(|hold| hold.height <= hold.reach(body))
            {
                continue;
            }
            polygon.clear();
            polygon.extend(corners);
            if heights.min_element() < body.step || heights.max_element() > body.top {
                slab.clip_polygon_with_workspace(&mut polygon, &mut workspace);
            }
            let offset = nearest_from_above(&polygon);
            if offset.length() < to_beat {
                nearest = Some(offset);
            }
        }
        (self.polygon, self.workspace) = (polygon, workspace);
        nearest
    }
}
