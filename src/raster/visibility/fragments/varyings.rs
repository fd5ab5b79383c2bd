//! Reading each fragment's attributes off its triangle's planes, with perspective correction.

use super::attributes::{Attribute, Attributes};
use super::batch::Batch;
use super::planes::{AttributePlane, AttributePlanes};
use crate::raster::settings::Settings;
use crate::sample::{SamplerMemory, TexCoords, TextureSampler};
use crate::simd::prelude::*;
use glam::Vec4;

/// One attribute at sixteen fragments. Except for the depth, its values are still divided by W.
pub(crate) struct Interpolated<S: Lanes> {
    pub value: [Floats<S>; 4],
    /// How much they change for one pixel right, and for one pixel down.
    right: [Floats<S>; 4],
    down: [Floats<S>; 4],
}

/// Calls `visit` with each row of a batch and an attribute's values there, in no particular order.
/// Mark the closure `#[inline(always)]`.
#[inline(always)]
pub(crate) fn for_each_row<S: Lanes>(
    simd: S,
    batch: &Batch,
    table: &[AttributePlane],
    mut visit: impl FnMut(usize, Interpolated<S>),
) {
    // A row within one triangle needs only one plane, and any other a plane for each lane. A loop
    // for each kind leaves no branch to mispredict.
    for row in set_bits(batch.uniform_rows) {
        let row = row % BATCH_ROWS;
        let plane = &table[batch.triangle.row(row).0[0] as usize];
        let planes = [
            splat_each(simd, &plane.right),
            splat_each(simd, &plane.down),
            splat_each(simd, &plane.middle),
        ];
        visit(row, evaluate(simd, batch, row, planes));
    }
    for row in set_bits(batch.mixed_rows) {
        let row = row % BATCH_ROWS;
        let planes =
            simd.gather_quads::<3>(bytemuck::cast_slice(table), &batch.plane_offsets[row], 4);
        visit(row, evaluate(simd, batch, row, planes));
    }
}

#[inline(always)]
fn splat_each<S: Lanes>(simd: S, values: &Vec4) -> [Floats<S>; 4] {
    let &[x, y, z, w]: &[f32; 4] = values.as_ref();
    [
        splat(simd, x),
        splat(simd, y),
        splat(simd, z),
        splat(simd, w),
    ]
}

#[inline(always)]
fn evaluate<S: Lanes>(
    simd: S,
    batch: &Batch,
    row: usize,
    [right, down, middle]: [[Floats<S>; 4]; 3],
) -> Interpolated<S> {
    let x = batch.x.row(row).load(simd);
    let y = batch.y.row(row).load(simd);
    let mut value = middle;
    for c in 0..4 {
        value[c] += right[c] * x + down[c] * y;
    }
    Interpolated { value, right, down }
}

/// The attributes that both the alpha test and shading read. Only those asked for mean anything.
#[derive(Default)]
pub(crate) struct Varyings {
    rows: usize,
    /// For each [`UvSet`](crate::asset::UvSet).
    pub coordinates: [PerRow<TexCoords>; 2],
    /// These two come with either set of uvs. W is 1 without perspective correction.
    w: PerRow<Row>,
    pub depth: PerRow<Row>,
    pub color: PerRow<[Row; 4]>,
}

impl Varyings {
    pub fn interpolate<S: Lanes>(
        &mut self,
        simd: S,
        batch: &Batch,
        planes: &AttributePlanes,
        wanted: Attributes,
    ) {
        self.rows = batch.rows();
        if wanted.has(Attribute::SecondUv) {
            self.interpolate_uvs(simd, batch, planes.of(Attribute::SecondUv), 1);
        }
        if wanted.has(Attribute::Uv) {
            self.interpolate_uvs(simd, batch, planes.of(Attribute::Uv), 0);
        }
        if wanted.has(Attribute::Color) {
            self.interpolate_colors(simd, batch, planes.of(Attribute::Color));
        }
    }

    /// How many rows the batch has.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows.min(BATCH_ROWS)
    }

    /// A sampler for these fragments' uvs.
    pub fn sampler<'a>(
        &'a self,
        memory: &'a mut SamplerMemory,
        settings: &Settings,
    ) -> TextureSampler<'a> {
        let pixels = self.coordinates.each_ref().map(|set| &set[..self.rows()]);
        TextureSampler::new(memory, pixels, settings.sampler_overrides())
    }

    /// With U = u/W and Q = 1/W both linear, u = U/Q. Mip-mapping wants u's derivatives too, and
    /// the quotient rule gives them exactly: u′ = (U′ − u × Q′)/Q. So no pixel needs its
    /// neighbours, as it does in a GPU's 2 × 2 quads.
    #[simd]
    fn interpolate_uvs<S: Lanes>(
        &mut self,
        simd: S,
        batch: &Batch,
        table: &[AttributePlane],
        set: usize,
    ) {
        let coordinates = &mut self.coordinates[set];
        for_each_row(
            simd,
            batch,
            table,
            #[inline(always)]
            |row, Interpolated { value, right, down }| {
                let w = value[0].recip();
                for axis in 0..2 {
                    let u = value[1 + axis] * w;
                    coordinates[row].uv[axis].store(u);
                    coordinates[row].right[axis].store((right[1 + axis] - u * right[0]) * w);
                    coordinates[row].down[axis].store((down[1 + axis] - u * down[0]) * w);
                }
                self.w[row].store(w);
                self.depth[row].store(value[3]);
            },
        );
    }

    #[simd]
    fn interpolate_colors<S: Lanes>(&mut self, simd: S, batch: &Batch, table: &[AttributePlane]) {
        for_each_row(
            simd,
            batch,
            table,
            #[inline(always)]
            |row, color| {
                for c in 0..4 {
                    self.color[row][c].store(color.value[c] * self.w[row].load(simd));
                }
            },
        );
    }
}
