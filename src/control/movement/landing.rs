//! Choosing where to put a viewer who starts to walk with nothing underfoot.
//!
//! That is the middle of the lowest broad floor, indoors if the scene has an indoors. A model with
//! no floor, such as a statue, is stood beside, on a floor that is lent for the purpose.

use super::body::Body;
use super::floors::{Overhead, Spot, Survey};
use crate::view::Aabb;
use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

/// The scene has an indoors if this share of its spots are level and sheltered.
const LEAST_INDOORS: f32 = 0.03;

/// A second survey is this share of the scene across.
const CLOSER_SURVEY: f32 = 0.15;

/// A ground floor is at most this many heights of the body above the ground.
const HIGHEST_GROUND_FLOOR: f32 = 1.0;

/// A storey is broad if it has this share of the spots that the broadest has.
const LEAST_BREADTH: f32 = 0.3;

/// A scene without an indoors is a thing, not a place, if it is taller than this share of its width,
const THING_HEIGHT: f32 = 0.4;
/// unless it has a level floor, lower than its top, of this share of its area from above.
const LEAST_FLOOR: f32 = 0.05;

/// How many headings are tried for an open view, and for how many strides of the body's width.
const HEADINGS: u32 = 8;
const STRIDES: u32 = 32;

/// How many places are compared with the one in the middle, and how much roomier one must be.
const RIVALS: usize = 24;
const MUCH_ROOMIER: f32 = 1.5;

