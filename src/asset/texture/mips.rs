//! Mip chains (Williams, "Pyramidal parametrics", 1983), built once.
//!
//! A level is stored bottom row first, inside a one-texel border that repeats its opposite side.
//! So the four texels of a bilinear sample are always two adjacent pairs, whatever the wrap mode.
//!
//! It is cut into upright *strips*, stored one after another. Texels that are near in the picture are
//! then near in memory: in whole rows, each row of a tile's footprint would be on a memory page of its
//! own. Each strip repeats the first columns of the next, so no sample needs two.

use super::huge_pages::TexelMemory;
use crate::simd::{LANES, Row};
use bytemuck::Pod;
use glam::UVec2;
use std::ops::{Add, Mul};

/// How many columns apart strips start, and how many each has.
pub(crate) const STRIP_STEP: usize = 64;
pub(crate) const STRIP_WIDTH: usize = STRIP_STEP + 2;

/// Where each level of a chain lies.
#[derive(Clone, Debug)]
pub(crate) struct MipLayout {
    pub size: UVec2,
    /// At most 15, for the largest texture.
    pub levels: usize,
    /// The index of each level's first border texel. The largest chain has under 2²⁹ texels.
    pub starts: Row<i32>,
    len: usize,
}

/// What a chain stores, and how it is made from a picture's pixels.
pub(super) trait TexelFormat {
    type Texel: Pod;
    /// What is averaged: linear light, or alpha.
    type Value: Average;

    /// A texel of the first level.
    fn texel_of_pixel(&self, pixel: [u8; 4]) -> Self::Texel;
    fn value_of_pixel(&self, pixel: [u8; 4]) -> Self::Value;
    fn texel_of_value(&self, value: Self::Value) -> Self::Texel;
}

pub(super) trait Average:
    Copy + Default + Add<Output = Self> + Mul<f32, Output = Self>
{
}
impl<T: Copy + Default + Add<Output = T> + Mul<f32, Output = T>> Average for T {}

impl MipLayout {
    pub(super) fn new(size: UVec2) -> Self {
        let mut layout = Self {
            size,
            levels: size.max_element().ilog2() as usize + 1,
            starts: Row::default(),
            len: 0,
        };
        for level in 0..layout.levels {
            layout.starts.0[level] = layout.len as i32;
            let strips = (layout.level_size(level).x as usize).div_ceil(STRIP_STEP);
            layout.len += strips * layout.strip_len(level);
        }
        layout
    }

    #[inline]
    pub(super) fn level_size(&self, level: usize) -> UVec2 {
        (self.size >> level as u32).max(UVec2::ONE)
    }

    #[inline]
    fn strip_len(&self, level: usize) -> usize {
        (self.level_size(level).y as usize + 2) * STRIP_WIDTH
    }

    /// The index of a texel, counted from inside the border.
    #[inline]
    pub(super) fn index(&self, level: usize, x: usize, y: usize) -> usize {
        let strip = x / STRIP_STEP;
        let strip_start = self.starts.0[level % LANES] as usize + strip * self.strip_len(level);
        strip_start + (y + 1) * STRIP_WIDTH + x % STRIP_STEP + 1
    }

    /// One row of the first level.
    pub(super) fn row<T: Copy>(&self, chain: &[T], y: usize) -> impl Iterator<Item = T> {
        (0..self.size.x as usize).map(move |x| chain[self.index(0, x, y)])
    }

