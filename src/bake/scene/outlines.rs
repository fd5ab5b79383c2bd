//! Finding *inverted hulls*: the dark, inside-out copies of a mesh with which artists draw its outline.
//! To a ray, one is a black box that is shut around the mesh, so a bake leaves it out.

use super::face::Side;
use super::parts::Part;
use super::tracing::Scene;
use crate::ray::Ray;
use glam::{Vec2, Vec3A};

const DARK: f32 = 0.1;
const FACES_POLLED: usize = 64;

/// Most of a hull's faces look at another mesh from within this share of its size.
const WIDEST_GAP: f32 = 0.03;
const MOST: f32 = 0.6;

/// The indices of those parts, in order.
pub(super) fn find_outlines(scene: &Scene) -> Vec<usize> {
    let indices = 0..scene.parts.len();
    indices
        .filter(|&index| is_outline(scene, &scene.parts[index]))
        .collect()
}

fn is_outline(scene: &Scene, part: &Part) -> bool {
    let surface = &part.finish.surface;
    if surface.double_sided || surface.color.max_element() > DARK {
        return false;
    }
    let gap = part.bounds().half_size().length() * 2.0 * WIDEST_GAP;
    let mut polled = 0.0;
    let mut hugging = 0.0;
    let mut normals = Vec3A::ZERO;
    for triangle in (0..part.triangles.len()).step_by(part.triangles.len() / FACES_POLLED + 1) {
        let face = scene.face(Side {
            triangle: part.first_triangle + triangle as u32,
            is_back: false,
        });
        let ray = Ray {
            end: gap,
            ..Ray::endless(face.site(Vec2::splat(1.0 / 3.0)).position, face.up)
        };
        polled += 1.0;
        if scene
            .first_landing(&ray)
            .is_some_and(|landing| !landing.is_back && !std::ptr::eq(landing.part, part))
        {
            hugging += 1.0;
            normals += face.up;
        }
    }
    // A dark floor under a carpet hugs that too, but from one side only.
    hugging > polled * MOST && normals.length() < hugging / 2.0
}
