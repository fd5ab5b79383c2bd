//! Where reflection probes stand: one in the middle of each shiny object, and then a few that between
//! them see as much as they can of all else, and of what is glossy above all.

use crate::bake::sampling::choose_evenly;
use crate::bake::scene::{Scene, Site};
use crate::bake::transport::Transport;
use crate::bake::work::{Cancelled, Work};
use crate::ray::Ray;
use crate::simd::Aabb;
use glam::{Vec2, Vec3A};
use std::ops::Range;

const MOST_OBJECTS: usize = 8;
const MOST_ROOMS: usize = 12;

/// An object has a probe of its own if it has this much gloss, is at most this many finest texels
/// wide, and is at least this share of that thick.
const SHINY: f32 = 0.5;
const WIDEST_OBJECT: f32 = 100.0;
const THINNEST_OBJECT: f32 = 0.3;

/// How many points of the surfaces are to be seen. Every fourth offers a place to see them from.
const TARGETS: usize = 1024;

/// What a matte surface counts for. Something shiny may move past it.
const MATTE_WORTH: f32 = 0.05;

/// That place is up to this many finest texels from its surface, and what is twice as far as the
/// second counts for a fifth.
const STAND_OFF: f32 = 45.0;
const NEAR: f32 = 200.0;

/// Another probe must see this share of the targets anew.
const LEAST_GAIN: f32 = 0.004;

pub(super) struct Place {
    pub center: Vec3A,
    /// The object that it is inside: its box, and its triangles, which the probe does not see.
    pub object: Option<(Aabb, Range<u32>)>,
}

pub(super) fn choose_places(
    transport: Transport<'_>,
    work: &Work,
) -> Result<Vec<Place>, Cancelled> {
    let mut places = shiny_objects(&transport.lit.scene);
    for center in vantage_points(transport, work)? {
        places.push(Place {
            center,
            object: None,
        });
    }
    Ok(places)
}

fn shiny_objects(scene: &Scene) -> Vec<Place> {
    let mut ranked = Vec::new();
    for part in scene
        .parts
        .iter()
        .filter(|part| part.finish.gloss() >= SHINY)
    {
        let bounds = part.bounds();
        let size = bounds.half_size() * 2.0;
        let width = size.max_element();
        if width <= scene.core.spacing * WIDEST_OBJECT
            && size.min_element() >= width * THINNEST_OBJECT
        {
            let triangles = part.first_triangle..part.first_triangle + part.triangles.len() as u32;
            let shine = part.finish.gloss() * (0.2 + part.finish.surface.metallic);
            ranked.push((width * shine, bounds, triangles));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let place_in = |(_, bounds, triangles): (f32, Aabb, _)| Place {
        center: bounds.center().into(),
        object: Some((bounds, triangles)),
    };
    ranked
        .into_iter()
        .take(MOST_OBJECTS)
        .map(place_in)
        .collect()
}

/// A greedy cover: each in turn is the one that sees most of what is still unseen.
fn vantage_points(transport: Transport<'_>, work: &Work) -> Result<Vec<Vec3A>, Cancelled> {
    let scene = &transport.lit.scene;
    let targets = choose_targets(transport);
    let offered: Vec<Vec3A> = targets
        .iter()
        .step_by(4)
        .filter_map(|site| stand_off(scene, site))
        .collect();
    let near = scene.core.spacing * NEAR;
    let views: Vec<Vec<f32>> = work.map(offered.len(), |index| {
        let openness = openness(scene, offered[index]);
        let worth_of = |target: &Site| {
            let offset = offered[index] - target.position;
            if offset.dot(target.up) <= 0.0 || !scene.is_clear(target.position, offered[index]) {
                return 0.0;
            }
            openness / (1.0 + offset.length_squared() / (near * near))
        };
        targets.iter().map(worth_of).collect()
    })?;

    let mut is_seen = vec![false; targets.len()];
    let mut chosen = Vec::new();
    while chosen.len() < MOST_ROOMS {
        let gain_of = |view: &Vec<f32>| -> f32 {
            let unseen = view.iter().zip(&is_seen).filter(|&(_, &is_seen)| !is_seen);
            unseen.map(|(worth, _)| worth).sum()
        };
        let best = views
            .iter()
            .map(gain_of)
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = best.filter(|&(_, gain)| gain >= LEAST_GAIN * TARGETS as f32) else {
            break;
        };
        for (is_seen, &worth) in is_seen.iter_mut().zip(&views[index]) {
            *is_seen |= worth > 0.0;
        }
        chosen.push(offered[index]);
    }
    Ok(chosen)
}

/// They are as dense as the texels, which leaves out most of what is far away or bare.
fn choose_targets(transport: Transport<'_>) -> Vec<Site> {
    let scene = &transport.lit.scene;
    let patches = &transport.surfaces.layout.patches;
    let weights: Vec<f32> = patches
        .iter()
        .map(|patch| {
            let face = scene.face(patch.side);
            let width = (face.area * patch.size.element_product()).sqrt();
            width * width / patch.spacing * (MATTE_WORTH + face.part.finish.gloss())
        })
        .collect();
    let site_of = |index: usize| {
        let patch = &patches[index];
        scene
            .face(patch.side)
            .site(patch.start + patch.size * Vec2::splat(0.4))
    };
    choose_evenly(weights.into_iter(), TARGETS)
        .into_iter()
        .map(site_of)
        .collect()
}

/// A place in front of a site, at most half way to what is opposite. `None` if that is in a cranny.
fn stand_off(scene: &Scene, site: &Site) -> Option<Vec3A> {
    let farthest = scene.core.spacing * STAND_OFF;
    let ray = Ray {
        end: 2.0 * farthest,
        ..Ray::endless(site.position, site.up)
    };
    let opposite = scene.first_landing(&ray);
    if opposite.as_ref().is_some_and(|landing| !landing.is_seen()) {
        return None;
    }
    let place = ray.at(opposite.map_or(ray.end, |landing| landing.hit.distance) / 2.0);
    let steps = Vec3A::AXES.map(|axis| axis * farthest * 0.2);
    let has_room = steps
        .iter()
        .all(|&step| scene.is_clear(place - step, place + step));
    has_room.then_some(place)
}

/// From 0 to 1, how far a place is from the nearest wall. A doorway sees two rooms, and suits neither.
fn openness(scene: &Scene, place: Vec3A) -> f32 {
    let farthest = scene.core.spacing * STAND_OFF;
    let mut nearest = farthest;
    for step in [
        Vec3A::X,
        Vec3A::Z,
        Vec3A::new(1.0, 0.0, 1.0),
        Vec3A::new(1.0, 0.0, -1.0),
    ] {
        for direction in [step.normalize(), -step.normalize()] {
            if let Some(hit) = scene.tree.first_hit(&Ray::endless(place, direction)) {
                nearest = nearest.min(hit.distance);
            }
        }
    }
    nearest / farthest
}
