//! Reading the lightmap. One loop walks down each chart's pages, and a second fetches the texels.

use super::quad::Quad;
use crate::asset::baked::{Lightmap, Page, SLOPE_STEPS};
use crate::simd::prelude::*;

/// A point stays this far below the far end of a page, so that it has a cell.
const NEARLY_ONE: f32 = 0.99999;

/// Sixteen points, each on a chart of its own.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChartPoints {
    /// [`Page::NONE`] where there is no chart.
    pub roots: Row<i32>,
    pub uv: [Row; 2],
}

#[derive(Default)]
pub(crate) struct LightmapSampler {
    quads: PerRow<Quad>,
}

impl LightmapSampler {
    /// What a white matte surface shows at each point. One without a chart gets any light.
    #[simd]
    pub fn light<S: Lanes>(
        &mut self,
        simd: S,
        lightmap: &Lightmap,
        points: &[ChartPoints],
        colors: &mut [Row3],
    ) {
        let quads = &mut self.quads[..points.len()];
        for (points, quad) in points.iter().zip(&mut *quads) {
            locate(simd, lightmap, points, quad);
        }
        for (quad, color) in quads.iter().zip(colors) {
            quad.light(simd, &lightmap.light).store(color);
        }
    }

    /// Changes the light that was read last into what falls on normals that a map has bent.
    #[simd]
    pub fn bend<S: Lanes>(
        &self,
        simd: S,
        lightmap: &Lightmap,
        unbent: &[Row3],
        normals: &[Row3],
        colors: &mut [Row3],
    ) {
        for (row, color) in colors.iter_mut().enumerate() {
            let slope = self.quads[row].blend(
                simd,
                &lightmap.slopes,
                #[inline(always)]
                |texels, weight| {
                    let signed_byte = |shift: u32| to_float((texels << shift) >> 24);
                    Vec3s::new(signed_byte(24), signed_byte(16), signed_byte(8)) * weight
                },
            );
            let normal = Vec3s::load(simd, &normals[row]);
            // A tilted facet also turns part of its view from the surroundings to the surface itself.
            let openness = (normal.dot(Vec3s::load(simd, &unbent[row])) + 1.0) * 0.5;
            let gain = at_least(openness + slope.dot(normal) * (1.0 / SLOPE_STEPS), 0.0);
            (Vec3s::load(simd, color) * gain).store(color);
        }
    }
}

#[inline(always)]
fn locate<S: Lanes>(simd: S, lightmap: &Lightmap, points: &ChartPoints, quad: &mut Quad) {
    let roots = points.roots.load(simd);
    // The default page is one cell, at the first texel.
    let mut pages = roots
        .simd_eq(Page::NONE.0)
        .select(Ints::splat(simd, 0), roots);

    // Snapping to sub-pixels can put a point just beyond its triangle, where there are no texels.
    let u = saturate(points.uv[0].load(simd));
    let mut within = [u, clamp(points.uv[1].load(simd), 0.0, 1.0 - u)];
    loop {
        let [columns, rows, first] = Page::fields(pages);
        let x = at_most(within[0], NEARLY_ONE) * to_float(columns);
        let y = at_most(within[1], NEARLY_ONE) * to_float(rows);
        let is_split = pages.simd_lt(0);
        if !is_split.any_true() {
            let start = first + to_int(y) * (columns + 1) + to_int(x);
            quad.starts[0].store(start);
            quad.starts[1].store(start + columns + 1);
            quad.across.store(x - x.floor());
            quad.down.store(y - y.floor());
            return;
        }

        // The lanes that have reached their cells wait for the others.
        let index = is_split.select(
            first + to_int(y) * columns + to_int(x),
            Ints::splat(simd, 0),
        );
        let children = if index.simd_eq(index[0]).all_true() {
            Ints::splat(simd, lightmap.pages[index[0] as usize].0)
        } else {
            simd.gather(&lightmap.pages, &Row(*index))
        };
        pages = is_split.select(children, pages);
        within = [
            is_split.select(x - x.floor(), within[0]),
            is_split.select(y - y.floor(), within[1]),
        ];
    }
}
