//! Fitting a box to what is seen from a point: to the walls, and not to the furniture before them.

use crate::asset::baked::Room;
use crate::bake::sampling::brightness;
use crate::simd::Aabb;
use glam::{Mat3, Vec2, Vec3, Vec3A};

/// A wall is farther than this share of all that faces as it does.
const BEHIND_FURNITURE: f32 = 0.65;

/// A surface belongs to a side of the box if its normal is within this cosine of that side's.
const SQUARE_ON: f32 = 0.7;

/// Where there is only sky, the wall is this many finest texels away.
const OPEN: f32 = 1e6;

/// A box serves this many texels beyond its walls, and fades over this many more.
const MARGIN: f32 = 0.5;
const FADE: f32 = 6.0;

/// What one of some evenly spread rays saw.
pub(super) struct Glimpse {
    pub direction: Vec3A,
    pub light: Vec3A,
    /// Where it ended, measured from its start; and the normal there. `None` for the sky.
    pub surface: Option<(Vec3A, Vec3A)>,
}

/// `object` is the box of all that the probe serves, if that is not its whole room.
pub(super) fn fit_room(
    center: Vec3,
    glimpses: &[Glimpse],
    object: Option<Aabb>,
    spacing: f32,
) -> Room {
    let axes = wall_axes(glimpses);
    let open = spacing * OPEN;
    let mut walls = [Vec3::ZERO; 2];
    for axis in 0..3 {
        let outwards = Vec3A::from(axes.col(axis));
        walls[0][axis] = -wall_distance(glimpses, -outwards).unwrap_or(open);
        walls[1][axis] = wall_distance(glimpses, outwards).unwrap_or(open);
    }

    let served = match object {
        Some(bounds) => {
            let half = axes.transpose().abs() * bounds.half_size();
            [-half, half]
        }
        None => under_ceiling(glimpses, axes, walls),
    };
    let share = (glimpses.len() as f32).recip();
    let parts = glimpses
        .iter()
        .map(|it| (brightness(it.light) * share, it.direction));
    Room {
        center,
        axes,
        walls,
        served: [served[0] - spacing * MARGIN, served[1] + spacing * MARGIN],
        fade: spacing * FADE,
        brightness: parts.clone().map(|(part, _)| part).sum(),
        slope: parts
            .map(|(part, direction)| direction * (2.0 * part))
            .sum::<Vec3A>()
            .into(),
    }
}

/// Of the box that it serves.
pub(super) fn volume_of(room: &Room) -> f32 {
    (room.served[1] - room.served[0])
        .as_dvec3()
        .element_product() as f32
}

pub(super) fn is_same_room(room: &Room, other: &Room) -> bool {
    let place = room.axes.transpose() * (other.center - room.center);
    let is_inside = place.cmpge(room.served[0]).all() && place.cmple(room.served[1]).all();
    is_inside && (0.2..5.0).contains(&(volume_of(other) / volume_of(room)))
}

/// The turn about the vertical at which most walls are square. Four times a normal's angle is the
/// same for all four walls of a room, so that is what is averaged, as a complex number.
fn wall_axes(glimpses: &[Glimpse]) -> Mat3 {
    let mut sum = Vec2::ZERO;
    for (_, normal) in glimpses.iter().filter_map(|glimpse| glimpse.surface) {
        let level = Vec2::new(normal.x, normal.z);
        let doubled = level.rotate(level);
        sum += doubled.rotate(doubled);
    }
    let halved = |turn: Vec2| (turn + Vec2::X).normalize_or(Vec2::Y);
    let turn = halved(halved(sum.normalize_or(Vec2::X)));
    Mat3::from_cols(
        Vec3::new(turn.x, 0.0, turn.y),
        Vec3::Y,
        Vec3::new(-turn.y, 0.0, turn.x),
    )
}

/// `None` if that side is mostly open.
fn wall_distance(glimpses: &[Glimpse], outwards: Vec3A) -> Option<f32> {
    let mut distances = Vec::new();
    for glimpse in glimpses {
        match glimpse.surface {
            Some((offset, normal))
                if normal.dot(outwards) < -SQUARE_ON && offset.dot(outwards) > 0.0 =>
            {
                distances.push(offset.dot(outwards));
            }
            None if glimpse.direction.dot(outwards) > SQUARE_ON => distances.push(f32::INFINITY),
            _ => {}
        }
    }
    distances.sort_by(f32::total_cmp);
    let distance = *distances.get((distances.len() as f32 * BEHIND_FURNITURE) as usize)?;
    distance.is_finite().then_some(distance)
}

/// A porch has its far wall across the street, and must not serve all that lies between.
fn under_ceiling(glimpses: &[Glimpse], axes: Mat3, [min, max]: [Vec3; 2]) -> [Vec3; 2] {
    let surfaces = glimpses.iter().filter_map(|glimpse| glimpse.surface);
    let overhead = surfaces.filter(|(offset, normal)| normal.y < -0.2 && offset.y > max.y * 0.5);
    let ceiling = Aabb::around(overhead.map(|(offset, _)| axes.transpose() * Vec3::from(offset)));
    if ceiling.is_empty() {
        return [min, max];
    }
    // Few rays reach a ceiling's far ends, so it is taken to go on a little.
    let ceiling = ceiling.widened(max.y * 0.25);
    [
        min.max(ceiling.min * 1.2).with_y(min.y),
        max.min(ceiling.max * 1.2).with_y(max.y),
    ]
}
