//! Mip chains (Williams, "Pyramidal parametrics", 1983), built once.
//!
//! A level is stored bottom row first, inside a one-texel border that repeats its opposite side. So the four
//! texels of a bilinear sample are always two adjacent pairs, whatever the wrap mode.

use super::pages::Pages;
use crate::simd::Row;
use bytemuck::Pod;
use glam::UVec2;
use std::ops::{Add, Mul};

/// Where each level of a chain lies.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub size: UVec2,
    pub levels: usize,
    /// The index of each level's first border texel.
    pub starts: Row<i32>,
    len: usize,
}

impl Layout {
    pub fn new(size: UVec2) -> Self {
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

    fn level_size(&self, level: usize) -> UVec2 {
        (self.size >> level as u32).max(UVec2::ONE)
    }

    /// The index of the first texel of a row, inside the border.
    pub fn row_start(&self, level: usize, y: usize) -> usize {
        self.starts.0[level] as usize + (y + 1) * (self.level_size(level).x as usize + 2) + 1
    }

    /// Builds a chain from the pixels of a picture, top row first.
    ///
    /// `first` makes a texel of the first level; `value` gives what is averaged; `texel` stores an average.
    pub fn chain<T: Pod, V: Average>(
        &self,
        pixels: &[[u8; 4]],
        first: impl Fn([u8; 4]) -> T,
        value: impl Fn([u8; 4]) -> V,
        texel: impl Fn(V) -> T,
    ) -> Pages<T> {
        let mut chain = Pages::zeroed(self.len);
        let width = self.size.x as usize;
        let picture_row = |y: usize| &pixels[pixels.len() - (y + 1) * width..][..width];
        self.fill(&mut chain, 0, |y| {
            picture_row(y).iter().map(|&pixel| first(pixel))
        });
        let mut averages: Vec<V> = Vec::new();
        for level in 1..self.levels {
            let (from, to) = (self.level_size(level - 1), self.level_size(level));
            averages = match level {
                1 => shrink(from, to, |y| {
                    picture_row(y).iter().map(|&pixel| value(pixel))
                }),
                _ => shrink(from, to, |y| {
                    averages[y * from.x as usize..][..from.x as usize]
                        .iter()
                        .copied()
                }),
            };
            self.fill(&mut chain, level, |y| {
                averages[y * to.x as usize..][..to.x as usize]
                    .iter()
                    .map(|&v| texel(v))
            });
        }
        chain
    }

    fn fill<T: Copy, R: Iterator<Item = T>>(
        &self,
        chain: &mut [T],
        level: usize,
        row: impl Fn(usize) -> R,
    ) {
        let (width, height) = (
            self.level_size(level).x as usize,
            self.level_size(level).y as usize,
        );
        let stride = width + 2;
        let texels = &mut chain[self.starts.0[level] as usize..][..stride * (height + 2)];
        for (y, line) in texels
            .chunks_exact_mut(stride)
            .skip(1)
            .take(height)
            .enumerate()
        {
            line[1..]
                .iter_mut()
                .zip(row(y))
                .for_each(|(place, texel)| *place = texel);
            (line[0], line[width + 1]) = (line[width], line[1]);
        }
        texels.copy_within(height * stride..(height + 1) * stride, 0);
        texels.copy_within(stride..2 * stride, (height + 1) * stride);
    }
}

pub(super) trait Average:
    Copy + Default + Add<Output = Self> + Mul<f32, Output = Self>
{
}
impl<T: Copy + Default + Add<Output = T> + Mul<f32, Output = T>> Average for T {}

/// The weights of source texels 2i, 2i + 1 and 2i + 2 in texel i: the share of its area that each covers.
fn box_weights(from: u32, to: u32, i: usize) -> [f32; 3] {
    let (from_side, to_side, i) = (from as f32, to as f32, i as f32);
    match from {
        1 => [1.0, 0.0, 0.0],
        _ if from.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [
            (to_side - i) / from_side,
            to_side / from_side,
            (i + 1.0) / from_side,
        ],
    }
}

fn shrink<V: Average, R: Iterator<Item = V>>(
    from: UVec2,
    to: UVec2,
    row: impl Fn(usize) -> R,
) -> Vec<V> {
    let across: Vec<[f32; 3]> = (0..to.x as usize)
        .map(|x| box_weights(from.x, to.x, x))
        .collect();
    let mut shrunk = Vec::with_capacity(to.element_product() as usize);
    let mut merged = vec![V::default(); from.x as usize + 2];
    for y in 0..to.y as usize {
        merged.fill(V::default());
        for (k, weight) in box_weights(from.y, to.y, y)
            .into_iter()
            .enumerate()
            .filter(|&(_, weight)| weight > 0.0)
        {
            merged
                .iter_mut()
                .zip(row(2 * y + k))
                .for_each(|(sum, value)| *sum = *sum + value * weight);
        }
        let sources = merged.windows(3).step_by(2);
        shrunk.extend(
            sources
                .zip(&across)
                .map(|(v, w)| v[0] * w[0] + v[1] * w[1] + v[2] * w[2]),
        );
    }
    shrunk
}
