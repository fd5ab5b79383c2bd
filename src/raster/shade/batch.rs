//! The batch: packing runs of fragments into full rows of lanes, and unpacking their colours.

use super::{Arrival, Fragment};
use crate::raster::Samples;
use crate::raster::cover::{Context, NUMBER_MASK, Run, Source, Visibility, pixels_of};
use crate::raster::geometry::SUBPIXELS;
use crate::raster::sky::SkyReader;
use crate::raster::texture::{Coordinates, Sampling};
use crate::simd::prelude::*;

/// How many rows of sixteen fragments a batch holds. What one paint uses of it fits the first-level cache.
pub(crate) const ROWS: usize = 16;

/// A value for each fragment, with a spare row so that a vector can start at any of them.
pub(super) type Packed<T = f32> = [Row<T>; ROWS + 1];

/// `N` values for each fragment.
pub(super) type Column<const N: usize> = [[Row; N]; ROWS];

#[derive(Default)]
pub(crate) struct Batch {
    len: usize,
    /// Where in the tile each fragment is shaded, and its face's number.
    pub(super) x: Packed,
    pub(super) y: Packed,
    pub(super) face: Packed<i32>,
    /// Where those faces' planes start, counted in floats.
    pub(super) plane_offsets: [Row<i32>; ROWS],
    /// One bit for each row that has a single face, and for each that has several.
    pub(super) one_face_rows: u16,
    pub(super) mixed_rows: u16,

    pub coordinates: [[Coordinates; ROWS]; 2],
    /// What the planes' values must be multiplied by: W, or 1 without perspective correction.
    pub(super) w: [Row; ROWS],
    pub(super) depth: [Row; ROWS],
    /// Measured from the eye, along the world's axes.
    pub position: Column<3>,
    pub(super) to_eye: Column<3>,
    pub normal: Column<3>,
    /// The normal before the normal map bent it.
    pub(super) smooth_normal: Column<3>,
    pub(super) vertex_color: Column<4>,

    pub texel: Column<3>,
    pub base: Column<3>,
    pub(super) alpha: Column<1>,
    pub(super) occlusion: [Row; ROWS],
    pub(super) roughness: [Row; ROWS],
    pub(super) metallic: [Row; ROWS],
    pub(super) transmission: [Row; ROWS],
    /// The share of what is behind that shows through glass.
    pub(super) passed: [Row; ROWS],
    pub(super) arrivals: [Arrival; ROWS],
    /// The mirrored view direction, and then the sky that is seen along it.
    pub(super) reflection: Column<3>,
    pub light: Column<3>,

    pub sampling: Sampling,
    pub(super) sky_reader: SkyReader,
    pub(super) custom: Vec<Fragment>,
    result: [Packed; 4],
}

#[inline(always)]
fn window<T: bytemuck::Pod>(packed: &mut Packed<T>, offset: usize) -> &mut [T]
where
    Row<T>: bytemuck::Pod,
{
    &mut bytemuck::cast_slice_mut(packed)[offset..offset + LANES]
}

impl Batch {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> usize {
        self.len.div_ceil(LANES).min(ROWS)
    }

