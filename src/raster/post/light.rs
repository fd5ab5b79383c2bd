//! Handing a view's light to a frame that keeps it.

use crate::raster::frame::Frame;
use crate::raster::kept::{Band, KeptView};
use crate::raster::tiling::{TILE_SIZE, block_start};
use crate::raster::workers::Workers;
use crate::simd::prelude::*;
use crate::simd::{Token, dispatch};
use glam::UVec2;

/// `origin` is the view's first pixel within the frame.
pub(in crate::raster) fn copy_light(
    token: Token,
    kept: &KeptView,
    exposure: f32,
    origin: UVec2,
    frame: &mut Frame,
    workers: &mut dyn Workers,
) {
    let stride = frame.size().x as usize;
    let top = origin.y as usize;
    let rows = top * stride..(top + kept.grid.size().y as usize) * stride;
    let Some(light) = frame.light_mut().get_mut(rows) else {
        return;
    };
    let bands = light.chunks_mut(stride * TILE_SIZE.y as usize);
    workers.for_each(bands.enumerate(), |(row, texels)| {
        let mut band = Band {
            texels,
            stride,
            left: origin.x as usize,
        };
        dispatch!(token, simd => copy_band(simd, kept, row, exposure, &mut band));
    });
}

#[simd]
pub(super) fn copy_band<S: Lanes>(
    simd: S,
    view: &KeptView,
    row: usize,
    exposure: f32,
    band: &mut Band<'_>,
) {
    for tile in view.grid.row_of_tiles(row) {
        let kept = view.lock(tile);
        for block in tile.blocks() {
            let [red, green, blue, alpha] = kept.colors.mean(simd, block);
            band.write(
                tile,
                block_start(block),
                [red * exposure, green * exposure, blue * exposure, alpha],
            );
        }
    }
}
