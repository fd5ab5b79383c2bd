//! Walking: a kinematic character controller, with gravity, jumps, stairs, slopes and sliding along walls.
//!
//! A step is cut into substeps shorter than the body's radius, and after each the body is pushed out of
//! what it overlaps (depenetration). So it cannot pass through a wall, however thin the wall or fast the
//! walker. Sliding needs nothing more: the push undoes only the part of a move that goes into the wall.

use super::body::{Body, Ground};
use super::collision::{Cylinder, GroundHit, Obstacles};
use super::sweep::Neighbours;
use super::walker::{Intangible, Walker};
use crate::control::intent::{Intent, RUN_FACTOR, STEP};
use crate::render::Staged;
use crate::stage::InstanceId;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{Quat, Vec3, Vec3Swizzles};

/// For a walker of the default height, in metres and seconds. They scale with it. Games fall faster than life.
const GRAVITY: f32 = 15.0;
const JUMP_SPEED: f32 = 5.2;
const TERMINAL_SPEED: f32 = 50.0;

/// The seconds that it takes to reach full speed, on the ground and in the air.
const GROUND_RESPONSE: f32 = 0.06;
const AIR_RESPONSE: f32 = 0.4;

/// The share of the view's lag that is left after a step.
const LAG_KEPT: f32 = 0.78;

/// The body is not moved farther than this many substeps in one step.
const MOST_SUBSTEPS: f32 = 2048.0;

/// A push out of one wall can go into another, as in a corner. After this many, there is no room.
const MOST_PUSHES: u32 = 8;

/// What a system needs in order to walk a body through the world.
#[derive(SystemParam)]
pub(in crate::control) struct CharacterController<'w, 's> {
    staged: Res<'w, Staged>,
    intangible: Query<'w, 's, (), With<Intangible>>,
    obstacles: Local<'s, Obstacles>,
    neighbours: Local<'s, Neighbours>,
}

impl CharacterController<'_, '_> {
    /// Advances the body by one fixed step.
    pub fn walk(&mut self, body: &mut Body, intent: &Intent, walker: &Walker) {
        let shape = Cylinder::of(walker);
        body.turn(intent.turn);

        // 1. What has moved since the last step moves the body.
        let mut carried = self.ride_ground(body, shape);
        let push = self.push_from_neighbours(body, shape);
        body.eye += push;
        // A vehicle's wall pushes its rider no farther than its floor would have carried it.
        if push != Vec3::ZERO {
            carried = Vec3::ZERO;
        }

        // 2. The velocity changes before the position does: semi-implicit Euler integration.
        accelerate(body, intent, walker);

        // 3. The body moves, in substeps too short to cross anything.
        let longest_substep = walker.radius.min(walker.eye_height) / 2.0;
        let travel = (body.velocity * STEP.as_secs_f32() + carried)
            .clamp_length_max(longest_substep * MOST_SUBSTEPS);
        let substeps = (travel.length() / longest_substep).ceil().max(1.0);
        let mut motion = travel / substeps;
        for _ in 0..substeps as u32 {
            self.substep(body, &mut motion, shape);
        }

        // 4. The view catches up with the stairs that have been climbed, by exponential decay.
        if body.view_lag.abs() < shape.eye_height * 1e-4 {
            body.view_lag = 0.0;
        } else {
            body.view_lag = (body.view_lag * LAG_KEPT).clamp(-shape.step_height, shape.step_height);
        }
    }

    /// Turns and lifts the body as its ground has moved, and returns how far it is carried sideways.
    /// That part is left to the substeps, so that walls still stop it.
    fn ride_ground(&self, body: &mut Body, shape: Cylinder) -> Vec3 {
        let Some(ground) = body.ground else {
            return Vec3::ZERO;
        };
        let Some(world_from_model) = self.staged.stage.transform(ground.instance) else {
            return Vec3::ZERO;
        };
        if world_from_model == ground.world_from_model {
            return Vec3::ZERO;
        }
        let motion = world_from_model * ground.world_from_model.inverse();
        let feet = shape.feet_below(body.eye);
        let shift = motion.transform_point3(feet) - feet;
        // Ground that jumps, as at the end of a looping tour, leaves its rider behind.
        let is_continuous = shift.length() < shape.eye_height;
        if !is_continuous {
            return Vec3::ZERO;
        }
        let yaw = motion.z_axis.x.atan2(motion.z_axis.z);
        body.look.x += yaw.to_degrees();
        body.eye.y += shift.y;
        shift.with_y(0.0)
    }

    fn push_from_neighbours(&mut self, body: &Body, shape: Cylinder) -> Vec3 {
        let feet = shape.feet_below(body.eye);
        let push = self
            .neighbours
            .push(&self.staged, &mut self.obstacles, feet, shape);
        let is_solid = |entity| !self.intangible.contains(entity);
        self.neighbours
            .remember(&self.staged, is_solid, feet, shape);
        push
    }

