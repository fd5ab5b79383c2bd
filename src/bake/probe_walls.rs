//! Finding the walls that a light probe must not shine through. Each is kept as a plane.

use super::sampling::brightness;
use super::scene::Scene;
use crate::asset::baked::LightProbe;
use crate::ray::Ray;
use glam::{Vec3A, Vec4};

/// A probe that is this many times as bright as one that it cannot see would make a leak that shows.
const OUTSHINING: f32 = 4.0;

/// Adds those that it faces along the axes, within `reach`.
pub(super) fn add_facing_walls(scene: &Scene, probe: &mut LightProbe, position: Vec3A, reach: f32) {
    for direction in Vec3A::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let ray = Ray {
            end: reach * 1.5,
            ..Ray::endless(position, direction)
        };
        let Some((wall, point)) = first_wall(scene, ray) else {
            continue;
        };
        // A pole or a leaf hides little. A wall also hides most places some way along it.
        let away = Vec3A::from(wall.truncate());
        let (across, along) = away.any_orthonormal_pair();
        let behind = point + away * (reach * 0.2);
        let steps = [across, -across, along, -along];
        let is_hidden = |step: &&Vec3A| !scene.is_clear(position, behind + **step * (reach * 0.5));
        if steps.iter().filter(is_hidden).count() >= 3 {
            probe.add_wall(wall);
        }
    }
}

/// Outside the corner of a house, a probe faces no wall along the axes, and yet shares a cell with
/// the room within. Only the brighter of two is walled off, so that a doorway always has some light.
pub(super) fn wall_off_bright_corners(
    scene: &Scene,
    probes: &mut [LightProbe],
    positions: &[Vec3A],
    corners: &[u32; 8],
) {
    let corners = corners.map(|corner| corner as usize);
    for bright in corners {
        for dim in corners {
            let level = |probe: usize| brightness(probes[probe].mean.into());
            if probes[dim].trust < 1.0 || level(bright) <= level(dim) * OUTSHINING {
                continue;
            }
            let offset = (positions[dim] - positions[bright]).extend(1.0);
            if probes[bright].walls().all(|wall| wall.dot(offset) < 0.0)
                && let Some((wall, _)) =
                    first_wall(scene, Ray::between(positions[bright], positions[dim]))
            {
                probes[bright].add_wall(wall);
            }
        }
    }
}

/// The plane that stops a ray, facing away from its start and measured from there; and the point.
fn first_wall(scene: &Scene, ray: Ray) -> Option<(Vec4, Vec3A)> {
    let landing = scene.follow(ray, 0.999).0?;
    let away = -scene.face(landing.side()).up;
    let point = ray.at(landing.hit.distance);
    Some((away.extend(-away.dot(point - ray.at(0.0))), point))
}
