//! The shadow of a model on a floor that is otherwise unseen.

use super::inputs::ShadingInputs;
use crate::raster::visibility::fragments::Batch;
use crate::simd::prelude::*;
use crate::stage::FloorShadow;

/// Darkens the sky where a fragment's ray comes down on the floor.
#[simd]
pub(super) fn add_floor_shadow<S: Lanes>(
    simd: S,
    shadow: &FloorShadow,
    inputs: &ShadingInputs<'_>,
    batch: &Batch,
    colors: &mut [Row3],
) {
    let rays = inputs.unprojector.counted_from(inputs.tile_middle());
    let corner = shadow.corner - inputs.context.view.origin;
    for (row, color) in colors.iter_mut().enumerate() {
        let [start, direction] = rays.ray(simd, batch, row);
        let along = (corner.y - start.y) / direction.y;
        let on_floor = (start + direction * along - corner) * splat(simd, shadow.side.recip());
        let mut is_hit = direction.y.simd_lt(0.0)
            & (on_floor.x - 0.5).abs().simd_lt(0.5)
            & (on_floor.z - 0.5).abs().simd_lt(0.5);
        if rays.is_perspective() {
            is_hit &= along.simd_gt(0.0);
        }
        if is_hit.any_true() {
            let [lit, _] = shadow.light.look_up(simd, on_floor.x, on_floor.z);
            (Vec3s::load(simd, color) * is_hit.select(lit, splat(simd, 1.0))).store(color);
        }
    }
}