    /// Takes as many runs as fit from the front of `waiting`, and returns them.
    #[simd]
    pub fn fill<'a, S: Lanes>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        waiting: &mut &'a [Run],
        visibility: &Visibility,
    ) -> &'a [Run] {
        let (mut len, mut taken) = (0, 0);
        for run in waiting.iter() {
            let (lanes, block) = (run.lanes(), usize::from(run.block));
            if len + lanes.count_ones() as usize > ROWS * LANES {
                break;
            }
            let [mut x, mut y] = pixels_of(simd, block);
            if context.settings.samples != Samples::One {
                [x, y] = onto_covered_sample(simd, context.settings.samples, run, [x, y]);
            }
            let mut face = match run.source {
                Source::Face(number) => Ints::splat(simd, number),
                Source::Sample(sample) => {
                    visibility.layers[usize::from(sample)].face[block].load(simd)
                }
            };
            if lanes != u16::MAX {
                let present = mask(simd, lanes);
                (x, y, face) = (
                    x.compress(present),
                    y.compress(present),
                    face.compress(present),
                );
            }
            x.store_slice(window(&mut self.x, len));
            y.store_slice(window(&mut self.y, len));
            (face & NUMBER_MASK).store_slice(window(&mut self.face, len));
            (len, taken) = (len + lanes.count_ones() as usize, taken + 1);
        }
        // The last row's spare lanes repeat the last fragment, so that they are harmless to shade.
        let (row, lane) = ((len - 1) / LANES, (len - 1) % LANES);
        splat(simd, self.x[row].0[lane]).store_slice(window(&mut self.x, len));
        splat(simd, self.y[row].0[lane]).store_slice(window(&mut self.y, len));
        Ints::splat(simd, self.face[row].0[lane]).store_slice(window(&mut self.face, len));
        (self.len, self.one_face_rows) = (len, 0);
        for row in 0..self.rows() {
            let faces = self.face[row].load(simd);
            self.plane_offsets[row].store(faces * 12);
            self.one_face_rows |= u16::from(faces.simd_eq(self.face[row].0[0]).all_true()) << row;
        }
        self.mixed_rows = ((1u32 << self.rows()) - 1) as u16 & !self.one_face_rows;
        self.sampling.forget();
        waiting.split_off(..taken).unwrap_or_default()
    }

    /// Makes the light, and the alpha if it is wanted, ready to be taken.
    #[simd]
    pub(super) fn publish<S: Lanes>(&mut self, simd: S, with_alpha: bool) {
        for row in 0..self.rows() {
            for channel in 0..3 {
                self.result[channel][row].store(self.light[row][channel].load(simd));
            }
        }
        if with_alpha {
            self.publish_alpha();
        }
    }

    pub(super) fn publish_alpha(&mut self) {
        for row in 0..self.rows() {
            self.result[3][row] = self.alpha[row][0];
        }
    }

    /// The colours of the run whose fragments start at `offset`, back in its block's lanes.
    #[inline(always)]
    pub fn take_color<S: Lanes>(&self, simd: S, run: &Run, offset: usize) -> Vec3s<S> {
        Vec3s::new(
            self.take_channel(simd, 0, run, offset),
            self.take_channel(simd, 1, run, offset),
            self.take_channel(simd, 2, run, offset),
        )
    }

    #[inline(always)]
    pub fn take_alpha<S: Lanes>(&self, simd: S, run: &Run, offset: usize) -> Floats<S> {
        self.take_channel(simd, 3, run, offset)
    }

    #[inline(always)]
    fn take_channel<S: Lanes>(
        &self,
        simd: S,
        channel: usize,
        run: &Run,
        offset: usize,
    ) -> Floats<S> {
        let packed = Floats::from_slice(
            simd,
            &bytemuck::cast_slice(&self.result[channel])[offset..offset + LANES],
        );
        if run.lanes() == u16::MAX {
            packed
        } else {
            packed.expand(mask(simd, run.lanes()))
        }
    }
}

/// A fragment that covers only part of its pixel may miss the centre, where its planes would give values
/// that the triangle does not have. It is shaded at its first sample instead.
#[inline(always)]
fn onto_covered_sample<S: Lanes>(
    simd: S,
    samples: Samples,
    run: &Run,
    center: [Floats<S>; 2],
) -> [Floats<S>; 2] {
    let partial =
        run.lanes() & !(run.samples[0] & run.samples[1] & run.samples[2] & run.samples[3]);
    let mut at = center;
    if partial != 0 {
        for (offset, lanes) in samples.offsets().iter().zip(run.samples).rev() {
            let (moved, offset) = (
                mask(simd, lanes & partial),
                offset.as_vec2() / SUBPIXELS as f32,
            );
            at = [
                moved.select(center[0] + offset.x, at[0]),
                moved.select(center[1] + offset.y, at[1]),
            ];
        }
    }
    at
}
