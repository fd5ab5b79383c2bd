//! Bringing meshlets up to date with their mesh's positions.

use super::meshlets::MeshletLayout;
use crate::simd::prelude::*;
use crate::simd::{Aabb, Boxes, Token, dispatch};
use crate::thread_pool::{ThreadPool, share_out};
use glam::Vec3;
use std::sync::{Mutex, PoisonError};

/// Sixteen meshlets, from the one whose index is `first`.
struct MeshletRow<'a> {
    first: usize,
    positions: &'a mut [Row3],
    boxes: &'a mut Boxes,
}

/// Fills the meshlets' rows of positions and their boxes, and returns the box around all.
pub(super) fn refit(
    source: &[Vec3],
    layout: &MeshletLayout,
    mut positions: &mut [Row3],
    boxes: &mut [Boxes],
    pool: Option<&mut ThreadPool>,
) -> Aabb {
    let rows = layout.ranges.chunks(LANES).zip(boxes).enumerate();
    let jobs = rows.map(move |(row, (meshlets, boxes))| {
        let count: usize = meshlets.iter().map(|it| it.vertex_rows.len()).sum();
        MeshletRow {
            first: row * LANES,
            positions: positions.split_off_mut(..count).unwrap_or_default(),
            boxes,
        }
    });
    let token = Token::best();
    let whole = Mutex::new(Aabb::EMPTY);
    share_out(pool, jobs, |mut row| {
        let bounds = dispatch!(token, simd => row.refit(simd, source, layout));
        let mut whole = whole.lock().unwrap_or_else(PoisonError::into_inner);
        *whole = whole.union(bounds);
    });
    whole.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl MeshletRow<'_> {
    #[simd]
    fn refit<S: Lanes>(&mut self, simd: S, source: &[Vec3], layout: &MeshletLayout) -> Aabb {
        let mut whole = Aabb::EMPTY;
        let mut rows = self.positions.iter_mut();
        for (lane, meshlet) in layout.ranges[self.first..].iter().take(LANES).enumerate() {
            let mut min = Vec3s::splat(simd, Vec3::INFINITY);
            let mut max = Vec3s::splat(simd, Vec3::NEG_INFINITY);
            for (vertices, row) in layout.vertices[meshlet.vertex_rows.clone()]
                .iter()
                .zip(&mut rows)
            {
                let position = gather(simd, source, vertices);
                position.store(row);
                // Only finite numbers give 0 when they are multiplied by it.
                let is_finite = (position * splat(simd, 0.0)).length_squared().simd_eq(0.0);
                min = min.min(Vec3s::select(is_finite, position, min));
                max = max.max(Vec3s::select(is_finite, position, max));
            }
            // Instruction sets disagree on whether −0 is less than 0, and adding 0 makes both 0.
            let bounds = Aabb {
                min: Vec3::new(min.x.reduce_min(), min.y.reduce_min(), min.z.reduce_min()) + 0.0,
                max: Vec3::new(max.x.reduce_max(), max.y.reduce_max(), max.z.reduce_max()) + 0.0,
            };
            self.boxes.set(lane, bounds);
            whole = whole.union(bounds);
        }
        whole
    }
}

/// A position and the number after it come in one load, so only the mesh's last needs the slow way.
#[inline(always)]
fn gather<S: Lanes>(simd: S, source: &[Vec3], vertices: &[u32; LANES]) -> Vec3s<S> {
    let indices = Row::<i32>(bytemuck::cast(*vertices)).load(simd);
    let last = source.len().min(i32::MAX as usize / 3) as i32 - 1;
    if indices.simd_lt(last).all_true() {
        let [[x, y, z, _]] =
            simd.gather_quads::<1>(bytemuck::cast_slice(source), &Row(*(indices * 3)), 4);
        return Vec3s::new(x, y, z);
    }
    let mut rows = Row3::default();
    for lane in 0..LANES {
        Row::set_vec3(&mut rows, lane, source[vertices[lane] as usize]);
    }
    Vec3s::load(simd, &rows)
}
