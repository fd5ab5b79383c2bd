//! Reading each fragment's attributes off its face's planes.

use super::Batch;
use crate::raster::cover::{Attribute, Attributes, Faces};
use crate::raster::simd::prelude::*;
use glam::Vec4;

/// The planes of sixteen fragments' faces: the change to the right, the change down, and the first value.
type Planes<S> = [[F<S>; 4]; 3];

impl Batch {
    /// Calls `then` with a row's planes, and their four values at its fragments.
    #[inline(always)]
    fn with_planes<S: Lanes>(
        &mut self,
        simd: S,
        table: &[[Vec4; 3]],
        row: usize,
        then: impl Fn(&mut Self, &Planes<S>, [F<S>; 4]),
    ) {
        let (faces, first) = (self.face[row].load(simd), self.face[row].0[0]);
        // Most rows lie within one triangle, and need no gathering.
        if faces.simd_eq(first).all_true() {
            let mut planes = [[splat(simd, 0.0); 4]; 3];
            for (plane, values) in planes.iter_mut().zip(&table[first as usize]) {
                let values: &[f32; 4] = values.as_ref();
                *plane = [
                    splat(simd, values[0]),
                    splat(simd, values[1]),
                    splat(simd, values[2]),
                    splat(simd, values[3]),
                ];
            }
            let values = self.evaluate(simd, &planes, row);
            then(self, &planes, values);
        } else {
            let mut offsets = Row::<i32>::default();
            offsets.store(faces * 12);
            let planes = simd.gather_quads::<3>(bytemuck::cast_slice(table), &offsets, 4);
            let values = self.evaluate(simd, &planes, row);
            then(self, &planes, values);
        }
    }

    #[inline(always)]
    fn evaluate<S: Lanes>(&self, simd: S, [right, down, first]: &Planes<S>, row: usize) -> [F<S>; 4] {
        let (x, y, mut values) = (self.x[row].load(simd), self.y[row].load(simd), *first);
        for c in 0..4 {
            values[c] += right[c] * x + down[c] * y;
        }
        values
    }

    /// Interpolates all but the tangents, which [`Batch::bend_normals`] reads as it needs them.
    pub(super) fn interpolate<S: Lanes>(&mut self, simd: S, attributes: Attributes, faces: &Faces) {
        for (set, attribute) in [(1, Attribute::SecondUv), (0, Attribute::Uv)] {
            if attributes.has(attribute) {
                self.interpolate_uvs(simd, faces.planes(attribute), set);
            }
        }
        if attributes.has(Attribute::Color) {
            self.interpolate_colors(simd, faces.planes(Attribute::Color));
        }
        if attributes.has(Attribute::Normal) {
            self.interpolate_normals(simd, faces.planes(Attribute::Normal));
        }
    }

    /// With U = u/W and Q = 1/W both linear, u = U/Q, and by the quotient rule u′ = (U′ − u·Q′)/Q.
    #[simd]
    fn interpolate_uvs<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]], set: usize) {
        for row in 0..self.rows() {
            self.with_planes(
                simd,
                table,
                row,
                #[inline(always)]
                |batch, [right, down, _], values| {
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
    }

    #[simd]
    fn interpolate_colors<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]]) {
        for row in 0..self.rows() {
            self.with_planes(
                simd,
                table,
                row,
                #[inline(always)]
                |batch, _, values| {
                    for c in 0..4 {
                        batch.vertex_color[row][c].store(values[c] * batch.w[row].load(simd));
                    }
                },
            );
        }
    }

    /// Normalising makes the division by Q needless.
    #[simd]
    fn interpolate_normals<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]]) {
        for row in 0..self.rows() {
            self.with_planes(
                simd,
                table,
                row,
                #[inline(always)]
                |batch, _, [x, y, z, _]| V3::new(x, y, z).normalize().store(&mut batch.normal[row]),
            );
        }
    }

    /// Turns the normals by the normal map's texels, which must be in `texel`.
    #[simd]
    pub(super) fn bend_normals<S: Lanes>(&mut self, simd: S, table: &[[Vec4; 3]], scale: f32) {
        for row in 0..self.rows() {
            self.with_planes(
                simd,
                table,
                row,
                #[inline(always)]
                |batch, _, [x, y, z, handedness]| {
                    let (normal, tangent) = (V3::load(simd, &batch.normal[row]), V3::new(x, y, z));
                    let tangent = (tangent - normal * normal.dot(tangent)).normalize();
                    let bump = V3::load(simd, &batch.texel[row]) - glam::Vec3::splat(0.5);
                    let sideways = bump.y * splat(simd, scale).copysign(handedness * scale);
                    let bent =
                        tangent * (bump.x * scale) + normal.cross(tangent) * sideways + normal * bump.z;
                    normal.store(&mut batch.smooth_normal[row]);
                    bent.normalize().store(&mut batch.normal[row]);
                },
            );
        }
    }
}
