//! Sorting the visibility buffer's pixels by material.
//!
//! With four samples, a pixel has one fragment for each different triangle among them. It is listed
//! at the first sample that shows it, together with the later samples that it covers too.

use crate::raster::settings::MAX_SAMPLES;
use crate::raster::tiling::{BLOCK_SIZE, BLOCKS, BLOCKS_ACROSS};
use crate::raster::visibility::fragments::{FragmentBlock, FragmentLists, ListIndex, Source};
use crate::raster::visibility::{PassContext, SampleBuffer, TileVisibility, TriangleId};
use crate::simd::prelude::*;
use crate::stage::Stage;

/// Lists the visible opaque fragments, and those of the sky if there is one.
pub(super) fn sort_by_material<S: Lanes>(
    simd: S,
    context: &PassContext<'_>,
    tile: &TileVisibility,
    lists: &mut FragmentLists,
) {
    lists.clear();
    match tile.buffer.samples.len() {
        1 => sort_blocks::<S, 1>(simd, context, tile, lists),
        _ => sort_blocks::<S, MAX_SAMPLES>(simd, context, tile, lists),
    }
    lists.finish();
}

#[simd]
fn sort_blocks<S: Lanes, const SAMPLES: usize>(
    simd: S,
    context: &PassContext<'_>,
    tile: &TileVisibility,
    lists: &mut FragmentLists,
) {
    let mut sorter = Sorter::<SAMPLES> {
        stage: context.stage,
        tile,
        buffers: tile
            .buffer
            .samples
            .first_chunk()
            .expect("there is a buffer for each sample"),
        has_sky: context.settings.backdrop().is_some(),
        lists,
        list_of_tag: [None; TriangleId::SHARED_TAG],
        last_tag: NO_TAG,
        last_list: ListIndex::default(),
    };
    let blocks = tile
        .rect
        .relative_to(tile.rect.min)
        .cells(BLOCK_SIZE)
        .size()
        .as_usizevec2();
    for row in 0..blocks.y {
        for column in 0..blocks.x {
            sorter.sort_block(simd, (row * BLOCKS_ACROSS + column) % BLOCKS);
        }
    }
}

/// No id has this tag.
const NO_TAG: i32 = -1;

struct Sorter<'a, const SAMPLES: usize> {
    stage: &'a Stage,
    tile: &'a TileVisibility,
    buffers: &'a [SampleBuffer; SAMPLES],
    has_sky: bool,
    lists: &'a mut FragmentLists,
    list_of_tag: [Option<ListIndex>; TriangleId::SHARED_TAG],
    /// The tag of the fragments that were listed last, if it names one material, and their list.
    last_tag: i32,
    last_list: ListIndex,
}

impl<const SAMPLES: usize> Sorter<'_, SAMPLES> {
    #[inline(always)]
    fn sort_block<S: Lanes>(&mut self, simd: S, block: usize) {
        // Most blocks have one fragment on every pixel, all of the material before them.
        let ids = self.buffers[0].ids[block].load(simd);
        let mut is_like_last = TriangleId::tags(ids).simd_eq(self.last_tag);
        for buffer in &self.buffers[1..] {
            is_like_last &= buffer.ids[block].load(simd).simd_eq(ids);
        }
        if is_like_last.all_true() {
            let mut samples = [0; MAX_SAMPLES];
            samples[..SAMPLES].fill(ALL_LANES);
            self.lists.push(
                self.last_list,
                FragmentBlock::new(block, samples, Source::Buffer { sample: 0 }),
            );
            return;
        }

        // For each sample, the lanes whose triangle no earlier sample has shown, and what those cover.
        // These loops have no branch, so they unroll and keep all of it in registers.
        let mut unlisted = [ALL_LANES; MAX_SAMPLES];
        let mut covered = [[0; MAX_SAMPLES]; SAMPLES];
        let mut with_fragments = 0u8;
        let sky_lanes = if self.has_sky { ALL_LANES } else { 0 };
        for sample in 0..SAMPLES {
            let ids = self.buffers[sample].ids[block].load(simd);
            let lanes = unlisted[sample] & (bits(ids.simd_ne(TriangleId::NONE.0)) | sky_lanes);
            covered[sample][sample] = lanes;
            for later in sample + 1..SAMPLES {
                let same = lanes & bits(self.buffers[later].ids[block].load(simd).simd_eq(ids));
                covered[sample][later] = same;
                unlisted[later] &= !same;
            }
            with_fragments |= u8::from(lanes != 0) << sample;
        }
        for sample in set_bits(with_fragments) {
            let sample = sample % SAMPLES;
            self.split_by_material(simd, block, sample, &covered[sample]);
        }
    }

    /// Lists the fragments that first show at `sample`, which cover these lanes of each sample.
    #[inline(always)]
    fn split_by_material<S: Lanes>(
        &mut self,
        simd: S,
        block: usize,
        sample: usize,
        covered: &[u16; MAX_SAMPLES],
    ) {
        let row = &self.buffers[sample].ids[block];
        let ids = row.load(simd);
        // Each round takes the first waiting lane, and all that have its material.
        let mut waiting = covered[sample];
        while waiting != 0 {
            let id = TriangleId(row.0[waiting.trailing_zeros() as usize % LANES]);
            let is_alike = if id.tag() == TriangleId::SHARED_TAG {
                self.last_tag = NO_TAG;
                ids.simd_eq(id.0)
            } else {
                self.last_tag = id.tag() as i32;
                TriangleId::tags(ids).simd_eq(self.last_tag)
            };
            self.last_list = self.list_of(id);

            let lanes = waiting & bits(is_alike);
            let samples = [
                covered[0] & lanes,
                covered[1] & lanes,
                covered[2] & lanes,
                covered[3] & lanes,
            ];
            let source = Source::Buffer {
                sample: sample as u8,
            };
            self.lists
                .push(self.last_list, FragmentBlock::new(block, samples, source));
            waiting &= !lanes;
        }
    }

    #[inline(always)]
    fn list_of(&mut self, id: TriangleId) -> ListIndex {
        // The shared tag lies beyond the table, so its list is looked up every time.
        let known = self.list_of_tag.get_mut(id.tag());
        if let Some(Some(list)) = known {
            return *list;
        }
        let list = self
            .lists
            .list_for(self.tile.triangles.material_of(self.stage, id));
        if let Some(known) = known {
            *known = Some(list);
        }
        list
    }
}
