//! An upright cylinder against the scene's own triangles.
//!
//! Seen from above the cylinder is a circle, so each test finds the point of a flattened polygon that is
//! nearest to the circle's centre. Triangles are first moved so that the feet are at the origin.
//!
//! The stage's bounding hierarchy is the broad phase, so nothing is built for collisions and whatever
//! is drawn, moving or skinned, is what is touched. parry3d does the clipping and the distances.

use super::walker::Walker;
use crate::render::Staged;
use crate::stage::InstanceId;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3, Vec3Swizzles};
use parry3d::query::PointQuery;
use parry3d::shape::{Segment, Triangle};

/// The cosine of the steepest slope that can be stood on: 50°.
pub(super) const STEEPEST_GROUND: f32 = 0.643;

/// Feet are narrower than the body, so that brushing along a wall does not climb its skirting board.
const FOOT_SHARE: f32 = 0.85;

/// The space that a walker takes. Heights are measured from its feet.
#[derive(Clone, Copy)]
pub(super) struct Cylinder {
    pub radius: f32,
    /// Below this it is only legs, which nothing obstructs.
    pub step_height: f32,
    pub eye_height: f32,
    pub height: f32,
}

impl Cylinder {
    pub fn of(walker: &Walker) -> Self {
        Self {
            radius: walker.radius,
            // The hair's breadth lets a step of exactly the stated height be climbed, whatever the rounding.
            step_height: walker.step_height + walker.eye_height * 1e-3,
            eye_height: walker.eye_height,
            height: walker.eye_height * 1.06,
        }
    }

    pub fn feet_below(self, eye: Vec3) -> Vec3 {
        eye - Vec3::Y * self.eye_height
    }
}

/// The solid triangles near a walker.
#[derive(Default)]
pub(super) struct Obstacles {
    triangles: Vec<Obstacle>,
    /// Working memory for clipping, kept so that a step allocates nothing.
    polygon: Vec<Vec3>,
    workspace: Vec<Vec3>,
}

struct Obstacle {
    corners: [Vec3; 3],
    /// `None` for a lent floor.
    instance: Option<InstanceId>,
}

impl Obstacle {
    fn relative_to(&self, feet: Vec3) -> [Vec3; 3] {
        self.corners.map(|corner| corner - feet)
    }
}

/// Ground that has been found under a walker.
#[derive(Clone, Copy)]
pub(super) struct GroundHit {
    /// Above the feet.
    pub height: f32,
    /// The nearest point of it, from the feet and seen from above.
    pub offset: Vec2,
    pub instance: Option<InstanceId>,
}

/// A triangle straight above or below a point.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// Above the point.
    pub height: f32,
    /// Of the side on which its corners wind counter-clockwise.
    pub normal: Vec3,
    pub instance: Option<InstanceId>,
}

impl Obstacles {
    /// The broad phase: collects the triangles that later questions are about.
    pub fn gather(&mut self, staged: &Staged, is_solid: impl Fn(Entity) -> bool, region: Aabb) {
        self.triangles.clear();
        staged.stage.triangles_near(
            region,
            |instance| is_solid(staged.entity_of(instance)),
            |instance, corners| {
                self.triangles.push(Obstacle {
                    corners,
                    instance: Some(instance),
                })
            },
        );
    }

    /// Adds a level floor at this height, under all of `region`.
    pub fn add_floor(&mut self, height: f32, region: Aabb) {
        let reach = region.half_size().length() * 2.0;
        let middle = region.center().with_y(height);
        let corners = [Vec3::X + Vec3::Z, Vec3::X - Vec3::Z, -Vec3::X];
        self.triangles.push(Obstacle {
            corners: corners.map(|corner| middle + corner * reach),
            instance: None,
        });
    }

    /// Where the upright line through `point` meets triangles, in no order.
    pub fn crossings(&self, point: Vec3) -> impl Iterator<Item = Crossing> {
        self.triangles.iter().filter_map(move |obstacle| {
            let corners = obstacle.relative_to(point);
            if box_distance(corners) > 0.0 || !covers_origin(&corners) {
                return None;
            }
            let normal = Triangle::from(corners).normal()?;
            Some(Crossing {
                height: normal.dot(corners[0]) / normal.y,
                normal,
                instance: obstacle.instance,
            })
        })
    }

    /// One of the instances that are near.
    pub fn any_instance(&self) -> Option<InstanceId> {
        self.triangles.first()?.instance
    }

    /// The highest ground under the feet, from `max_drop` below them to a step above.
    pub fn ground(&self, feet: Vec3, shape: Cylinder, max_drop: f32) -> Option<GroundHit> {
        let foot_radius = shape.radius * FOOT_SHARE;
        let mut highest: Option<GroundHit> = None;
        for obstacle in &self.triangles {
            let corners = obstacle.relative_to(feet);
            if box_distance(corners) > foot_radius {
                continue;
            }
            let Some(foothold) = Foothold::on(corners) else {
                continue;
            };
            // Ground right under the middle counts up to the eye, which lifts a walker that starts inside a floor.
            let max_rise = if foothold.distance == 0.0 {
                shape.eye_height
            } else {
                foothold.max_rise(shape)
            };
            let is_in_reach = foothold.distance <= foot_radius
                && (-max_drop..=max_rise).contains(&foothold.height);
            let is_highest =
                highest.is_none_or(|best| foothold.height.total_cmp(&best.height).is_ge());
            if is_in_reach && is_highest {
                highest = Some(GroundHit {
                    height: foothold.height,
                    offset: foothold.offset,
                    instance: obstacle.instance,
                });
            }
        }
        highest
    }

