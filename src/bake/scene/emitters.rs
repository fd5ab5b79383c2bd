//! Small, bright sources, which rays would find only by luck. They are taken as a set of points, and
//! rays are aimed at those (Keller, "Instant radiosity", 1997).
//!
//! From close by, a point is a poor stand-in for its share of a surface. So it counts for only so
//! large a solid angle, and the rays that hit the surface make up the rest (Kollig and Keller, 2006).

use super::tracing::Scene;
use crate::bake::sampling::brightness;
use crate::ray::Ray;
use crate::simd::dispatch;
use crate::simd::prelude::*;
use glam::Vec3A;

const ROWS: usize = 128;

/// In steradians.
const LARGEST_SOLID_ANGLE: f32 = 0.004;

/// A ray stops this share short of its point, so as not to hit the surface that the point is on.
const SHORT_OF_POINT: f32 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct GlowingPoint {
    pub position: Vec3A,
    pub normal: Vec3A,
    pub area: f32,
    pub radiance: Vec3A,
}

/// Where light is gathered.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Receiver {
    pub position: Vec3A,
    /// `None` in the air, where all directions count alike.
    pub normal: Option<Vec3A>,
}

#[derive(Clone, Default)]
struct PointRow {
    position: Row3,
    normal: Row3,
    area: Row,
    brightness: Row,
}

pub(in crate::bake) struct Emitters {
    points: Vec<GlowingPoint>,
    /// The same, running down each lane in turn.
    rows: Vec<PointRow>,
}

impl Emitters {
    pub(super) const MOST_POINTS: usize = ROWS * LANES;

    pub(super) fn new(points: Vec<GlowingPoint>) -> Self {
        let mut rows = vec![PointRow::default(); ROWS];
        for (index, point) in points.iter().enumerate() {
            let row = &mut rows[index % ROWS];
            let lane = index / ROWS;
            Row::set_vec3(&mut row.position, lane, point.position.into());
            Row::set_vec3(&mut row.normal, lane, point.normal.into());
            row.area.0[lane] = point.area;
            row.brightness.0[lane] = brightness(point.radiance);
        }
        Self { points, rows }
    }

    /// The share of a surface's glow that is left for a ray that hits it, if each of its points has
    /// this solid angle from where the ray started.
    pub(super) fn share_left(solid_angle: f32) -> f32 {
        (1.0 - LARGEST_SOLID_ANGLE / solid_angle).max(0.0)
    }

    /// Aims rays at the points, more of them where more light would come from. `ray_count` is told
    /// how bright all of it would be if nothing were in the way. `receive` gets each ray's direction,
    /// and its part of the integral of the light, times the cosine if the receiver has a normal.
    pub fn sample(
        &self,
        scene: &Scene,
        receiver: Receiver,
        chance: f32,
        ray_count: &dyn Fn(f32) -> usize,
        receive: &mut dyn FnMut(Vec3A, Vec3A),
    ) {
        if self.points.is_empty() {
            return;
        }
        let mut sums = [Row::default(); ROWS];
        dispatch!(scene.token, simd => self.add_up(simd, receiver, &mut sums));
        let lane_totals = sums[ROWS - 1].0;
        let total: f32 = lane_totals.iter().sum();
        if total <= 0.0 {
            return;
        }

        let count = ray_count(total);
        let mut lane = 0;
        let mut before_lane = 0.0;
        for index in 0..count {
            let target = (index as f32 + chance) / count as f32 * total;
            while lane < LANES - 1 && before_lane + lane_totals[lane] <= target {
                before_lane += lane_totals[lane];
                lane += 1;
            }
            let row = sums.partition_point(|sum| sum.0[lane] <= target - before_lane);
            let Some(point) = self.points.get(lane * ROWS + row.min(ROWS - 1)) else {
                continue;
            };
            let mut ray = Ray::between(receiver.position, point.position);
            ray.end *= 1.0 - SHORT_OF_POINT;
            let hue = point.radiance / brightness(point.radiance).max(f32::MIN_POSITIVE);
            let light = hue * scene.transmittance(&ray) * (total / count as f32);
            receive(ray.direction, light);
        }
    }

    /// Down each lane, the running sum of what the points would give.
    #[simd]
    fn add_up<S: Lanes>(&self, simd: S, receiver: Receiver, sums: &mut [Row; ROWS]) {
        let mut sum = splat(simd, 0.0);
        for (row, stored) in self.rows.iter().zip(sums) {
            let offset = Vec3s::load(simd, &row.position) - glam::Vec3::from(receiver.position);
            let nearness = at_least(offset.length_squared(), 1e-20).sqrt().recip();
            let direction = offset * nearness;
            let facing = at_least(-direction.dot(Vec3s::load(simd, &row.normal)), 0.0);
            let solid_angle = row.area.load(simd) * nearness * nearness * facing;
            let mut light =
                clamp(solid_angle, 0.0, LARGEST_SOLID_ANGLE) * row.brightness.load(simd);
            if let Some(normal) = receiver.normal {
                light *= at_least(direction.along(normal.into()), 0.0);
            }
            sum += light;
            stored.store(sum);
        }
    }
}
