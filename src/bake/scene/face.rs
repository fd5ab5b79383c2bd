//! One side of one triangle, with the u and v of its chart.

use super::finish::MeshPoint;
use super::parts::Part;
use glam::{Vec2, Vec3, Vec3A};

/// Rounding moves a point by less than this share of its triangle's largest coordinate.
const ROUNDING: f32 = 2e-6;

/// A vertex normal that leans further from the face's own than this cosine is not believed.
const STEEPEST_NORMAL: f32 = 0.2;

/// A site keeps clear of an edge by at most this share of the triangle.
const WIDEST_MARGIN: f32 = 0.15;

#[derive(Clone, Copy)]
pub(in crate::bake) struct Side {
    pub triangle: u32,
    pub is_back: bool,
}

/// A place from which rays start: just above a surface.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Site {
    pub position: Vec3A,
    /// As the vertices give it.
    pub normal: Vec3A,
    /// The normal of the flat triangle.
    pub up: Vec3A,
}

pub(in crate::bake) struct Face<'a> {
    pub part: &'a Part,
    /// The corner opposite the longest edge, where u and v are 0.
    pub origin: usize,
    /// These start at that corner.
    vertices: [u32; 3],
    normals: [Vec3A; 3],
    corner: Vec3A,
    /// From there to where u is 1, and to where v is.
    pub edges: [Vec3A; 2],
    pub up: Vec3A,
    pub area: f32,
    /// How far sites are from the surface and from its edges.
    lift: f32,
    /// That distance from each edge, as a weight of the corner opposite.
    margins: Vec3,
}

impl<'a> Face<'a> {
    pub(super) fn new(part: &'a Part, side: Side, lift: f32) -> Self {
        let mut vertices = part.triangles[(side.triangle - part.first_triangle) as usize];
        let mut corners = part.corners(vertices);
        let [a, b, c] = corners;
        let mut opposite = [b.distance(c), c.distance(a), a.distance(b)];
        let origin = Vec3::from(opposite).max_position();
        vertices.rotate_left(origin);
        corners.rotate_left(origin);
        opposite.rotate_left(origin);

        let edges = [corners[1] - corners[0], corners[2] - corners[0]];
        let doubled_area = edges[0].cross(edges[1]);
        let facing = if side.is_back { -1.0 } else { 1.0 };
        let winding = if part.is_mirrored { -facing } else { facing };
        let up = doubled_area.normalize_or(Vec3A::Y) * winding;
        let normals = vertices.map(|vertex| match part.data().normals.get(vertex as usize) {
            Some(&normal) if part.fingerprint.is_some() => {
                (part.normal_matrix * Vec3A::from(normal) * facing).normalize_or(up)
            }
            _ => up,
        });

        let lift = lift.max(a.abs().max(b.abs()).max(c.abs()).max_element() * ROUNDING);
        let margins = Vec3::from(opposite) * lift / doubled_area.length().max(f32::MIN_POSITIVE);
        Self {
            part,
            origin,
            vertices,
            normals,
            corner: corners[0],
            edges,
            up,
            area: doubled_area.length() * 0.5,
            lift,
            margins: margins.min(Vec3::splat(WIDEST_MARGIN)),
        }
    }

    /// The site at a u and v, which may lie beyond the triangle.
    pub fn site_in_plane(&self, uv: Vec2) -> Site {
        let [a, b, c] = self.normals;
        let mut normal = (a + (b - a) * uv.x + (c - a) * uv.y).normalize_or(self.up);
        if normal.dot(self.up) < STEEPEST_NORMAL {
            normal = self.up;
        }
        Site {
            position: self.corner
                + self.edges[0] * uv.x
                + self.edges[1] * uv.y
                + self.up * self.lift,
            normal,
            up: self.up,
        }
    }

    /// The nearest site within the triangle. It keeps clear of the edges, where another surface may start.
    pub fn site(&self, uv: Vec2) -> Site {
        self.site_in_plane(self.within(uv))
    }

    /// `share` is that of the triangle which the point stands for.
    pub fn point(&self, uv: Vec2, share: f32) -> MeshPoint<'a> {
        let uv = self.within(uv);
        MeshPoint {
            data: self.part.data(),
            vertices: self.vertices,
            weights: Vec3::new(1.0 - uv.x - uv.y, uv.x, uv.y),
            share,
        }
    }

    fn within(&self, uv: Vec2) -> Vec2 {
        let least = Vec2::new(self.margins.y, self.margins.z);
        let room = 1.0 - self.margins.element_sum();
        let beyond_least = (uv - least).max(Vec2::ZERO);
        least + beyond_least * (room / beyond_least.element_sum().max(room))
    }
}
