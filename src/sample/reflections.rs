//! Reading the reflection probes. Each in turn claims what is left of the points in its box.

use super::sky::SkySampler;
use crate::asset::baked::{GLOSSIEST_MATTE, ReflectionProbe, Room};
use crate::simd::Aabb;
use crate::simd::prelude::*;
use glam::Vec3;

/// A cube map gives way to the light on the surface over this much roughness.
const MATTE_FADE: f32 = 0.15;

/// A reflection is dimmed where a point has less than 1 / this of the light that its probe has.
const DIMMING_SLACK: f32 = 1.3;

/// The points whose reflections are wanted. Positions and their bounds are measured from `origin`.
pub(crate) struct MirrorPoints<'a> {
    pub origin: Vec3,
    pub bounds: Aabb,
    pub positions: &'a [Row3],
    pub normals: &'a [Row3],
    /// The middles of what they mirror. There are as many rows as here.
    pub directions: &'a [Row3],
    pub roughness: &'a [Row],
    /// What they would show if they were white and matte.
    pub irradiance: &'a [Row3],
}

#[derive(Default)]
pub(crate) struct ReflectionSampler {
    /// The share of each point that no probe has claimed yet, and the current probe's.
    unclaimed: PerRow<Row>,
    claimed: PerRow<Row>,
    directions: PerRow<Row3>,
    roughness: PerRow<Row>,
    seen: PerRow<Row3>,
}

impl ReflectionSampler {
    #[simd]
    pub fn sample<S: Lanes>(
        &mut self,
        simd: S,
        cubes: &mut SkySampler,
        probes: &[ReflectionProbe],
        points: &MirrorPoints<'_>,
        colors: &mut [Row3],
    ) {
        // The rows that have any share left.
        let mut waiting = 0u16;
        for row in 0..points.directions.len() {
            let gloss =
                saturate((GLOSSIEST_MATTE - points.roughness[row].load(simd)) * (1.0 / MATTE_FADE));
            self.unclaimed[row].store(gloss);
            (Vec3s::load(simd, &points.irradiance[row]) * (1.0 - gloss)).store(&mut colors[row]);
            waiting |= u16::from(gloss.simd_gt(0.0).any_true()) << row;
        }

        for probe in probes {
            if waiting == 0 {
                return;
            }
            if !may_serve(&probe.room, points) {
                continue;
            }
            // The rows that this probe has a share in are packed together, and read in one go.
            let mut claiming = 0u16;
            let mut count = 0;
            for row in set_bits(waiting) {
                if self.claim(simd, &probe.room, points, row, count) {
                    claiming |= 1 << row;
                    count += 1;
                }
                if !self.unclaimed[row].load(simd).simd_gt(0.0).any_true() {
                    waiting &= !(1 << row);
                }
            }
            cubes.reflection(
                simd,
                &probe.light,
                &self.roughness,
                &self.directions[..count],
                &mut self.seen,
            );
            for (packed, row) in set_bits(claiming).enumerate() {
                let share = self.claimed[packed].load(simd);
                (Vec3s::load(simd, &self.seen[packed]) * share).add_to(&mut colors[row]);
            }
        }
    }

    /// Takes a room's share of a row, and fills in the `packed` row. Returns whether it has any.
    #[inline(always)]
    fn claim<S: Lanes>(
        &mut self,
        simd: S,
        room: &Room,
        points: &MirrorPoints<'_>,
        row: usize,
        packed: usize,
    ) -> bool {
        let offset = Vec3s::load(simd, &points.positions[row]) + (points.origin - room.center);
        let position = offset.along_columns(&room.axes);
        let below = Vec3s::splat(simd, room.served[0]) - position;
        let outside = below.max(position - room.served[1]).max_element();
        let unclaimed = self.unclaimed[row].load(simd);
        let share = saturate(1.0 - outside * room.fade.recip()) * unclaimed;
        if !share.simd_gt(0.0).any_true() {
            return false;
        }
        self.unclaimed[row].store(unclaimed - share);

        // The cube map shows, from the centre, the point at which the mirrored ray leaves the box.
        let direction = Vec3s::load(simd, &points.directions[row]);
        let heading = direction.along_columns(&room.axes);
        let exit = |from: Floats<S>, step: Floats<S>, axis: usize| {
            let wall = step.simd_lt(0.0).select(
                splat(simd, room.walls[0][axis]),
                splat(simd, room.walls[1][axis]),
            );
            at_most(((wall - from) / step).abs(), 1e15)
        };
        let exits = Vec3s::new(
            exit(position.x, heading.x, 0),
            exit(position.y, heading.y, 1),
            exit(position.z, heading.z, 2),
        );
        (offset + direction * exits.min_element()).store(&mut self.directions[packed]);
        self.roughness[packed].store(at_most(points.roughness[row].load(simd), GLOSSIEST_MATTE));

        // A point that gets less light than the probe's centre cannot see all that the probe does.
        let facing = Vec3s::load(simd, &points.normals[row]).along(room.slope) + room.brightness;
        let at_center = at_least(facing, room.brightness * 0.15 + f32::MIN_POSITIVE);
        let here =
            Vec3s::load(simd, &points.irradiance[row]).along(Vec3::splat(DIMMING_SLACK / 3.0));
        self.claimed[packed].store(share * saturate(here / at_center));
        true
    }
}

fn may_serve(room: &Room, points: &MirrorPoints<'_>) -> bool {
    // The spare tenth keeps rounding from making a point depend on the others of its batch.
    let center = room.axes.transpose() * (points.bounds.center() + points.origin - room.center);
    let half = room.axes.transpose().abs() * points.bounds.half_size() + room.fade * 1.1;
    (center + half).cmpge(room.served[0]).all() && (center - half).cmple(room.served[1]).all()
}
