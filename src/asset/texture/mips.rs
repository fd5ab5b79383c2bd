//! Mip chains (Williams, "Pyramidal parametrics", 1983), built once.
//!
//! A level is stored bottom row first, inside a one-texel border that repeats its opposite side.
//! So the four texels of a bilinear sample are always two adjacent pairs, whatever the wrap mode.

use super::huge_pages::TexelMemory;
use crate::simd::Row;
use bytemuck::Pod;
use glam::UVec2;
use std::ops::{Add, Mul};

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
            layout.len += (layout.level_size(level) + 2).element_product() as usize;
        }
        layout
    }

    pub(super) fn level_size(&self, level: usize) -> UVec2 {
        (self.size >> level as u32).max(UVec2::ONE)
    }

    /// The index of the first texel of a row, inside the border.
    pub(super) fn row_start(&self, level: usize, y: usize) -> usize {
        let stride = self.level_size(level).x as usize + 2;
        self.starts.0[level] as usize + (y + 1) * stride + 1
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
    pub(super) fn fill_level<T: Copy, R: Iterator<Item = T>>(
        &self,
        chain: &mut [T],
        level: usize,
        row: impl Fn(usize) -> R,
    ) {
        let width = self.level_size(level).x as usize;
        let height = self.level_size(level).y as usize;
        let stride = width + 2;
        let texels = &mut chain[self.starts.0[level] as usize..][..stride * (height + 2)];
        for y in 0..height {
            let line = &mut texels[(y + 1) * stride..][..stride];
            for (place, texel) in line[1..].iter_mut().zip(row(y)) {
                *place = texel;
            }
            line[0] = line[width];
            line[width + 1] = line[1];
        }
        texels.copy_within(height * stride..(height + 1) * stride, 0);
        texels.copy_within(stride..2 * stride, (height + 1) * stride);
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
