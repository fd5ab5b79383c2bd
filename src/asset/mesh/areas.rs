//! How large a mesh's triangles are.

use super::data::MeshData;
use super::geometry::Geometry;
use super::partition::Primitive;
use glam::Vec3A;

/// For each meshlet, the area of its largest triangle, so that a search for large ones can pass most by.
pub(super) fn largest_areas(geometry: &Geometry) -> Vec<f32> {
    let mut areas = vec![0.0f32; geometry.meshlet_count()];
    for (index, largest) in areas.iter_mut().enumerate() {
        for triangle in &geometry.primitives()[geometry.meshlet(index).primitives] {
            *largest = largest.max(area_of(geometry.data(), triangle));
        }
    }
    areas
}

pub(super) fn total_area(geometry: &Geometry) -> f32 {
    let triangles = geometry.primitives().iter();
    let areas = triangles.map(|triangle| f64::from(area_of(geometry.data(), triangle)));
    areas.sum::<f64>() as f32
}

#[inline]
pub(super) fn area_of(data: &MeshData, triangle: &Primitive) -> f32 {
    let position = |vertex: u32| Vec3A::from(data.positions[vertex as usize]);
    let [a, b, c] = triangle.vertices.map(position);
    (b - a).cross(c - a).length() * 0.5
}
