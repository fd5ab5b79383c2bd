//! The batch: up to 256 fragments of one material, packed into full rows.
//!
//! A block at the edge of a material has fragments in only some of its lanes. Packing closes those
//! gaps, so that shading never works on an empty lane, and unpacking opens them again.
//!
//! ```text
//! blocks   a a . .   . . b b   c . . .        batch   a a a b b b c c
//!          a . . .   . . . b   c . . .
//! ```

use super::lists::{FragmentBlock, Source};
use super::planes::AttributePlane;
use crate::raster::settings::{MAX_SAMPLES, Samples};
use crate::raster::tiling::{SUBPIXELS, block_pixels};
use crate::raster::visibility::buffer::VisibilityBuffer;
use crate::raster::visibility::triangle_id::TriangleId;
use crate::simd::prelude::*;
use bytemuck::Pod;
use glam::Vec2;

/// One value for each fragment of a batch. A spare row lets sixteen be read or written from any.
#[derive(Default)]
pub(crate) struct Packed<T = f32>([Row<T>; BATCH_ROWS + 1]);

impl<T: Pod> Packed<T>
where
    Row<T>: Pod,
{
    #[inline(always)]
    pub fn row(&self, row: usize) -> &Row<T> {
        &self.0[row]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut [Row<T>] {
        &mut self.0[..BATCH_ROWS]
    }

    #[inline(always)]
    pub fn get(&self, fragment: usize) -> T {
        self.0[fragment / LANES].0[fragment % LANES]
    }

    #[inline(always)]
    fn sixteen_from_mut(&mut self, fragment: usize) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.0)[fragment..fragment + LANES]
    }
}

impl Packed {
    /// The values of one block's fragments, back in that block's lanes.
    #[inline(always)]
    pub fn unpack<S: Lanes>(&self, simd: S, block: PackedBlock<'_>) -> Floats<S> {
        let all: &[f32] = bytemuck::cast_slice(&self.0);
        let packed = Floats::from_slice(simd, &all[block.first..block.first + LANES]);
        let lanes = block.fragments.lanes();
        if lanes == ALL_LANES {
            packed
        } else {
            packed.expand(mask(simd, lanes))
        }
    }
}

/// A block, with the place of its first fragment in the batch.
#[derive(Clone, Copy)]
pub(crate) struct PackedBlock<'a> {
    pub fragments: &'a FragmentBlock,
    first: usize,
}

/// The blocks of a batch, in order.
pub(crate) struct PackedBlocks<'a> {
    blocks: std::slice::Iter<'a, FragmentBlock>,
    next_fragment: usize,
}

impl<'a> Iterator for PackedBlocks<'a> {
    type Item = PackedBlock<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let fragments = self.blocks.next()?;
        let first = self.next_fragment;
        self.next_fragment += fragments.len();
        Some(PackedBlock { fragments, first })
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    len: usize,
    /// Where each fragment is shaded, in pixels from the tile's middle.
    pub x: Packed,
    pub y: Packed,
    /// The number of each fragment's triangle.
    pub triangle: Packed<i32>,
    /// Where that triangle's plane starts in a table of them, counted in floats.
    pub(super) plane_offsets: PerRow<Row<i32>>,
    /// The set of the rows that lie within one triangle, and the set of the others.
    pub(super) uniform_rows: u16,
    pub(super) mixed_rows: u16,
}

