//! The scene with all that lights it.

use super::emitters::{Emitters, GlowingPoint};
use super::face::{Face, Side, Site};
use super::lamps::Lamp;
use super::sky::Outside;
use super::tracing::{Landing, Scene, sides_of};
use crate::bake::sampling::{brightness, choose_evenly, lattice_point, random_pair};
use crate::ray::Ray;
use crate::simd::Token;
use crate::stage::{BakeInputs, FixedInstance};
use glam::{Vec2, Vec3A};

/// A glowing face is read at this many points, to learn how bright it is.
const READINGS: usize = 8;

pub(in crate::bake) struct LitScene<'a> {
    pub scene: Scene,
    pub lamps: Vec<Lamp>,
    pub outside: Outside<'a>,
    /// Those of the glowing surfaces, and those of the sky. Indoors only one of the two may be in
    /// sight, so they are sampled apart.
    pub emitters: [Emitters; 2],
    /// By triangle, the area that each of its glowing points stands for. Empty if nothing glows.
    point_areas: Vec<f32>,
}

impl<'a> LitScene<'a> {
    pub fn new(token: Token, instances: &[FixedInstance], inputs: &'a BakeInputs) -> Self {
        let scene = Scene::new(token, instances, &inputs.surroundings);
        let lights = inputs.lights.iter();
        let lamps = lights.filter_map(|(source, pose)| Lamp::new(*source, pose, scene.core.center));
        let outside = Outside::new(&inputs.surroundings);
        let (points, point_areas) = glowing_points(&scene);
        Self {
            lamps: lamps.collect(),
            emitters: [Emitters::new(points), outside.bright_points()],
            outside,
            point_areas,
            scene,
        }
    }

    /// The part of a surface's own light that [`Self::emitters`] leave for a ray to find.
    pub fn glow_left(&self, ray: &Ray, landing: &Landing<'_>) -> Vec3A {
        let finish = &landing.part.finish;
        if !finish.glows() || !landing.is_seen() {
            return Vec3A::ZERO;
        }
        let facing = self.scene.face(landing.side()).up.dot(ray.direction).abs();
        let distance = landing.hit.distance;
        let area = self.point_areas[landing.hit.triangle as usize];
        finish.glow(landing.point()) * Emitters::share_left(area * facing / (distance * distance))
    }

    /// What a white matte surface shows of all the lamps.
    pub fn direct_light(&self, face: &Face<'_>, site: &Site, nearest: f32) -> Vec3A {
        let group = face.part.finish.surface.light_group;
        let lamps = self.lamps.iter();
        let reaching = lamps.filter(|lamp| lamp.reaches(site.position, 0.0, group));
        reaching
            .map(|lamp| lamp.light_at(&self.scene, site, nearest))
            .sum()
    }
}

fn glowing_points(scene: &Scene) -> (Vec<GlowingPoint>, Vec<f32>) {
    // Each part gets points by the root of its power, so that a candle beside a bonfire has some too.
    let mut candidates: Vec<(Side, f32)> = Vec::new();
    for part in scene.parts.iter().filter(|part| part.finish.glows()) {
        let first = candidates.len();
        for side in sides_of(part, part.finish.sides()) {
            candidates.push((side, power_of(&scene.face(side))));
        }
        let power: f32 = candidates[first..].iter().map(|&(_, power)| power).sum();
        for (_, weight) in &mut candidates[first..] {
            *weight /= power.sqrt().max(f32::MIN_POSITIVE);
        }
    }
    if candidates.is_empty() {
        return Default::default();
    }

    let weights = candidates.iter().map(|&(_, weight)| weight);
    let total = weights.clone().map(f64::from).sum::<f64>() as f32;
    let mut point_areas = vec![f32::INFINITY; scene.triangle_count()];
    for &(side, weight) in candidates.iter().filter(|&&(_, weight)| weight > 0.0) {
        let expected_points = weight / total * Emitters::MOST_POINTS as f32;
        point_areas[side.triangle as usize] = scene.face(side).area / expected_points;
    }

    let mut points = Vec::new();
    for run in choose_evenly(weights, Emitters::MOST_POINTS).chunk_by(usize::eq) {
        let (side, _) = candidates[run[0]];
        let face = scene.face(side);
        for index in 0..run.len() {
            let uv = in_triangle(lattice_point(index, run.len(), random_pair(run[0], 0)));
            points.push(GlowingPoint {
                position: face.site(uv).position,
                normal: face.up,
                area: point_areas[side.triangle as usize],
                radiance: glow_at(&face, uv, (run.len() as f32).recip()),
            });
        }
    }
    (points, point_areas)
}

fn power_of(face: &Face<'_>) -> f32 {
    let reading = |index| {
        let uv = in_triangle(lattice_point(index, READINGS, Vec2::splat(0.5)));
        brightness(glow_at(face, uv, 1.0 / READINGS as f32))
    };
    (0..READINGS).map(reading).sum::<f32>() / READINGS as f32 * face.area
}

fn glow_at(face: &Face<'_>, uv: Vec2, share: f32) -> Vec3A {
    let point = face.point(uv, share);
    face.part.finish.glow(point) * face.part.finish.alpha(point)
}

/// From the unit square to the half of it that a triangle is, keeping shares of area.
fn in_triangle(square: Vec2) -> Vec2 {
    Vec2::new(square.y, 1.0 - square.y) * square.x.sqrt()
}
