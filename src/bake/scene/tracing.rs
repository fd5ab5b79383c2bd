//! The scene's triangles, and following rays through those that are cut out or see-through.

use super::core::Core;
use super::face::{Face, Side, Site};
use super::finish::MeshPoint;
use super::outlines::find_outlines;
use super::parts::{Part, choose_parts};
use crate::ray::{Hit, Ray, TriangleTree};
use crate::simd::Token;
use crate::stage::{FixedInstance, Surroundings};
use glam::{Vec3, Vec3A};

/// Sites are this share of the finest spacing above their surface.
const LIFT: f32 = 0.125;

/// A ray is lost after this many leaves or panes.
const MOST_LAYERS: usize = 24;

/// To get over a bump, a path rises by this share of its length.
const ARCH: f32 = 0.3;

pub(in crate::bake) struct Scene {
    pub token: Token,
    pub core: Core,
    pub parts: Vec<Part>,
    pub instances_left_out: u32,
    pub tree: TriangleTree,
    /// By triangle.
    part_indices: Vec<u32>,
}

/// Where a ray ends.
pub(in crate::bake) struct Landing<'a> {
    pub hit: Hit,
    pub part: &'a Part,
    pub is_back: bool,
}

impl Landing<'_> {
    /// Whether it is on a side that is drawn. The other is black, and is mostly the inside of a solid.
    pub fn is_seen(&self) -> bool {
        !self.is_back || self.part.finish.surface.double_sided
    }

    pub fn side(&self) -> Side {
        Side {
            triangle: self.hit.triangle,
            is_back: self.is_back,
        }
    }

    pub fn chart(&self) -> Option<usize> {
        let sides = self.part.finish.charted_sides();
        if sides == 0 || !self.is_seen() {
            return None;
        }
        let triangle = (self.hit.triangle - self.part.first_triangle) as usize;
        Some(self.part.first_chart as usize + triangle * sides + usize::from(self.is_back))
    }

    pub fn point(&self) -> MeshPoint<'_> {
        let weights = self.hit.weights;
        MeshPoint {
            data: self.part.data(),
            vertices: self.part.triangles[(self.hit.triangle - self.part.first_triangle) as usize],
            weights: Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y),
            share: 0.0,
        }
    }
}

impl Scene {
    pub(super) fn new(token: Token, instances: &[FixedInstance], around: &Surroundings) -> Self {
        let core = Core::of(instances);
        let (parts, instances_left_out) = choose_parts(instances, around, core.center);
        let mut part_indices = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            part_indices.extend(std::iter::repeat_n(index as u32, part.triangles.len()));
        }
        let tree_without = |parts: &[Part], part_indices: &[u32], left_out: &[usize]| {
            TriangleTree::new(token, part_indices.len(), |triangle| {
                let index = part_indices[triangle as usize] as usize;
                let part = &parts[index];
                let vertices = part.triangles[(triangle - part.first_triangle) as usize];
                let mut corners = part.corners(vertices).map(Vec3::from);
                if left_out.binary_search(&index).is_ok() {
                    // No ray hits a point.
                    corners = [corners[0]; 3];
                }
                (corners, part.finish.is_solid())
            })
        };
        let mut scene = Self {
            token,
            core,
            tree: tree_without(&parts, &part_indices, &[]),
            parts,
            instances_left_out,
            part_indices,
        };
        let outlines = find_outlines(&scene);
        if !outlines.is_empty() {
            scene.tree = tree_without(&scene.parts, &scene.part_indices, &outlines);
        }
        scene
    }

    pub fn triangle_count(&self) -> usize {
        self.part_indices.len()
    }

    pub fn face(&self, side: Side) -> Face<'_> {
        Face::new(self.part_of(side.triangle), side, self.core.spacing * LIFT)
    }

    /// The sides that have charts, in the charts' order.
    pub fn charted_sides(&self) -> Vec<Side> {
        let sides_of = |part| sides_of(part, part.finish.charted_sides());
        self.parts.iter().flat_map(sides_of).collect()
    }

    pub fn first_landing(&self, ray: &Ray) -> Option<Landing<'_>> {
        Some(self.landing(self.tree.first_hit(ray)?))
    }

    /// Where a ray ends, unless it reaches the sky; and the tint of what it has passed through.
    ///
    /// A see-through surface stops it as often as it has body. `chance`, from 0 to 1, decides.
    pub fn follow(&self, mut ray: Ray, mut chance: f32) -> (Option<Landing<'_>>, Vec3A) {
        let mut tint = Vec3A::ONE;
        for _ in 0..MOST_LAYERS {
            let Some(landing) = self.first_landing(&ray) else {
                return (None, tint);
            };
            if landing.part.finish.is_solid() {
                return (Some(landing), tint);
            }
            let cover = landing.part.finish.cover(landing.point());
            if chance < cover.body || cover.body >= 1.0 {
                return (Some(landing), tint);
            }
            chance = (chance - cover.body) / (1.0 - cover.body);
            tint *= cover.transmittance / (1.0 - cover.body);
            ray.start = landing.hit.distance;
        }
        (None, Vec3A::ZERO)
    }

    /// The share of the light that gets from one end of a ray to the other.
    pub fn transmittance(&self, ray: &Ray) -> Vec3A {
        let mut transmittance = Vec3A::ONE;
        let is_blocked = self.tree.is_blocked(ray, &mut |hit| {
            let landing = self.landing(hit);
            transmittance *= landing.part.finish.cover(landing.point()).transmittance;
        });
        if is_blocked {
            Vec3A::ZERO
        } else {
            transmittance
        }
    }

    /// Whether nothing solid lies between two points.
    pub fn is_clear(&self, from: Vec3A, to: Vec3A) -> bool {
        from == to || !self.tree.is_blocked(&Ray::between(from, to), &mut |_| {})
    }

    /// Whether two sites are on the same side of every wall. On a round surface the straight way
    /// between them is inside it, so an arch is tried too.
    pub fn are_connected(&self, a: &Site, b: &Site) -> bool {
        if self.is_clear(a.position, b.position) {
            return true;
        }
        let rise = (a.up + b.up).normalize_or_zero() * a.position.distance(b.position) * ARCH;
        let apex = a.position.midpoint(b.position) + rise;
        self.is_clear(a.position, apex) && self.is_clear(apex, b.position)
    }

    fn part_of(&self, triangle: u32) -> &Part {
        &self.parts[self.part_indices[triangle as usize] as usize]
    }

    fn landing(&self, hit: Hit) -> Landing<'_> {
        let part = self.part_of(hit.triangle);
        Landing {
            hit,
            part,
            is_back: hit.is_clockwise != part.is_mirrored,
        }
    }
}

/// The first side, both or neither of each of a part's triangles.
pub(super) fn sides_of(part: &Part, sides: usize) -> impl Iterator<Item = Side> {
    (0..part.triangles.len() * sides).map(move |index| Side {
        triangle: part.first_triangle + (index / sides) as u32,
        is_back: index % sides == 1,
    })
}
