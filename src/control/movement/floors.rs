//! Surveying a scene for floors, with a grid of plumb lines.

use super::collision::{Crossing, Cylinder, Obstacles, STEEPEST_GROUND};
use crate::render::Staged;
use crate::view::Aabb;
use bevy_ecs::prelude::*;
use glam::{Vec3, Vec3Swizzles};

/// How many plumb lines there are along each side of the scene.
const LINES_ACROSS: usize = 40;

/// The cosine of the steepest slope that counts as level: 10°.
const LEVEL: f32 = 0.985;

/// The highest ceiling of a room, in heights of the body.
const HIGHEST_ROOM: f32 = 6.0;

/// A scene has rooms of its own if it has one such spot for so many in shells.
const SHELLS_PER_ROOM: usize = 10;

/// What is needed to ask the scene where a body could stand.
pub(super) struct Survey<'a> {
    pub staged: &'a Staged,
    pub is_solid: &'a dyn Fn(Entity) -> bool,
    pub obstacles: &'a mut Obstacles,
    pub shape: Cylinder,
}

/// A place with ground under it, and room above.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub feet: Vec3,
    pub is_level: bool,
    pub overhead: Overhead,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overhead {
    Sky,
    Ceiling,
    /// Something too far up to make a room.
    Vault,
    /// A roof with no underside, or else the spot is inside something solid.
    BackFace,
    /// The spot is in a double-sided shell that is wound outwards: a solid, or a room made of one box.
    Shell,
}