impl Batch {
    /// How many fragments it holds.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// How many rows they take. The limit only spares the compiler its bounds checks.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.len.div_ceil(LANES).min(BATCH_ROWS)
    }

    /// Where one fragment is shaded.
    pub fn position(&self, fragment: usize) -> Vec2 {
        Vec2::new(self.x.get(fragment), self.y.get(fragment))
    }

    /// For each fragment of a row, the four bytes that a table has for its triangle.
    #[inline(always)]
    pub fn look_up<S: Lanes, T: Pod>(&self, simd: S, row: usize, table: &[T]) -> Ints<S> {
        let triangles = self.triangle.row(row);
        if self.uniform_rows & (1 << row) != 0 {
            Ints::splat(
                simd,
                bytemuck::cast::<T, i32>(table[triangles.0[0] as usize]),
            )
        } else {
            simd.gather(table, triangles)
        }
    }

    /// Takes as many blocks as fit from the front of `waiting`, which must have some.
    #[simd]
    pub fn fill<'a, S: Lanes>(
        &mut self,
        simd: S,
        waiting: &mut &'a [FragmentBlock],
        samples: Samples,
        buffer: &VisibilityBuffer,
    ) -> PackedBlocks<'a> {
        let mut len = 0;
        let mut blocks_taken = 0;
        for fragments in waiting.iter() {
            if len + fragments.len() > BATCH_ROWS * LANES {
                break;
            }
            let [mut x, mut y] = shading_points(simd, fragments, samples);
            let mut ids = match fragments.source {
                Source::Triangle(id) => Ints::splat(simd, id.0),
                Source::Buffer { sample } => {
                    buffer.samples[usize::from(sample)].ids[fragments.block()].load(simd)
                }
            };
            if fragments.lanes() != ALL_LANES {
                let present = mask(simd, fragments.lanes());
                x = x.compress(present);
                y = y.compress(present);
                ids = ids.compress(present);
            }
            // Sixteen values are written, and the next block overwrites those that mean nothing.
            self.write(len, x, y, TriangleId::numbers(ids));
            len += fragments.len();
            blocks_taken += 1;
        }
        self.len = len;

        // The last row's spare lanes repeat the last fragment, so that they are harmless to shade.
        let last = len - 1;
        let triangle = Ints::splat(simd, self.triangle.get(last));
        self.write(
            len,
            splat(simd, self.x.get(last)),
            splat(simd, self.y.get(last)),
            triangle,
        );
        self.classify_rows(simd);

        let (taken, rest) = waiting.split_at(blocks_taken);
        *waiting = rest;
        PackedBlocks {
            blocks: taken.iter(),
            next_fragment: 0,
        }
    }

    #[inline(always)]
    fn write<S: Lanes>(&mut self, first: usize, x: Floats<S>, y: Floats<S>, triangle: Ints<S>) {
        x.store_slice(self.x.sixteen_from_mut(first));
        y.store_slice(self.y.sixteen_from_mut(first));
        triangle.store_slice(self.triangle.sixteen_from_mut(first));
    }

    #[inline(always)]
    fn classify_rows<S: Lanes>(&mut self, simd: S) {
        const FLOATS_PER_PLANE: usize = size_of::<AttributePlane>() / size_of::<f32>();
        self.uniform_rows = 0;
        for row in 0..self.rows() {
            let triangles = self.triangle.row(row);
            self.plane_offsets[row].store(triangles.load(simd) * FLOATS_PER_PLANE as i32);
            let is_uniform = triangles.load(simd).simd_eq(triangles.0[0]).all_true();
            self.uniform_rows |= u16::from(is_uniform) << row;
        }
        self.mixed_rows = first_lanes(self.rows()) & !self.uniform_rows;
    }
}

/// The x and y at which a block's fragments are shaded.
///
/// That is the pixel's centre. But a fragment that covers only some samples may miss the centre,
/// where its planes would give values that the triangle does not have. It is shaded at its first
/// sample instead, as in a GPU's *centroid* sampling.
#[inline(always)]
fn shading_points<S: Lanes>(
    simd: S,
    fragments: &FragmentBlock,
    samples: Samples,
) -> [Floats<S>; 2] {
    let centers = block_pixels(simd, fragments.block());
    let [a, b, c, d] = fragments.samples;
    let partial = fragments.lanes() & !(a & b & c & d);
    if samples == Samples::One || partial == 0 {
        return centers;
    }
    let mut points = centers;
    for sample in (0..MAX_SAMPLES).rev() {
        let offset = Samples::Four.offsets()[sample].as_vec2() / SUBPIXELS as f32;
        let moved = mask(simd, fragments.samples[sample] & partial);
        for axis in 0..2 {
            points[axis] = moved.select(centers[axis] + offset[axis], points[axis]);
        }
    }
    points
}
