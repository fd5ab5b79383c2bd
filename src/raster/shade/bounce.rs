//! Finding the baked light at a batch's points: in the lightmap, or failing that, from the probes.

use super::contact::ContactShadows;
use super::points::SurfacePoints;
use crate::asset::baked::{BakedLight, Page};
use crate::raster::visibility::fragments::{Attribute, AttributePlanes, Batch, for_each_row};
use crate::sample::{ChartPoints, LightmapSampler, sample_probes};
use crate::simd::prelude::*;
use glam::Vec3;

/// The baked light, as one view has it.
#[derive(Clone, Copy)]
pub(super) struct Bounce<'a> {
    pub baked: &'a BakedLight,
    pub contact_shadows: &'a ContactShadows,
    /// Where the view's points are measured from.
    pub origin: Vec3,
}

#[derive(Default)]
pub(super) struct BounceReader {
    on_charts: PerRow<ChartPoints>,
    /// For each row, the lanes that have no chart.
    uncharted: PerRow<u16>,
    pub depth: PerRow<Row>,
    lightmap: LightmapSampler,
}

impl BounceReader {
    /// Whether the points that were located last need their positions too.
    pub fn needs_position(&self, contact_shadows: &ContactShadows, rows: usize) -> bool {
        !contact_shadows.is_empty() || self.uncharted[..rows].iter().any(|&lanes| lanes != 0)
    }

    /// What each point that was located last would show if it were white and matte.
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        bounce: Bounce<'_>,
        points: &SurfacePoints,
        irradiance: &mut PerRow<Row3>,
    ) {
        let rows = points.rows();
        let irradiance = &mut irradiance[rows.clone()];
        if self.uncharted[rows.clone()]
            .iter()
            .any(|&lanes| lanes != ALL_LANES)
        {
            let lightmap = &bounce.baked.lightmap;
            self.lightmap
                .light(simd, lightmap, &self.on_charts[rows.clone()], irradiance);
            if points.has_normal_map {
                self.lightmap.bend(
                    simd,
                    lightmap,
                    &points.vertex_normal,
                    &points.normal,
                    irradiance,
                );
            }
        }
        for row in rows.filter(|&row| self.uncharted[row] != 0) {
            sample_probes(
                simd,
                &bounce.baked.probes,
                bounce.origin,
                [&points.position[row], &points.normal[row]],
                self.uncharted[row],
                &mut irradiance[row],
            );
        }
        bounce.contact_shadows.darken(simd, points, irradiance);
    }

    /// Finds where each fragment is on its chart.
    #[simd]
    pub fn locate<S: Lanes>(&mut self, simd: S, batch: &Batch, planes: &AttributePlanes) {
        for_each_row(
            simd,
            batch,
            planes.of(Attribute::Chart),
            #[inline(always)]
            |row, chart| {
                let roots = batch.look_up(simd, row, &planes.roots);
                let w = chart.value[0].recip();
                let found = &mut self.on_charts[row];
                found.roots.store(roots);
                found.uv[0].store(chart.value[1] * w);
                found.uv[1].store(chart.value[2] * w);
                self.depth[row].store(chart.value[3]);
                self.uncharted[row] = bits(roots.simd_eq(Page::NONE.0));
            },
        );
    }
}
