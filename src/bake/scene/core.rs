//! Where a scene's detail is, and how large. A town may stand among hills that are miles wide, and
//! those need no fine texels.

use crate::simd::Aabb;
use crate::stage::FixedInstance;
use glam::Vec3;

/// The finest texels are this far apart, in metres. A wall that is 10 cm thick then always has one
/// inside it, whichever way it runs.
pub(in crate::bake) const USUAL_SPACING: f32 = 0.04;

/// A small scene is at least this many texels across, and a large one's core at most this many.
const FEWEST_ACROSS: f32 = 200.0;
const MOST_ACROSS: f32 = 4000.0;

/// The core's radius is at least this many texels.
const SMALLEST_CORE: f32 = 1000.0;

/// About this many triangles are asked where they are.
const POLLED: usize = 4096;

/// The ball that holds most of the triangles.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Core {
    /// In the world.
    pub center: Vec3,
    pub radius: f32,
    /// That of the finest texels, if there is room for them.
    pub spacing: f32,
    /// Of all that stands still, measured from the centre.
    pub bounds: Aabb,
}

impl Core {
    pub(super) fn of(instances: &[FixedInstance]) -> Self {
        let mut places = poll_triangles(instances);
        if places.is_empty() {
            places.push(Vec3::ZERO);
        }
        let center = Vec3::from(
            [0, 1, 2].map(|axis| percentile(places.iter().map(|place| place[axis]).collect(), 50)),
        );
        let distances = places.iter().map(|place| place.distance(center));
        let radius = percentile(distances.collect(), 80) * 1.5;

        let mut bounds = Aabb::EMPTY;
        for instance in instances {
            let own = instance.geometry.bounds();
            bounds = bounds.union(own.transformed(&instance.world_from_model));
        }
        let bounds = bounds.or_unit();
        let diagonal = bounds.half_size().length() * 2.0;
        let spacing = USUAL_SPACING
            .min(diagonal / FEWEST_ACROSS)
            .max(2.0 * radius / MOST_ACROSS)
            .clamp(1e-6, 1e9);
        Self {
            center,
            radius: radius.max(spacing * SMALLEST_CORE),
            spacing,
            bounds: Aabb {
                min: bounds.min - center,
                max: bounds.max - center,
            },
        }
    }

    /// What the spacing is multiplied by, at a distance from the centre. Outside the core it grows
    /// so fast that all the rest of a flat world takes fewer texels than the core does.
    pub fn coarseness_at(&self, distance: f32) -> f32 {
        let ratio = (distance / self.radius).max(1.0);
        ratio * ratio * ratio
    }
}

fn poll_triangles(instances: &[FixedInstance]) -> Vec<Vec3> {
    let count_of = |instance: &FixedInstance| instance.geometry.primitives().len();
    let stride = instances.iter().map(count_of).sum::<usize>() / POLLED + 1;
    let mut places = Vec::new();
    let mut next = 0;
    for instance in instances {
        let geometry = &instance.geometry;
        while let Some(primitive) = geometry.primitives().get(next) {
            let corners = primitive.vertices.iter();
            let sum: Vec3 = corners
                .map(|&vertex| geometry.data().positions[vertex as usize])
                .sum();
            places.push(instance.world_from_model.transform_point3(sum / 3.0));
            next += stride;
        }
        next -= count_of(instance);
    }
    places.retain(|place| place.is_finite());
    places
}

fn percentile(mut values: Vec<f32>, percent: usize) -> f32 {
    let index = values.len() * percent / 100;
    *values.select_nth_unstable_by(index, f32::total_cmp).1
}
