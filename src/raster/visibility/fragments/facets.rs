//! The flat triangle under each fragment. Lighting sees only the smooth surface that its normals
//! describe, but the triangle is what a shadow map holds.

use super::batch::Batch;
use super::vertices::{Vertices, read};
use crate::simd::prelude::*;
use crate::stage::Instance;
use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec3A, Vec4};

/// One drawn triangle, in the view's local space.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Facet {
    /// The unit normal of the side that is seen, or zero if it has no area. Then its *bend*: about
    /// how many radians its vertices' normals are apart. The bend is negated if it is not broad.
    normal_and_bend: Vec4,
    /// The first's spare place holds its instance's scale: the mean along the three axes.
    corners: [Vec4; 3],
}

/// A facet is *broad*, as those of a floor or a wall are, if it has this many square metres or fills
/// this much of the view, and is half as wide as a square of that area.
const BROAD_AREA: f32 = 0.1;
const BROAD_SOLID_ANGLE: f32 = 0.01;

const FLOATS_IN_FACET: i32 = (size_of::<Facet>() / size_of::<f32>()) as i32;

impl Facet {
    /// `side` is 1 if the corners wind counter-clockwise on the side that is seen, and otherwise −1.
    #[inline(always)]
    pub(super) fn new(instance: &Instance, vertices: Vertices, origin: Vec3, side: f32) -> Self {
        let data = instance.drawn().data();
        let matrix = &instance.world_from_model.matrix3;
        let shift = instance.world_from_model.translation - Vec3A::from(origin);
        let [a, b, c] = read(&data.positions, vertices);
        let a = *matrix * Vec3A::from(a);
        let b = *matrix * Vec3A::from(b);
        let c = *matrix * Vec3A::from(c);
        let doubled_area = (b - a).cross(c - a);
        let normal = doubled_area.normalize_or_zero() * side;

        // Twice the area is a side times the width, so neither test needs a root.
        let least_area = BROAD_AREA.min(BROAD_SOLID_ANGLE * (a + shift).length_squared());
        let side_squared = (b - a).length_squared().max((c - a).length_squared());
        let is_broad = doubled_area.length_squared()
            >= least_area * (4.0 * least_area).max(side_squared / 4.0);

        let mut bend = 0.0;
        if !data.normals.is_empty() {
            let [first, second, third] = read(&data.normals, vertices);
            let to_second = Vec3A::from(second) - Vec3A::from(first);
            let to_third = Vec3A::from(third) - Vec3A::from(first);
            bend = to_second.length_squared().max(to_third.length_squared());
        }
        let scale =
            (matrix.x_axis.length() + matrix.y_axis.length() + matrix.z_axis.length()) / 3.0;
        Self {
            normal_and_bend: normal.extend(if is_broad { bend.sqrt() } else { -bend.sqrt() }),
            corners: [
                (a + shift).extend(scale),
                (b + shift).extend(0.0),
                (c + shift).extend(0.0),
            ],
        }
    }
}

/// The facets of a batch's fragments.
#[derive(Clone, Copy)]
pub(crate) struct Facets<'a> {
    pub batch: &'a Batch,
    /// By triangle number.
    pub table: &'a [Facet],
}

impl Facets<'_> {
    #[inline(always)]
    pub fn normal_and_bend<S: Lanes>(&self, simd: S, row: usize) -> (Vec3s<S>, Floats<S>) {
        let triangles = self.batch.triangle.row(row);
        if self.batch.uniform_rows & (1 << row) != 0 {
            let shared = self.table[triangles.0[0] as usize].normal_and_bend;
            return (Vec3s::splat(simd, shared.truncate()), splat(simd, shared.w));
        }
        let starts = Row(*(triangles.load(simd) * FLOATS_IN_FACET));
        let [[x, y, z, bend]] =
            simd.gather_quads::<1>(bytemuck::cast_slice(self.table), &starts, 4);
        (Vec3s::new(x, y, z), bend)
    }

    #[inline(always)]
    pub fn instance_scale<S: Lanes>(&self, simd: S, row: usize) -> Floats<S> {
        let places = Row(*(self.batch.triangle.row(row).load(simd) * FLOATS_IN_FACET + 7));
        let floats: &[f32] = bytemuck::cast_slice(self.table);
        simd.gather(floats, &places).bitcast()
    }

    #[inline(always)]
    pub fn corners<S: Lanes>(&self, simd: S, row: usize) -> [Vec3s<S>; 3] {
        let starts = Row(*(self.batch.triangle.row(row).load(simd) * FLOATS_IN_FACET + 4));
        let [a, b, c] = simd.gather_quads::<3>(bytemuck::cast_slice(self.table), &starts, 4);
        [
            Vec3s::new(a[0], a[1], a[2]),
            Vec3s::new(b[0], b[1], b[2]),
            Vec3s::new(c[0], c[1], c[2]),
        ]
    }
}
