//! Finding the triangles in a small region, through the same groups and clusters that culling uses.

use super::{InstanceId, Stage};
use crate::raster::geometry::Boxes;
use crate::raster::mesh::PrimitiveKind;
use crate::simd::{LANES, set_bits};
use crate::view::Aabb;
use glam::Vec3;

impl Stage {
    /// The instances whose bounds touch `region`.
    pub(crate) fn instances_near(&self, region: Aabb) -> impl Iterator<Item = InstanceId> {
        let groups = touching(&self.groups.boxes, region).map(|index| &self.groups.groups[index]);
        groups.flat_map(move |group| {
            touching(&group.boxes, region).map(|seat| InstanceId(group.members[seat]))
        })
    }

    /// Visits, in world space, each triangle of the `wanted` instances whose bounds touch `region`.
    pub(crate) fn triangles_near(
        &self,
        region: Aabb,
        wanted: impl Fn(InstanceId) -> bool,
        mut visit: impl FnMut(InstanceId, [Vec3; 3]),
    ) {
        for id in self.instances_near(region).filter(|&id| wanted(id)) {
            let instance = self.instance(id.0);
            let (geometry, world_from_model) = (&instance.geometry, instance.world_from_model);
            // A flattened instance has no inverse, and all of its clusters are tried.
            let in_model = Some(region.transformed(&world_from_model.inverse()))
                .filter(|region| !region.is_empty());
            for cluster in touching(&geometry.boxes, in_model.unwrap_or(geometry.bounds()))
                .filter(|_| geometry.kind() == PrimitiveKind::Triangle)
            {
                let cluster = geometry.cluster(cluster);
                for primitive in
                    &geometry.primitives()[cluster.first_primitive..][..cluster.primitive_count]
                {
                    let [a, b, c] = primitive.vertices.map(|vertex| {
                        world_from_model
                            .transform_point3a(geometry.data().positions[vertex as usize].into())
                    });
                    if (a.min(b).min(c).cmple(region.max.into())
                        & a.max(b).max(c).cmpge(region.min.into()))
                    .all()
                    {
                        visit(id, [a.into(), b.into(), c.into()]);
                    }
                }
            }
        }
    }
}

fn touching(rows: &[Boxes], region: Aabb) -> impl Iterator<Item = usize> {
    rows.iter().enumerate().flat_map(move |(row, boxes)| {
        set_bits(boxes.touching(region)).map(move |lane| row * LANES + lane)
    })
}
