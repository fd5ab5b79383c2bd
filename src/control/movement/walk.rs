//! Walking: a kinematic character controller, with gravity, jumps, stairs, slopes and sliding along walls.
//!
//! A step is cut into substeps shorter than the body's radius, and after each the body is pushed out of
//! what it overlaps (depenetration). So it cannot pass through a wall, however thin the wall or fast the
//! walker. Sliding needs nothing more: the push undoes only the part of a move that goes into the wall.

use super::body::{Body, Ground};
use super::collision::{Cylinder, GroundHit, Obstacles};
use super::floors::Survey;
use super::gait::{accelerate, usual_steps};
use super::riding::ride;
use super::sweep::Neighbours;
use super::walker::{Intangible, Walker};
use crate::control::intent::Intent;
use crate::render::Staged;
use crate::stage::InstanceId;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{Affine3A, Vec3, Vec3Swizzles};

/// The share of the view's lag that is left after a sixtieth of a second.
const LAG_KEPT: f32 = 0.78;

/// The body is not moved farther than this many substeps in one step.
const MOST_SUBSTEPS: f32 = 2048.0;

/// A push out of one wall can go into another, as in a corner. After this many, there is no room.
const MOST_PUSHES: u32 = 8;

/// Stops the search for an ancestor, should a program have made a cycle of parents.
const DEEPEST: usize = 1024;

/// What a system needs in order to walk a body through the world.
#[derive(SystemParam)]
pub(in crate::control) struct CharacterController<'w, 's> {
    staged: Res<'w, Staged>,
    intangible: Query<'w, 's, (), With<Intangible>>,
    parents: Query<'w, 's, &'static ChildOf>,
    obstacles: Local<'s, Obstacles>,
}

impl CharacterController<'_, '_> {
    /// For the body of one entity, which passes through its own meshes and those under it.
    pub fn of<'a>(
        &'a mut self,
        walker: Entity,
        neighbours: &'a mut Neighbours,
    ) -> Walk<'a, impl Fn(Entity) -> bool> {
        let intangible = &self.intangible;
        let parents = &self.parents;
        let is_own = move |entity| {
            entity == walker
                || parents
                    .iter_ancestors(entity)
                    .take(DEEPEST)
                    .any(|it| it == walker)
        };
        Walk {
            staged: &self.staged,
            is_solid: move |entity| !intangible.contains(entity) && !is_own(entity),
            obstacles: &mut self.obstacles,
            neighbours,
        }
    }
}

pub(in crate::control) struct Walk<'a, F> {
    staged: &'a Staged,
    is_solid: F,
    obstacles: &'a mut Obstacles,
    neighbours: &'a mut Neighbours,
}

