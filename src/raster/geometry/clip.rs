//! Clipping in homogeneous coordinates, before the division by W (Sutherland and Hodgman, 1974).
//!
//! The front and back planes are the view's own. The four sides lie far outside the viewport, on a guard
//! band: within it the rasteriser's integers cannot overflow, and it simply skips what is off the screen.

use glam::{DVec3, DVec4};

/// How many pixels the guard band reaches from the viewport's centre. A power of two, so tests are exact.
pub(super) const GUARD_BAND: f32 = 16384.0;

/// Each of the six planes adds at most one corner to a triangle; the rest is room for rounding.
const MOST_CORNERS: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    pub position: DVec4,
    /// The weights of the primitive's own vertices. Every attribute follows from them.
    pub weights: DVec3,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Polygon {
    corners: [Corner; MOST_CORNERS],
    len: usize,
}

impl Polygon {
    pub fn corners(&self) -> &[Corner] {
        &self.corners[..self.len]
    }

    fn push(&mut self, corner: Corner) {
        if self.len < MOST_CORNERS {
            self.corners[self.len] = corner;
            self.len += 1;
        }
    }
}

/// The six planes; a point is inside one when their dot product is not negative.
pub(super) fn planes([back, front]: [f32; 2]) -> [DVec4; 6] {
    let guard = DVec4::W * f64::from(GUARD_BAND);
    let depths = [
        DVec4::W * f64::from(front) - DVec4::Z,
        DVec4::Z - DVec4::W * f64::from(back),
    ];
    [
        depths[0],
        depths[1],
        guard + DVec4::X,
        guard - DVec4::X,
        guard + DVec4::Y,
        guard - DVec4::Y,
    ]
}

pub(crate) fn needs_clipping(position: DVec4, depth_range: [f32; 2]) -> bool {
    planes(depth_range)
        .iter()
        .any(|plane| plane.dot(position) < 0.0)
}

/// Where an edge leaves a plane. Always measuring from the inside end gives both of the triangles that share
/// an edge the same point, bit for bit.
fn crossing(inside: Corner, outside: Corner, plane: DVec4) -> Corner {
    let (near, far) = (plane.dot(inside.position), plane.dot(outside.position));
    let t = near / (near - far);
    Corner {
        position: inside.position.lerp(outside.position, t),
        weights: inside.weights.lerp(outside.weights, t),
    }
}

/// The part of a triangle inside all the planes.
pub(super) fn clip_triangle(positions: [DVec4; 3], planes: &[DVec4]) -> Polygon {
    let mut polygon = Polygon::default();
    for (position, weights) in positions.into_iter().zip(DVec3::AXES) {
        polygon.push(Corner { position, weights });
    }
    for &plane in planes {
        let is_inside = |corner: &Corner| plane.dot(corner.position) >= 0.0;
        if polygon.corners().iter().all(is_inside) {
            continue;
        }
        let before = std::mem::take(&mut polygon);
        for (i, &from) in before.corners().iter().enumerate() {
            let to = before.corners[(i + 1) % before.len];
            match (is_inside(&from), is_inside(&to)) {
                (true, true) => polygon.push(from),
                (true, false) => [from, crossing(from, to, plane)]
                    .into_iter()
                    .for_each(|corner| polygon.push(corner)),
                (false, true) => polygon.push(crossing(to, from, plane)),
                (false, false) => {}
            }
        }
    }
    polygon
}

/// The part of a line inside all the planes. A point is a line with equal ends.
pub(super) fn clip_line([from, to]: [DVec4; 2], planes: &[DVec4]) -> Option<[Corner; 2]> {
    let ends = [
        Corner {
            position: from,
            weights: DVec3::X,
        },
        Corner {
            position: to,
            weights: DVec3::Y,
        },
    ];
    planes.iter().try_fold(ends, |[from, to], &plane| {
        match (
            plane.dot(from.position) >= 0.0,
            plane.dot(to.position) >= 0.0,
        ) {
            (true, true) => Some([from, to]),
            (true, false) => Some([from, crossing(from, to, plane)]),
            (false, true) => Some([crossing(to, from, plane), to]),
            (false, false) => None,
        }
    })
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
            &planes([0.0, 1.0]),
        )
        .unwrap();
        assert_eq!((from.weights.y, to.weights.y), (0.25, 0.5));
    }
}
