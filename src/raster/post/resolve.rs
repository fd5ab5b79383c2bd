//! Resolving a tile: writing its blocks of samples to the frame, as rows of pixels.

use super::display::DisplayTransform;
use crate::raster::canvas::{Channel, TileTarget};
use crate::raster::color_buffer::{ColorBuffer, Stored, uniform_block};
use crate::raster::settings::Settings;
use crate::raster::shade::ShadingInputs;
use crate::raster::tiling::{BLOCK_SIDE, BLOCKS_ACROSS};
use crate::raster::visibility::TriangleId;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use std::ops::Range;

/// One row of a tile's blocks, which is four rows of its pixels.
type Strip = [Row<i32>; BLOCKS_ACROSS];

/// Turns a tile's linear light into the frame's pixels.
#[simd]
pub(in crate::raster) fn resolve_colors<S: Lanes>(
    simd: S,
    settings: &Settings,
    exposure: f32,
    colors: &ColorBuffer,
    target: &mut TileTarget<'_>,
) {
    let display = DisplayTransform::new(settings, exposure);
    let clear = display.apply(simd, std::iter::once(&uniform_block(colors.clear_color())));
    let mut pixels = Strip::default();
    for strip in strips_of(target) {
        prefetch_strip(target, strip);
        for column in 0..BLOCKS_ACROSS {
            let block = strip * BLOCKS_ACROSS + column;
            pixels[column].store(match colors.stored(block) {
                Stored::Nothing => clear,
                Stored::OneSample => display.apply(simd, std::iter::once(colors.block(0, block))),
                Stored::EverySample => {
                    let samples = (0..colors.samples()).map(|sample| colors.block(sample, block));
                    display.apply(simd, samples)
                }
            });
        }
        write_strip(target, Channel::Color, strip, &pixels);
    }
}

/// Writes a tile's distances and ids, if the frame keeps them. Both come from each pixel's first
/// sample: a mean of either would name nothing in the scene.
#[simd]
pub(in crate::raster) fn resolve_depths_and_ids<S: Lanes>(
    simd: S,
    inputs: &ShadingInputs<'_>,
    target: &mut TileTarget<'_>,
) {
    if !target.has(Channel::Depth) {
        return;
    }
    let buffer = &inputs.tile.buffer.samples[0];
    for strip in strips_of(target) {
        let mut distances = Strip::default();
        let mut numbers = Strip::default();
        for column in 0..BLOCKS_ACROSS {
            let block = strip * BLOCKS_ACROSS + column;
            let is_empty = buffer.ids[block].load(simd).simd_eq(TriangleId::NONE.0);
            let distance = inputs.unprojector.distance(buffer.depth[block].load(simd));
            let distance = is_empty.select(splat(simd, f32::INFINITY), distance);
            distances[column].store(distance.bitcast::<Ints<S>>());
            for lane in set_bits(!bits(is_empty)) {
                let triangle = inputs
                    .tile
                    .triangles
                    .get(TriangleId(buffer.ids[block].0[lane]));
                numbers[column].0[lane] =
                    inputs.context.stage.instance(triangle.instance()).number as i32;
            }
        }
        write_strip(target, Channel::Depth, strip, &distances);
        write_strip(target, Channel::Id, strip, &numbers);
    }
}

#[inline(always)]
fn strips_of(target: &TileTarget<'_>) -> Range<usize> {
    0..(target.tile().rect.size().y as usize).div_ceil(BLOCK_SIDE)
}

/// The frame is not in the cache. Its lines can come while the colours are worked out.
#[inline(always)]
fn prefetch_strip(target: &mut TileTarget<'_>, strip: usize) {
    const PIXELS_PER_LINE: usize = 16;
    for y in 0..BLOCK_SIDE {
        let row = target.row(Channel::Color, strip * BLOCK_SIDE + y);
        for x in (0..row.len()).step_by(PIXELS_PER_LINE) {
            prefetch(row, x);
        }
    }
}

#[inline(always)]
fn write_strip(target: &mut TileTarget<'_>, channel: Channel, strip: usize, blocks: &Strip) {
    let blocks: &[[[u32; BLOCK_SIDE]; BLOCK_SIDE]] = bytemuck::cast_slice(blocks);
    for y in 0..BLOCK_SIDE {
        // At the viewport's right edge, the last block may be cut short.
        let (whole, rest) = target
            .row(channel, strip * BLOCK_SIDE + y)
            .as_chunks_mut::<BLOCK_SIDE>();
        for (pixels, block) in whole.iter_mut().zip(blocks) {
            *pixels = block[y];
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&blocks[whole.len()][y][..rest.len()]);
        }
    }
}
