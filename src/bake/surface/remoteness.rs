//! How far a surface is from where anyone would stand to look at it. When a scene is too large for
//! fine texels everywhere, roofs and the tops of towers go without them first.

use crate::bake::scene::{Landing, Scene};
use crate::ray::Ray;
use glam::Vec3A;

/// The most by which a remote surface's texels are coarser.
pub(super) const REMOTEST: f32 = 6.0;

/// In the finest texels: how far from a surface its viewer stands, and up to what height above the
/// ground that surface is close by.
const STAND_OFF: f32 = 25.0;
const WITHIN_REACH: f32 = 50.0;

/// Ground is within this cosine of level.
const LEVEL: f32 = 0.95;

/// From 1 to [`REMOTEST`], for a ball of surface that faces along `up`.
pub(super) fn remoteness(scene: &Scene, middle: Vec3A, radius: f32, up: Vec3A) -> f32 {
    let outwards = Ray {
        end: 2.0 * scene.core.spacing * STAND_OFF,
        ..Ray::endless(middle, up)
    };
    let room = scene
        .tree
        .first_hit(&outwards)
        .map_or(outwards.end, |hit| hit.distance);
    let downwards = Ray::endless(outwards.at(room / 2.0), Vec3A::NEG_Y);
    let is_ground =
        |landing: &Landing<'_>| landing.is_seen() && scene.face(landing.side()).up.y >= LEVEL;
    match scene.first_landing(&downwards).filter(is_ground) {
        Some(ground) => {
            let height = ground.hit.distance - radius;
            (height / (scene.core.spacing * WITHIN_REACH)).clamp(1.0, REMOTEST)
        }
        // The middle of a large page says little of the rest.
        None if radius > scene.core.spacing * WITHIN_REACH => 2.0,
        None => REMOTEST,
    }
}
