//! Writing a tile's normals, for a frame that keeps them.

use crate::raster::canvas::{Channel, TileTarget};
use crate::raster::tiling::{BLOCK_SIDE, BLOCKS_ACROSS, TILE_MIDDLE};
use crate::raster::visibility::fragments::Attribute;
use crate::raster::visibility::{TileVisibility, TriangleId};
use glam::Vec3;

/// Each is that of the triangle on the pixel's first sample, as its depth and its id are.
pub(in crate::raster) fn resolve_normals(tile: &TileVisibility, target: &mut TileTarget<'_>) {
    if !target.has(Channel::Normal) {
        return;
    }
    let ids = &tile.buffer.samples[0].ids;
    let planes = tile.planes.of(Attribute::Normal);
    for y in 0..target.tile().rect.size().y as usize {
        let normals: &mut [Vec3] = bytemuck::cast_slice_mut(target.row(Channel::Normal, y));
        for (x, normal) in normals.iter_mut().enumerate() {
            let block = y / BLOCK_SIDE * BLOCKS_ACROSS + x / BLOCK_SIDE;
            let id = TriangleId(ids[block].0[y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE]);
            if id.0 == TriangleId::NONE.0 {
                *normal = Vec3::ZERO;
                continue;
            }
            // The plane holds the normal over W, and normalising makes multiplying by W needless.
            let plane = &planes[id.number()];
            let right = (x as i32 - TILE_MIDDLE.x) as f32;
            let down = (y as i32 - TILE_MIDDLE.y) as f32;
            *normal = (plane.middle + plane.right * right + plane.down * down)
                .truncate()
                .normalize_or_zero();
        }
    }
}