    /// Moves by `motion`, whose rise is zeroed when the body lands or hits its head.
    fn substep(&mut self, body: &mut Body, motion: &mut Vec3, shape: Cylinder) {
        let start = shape.feet_below(body.eye);
        let was_standing = body.ground.is_some();
        self.gather_obstacles(start, shape);

        // 1. Sideways.
        let beside = self.slide(start, motion.with_y(0.0), shape);

        // 2. Up or down: onto the ground if there is any in reach, and otherwise through the air.
        let ground = self.find_ground(beside, motion.y, was_standing, shape);
        let rise = match ground {
            Some(hit) => hit.height,
            None => motion.y,
        };
        let wanted = beside + Vec3::Y * rise;
        let lands_or_falls = ground.is_some() || motion.y <= 0.0;
        let feet = match self.depenetrate(wanted, shape) {
            // A jump slips past an edge, but a ceiling would throw it far aside, and ends it instead.
            Some(clear) if lands_or_falls || clear.distance(wanted) <= 2.0 * motion.y => clear,
            _ if self.is_embedded(start, shape) => wanted,
            // There is no room on that ground, so the move onto it is undone too.
            _ if ground.is_some() => start,
            _ => beside,
        };

        // 3. What came of it.
        let is_blocked = feet.y == start.y && wanted.y != start.y;
        let support = match ground {
            Some(hit) => Some(hit.instance),
            // A body that is wedged between steep slopes counts as standing, so that it can jump out.
            None if is_blocked && motion.y < 0.0 => self.obstacles.any_instance(),
            None => None,
        };
        body.ground = support.and_then(|instance| self.as_ground(instance));
        if ground.is_some() || is_blocked {
            body.velocity.y = 0.0;
            motion.y = 0.0;
        }
        // The view stays behind on a stair, but not at the end of a fall.
        if ground.is_some() && (was_standing || feet.y > start.y) {
            body.view_lag -= feet.y - start.y;
        }
        body.eye += feet - start;
    }

    /// Collects every triangle that one substep from here could touch.
    fn gather_obstacles(&mut self, feet: Vec3, shape: Cylinder) {
        let margin = 2.0 * shape.radius;
        let region = Aabb {
            min: feet - Vec3::new(0.0, shape.step_height, 0.0) - margin,
            max: feet + Vec3::Y * (shape.height + shape.step_height) + margin,
        };
        let is_solid = |entity| !self.intangible.contains(entity);
        self.obstacles.gather(&self.staged, is_solid, region);
    }

    /// Where a level move ends, once walls have had their say.
    fn slide(&mut self, start: Vec3, motion: Vec3, shape: Cylinder) -> Vec3 {
        let wanted = start + motion;
        match self.depenetrate(wanted, shape) {
            Some(clear) => clear,
            None if self.is_embedded(start, shape) => wanted,
            None => start,
        }
    }

    /// The ground that a body which is about to rise by `rise` comes to stand on.
    fn find_ground(
        &self,
        feet: Vec3,
        rise: f32,
        was_standing: bool,
        shape: Cylinder,
    ) -> Option<GroundHit> {
        // A standing body snaps to the ground, which takes it down stairs without falling.
        let max_drop = if was_standing {
            shape.step_height.max(shape.radius)
        } else {
            -rise
        };
        let hit = self.obstacles.ground(feet, shape, max_drop)?;
        // A rising body ignores the ground, unless it is sunk in it.
        if rise <= 0.0 || hit.height > shape.step_height {
            Some(hit)
        } else {
            None
        }
    }

    fn as_ground(&self, instance: InstanceId) -> Option<Ground> {
        Some(Ground {
            instance,
            world_from_model: self.staged.stage.transform(instance)?,
        })
    }

    /// A body that has no way out of what it overlaps goes where it likes, so that it can never be trapped.
    fn is_embedded(&mut self, feet: Vec3, shape: Cylinder) -> bool {
        self.depenetrate(feet, shape).is_none()
    }

    /// A place nearby, at the same height, where the body overlaps nothing. It is found by pushing the
    /// body straight away from the nearest obstruction until that only touches it, again and again.
    fn depenetrate(&mut self, mut feet: Vec3, shape: Cylinder) -> Option<Vec3> {
        // Far from the origin, a position cannot be placed more finely than this.
        let rounding = feet.xz().abs().max_element() * 4e-7;
        let tolerance = (shape.radius * 1e-3).max(rounding);
        for _ in 0..MOST_PUSHES {
            let offset = match self.obstacles.nearest_obstruction(feet, shape) {
                Some(offset) if offset.length() < shape.radius - tolerance => offset,
                _ => return Some(feet),
            };
            let depth = shape.radius - offset.length();
            let push = -offset.try_normalize()? * depth;
            feet += Vec3::new(push.x, 0.0, push.y);
        }
        None
    }
}

/// Steers the level velocity towards what is wanted, and starts a jump or applies gravity.
fn accelerate(body: &mut Body, intent: &Intent, walker: &Walker) {
    let seconds = STEP.as_secs_f32();
    let is_standing = body.ground.is_some();

    let heading = Quat::from_rotation_y(body.look.x.to_radians());
    let speed = walker.speed * intent.speed_factor();
    let wanted = heading * intent.level_movement().clamp_length_max(1.0) * speed;
    let response = if is_standing {
        GROUND_RESPONSE
    } else {
        AIR_RESPONSE
    };
    let most_change = walker.speed * RUN_FACTOR * seconds / response;
    let level = body.velocity.with_y(0.0).move_towards(wanted, most_change);

    let scale = walker.scale();
    if is_standing && intent.movement.z > 0.0 {
        body.ground = None;
        body.velocity = level.with_y(JUMP_SPEED * scale);
    } else {
        let rise = body.velocity.y - GRAVITY * scale * seconds;
        body.velocity = level.with_y(rise.max(-TERMINAL_SPEED * scale));
    }
}
