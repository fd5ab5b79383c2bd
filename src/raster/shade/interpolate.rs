//! Reading each fragment's attributes off its face's planes.

use super::Batch;
use crate::raster::cover::{Attribute, Attributes, Planes};
use crate::simd::prelude::*;
use glam::Vec4;

/// The planes of sixteen fragments' faces: the change to the right, the change down, and the middle value.
type RowPlanes<S> = [[Floats<S>; 4]; 3];

impl Batch {
    /// Calls `then` with each row, its planes, and their four values at its fragments.
    #[inline(always)]
    fn with_planes<S: Lanes>(
        &mut self,
        simd: S,
        table: &[[Vec4; 3]],
        then: impl Fn(&mut Self, usize, &RowPlanes<S>, [Floats<S>; 4]),
    ) {
        // Rows that lie within one triangle need no gathering. A loop for each kind leaves no branch to mispredict.
        for row in set_bits(self.one_face_rows).map(|row| row % super::ROWS) {
            let mut planes = [[splat(simd, 0.0); 4]; 3];
            for (plane, values) in planes.iter_mut().zip(&table[self.face[row].0[0] as usize]) {
                let values: &[f32; 4] = values.as_ref();
                *plane = [
                    splat(simd, values[0]),
                    splat(simd, values[1]),
                    splat(simd, values[2]),
                    splat(simd, values[3]),
                ];
            }
            let values = self.evaluate(simd, &planes, row);
            then(self, row, &planes, values);
        }
        for row in set_bits(self.mixed_rows).map(|row| row % super::ROWS) {
            let planes =
                simd.gather_quads::<3>(bytemuck::cast_slice(table), &self.plane_offsets[row], 4);
            let values = self.evaluate(simd, &planes, row);
            then(self, row, &planes, values);
        }
    }

    #[inline(always)]
    fn evaluate<S: Lanes>(
        &self,
        simd: S,
        [right, down, middle]: &RowPlanes<S>,
        row: usize,
    ) -> [Floats<S>; 4] {
        let (x, y, mut values) = (self.x[row].load(simd), self.y[row].load(simd), *middle);
        for c in 0..4 {
            values[c] += right[c] * x + down[c] * y;
        }
        values
    }

    /// Interpolates the texture coordinates and the vertex colours.
    pub(super) fn interpolate<S: Lanes>(
        &mut self,
        simd: S,
        attributes: Attributes,
        planes: &Planes,
    ) {
        for (set, attribute) in [(1, Attribute::SecondUv), (0, Attribute::Uv)] {
            if attributes.has(attribute) {
                self.interpolate_uvs(simd, planes.of(attribute), set);
            }
        }
        if attributes.has(Attribute::Color) {
            self.interpolate_colors(simd, planes.of(Attribute::Color));
        }
    }

    /// With U = u/W and Q = 1/W both linear, u = U/Q, and by the quotient rule u′ = (U′ − u·Q′)/Q.
    #[simd]
    fn interpolate_uvs<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]], set: usize) {
        self.with_planes(
            simd,
            table,
            #[inline(always)]
            |batch, row, [right, down, _], values| {
                let (w, at) = (values[0].recip(), &mut batch.coordinates[set % 2][row]);
                for axis in 0..2 {
                    let value = values[1 + axis] * w;
                    at.uv[axis].store(value);
                    at.right[axis].store((right[1 + axis] - value * right[0]) * w);
                    at.down[axis].store((down[1 + axis] - value * down[0]) * w);
                }
                batch.w[row].store(w);
                batch.depth[row].store(values[3]);
            },
        );
    }

    #[simd]
    fn interpolate_colors<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]]) {
        self.with_planes(
            simd,
            table,
            #[inline(always)]
            |batch, row, _, values| {
                for c in 0..4 {
                    batch.vertex_color[row][c].store(values[c] * batch.w[row].load(simd));
                }
            },
        );
    }

    /// Normalising makes the division by Q needless.
    #[simd]
    pub(super) fn interpolate_normals<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]]) {
        self.with_planes(
            simd,
            table,
            #[inline(always)]
            |batch, row, _, [x, y, z, _]| Vec3s::new(x, y, z).store(&mut batch.normal[row]),
        );
        self.normalize_normals(simd);
    }

    /// Square roots take long, and overlap best in a loop of their own.
    #[inline(always)]
    fn normalize_normals<S: Lanes>(&mut self, simd: S) {
        for row in 0..self.rows() {
            Vec3s::load(simd, &self.normal[row])
                .normalize()
                .store(&mut self.normal[row]);
        }
    }

    /// Turns the normals by the normal map's texels, which must be in `texel`.
    #[simd]
    pub(super) fn bend_normals<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]], scale: f32) {
        self.with_planes(
            simd,
            table,
            #[inline(always)]
            |batch, row, _, [x, y, z, handedness]| {
                let (normal, tangent) =
                    (Vec3s::load(simd, &batch.normal[row]), Vec3s::new(x, y, z));
                let tangent = tangent - normal * normal.dot(tangent);
                let bump = Vec3s::load(simd, &batch.texel[row]) - glam::Vec3::splat(0.5);
                let sideways = bump.y * splat(simd, scale).copysign(handedness * scale);
                // Stretching the normal to the tangent's length spares dividing the other two by it.
                let length = at_least(tangent.dot(tangent), 1e-24).sqrt();
                let bent = tangent * (bump.x * scale)
                    + normal.cross(tangent) * sideways
                    + normal * (bump.z * length);
                normal.store(&mut batch.smooth_normal[row]);
                bent.store(&mut batch.normal[row]);
            },
        );
        self.normalize_normals(simd);
    }
}
