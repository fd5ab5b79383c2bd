//! Walking: gravity, jumps, steps, slopes and sliding along walls.
//!
//! A step is cut into strides shorter than the body's radius, and the body is pushed out of what it overlaps
//! after each. So it cannot pass through a wall, however thin the wall or fast the walker.

use super::STEP;
use super::body::Body;
use super::collision::{Cylinder, Intangible, Obstacles};
use super::flight::RUN_FACTOR;
use super::intent::Intent;
use super::sweep::Neighbours;
use crate::render::Staged;
use crate::view::Aabb;
use crate::world::Camera;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

/// For a walker of the default height, in metres and seconds. They scale with it. Games fall faster than life.
const GRAVITY: f32 = 15.0;
const JUMP_SPEED: f32 = 5.2;
const FASTEST_FALL: f32 = 50.0;

/// The seconds that it takes to reach full speed, on the ground and in the air.
const GROUND_RESPONSE: f32 = 0.06;
const AIR_RESPONSE: f32 = 0.4;

/// The share of the view's lag that is left after a step.
const LAG_KEPT: f32 = 0.78;

/// The body is not moved farther than this many strides in one step.
const MOST_STRIDES: f32 = 2048.0;

/// Gives a camera a body, with gravity and collisions. The entity's position is the eye.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Camera)]
#[non_exhaustive]
pub struct Walker {
    /// In metres a second. Running doubles it.
    pub speed: f32,
    /// From the ground to the eye.
    pub eye_height: f32,
    /// Half of the body's width.
    pub radius: f32,
    /// The highest step that it climbs without jumping.
    pub step_height: f32,
}

impl Default for Walker {
    fn default() -> Self {
        Self {
            speed: 3.0,
            eye_height: 1.7,
            radius: 0.3,
            step_height: 0.35,
        }
    }
}

impl Walker {
    pub(super) fn scaled(self, by: f32) -> Self {
        Self {
            speed: self.speed * by,
            eye_height: self.eye_height * by,
            radius: self.radius * by,
            step_height: self.step_height * by,
        }
    }

    /// Its size, as a multiple of the default.
    pub(super) fn scale(&self) -> f32 {
        self.eye_height / Self::default().eye_height
    }

    fn cylinder(&self) -> Cylinder {
        // The hair's breadth lets a step of exactly the stated height be climbed, whatever the rounding.
        Cylinder {
            radius: self.radius,
            step: self.step_height + self.eye_height * 1e-3,
            eye: self.eye_height,
            top: self.eye_height * 1.06,
        }
    }
}

#[derive(SystemParam)]
pub(super) struct Terrain<'w, 's> {
    pub staged: Res<'w, Staged>,
    intangible: Query<'w, 's, (), With<Intangible>>,
    obstacles: Local<'s, Obstacles>,
    neighbours: Local<'s, Neighbours>,
}

impl Terrain<'_, '_> {
    pub fn walk(&mut self, body: Body, intent: &Intent, walker: &Walker) -> Body {
        let (mut body, seconds, shape) = (
            body.turned(intent.turn),
            STEP.as_secs_f32(),
            walker.cylinder(),
        );
        let carried = self.carry(&mut body, shape);
        let (feet, is_solid) = (body.eye - Vec3::Y * shape.eye, |entity: Entity| {
            !self.intangible.contains(entity)
        });
        let shove = self
            .neighbours
            .shove(&self.staged, is_solid, &mut self.obstacles, feet, shape);
        body.eye += shove;
        // A vehicle's wall shoves its rider no farther than its floor would have carried it.
        let carried = if shove == Vec3::ZERO {
            carried
        } else {
            Vec3::ZERO
        };

        let speed = walker.speed * if intent.run { RUN_FACTOR } else { 1.0 };
        let wish = Quat::from_rotation_y(body.look.x.to_radians())
            * Vec3::new(intent.movement.x, 0.0, -intent.movement.y).clamp_length_max(1.0)
            * speed;
        let response = if body.ground.is_some() {
            GROUND_RESPONSE
        } else {
            AIR_RESPONSE
        };
        let level = body
            .velocity
            .with_y(0.0)
            .move_towards(wish, walker.speed * RUN_FACTOR * seconds / response);
        let rise = match body.ground.take_if(|_| intent.movement.z > 0.0) {
            Some(_) => JUMP_SPEED * walker.scale(),
            None => (body.velocity.y - GRAVITY * walker.scale() * seconds)
                .max(-FASTEST_FALL * walker.scale()),
        };
        body.velocity = level.with_y(rise);

        let stride = walker.radius.min(walker.eye_height) / 2.0;
        let travel = (body.velocity * seconds + carried).clamp_length_max(stride * MOST_STRIDES);
        let strides = (travel.length() / stride).ceil().max(1.0);
        let mut each = travel / strides;
        for _ in 0..strides as u32 {
            self.stride(&mut body, &mut each, shape);
        }
        body.lag = if body.lag.abs() < walker.eye_height * 1e-4 {
            0.0
        } else {
            (body.lag * LAG_KEPT).clamp(-shape.step, shape.step)
        };
        body
    }

