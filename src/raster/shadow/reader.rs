//! Reading one map for a batch, page by page.

use super::cells::{Settled, settle};
use super::draw::PageRenderer;
use super::edge::ShadowEdge;
use super::kernel::filter_tint;
use super::lookup::{LocalLightSpace, Lookup};
use super::maps::ShadowMap;
use super::pages::{Page, PageAddress};
use super::receivers::ReceiverRow;
use super::tint::Tints;
use crate::simd::prelude::*;
use glam::{IVec2, Vec3};

/// One of the batch's rows, on its way through a map.
pub(super) struct RowRead<S: Lanes> {
    pub lookup: Lookup<S>,
    pub row: usize,
    /// The lanes whose page has yet to be read.
    pub waiting: u16,
}

/// Some lanes of each of the reads.
#[derive(Default)]
struct Selection {
    lanes: PerRow<u16>,
    /// The reads that have any.
    reads: u16,
}

impl Selection {
    #[inline(always)]
    fn set(&mut self, read: usize, lanes: u16) {
        self.lanes[read] = lanes;
        self.reads |= u16::from(lanes != 0) << read;
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (usize, u16)> {
        set_bits(self.reads).map(|read| (read, self.lanes[read % BATCH_ROWS]))
    }
}

pub(super) struct MapReader<'a, 'b> {
    pub map: &'a ShadowMap,
    pub renderer: &'a mut PageRenderer<'b>,
    pub space: &'a LocalLightSpace,
    /// The most by which an edge is narrowed.
    pub hardest: Option<f32>,
}

impl MapReader<'_, '_> {
    /// Finds the share of the light that reaches each waiting lane. The other lanes of their rows get 0.
    #[inline(always)]
    pub fn read<S: Lanes>(
        &mut self,
        simd: S,
        reads: &mut [RowRead<S>],
        receivers: &PerRow<ReceiverRow>,
        shares: &mut PerRow<Row>,
        mut tints: Option<&mut Tints>,
    ) {
        for read in reads.iter() {
            shares[read.row].store(splat(simd, 0.0));
        }
        let mut unfinished = first_lanes(reads.len());
        while unfinished != 0 {
            // 1. Take the page of the first lane that waits, and all the lanes that fall in it.
            let address = reads[unfinished.trailing_zeros() as usize].next_page();
            let page = &*self.renderer.page(simd, self.map, address);
            let mut in_page = Selection::default();
            for index in set_bits(unfinished) {
                let read = &mut reads[index];
                in_page.set(index, read.take_lanes_in(address));
                unfinished &= !(u16::from(read.waiting == 0) << index);
            }

            // 2. The page's cells settle most of them.
            let mut at_edge = Selection::default();
            for (index, lanes) in in_page.iter() {
                let RowRead { lookup, row, .. } = &reads[index];
                let Settled { is_lit, is_dark } = settle(simd, &page.cells, lookup);
                let lit = lanes & bits(is_lit & !receivers[*row].is_lifted_far(simd, lookup.texel));
                simd.store_lanes(&mut shares[*row], mask(simd, lit), splat(simd, 1.0));
                at_edge.set(index, lanes & !lit & !bits(is_dark));
            }

            // 3. The rest are filtered.
            for (index, lanes) in at_edge.iter() {
                let RowRead { lookup, row, .. } = &reads[index];
                let edge = ShadowEdge {
                    page,
                    space: self.space,
                    receivers: &receivers[*row],
                    lookup,
                    hardest: self.hardest,
                };
                simd.store_lanes(
                    &mut shares[*row],
                    mask(simd, lanes),
                    edge.share(simd, lanes),
                );
            }

            if let Some(tints) = &mut tints
                && !page.tint.is_empty()
            {
                for (index, lanes) in in_page.iter() {
                    let read = &reads[index];
                    let lit = lanes & bits(shares[read.row].load(simd).simd_gt(0.0));
                    read.add_tint(simd, page, lit, self.map.weight, tints);
                }
            }
        }
    }
}

impl<S: Lanes> RowRead<S> {
    #[inline(always)]
    fn next_page(&self) -> PageAddress {
        let lane = self.waiting.trailing_zeros() as usize % LANES;
        PageAddress {
            place: IVec2::new(self.lookup.page[0][lane], self.lookup.page[1][lane]),
            level: self.lookup.level[lane],
        }
    }

    #[inline(always)]
    fn take_lanes_in(&mut self, address: PageAddress) -> u16 {
        let is_in_page = self.lookup.page[0].simd_eq(address.place.x)
            & self.lookup.page[1].simd_eq(address.place.y)
            & self.lookup.level.simd_eq(address.level);
        let lanes = self.waiting & bits(is_in_page);
        self.waiting &= !lanes;
        lanes
    }

    /// Adds the glass before some lanes.
    #[inline(always)]
    fn add_tint(&self, simd: S, page: &Page, lanes: u16, weight: f32, tints: &mut Tints) {
        if lanes != 0
            && let Some(densities) = filter_tint(simd, page, &self.lookup)
        {
            let none = Vec3s::splat(simd, Vec3::ZERO);
            let weighted = densities * Vec3::splat(weight);
            tints.add(self.row, Vec3s::select(mask(simd, lanes), weighted, none));
        }
    }
}