    /// Builds a chain from the pixels of a picture, top row first.
    ///
    /// Each level averages the unrounded values of the one before, so rounding does not build up.
    pub(super) fn build_chain<F: TexelFormat>(
        &self,
        pixels: &[[u8; 4]],
        format: &F,
    ) -> TexelMemory<F::Texel> {
        let mut chain = TexelMemory::zeroed(self.len);
        let picture_row = |y: usize| row_of(pixels, self.size, self.size.y as usize - 1 - y);
        self.fill_level(&mut chain, 0, |y| {
            picture_row(y).map(|pixel| format.texel_of_pixel(pixel))
        });

        let mut values = Vec::new();
        for level in 1..self.levels {
            let from = self.level_size(level - 1);
            let to = self.level_size(level);
            values = if level == 1 {
                downsample(from, to, |y| {
                    picture_row(y).map(|pixel| format.value_of_pixel(pixel))
                })
            } else {
                downsample(from, to, |y| row_of(&values, from, y))
            };
            self.fill_level(&mut chain, level, |y| {
                row_of(&values, to, y).map(|value| format.texel_of_value(value))
            });
        }
        chain
    }

    /// Writes a level's rows, and the border around them.
    pub(super) fn fill_level<T: Pod, R: Iterator<Item = T>>(
        &self,
        chain: &mut [T],
        level: usize,
        row: impl Fn(usize) -> R,
    ) {
        let width = self.level_size(level).x as usize;
        let height = self.level_size(level).y as usize;
        let strips = width.div_ceil(STRIP_STEP);
        let strip_len = self.strip_len(level);
        let texels = &mut chain[self.starts.0[level] as usize..][..strips * strip_len];
        let mut line = vec![T::zeroed(); (strips - 1) * STRIP_STEP + STRIP_WIDTH];
        for y in 0..height {
            for (place, texel) in line[1..=width].iter_mut().zip(row(y)) {
                *place = texel;
            }
            line[0] = line[width];
            line[width + 1] = line[1];
            for (strip, texels) in texels.chunks_mut(strip_len).enumerate() {
                texels[(y + 1) * STRIP_WIDTH..][..STRIP_WIDTH]
                    .copy_from_slice(&line[strip * STRIP_STEP..][..STRIP_WIDTH]);
            }
        }
        for strip in texels.chunks_mut(strip_len) {
            let (rows, _) = strip.as_chunks_mut::<STRIP_WIDTH>();
            rows[0] = rows[height];
            rows[height + 1] = rows[1];
        }
    }
}

pub(super) fn row_of<T: Copy>(image: &[T], size: UVec2, y: usize) -> impl Iterator<Item = T> {
    let width = size.x as usize;
    image[y * width..][..width].iter().copied()
}

/// The weights of source texels 2i, 2i + 1 and 2i + 2 in texel i: the share of its area that each
/// covers. An odd side does not halve evenly, and so needs the third.
fn box_weights(from: u32, to: u32, i: usize) -> [f32; 3] {
    if from == 1 {
        [1.0, 0.0, 0.0]
    } else if from.is_multiple_of(2) {
        [0.5, 0.5, 0.0]
    } else {
        let i = i as f32;
        [to as f32 - i, to as f32, i + 1.0].map(|share| share / from as f32)
    }
}

/// Shrinks an image to the next level with a box filter: first down its columns, then across.
pub(super) fn downsample<V: Average, R: Iterator<Item = V>>(
    from: UVec2,
    to: UVec2,
    row: impl Fn(usize) -> R,
) -> Vec<V> {
    let across: Vec<[f32; 3]> = (0..to.x as usize)
        .map(|x| box_weights(from.x, to.x, x))
        .collect();
    let mut smaller = Vec::with_capacity(to.element_product() as usize);
    // The spare values at the end are read with a weight of zero.
    let mut merged = vec![V::default(); from.x as usize + 2];
    for y in 0..to.y as usize {
        merged.fill(V::default());
        for (k, weight) in box_weights(from.y, to.y, y).into_iter().enumerate() {
            if weight > 0.0 {
                for (sum, value) in merged.iter_mut().zip(row(2 * y + k)) {
                    *sum = *sum + value * weight;
                }
            }
        }
        for (x, weights) in across.iter().enumerate() {
            let sources = &merged[2 * x..][..3];
            smaller
                .push(sources[0] * weights[0] + sources[1] * weights[1] + sources[2] * weights[2]);
        }
    }
    smaller
}
