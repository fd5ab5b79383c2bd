//! How large each meshlet's triangles are, so that a search for large ones can pass most by.

use super::geometry::Geometry;
use glam::Vec3A;

/// For each meshlet, the area of its largest triangle.
pub(super) fn largest_areas(geometry: &Geometry) -> Vec<f32> {
    let position = |vertex: u32| Vec3A::from(geometry.data().positions[vertex as usize]);
    let mut areas = vec![0.0f32; geometry.meshlet_count()];
    for (index, largest) in areas.iter_mut().enumerate() {
        for triangle in &geometry.primitives()[geometry.meshlet(index).primitives] {
            let [a, b, c] = triangle.vertices.map(position);
            *largest = largest.max((b - a).cross(c - a).length() * 0.5);
        }
    }
    areas
}