impl Survey<'_> {
    /// All that the plumb lines find within `bounds`, from the lowest up.
    pub fn spots_in(&mut self, bounds: Aabb) -> Vec<Spot> {
        let mut spots = Vec::new();
        for index in 0..LINES_ACROSS * LINES_ACROSS {
            let cell = Vec3::new(
                (index % LINES_ACROSS) as f32,
                0.0,
                (index / LINES_ACROSS) as f32,
            );
            let share = (cell + 0.5) / LINES_ACROSS as f32;
            let place = bounds.min + (bounds.max - bounds.min) * share;
            self.add_spots_on_line(place.with_y(0.0), bounds, &mut spots);
        }
        spots.sort_by(|a, b| a.feet.y.total_cmp(&b.feet.y));

        // Shells are rooms only if the scene has next to no others.
        let is_room = |spot: &&Spot| matches!(spot.overhead, Overhead::Ceiling | Overhead::Vault);
        let shells = spots
            .iter()
            .filter(|spot| spot.overhead == Overhead::Shell)
            .count();
        if spots.iter().filter(is_room).count() * SHELLS_PER_ROOM > shells {
            spots.retain(|spot| spot.overhead != Overhead::Shell);
        }
        for spot in spots
            .iter_mut()
            .filter(|spot| spot.overhead == Overhead::Shell)
        {
            spot.overhead = Overhead::Ceiling;
        }

        // Back faces are a roof if they cover most of the scene, and otherwise the insides of solids.
        let under = |overhead| {
            spots
                .iter()
                .filter(|spot| spot.overhead == overhead)
                .count()
        };
        if under(Overhead::BackFace) > under(Overhead::Ceiling) + under(Overhead::Sky) / 2 {
            for spot in &mut spots {
                if spot.overhead == Overhead::BackFace {
                    spot.overhead = Overhead::Ceiling;
                }
            }
        }
        spots.retain(|spot| spot.overhead != Overhead::BackFace);
        spots
    }

    /// Whether a body that fell from here would land on anything within `bounds`.
    pub fn has_ground_under(&mut self, eye: Vec3, bounds: Aabb) -> bool {
        let depth = (eye.y - bounds.min.y).max(0.0) + self.shape.height;
        let feet = self.shape.feet_below(eye);
        self.gather(Aabb::around([eye, eye - Vec3::Y * depth]).widened(self.shape.radius));
        self.obstacles.ground(feet, self.shape, depth).is_some()
    }

    /// Whether a body of this radius can stand here, on the ground and touching nothing.
    pub fn can_stand(&mut self, feet: Vec3, radius: f32) -> bool {
        let shape = Cylinder {
            radius,
            ..self.shape
        };
        let margin = radius.max(shape.step_height);
        self.gather(Aabb::around([feet, feet + Vec3::Y * shape.height]).widened(margin));
        self.obstacles
            .ground(feet, self.shape, shape.step_height)
            .is_some()
            && self.obstacles.nearest_obstruction(feet, shape).is_none()
    }

    fn gather(&mut self, region: Aabb) {
        self.obstacles.gather(self.staged, self.is_solid, region);
    }

    /// `place` is at height 0.
    fn add_spots_on_line(&mut self, place: Vec3, bounds: Aabb, spots: &mut Vec<Spot>) {
        let line = Aabb::around([place.with_y(bounds.min.y), place.with_y(bounds.max.y)]);
        let hair = self.shape.radius * 1e-2;
        self.gather(line.widened(hair));
        let mut crossings: Vec<Crossing> = self.obstacles.crossings(place).collect();
        // Where one thing rests on another, the lower one's top comes first.
        let order = |it: &Crossing| it.height - it.normal.y * hair / 4.0;
        crossings.sort_by(|a, b| order(a).total_cmp(&order(b)));

        let highest_room = HIGHEST_ROOM * self.shape.height;
        for (index, floor) in crossings.iter().enumerate() {
            if self.facing(floor, 1.0) < STEEPEST_GROUND {
                continue;
            }
            // Where one thing rests on another, their faces are at one height.
            let above = crossings[index..]
                .iter()
                .find(|next| next.height > floor.height + hair);
            let has_room =
                above.is_none_or(|above| above.height - floor.height >= self.shape.height);
            let overhead = match above {
                None => Overhead::Sky,
                Some(above) if self.is_shell(&crossings[index..], above, hair) => Overhead::Shell,
                Some(above) if above.height - floor.height > highest_room => Overhead::Vault,
                Some(above) if self.facing(above, -1.0) <= 0.0 => Overhead::BackFace,
                Some(_) => Overhead::Ceiling,
            };
            let feet = place.with_y(floor.height);
            let is_repeated = spots.last().is_some_and(|last: &Spot| {
                last.feet.xz() == feet.xz() && feet.y - last.feet.y <= hair
            });
            if has_room && !is_repeated {
                spots.push(Spot {
                    feet,
                    is_level: floor.normal.y.abs() >= LEVEL,
                    overhead,
                });
            }
        }
    }

    /// Whether the space from the first of the crossings up to `above` is inside a double-sided shell.
    fn is_shell(&self, crossings: &[Crossing], above: &Crossing, hair: f32) -> bool {
        let upwards = |crossing: &Crossing| match crossing.instance {
            Some(id) if self.staged.stage.instance(id).is_mirrored() => -crossing.normal.y,
            _ => crossing.normal.y,
        };
        let mut underfoot = crossings
            .iter()
            .take_while(|it| it.height <= crossings[0].height + hair);
        let is_seen_from_below = self.facing(above, -1.0) > 0.0;
        is_seen_from_below && upwards(above) > 0.0 && underfoot.any(|floor| upwards(floor) < 0.0)
    }

    /// The cosine between a side of the triangle that is drawn and straight up, or with a `sign`
    /// of −1, straight down.
    fn facing(&self, crossing: &Crossing, sign: f32) -> f32 {
        let stage = &self.staged.stage;
        let cosine = crossing.normal.y * sign;
        match crossing.instance.map(|id| stage.instance(id)) {
            Some(it) if stage.materials.get(it.material).surface.double_sided => cosine.abs(),
            Some(it) if it.is_mirrored() => -cosine,
            _ => cosine,
        }
    }
}