    /// Rides on what the body stands on: turns it and lifts it, and returns how far it is carried sideways.
    fn carry(&self, body: &mut Body, shape: Cylinder) -> Vec3 {
        let Some((before, now)) = body
            .ground
            .and_then(|(id, before)| Some((before, self.staged.stage.transform(id)?)))
            .filter(|(before, now)| before != now)
        else {
            return Vec3::ZERO;
        };
        let (motion, feet) = (now * before.inverse(), body.eye - Vec3::Y * shape.eye);
        let shift = motion.transform_point3(feet) - feet;
        // Ground that jumps, as at the end of a looping tour, leaves its rider behind.
        if !shift.length().lt(&shape.eye) {
            return Vec3::ZERO;
        }
        body.look.x += motion.z_axis.x.atan2(motion.z_axis.z).to_degrees();
        body.eye.y += shift.y;
        shift.with_y(0.0)
    }

    /// Moves by `each`, whose rise is zeroed when the body lands or hits its head.
    fn stride(&mut self, body: &mut Body, each: &mut Vec3, shape: Cylinder) {
        let (start, was_standing) = (body.eye - Vec3::Y * shape.eye, body.ground.is_some());
        let around = Aabb {
            min: start - Vec3::new(0.0, shape.step, 0.0) - 2.0 * shape.radius,
            max: start + Vec3::Y * (shape.top + shape.step) + 2.0 * shape.radius,
        };
        self.obstacles.gather(
            &self.staged,
            |entity| !self.intangible.contains(entity),
            around,
        );

        // 1. Sideways. A body that is already embedded goes where it likes, so that it can never be trapped.
        let sideways = start + each.with_y(0.0);
        let is_embedded = |terrain: &mut Self| terrain.pushed_clear(start, shape).is_none();
        let beside = self
            .pushed_clear(sideways, shape)
            .unwrap_or_else(|| if is_embedded(self) { sideways } else { start });

        // 2. Up or down. A standing body follows the ground down a step; a rising one ignores it.
        let drop = if was_standing {
            shape.step.max(shape.radius)
        } else {
            -each.y
        };
        let ground = self
            .obstacles
            .ground(beside, shape, drop)
            .filter(|&(height, _)| each.y <= 0.0 || height > shape.step);
        let wanted = beside + Vec3::Y * ground.map_or(each.y, |(height, _)| height);
        let clear = self.pushed_clear(wanted, shape).filter(|clear| {
            ground.is_some() || each.y <= 0.0 || clear.distance(wanted) <= 2.0 * each.y
        });
        let feet = clear.unwrap_or_else(|| match ground {
            _ if is_embedded(self) => wanted,
            Some(_) => start,
            None => beside,
        });

        // A body that is wedged between steep slopes counts as standing, so that it can jump out.
        let is_blocked = feet.y == start.y && wanted.y != start.y;
        let wedged = self.obstacles.any().filter(|_| is_blocked && each.y < 0.0);
        body.ground = ground
            .map(|(_, id)| id)
            .or(wedged)
            .and_then(|id| Some((id, self.staged.stage.transform(id)?)));
        if ground.is_some() || is_blocked {
            (body.velocity.y, each.y) = (0.0, 0.0);
        }
        if ground.is_some() && (was_standing || feet.y > start.y) {
            body.lag -= feet.y - start.y;
        }
        body.eye += feet - start;
    }

    /// The nearest place, at the same height, where the body overlaps nothing.
    fn pushed_clear(&mut self, mut feet: Vec3, shape: Cylinder) -> Option<Vec3> {
        // Far from the origin, a position cannot be placed more finely than this.
        let slack = (shape.radius * 1e-3).max(feet.xz().abs().max_element() * 4e-7);
        for _ in 0..8 {
            let Some(offset) = self
                .obstacles
                .nearest_obstruction(feet, shape)
                .filter(|offset| offset.length() < shape.radius - slack)
            else {
                return Some(feet);
            };
            let push: Vec2 = -offset.try_normalize()? * (shape.radius - offset.length());
            feet += Vec3::new(push.x, 0.0, push.y);
        }
        None
    }
}
