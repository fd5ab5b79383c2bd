//! Finding the triangles in a small region, through the same groups and meshlets that culling uses.

use super::Stage;
use super::instance::{Instance, InstanceId};
use crate::asset::{PrimitiveKind, Shading};
use crate::simd::{Aabb, Boxes, LANES, set_bits};
use glam::{Vec3, Vec3A};

/// In metres. Anything larger around a lamp is a room.
const LARGEST_BULB: f32 = 0.55;
const BULB_MARGIN: f32 = 1.02;

impl Stage {
    /// The instances whose bounds touch `region`.
    pub(crate) fn instances_near(&self, region: Aabb) -> impl Iterator<Item = InstanceId> {
        touching(&self.hierarchy.boxes, region).flat_map(move |index| {
            let group = &self.hierarchy.groups[index];
            touching(&group.boxes, region).map(|slot| group.members[slot])
        })
    }

    /// How far from a lamp, along any axis, the small glowing meshes around it reach; or 0.
    pub(crate) fn bulb_radius(&self, lamp: Vec3) -> f32 {
        let mut radius = 0f32;
        for id in self.instances_near(Aabb::around([lamp])) {
            let instance = self.instance(id);
            let surface = &self.materials.get(instance.material).surface;
            let bounds = instance.bounds();
            let reach = (bounds.max - lamp).max(lamp - bounds.min).max_element();
            let glows = surface.emissive.max_element() > 0.0 || surface.shading == Shading::Unlit;
            if glows && reach <= LARGEST_BULB {
                radius = radius.max(reach * BULB_MARGIN);
            }
        }
        radius
    }

    /// Visits, in world space, each triangle of the wanted instances whose bounds touch `region`.
    pub(crate) fn triangles_near(
        &self,
        region: Aabb,
        is_wanted: impl Fn(InstanceId) -> bool,
        mut visit: impl FnMut(InstanceId, [Vec3; 3]),
    ) {
        for id in self.instances_near(region) {
            let instance = self.instance(id);
            if is_wanted(id) && instance.geometry.at_rest().kind() == PrimitiveKind::Triangle {
                visit_triangles(instance, region, |corners| visit(id, corners));
            }
        }
    }
}

fn visit_triangles(instance: &Instance, region: Aabb, mut visit: impl FnMut([Vec3; 3])) {
    let geometry = &instance.geometry;
    let mut in_model = region.transformed(&instance.world_from_model.inverse());
    if in_model.is_empty() {
        // A flattened instance has no inverse, so all of its meshlets are tried.
        in_model = geometry.bounds();
    }
    for index in touching(&geometry.boxes, in_model) {
        for primitive in &geometry.primitives()[geometry.meshlet(index).primitives] {
            let [a, b, c] = primitive.vertices.map(|vertex| {
                let position = Vec3A::from(geometry.data().positions[vertex as usize]);
                instance.world_from_model.transform_point3a(position)
            });
            let starts_before_end = a.min(b).min(c).cmple(region.max.into());
            let ends_after_start = a.max(b).max(c).cmpge(region.min.into());
            if (starts_before_end & ends_after_start).all() {
                visit([a.into(), b.into(), c.into()]);
            }
        }
    }
}

/// The indices of the boxes that touch `region`.
fn touching(rows: &[Boxes], region: Aabb) -> impl Iterator<Item = usize> {
    rows.iter().enumerate().flat_map(move |(row, boxes)| {
        set_bits(boxes.touching(region)).map(move |lane| row * LANES + lane)
    })
}
