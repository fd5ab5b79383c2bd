//! The shadows of a sun that turns slowly.
//!
//! A texel is lit or it is not, so a map that is drawn afresh for each direction flickers along
//! every edge, however little the sun has moved. Instead, maps are drawn only for a fixed lattice
//! of directions, and the three around the sun's own are blended. That needs no earlier frame, and
//! a map's pages are kept for as long as the sun is near it.

use glam::DVec3;

/// The lattice lies on a cube's faces, with this many steps from the middle of one to its edge. A
/// step is from 0.2° to 0.45°: less than the real sun is wide.
const STEPS: f64 = 128.0;

/// The three lattice directions around `to_light`, with weights that add up to 1. While the sun
/// stays on one face, a direction keeps its place among the three.
pub(super) fn nearest_directions(to_light: DVec3) -> [(DVec3, f32); 3] {
    let face = to_light.abs().max_position();
    let on_cube = to_light / to_light[face].abs() * STEPS;
    let mut along = (face + 1) % 3;
    let mut across = (face + 2) % 3;

    // A diagonal cuts each square of the lattice in two, and the larger fraction chooses the half.
    let first = on_cube.floor();
    let fraction = on_cube - first;
    if fraction[across] > fraction[along] {
        std::mem::swap(&mut along, &mut across);
    }
    let second = first + DVec3::AXES[along];
    let third = second + DVec3::AXES[across];
    let mut corners = [
        (first, 1.0 - fraction[along]),
        (second, fraction[along] - fraction[across]),
        (third, fraction[across]),
    ];

    // Each corner's coordinates add up to one more than the last's, so that sum gives its place.
    corners.rotate_right(first.element_sum().rem_euclid(3.0) as usize);
    corners.map(|(corner, weight)| (corner.normalize(), weight as f32))
}
