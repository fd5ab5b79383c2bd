//! Clipping in homogeneous coordinates, before the division by W (Sutherland and Hodgman, 1974).
//!
//! The front and back planes are the view's own. The four sides lie far outside the viewport, on a
//! guard band: within it the rasteriser's integers cannot overflow, and it simply skips what is off
//! the screen. So few triangles come here, and they can afford double precision.

use super::device_view::DepthRange;
use glam::{DVec3, DVec4};

/// How many pixels the guard band reaches from the viewport's centre. It is a power of two, so
/// that multiplying by it is exact.
pub(super) const GUARD_BAND: f32 = 16384.0;

/// Each of the six planes adds at most one corner to a triangle; the rest is room for rounding.
const MAX_CORNERS: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    pub position: DVec4,
    /// The weights of the primitive's own vertices. Every attribute follows from them.
    pub weights: DVec3,
}

impl Corner {
    fn is_inside(&self, plane: DVec4) -> bool {
        plane.dot(self.position) >= 0.0
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Polygon {
    corners: [Corner; MAX_CORNERS],
    len: usize,
}

impl Polygon {
    pub fn corners(&self) -> &[Corner] {
        &self.corners[..self.len]
    }

    fn push(&mut self, corner: Corner) {
        if self.len < MAX_CORNERS {
            self.corners[self.len] = corner;
            self.len += 1;
        }
    }

    /// Walks round the edges, keeping each corner that is inside and each point where an edge
    /// crosses the plane.
    fn clipped_by(&self, plane: DVec4) -> Self {
        let mut kept = Self::default();
        for i in 0..self.len {
            let from = self.corners[i];
            let to = self.corners[(i + 1) % self.len];
            if from.is_inside(plane) {
                kept.push(from);
                if !to.is_inside(plane) {
                    kept.push(crossing(from, to, plane));
                }
            } else if to.is_inside(plane) {
                kept.push(crossing(to, from, plane));
            }
        }
        kept
    }
}

/// The six planes. A point is inside one when their dot product is not negative.
pub(super) fn clip_planes(depth: DepthRange) -> [DVec4; 6] {
    let guard = DVec4::W * f64::from(GUARD_BAND);
    [
        DVec4::W * f64::from(depth.front) - DVec4::Z,
        DVec4::Z - DVec4::W * f64::from(depth.back),
        guard + DVec4::X,
        guard - DVec4::X,
        guard + DVec4::Y,
        guard - DVec4::Y,
    ]
}

pub(crate) fn needs_clipping(position: DVec4, depth: DepthRange) -> bool {
    clip_planes(depth)
        .iter()
        .any(|plane| plane.dot(position) < 0.0)
}

/// Where an edge leaves a plane. Always measuring from the inside end gives both of the triangles
/// that share an edge the same point, bit for bit.
fn crossing(inside: Corner, outside: Corner, plane: DVec4) -> Corner {
    let inside_distance = plane.dot(inside.position);
    let outside_distance = plane.dot(outside.position);
    let t = inside_distance / (inside_distance - outside_distance);
    Corner {
        position: inside.position.lerp(outside.position, t),
        weights: inside.weights.lerp(outside.weights, t),
    }
}

/// The part of a triangle inside all the planes.
pub(super) fn clip_triangle(positions: [DVec4; 3], planes: &[DVec4]) -> Polygon {
    let mut polygon = Polygon::default();
    for k in 0..3 {
        polygon.push(Corner {
            position: positions[k],
            weights: DVec3::AXES[k],
        });
    }
    for &plane in planes {
        if !polygon
            .corners()
            .iter()
            .all(|corner| corner.is_inside(plane))
        {
            polygon = polygon.clipped_by(plane);
        }
    }
    polygon
}

/// The part of a line inside all the planes. A point is a line with equal ends.
pub(super) fn clip_line(positions: [DVec4; 2], planes: &[DVec4]) -> Option<[Corner; 2]> {
    let mut from = Corner {
        position: positions[0],
        weights: DVec3::X,
    };
    let mut to = Corner {
        position: positions[1],
        weights: DVec3::Y,
    };
    for &plane in planes {
        match (from.is_inside(plane), to.is_inside(plane)) {
            (true, true) => {}
            (true, false) => to = crossing(from, to, plane),
            (false, true) => from = crossing(to, from, plane),
            (false, false) => return None,
        }
    }
    Some([from, to])
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DVec2, dvec2, dvec4};

    /// Every triangle of a 5 × 5 lattice against the square [−1, 1]², which passes through lattice points.
    #[test]
    fn keeps_exactly_the_inside_of_every_lattice_triangle() {
        let square = [
            dvec4(1.0, 0.0, 0.0, 1.0),
            dvec4(-1.0, 0.0, 0.0, 1.0),
            dvec4(0.0, 0.0, 1.0, 1.0),
            dvec4(0.0, 0.0, -1.0, 1.0),
        ];
        let lattice: Vec<DVec2> = (0..25)
            .map(|i| dvec2(f64::from(i % 5 - 2), f64::from(i / 5 - 2)))
            .collect();
        let probes: Vec<DVec2> = (0..144)
            .map(|i| {
                dvec2(
                    f64::from(i % 12) * 0.3307 - 1.871,
                    f64::from(i / 12) * 0.3313 - 1.853,
                )
            })
            .collect();
        for index in 0..25 * 25 * 25 {
            let triangle = [index % 25, index / 25 % 25, index / 625].map(|i| lattice[i]);
            let positions = triangle.map(|p| dvec4(p.x, 0.0, p.y, 1.0));
            let polygon = clip_triangle(positions, &square);
            for corner in polygon.corners() {
                let rebuilt: DVec4 = (0..3).map(|k| positions[k] * corner.weights[k]).sum();
                assert!(rebuilt.abs_diff_eq(corner.position, 1e-12), "{triangle:?}");
            }
            let winding = (triangle[1] - triangle[0]).perp_dot(triangle[2] - triangle[0]);
            let kept: Vec<DVec2> = polygon
                .corners()
                .iter()
                .map(|c| dvec2(c.position.x, c.position.z))
                .collect();
            let holds = |corners: &[DVec2], point: DVec2| {
                let sides = (0..corners.len()).map(|i| {
                    (corners[(i + 1) % corners.len()] - corners[i]).perp_dot(point - corners[i])
                        * winding
                });
                sides.clone().all(|side| side > -1e-9) && sides.sum::<f64>() > 1e-9
            };
            for &point in &probes {
                let expected = holds(&triangle, point) && point.abs().max_element() < 1.0;
                assert_eq!(holds(&kept, point), expected, "{triangle:?} at {point}");
            }
        }
    }

    #[test]
    fn a_line_is_cut_at_both_ends() {
        let [from, to] = clip_line(
            [dvec4(0.0, 0.0, 2.0, 1.0), dvec4(0.0, 0.0, -2.0, 1.0)],
            &clip_planes(DepthRange::UNIT),
        )
        .unwrap();
        assert_eq!((from.weights.y, to.weights.y), (0.25, 0.5));
    }
}