impl Survey<'_> {
    /// `None` if the body has ground under it already, or the scene is empty.
    pub fn landing_for(&mut self, body: &Body) -> Option<Body> {
        let bounds = self.staged.stage.last_bounds();
        let is_over_lent_floor = body.lent_floor.is_some_and(|height| height < body.eye.y);
        if bounds.is_empty() || is_over_lent_floor || self.has_ground_under(body.eye, bounds) {
            return None;
        }
        let mut landing = *body;
        if let Some(feet) = self.find_floor(bounds) {
            landing.eye = feet + Vec3::Y * self.shape.eye_height;
            landing.look = Vec2::new(self.most_open_heading(feet), 0.0);
            landing.lent_floor = None;
            return Some(landing);
        }
        // On the side that it was seen from, and far enough away to see it all.
        let outwards = (body.eye - bounds.center()).with_y(0.0);
        let outwards = outwards.normalize_or(Vec3::Z);
        let distance = 2.5 * bounds.half_size().length() + self.shape.radius;
        landing.eye =
            (bounds.center() + outwards * distance).with_y(bounds.min.y + self.shape.eye_height);
        let yaw = outwards.x.atan2(outwards.z);
        let pitch = (bounds.center().y - landing.eye.y).atan2(distance);
        landing.look = Vec2::new(yaw.to_degrees(), pitch.to_degrees());
        landing.lent_floor = Some(bounds.min.y);
        Some(landing)
    }

    /// The middle of the scene is tried first, since its outskirts hold lawns and hollow walls.
    fn find_floor(&mut self, bounds: Aabb) -> Option<Vec3> {
        let inset = bounds.half_size().with_y(0.0) / 2.0;
        let middle = Aabb {
            min: bounds.min + inset,
            max: bounds.max - inset,
        };
        let in_middle = self.spots_in(middle);
        if let Some(feet) = self.place_indoors(&in_middle) {
            return Some(feet);
        }
        let everywhere = self.spots_in(bounds);
        self.place_indoors(&everywhere)
            .or_else(|| self.place_in_small_house(&everywhere, bounds))
            .or_else(|| self.place_outdoors(&everywhere, bounds))
    }

    /// A house in wide grounds has few spots, so the survey is made again around the most central.
    fn place_in_small_house(&mut self, spots: &[Spot], bounds: Aabb) -> Option<Vec3> {
        let sheltered = spots
            .iter()
            .filter(|spot| spot.is_level && spot.overhead == Overhead::Ceiling);
        let from_middle = |spot: &&Spot| spot.feet.distance(bounds.center());
        let nearest = sheltered.min_by(|a, b| from_middle(a).total_cmp(&from_middle(b)))?;
        let reach = bounds.half_size() * CLOSER_SURVEY;
        let around = Aabb {
            min: (nearest.feet - reach).with_y(bounds.min.y),
            max: (nearest.feet + reach).with_y(bounds.max.y),
        };
        let closer = self.spots_in(around);
        self.place_indoors(&closer)
    }

    fn place_indoors(&mut self, spots: &[Spot]) -> Option<Vec3> {
        let thickness = self.shape.step_height;
        let mut floors = spots.to_vec();
        floors.retain(|spot| spot.is_level);
        let ground = lowest_broad_storey(&floors, thickness).last()?.feet.y;
        let highest = ground + HIGHEST_GROUND_FLOOR * self.shape.height;
        floors.retain(|spot| spot.overhead == Overhead::Ceiling && spot.feet.y <= highest);
        if (floors.len() as f32) < LEAST_INDOORS * spots.len() as f32 {
            return None;
        }
        // Any spot of that storey will do, such as one in a courtyard.
        self.place_on(lowest_broad_storey(&floors, thickness), spots)
    }

    fn place_outdoors(&mut self, spots: &[Spot], bounds: Aabb) -> Option<Vec3> {
        let size = bounds.max - bounds.min;
        let is_tall = size.y > THING_HEIGHT * size.xz().min_element();
        let mut ground = spots.to_vec();
        ground.retain(|spot| spot.is_level || !is_tall);
        let storey = lowest_broad_storey(&ground, self.shape.step_height);

        let is_its_top = storey.first()?.feet.y > bounds.max.y - 0.1 * size.y;
        let open = spots.iter().filter(|spot| spot.overhead == Overhead::Sky);
        let is_small = (storey.len() as f32) < LEAST_FLOOR * open.count() as f32;
        if is_tall && (is_its_top || is_small) {
            return None;
        }
        // Under a very high roof, it may as well be in the hollow of a building.
        let mut in_the_open = storey.to_vec();
        in_the_open.retain(|spot| spot.overhead == Overhead::Sky);
        self.place_on(storey, &in_the_open)
            .or_else(|| self.place_on(storey, storey))
    }

    /// Of the spots at a storey's height, one near its middle that has room.
    fn place_on(&mut self, storey: &[Spot], spots: &[Spot]) -> Option<Vec3> {
        let heights = storey.first()?.feet.y..=storey.last()?.feet.y;
        let middle = storey.iter().map(|spot| spot.feet).sum::<Vec3>() / storey.len() as f32;
        let mut places: Vec<Vec3> = spots.iter().map(|spot| spot.feet).collect();
        places.retain(|feet| heights.contains(&feet.y));
        places.sort_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)));

        let radius = self.shape.radius;
        let nearest = [2.0, 1.0].into_iter().find_map(|elbow_room| {
            let mut places = places.iter().copied();
            places.find(|&feet| self.can_stand(feet, radius * elbow_room))
        })?;
        // That may be a cupboard, so it gives way to a place nearby that is far more open.
        let mut best = nearest;
        let mut most_room = MUCH_ROOMIER * self.room_around(nearest);
        let nearby = &places[..places.len() / 2];
        for &feet in nearby.iter().step_by(nearby.len() / RIVALS + 1) {
            let room = self.room_around(feet);
            if room > most_room && self.can_stand(feet, radius) {
                best = feet;
                most_room = room;
            }
        }
        Some(best)
    }

    /// A measure that grows with the room on all sides more than with a long view on one.
    fn room_around(&mut self, feet: Vec3) -> f32 {
        let strides = headings().map(|yaw| self.strides_along(feet, yaw));
        strides.map(|count| (count as f32).sqrt()).sum()
    }

    fn most_open_heading(&mut self, feet: Vec3) -> f32 {
        let best = headings().max_by_key(|&yaw| self.strides_along(feet, yaw));
        best.unwrap_or_default()
    }

    /// How far the body could walk along a yaw.
    fn strides_along(&mut self, feet: Vec3, yaw: f32) -> usize {
        let radius = self.shape.radius;
        let stride = Quat::from_rotation_y(yaw.to_radians()) * Vec3::NEG_Z * 2.0 * radius;
        (1..=STRIDES)
            .take_while(|&count| self.can_stand(feet + stride * count as f32, radius))
            .count()
    }
}

/// Yaws, in degrees.
fn headings() -> impl Iterator<Item = f32> {
    (0..HEADINGS).map(|index| index as f32 * 360.0 / HEADINGS as f32)
}

/// Of spots in order of height, a run that lies within `thickness`. It is the fullest among those
/// that start near the lowest that is broad.
fn lowest_broad_storey(spots: &[Spot], thickness: f32) -> &[Spot] {
    let run_from = |first: usize| {
        let above = &spots[first..];
        &above[..above.partition_point(|spot| spot.feet.y <= above[0].feet.y + thickness)]
    };
    let runs = || (0..spots.len()).map(run_from);
    let broadest = runs().map(<[Spot]>::len).max().unwrap_or(0);
    let Some(lowest) = runs().find(|run| run.len() as f32 >= LEAST_BREADTH * broadest as f32)
    else {
        return &[];
    };
    runs()
        .filter(|run| run[0].feet.y <= lowest[0].feet.y + thickness)
        .max_by_key(|run| run.len())
        .unwrap_or(lowest)
}
