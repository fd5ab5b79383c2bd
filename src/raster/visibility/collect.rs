//! Listing the fragments of masked and blended triangles, whose alpha is not known yet.

use super::buffer::SampleBuffer;
use super::fragments::{FragmentBlock, Source};
use super::rasterize::{Coverage, Sink};
use super::triangle_id::TriangleId;
use crate::raster::settings::MAX_SAMPLES;
use crate::raster::tiling::BLOCKS;
use crate::simd::prelude::*;

pub(super) struct FragmentCollector {
    /// One for each triangle and block.
    pub blocks: Vec<FragmentBlock>,
    /// For each block of the tile and lane of the packet, where its entry in `blocks` last was.
    /// This is never cleared, so an index counts only if the entry there agrees.
    last_entry: Vec<[u32; LANES]>,
}

impl Default for FragmentCollector {
    fn default() -> Self {
        Self {
            blocks: Vec::with_capacity(1 << 15),
            last_entry: vec![[0; LANES]; BLOCKS],
        }
    }
}

impl FragmentCollector {
    #[inline(always)]
    pub fn for_packet<'a>(
        &'a mut self,
        samples: &'a [SampleBuffer],
        first_id: TriangleId,
    ) -> Collect<'a> {
        Collect {
            samples,
            blocks: &mut self.blocks,
            last_entry: &mut self.last_entry,
            first_id,
            winners: 0,
        }
    }
}

/// Lists the samples of one packet's triangles that are not yet hidden.
pub(super) struct Collect<'a> {
    samples: &'a [SampleBuffer],
    blocks: &'a mut Vec<FragmentBlock>,
    last_entry: &'a mut [[u32; LANES]],
    first_id: TriangleId,
    /// The packet's lanes whose triangle has had a sample listed.
    pub winners: u16,
}

impl<S: Lanes> Sink<S> for Collect<'_> {
    #[inline(always)]
    fn one_sample(
        &mut self,
        simd: S,
        triangle: usize,
        block: usize,
        sample: usize,
        coverage: Coverage<S>,
    ) {
        let stored = self.samples[sample].depth[block].load(simd);
        let lanes = bits(coverage.covered & coverage.depth.simd_ge(stored));
        if lanes == 0 {
            return;
        }
        let source = Source::Triangle(self.first_id.in_lane(triangle));
        let index = &mut self.last_entry[block][triangle];
        let is_listed = self
            .blocks
            .get(*index as usize)
            .is_some_and(|entry| entry.source == source && entry.block() == block);
        if !is_listed {
            *index = self.blocks.len() as u32;
            self.blocks
                .push(FragmentBlock::new(block, [0; MAX_SAMPLES], source));
        }
        self.blocks[*index as usize].samples[sample % MAX_SAMPLES] |= lanes;
        self.winners |= 1 << triangle;
    }
}