    /// From the body's axis to the nearest obstruction, seen from above, if that is within its radius.
    pub fn nearest_obstruction(&mut self, feet: Vec3, shape: Cylinder) -> Option<Vec2> {
        // Only the part of a triangle between the knees and the head obstructs. The box that cuts it
        // out is wider than the body, so that the box's own corners are never the nearest point.
        let half_width = 2.0 * shape.radius;
        let slab = parry3d::bounding_volume::Aabb::new(
            Vec3::new(-half_width, shape.step_height, -half_width),
            Vec3::new(half_width, shape.height, half_width),
        );

        let mut nearest = None;
        let mut nearest_distance = shape.radius;
        for obstacle in &self.triangles {
            let corners = obstacle.relative_to(feet);
            if box_distance(corners) >= nearest_distance {
                continue;
            }
            let heights = Vec3::from(corners.map(|corner| corner.y));
            let bottom = heights.min_element();
            let top = heights.max_element();
            if top <= shape.step_height || bottom >= shape.height || is_walkable(corners, shape) {
                continue;
            }

            self.polygon.clear();
            self.polygon.extend(corners);
            if bottom < shape.step_height || top > shape.height {
                slab.clip_polygon_with_workspace(&mut self.polygon, &mut self.workspace);
            }
            let offset = nearest_from_above(&self.polygon);
            if offset.length() < nearest_distance {
                nearest = Some(offset);
                nearest_distance = offset.length();
            }
        }
        nearest
    }
}

/// The nearest place on a triangle that could be stood on.
struct Foothold {
    /// From the feet, seen from above.
    offset: Vec2,
    distance: f32,
    /// Less the triangle's own rise over that distance, so that every part of a ramp agrees.
    height: f32,
    /// The rise for each metre across.
    steepness: f32,
}

impl Foothold {
    /// `None` if the triangle is too steep, or has no area.
    fn on(corners: [Vec3; 3]) -> Option<Self> {
        let normal = Triangle::from(corners).normal()?;
        let is_level_enough = normal.y.abs() >= STEEPEST_GROUND;
        if !is_level_enough {
            return None;
        }
        // On the plane n · p = d, the height y grows along (x, z) by −(n.x, n.z) / n.y.
        let gradient = -normal.xz() / normal.y;
        let nearest = nearest_from_above(&corners);
        let height_there = corners[0].y + gradient.dot(nearest - corners[0].xz());
        let distance = nearest.length();
        let steepness = gradient.length();
        Some(Self {
            offset: nearest,
            distance,
            height: height_there - steepness * distance,
            steepness,
        })
    }

    /// How far above the feet it may be. One substep up a slope is no stair, however low the step height.
    fn max_rise(&self, shape: Cylinder) -> f32 {
        shape.step_height.max(self.steepness * shape.radius / 2.0)
    }
}

/// Whether the body would step onto this triangle, and so is not stopped by it.
fn is_walkable(corners: [Vec3; 3], shape: Cylinder) -> bool {
    Foothold::on(corners).is_some_and(|foothold| foothold.height <= foothold.max_rise(shape))
}

/// From the origin to a triangle's bounding box, seen from above. The triangle itself is no nearer.
fn box_distance([a, b, c]: [Vec3; 3]) -> f32 {
    let min = a.min(b).min(c);
    let max = a.max(b).max(c);
    let gap = min.max(-max).max(Vec3::ZERO);
    gap.xz().length()
}

/// The point of a convex polygon, seen from above, that is nearest to the origin.
fn nearest_from_above(polygon: &[Vec3]) -> Vec2 {
    if covers_origin(polygon) {
        return Vec2::ZERO;
    }
    flattened_edges(polygon)
        .map(|edge| edge.project_local_point(Vec3::ZERO, true).point.xz())
        .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
        .unwrap_or(Vec2::INFINITY)
}

/// The edge-function test, as in rasterising: a point is in a convex polygon if it is on the same side
/// of every edge. At the origin an edge's function is the cross product of its ends, and those sum
/// to twice the polygon's signed area.
fn covers_origin(polygon: &[Vec3]) -> bool {
    let edge_functions = || flattened_edges(polygon).map(|edge| edge.a.xz().perp_dot(edge.b.xz()));
    let area: f32 = edge_functions().sum();
    let magnitude: f32 = edge_functions().map(f32::abs).sum();
    // From above, a wall is a line. What area it seems to have is rounding, and its sign means nothing.
    let has_area = area.abs() > 1e-5 * magnitude;
    has_area && edge_functions().all(|side| side * area >= 0.0)
}

fn flattened_edges(polygon: &[Vec3]) -> impl Iterator<Item = Segment> {
    let next_corners = polygon.iter().cycle().skip(1);
    polygon
        .iter()
        .zip(next_corners)
        .map(|(from, to)| Segment::new(from.with_y(0.0), to.with_y(0.0)))
}