impl<F: Fn(Entity) -> bool> Walk<'_, F> {
    /// Advances the body by one fixed step, of so many seconds.
    pub fn walk(&mut self, body: &mut Body, intent: &Intent, walker: &Walker, step: f32) {
        let shape = Cylinder::of(walker);
        body.turn(intent.turn);

        // 1. What has moved since the last step moves the body.
        let mut carried = ride(body, &self.staged.stage, shape, step);
        let push = self.push_from_neighbours(body, shape, step);
        body.eye += push;
        // A vehicle's wall pushes its rider no farther than its floor would have carried it.
        if push != Vec3::ZERO {
            carried *= Vec3::Y;
        }

        // 2. Its own legs, and gravity, move it too.
        let own_travel = accelerate(body, intent, walker, step);

        // 3. The body moves, in substeps too short to cross anything.
        let longest_substep = walker.radius.min(walker.eye_height) / 2.0;
        let travel = (own_travel + carried).clamp_length_max(longest_substep * MOST_SUBSTEPS);
        let substeps = (travel.length() / longest_substep).ceil().max(1.0);
        let mut motion = travel / substeps;
        for _ in 0..substeps as u32 {
            self.substep(body, &mut motion, shape);
        }

        // 4. The view catches up with the stairs that have been climbed, by exponential decay.
        if body.view_lag.abs() < shape.eye_height * 1e-4 {
            body.view_lag = 0.0;
        } else {
            let lag = body.view_lag * LAG_KEPT.powf(usual_steps(step));
            body.view_lag = lag.clamp(-shape.step_height, shape.step_height);
        }
        let highest_view = self
            .obstacles
            .highest_view(shape.feet_below(body.eye), shape);
        body.view_lag = body.view_lag.min(highest_view - shape.eye_height);
    }

    /// A body standing on a floor of the scene, for one that has nothing under it. `None` if it has.
    pub fn landing_for(&mut self, body: &Body, walker: &Walker) -> Option<Body> {
        let mut survey = Survey {
            staged: self.staged,
            is_solid: &self.is_solid,
            obstacles: self.obstacles,
            shape: Cylinder::of(walker),
        };
        survey.landing_for(body)
    }

    fn push_from_neighbours(&mut self, body: &Body, shape: Cylinder, step: f32) -> Vec3 {
        let feet = shape.feet_below(body.eye);
        let push = self
            .neighbours
            .push(self.staged, self.obstacles, feet, shape, step);
        self.neighbours
            .remember(self.staged, &self.is_solid, feet, shape, step);
        push
    }

    /// Moves by `motion`, whose rise is zeroed when the body lands or hits its head.
    fn substep(&mut self, body: &mut Body, motion: &mut Vec3, shape: Cylinder) {
        let start = shape.feet_below(body.eye);
        let was_standing = body.ground.is_some();
        self.gather_obstacles(start, shape, body.lent_floor);

        // 1. Sideways.
        let beside = self.slide(start, motion.with_y(0.0), shape);

        // 2. Up or down: onto the ground if there is any in reach, and otherwise through the air.
        let ground = self.find_ground(beside, motion.y, body, shape);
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
            None if is_blocked && motion.y < 0.0 => Some(self.obstacles.any_instance()),
            None => None,
        };
        body.ground = support.and_then(|instance| self.as_ground(instance));
        if ground.is_some() || is_blocked {
            body.velocity.y = 0.0;
            body.drift.velocity.y = 0.0;
            motion.y = 0.0;
        }
        // The view stays behind on a stair, but not at the end of a fall.
        if ground.is_some() && (was_standing || feet.y > start.y) {
            body.view_lag -= feet.y - start.y;
        }
        body.eye += feet - start;
    }

    /// Collects every triangle that one substep from here could touch.
    fn gather_obstacles(&mut self, feet: Vec3, shape: Cylinder, lent_floor: Option<f32>) {
        let margin = 2.0 * shape.radius;
        let region = Aabb {
            min: feet - Vec3::new(0.0, shape.step_height, 0.0) - margin,
            max: feet + Vec3::Y * (shape.height + shape.step_height) + margin,
        };
        self.obstacles.gather(self.staged, &self.is_solid, region);
        if let Some(height) = lent_floor {
            self.obstacles.add_floor(height, region);
        }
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
        body: &Body,
        shape: Cylinder,
    ) -> Option<GroundHit> {
        // A standing body snaps to the ground, which takes it down stairs without falling.
        let max_drop = if body.ground.is_some() {
            shape.step_height.max(shape.radius)
        } else {
            -rise
        };
        let hit = self.obstacles.ground_after_ducking(feet, shape, max_drop)?;
        // A rising body ignores the ground, unless it is sunk in it. But one that rises only
        // with the lift that it jumped from is on its way down to that.
        if rise <= 0.0 || body.velocity.y <= 0.0 || hit.height > shape.step_height {
            Some(hit)
        } else {
            None
        }
    }

    fn as_ground(&self, instance: Option<InstanceId>) -> Option<Ground> {
        let world_from_model = match instance {
            Some(instance) => self.staged.stage.transform(instance)?,
            None => Affine3A::IDENTITY,
        };
        Some(Ground {
            instance,
            world_from_model,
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
            let offset = match self.obstacles.obstruction_after_ducking(feet, shape) {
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
