//! The pages of a shadow map: where they are kept, when they go stale, and how one is drawn.

use super::{LightFrame, ShadowMap};
use crate::raster::Settings;
use crate::raster::cover::{BLOCKS, Context, Coverer, Purpose, block_origin};
use crate::raster::geometry::{Content, Item, Projector, Rect, TILE_SIZE, roomy};
use crate::raster::stage::Change;
use crate::raster::stats::{Logbook, Phase};
use crate::simd::prelude::*;
use crate::view::Aabb;
use glam::{DMat4, DVec2, DVec3, IVec2, IVec3};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// A page is one tile. Neighbours overlap by three texels, so the filter's 4 × 4 texels lie in one page.
pub(super) const PAGE_STEP: IVec2 = IVec2::new(TILE_SIZE.x - 3, TILE_SIZE.y - 3);

/// Addresses wrap round a grid of this many pages, and this many levels, to find their slot.
const SLOTS: IVec3 = IVec3::new(12, 24, 8);

/// What a thread needs to draw a page in the middle of shading.
pub(crate) struct Caster<'a> {
    pub coverer: &'a mut Coverer,
    pub log: &'a mut Logbook,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Freshness {
    Stale,
    /// `still` is right, but something that moves has crossed the page.
    StillOnly,
    Fresh,
}

pub(super) struct Page {
    /// Its column, row and level.
    address: IVec3,
    freshness: Freshness,
    /// Row by row.
    pub depth: Vec<f32>,
    /// The depth of only the instances that have never moved, in blocks. Empty while no other has crossed it.
    still: Vec<Row>,
}

pub(super) struct Pages(Vec<RwLock<Page>>);

impl Pages {
    pub fn new(has_levels: bool) -> Self {
        let page = |_| Page {
            address: IVec3::ZERO,
            freshness: Freshness::Stale,
            depth: roomy(BLOCKS * LANES),
            still: roomy(BLOCKS),
        };
        Self(
            (0..SLOTS.x * SLOTS.y * if has_levels { SLOTS.z } else { 1 })
                .map(page)
                .map(RwLock::new)
                .collect(),
        )
    }

    /// Marks the pages that `changes` touch; without a list, all of them.
    pub fn forget(&mut self, frame: &LightFrame, changes: Option<&[Change]>) {
        let everything = [Change {
            bounds: Aabb {
                min: glam::Vec3::MIN,
                max: glam::Vec3::MAX,
            },
            was_still: true,
        }];
        for change in changes
            .unwrap_or(&everything)
            .iter()
            .filter(|change| !change.bounds.is_empty())
        {
            let (low, high) = texels_under(frame, change.bounds);
            for page in self
                .0
                .iter_mut()
                .map(|page| page.get_mut().unwrap_or_else(PoisonError::into_inner))
            {
                if page.freshness == Freshness::Stale {
                    continue;
                }
                let scale = f64::from(1 << page.address.z);
                let first = page.address.truncate().as_dvec2() * PAGE_STEP.as_dvec2() - 1.0;
                if changes.is_none()
                    || ((first * scale).cmple(high)
                        & ((first + TILE_SIZE.as_dvec2() + 2.0) * scale).cmpge(low))
                    .all()
                {
                    page.freshness = if change.was_still {
                        Freshness::Stale
                    } else {
                        Freshness::StillOnly
                    };
                }
            }
        }
    }
}

/// The rectangle of finest texels that a box can shade.
fn texels_under(frame: &LightFrame, bounds: Aabb) -> (DVec2, DVec2) {
    let corners = bounds
        .corners()
        .map(|corner| frame.texels_from_world * corner.as_dvec3().extend(1.0));
    match corners.iter().filter(|corner| corner.w > 0.0).count() {
        0 => (DVec2::MAX, DVec2::MIN),
        8 => corners
            .iter()
            .map(|c| DVec2::new(c.x, c.y) / c.w)
            .fold((DVec2::MAX, DVec2::MIN), |(low, high), c| {
                (low.min(c), high.max(c))
            }),
        _ => (DVec2::MIN, DVec2::MAX),
    }
}

impl Page {
    #[inline(always)]
    pub fn holds(&self, address: IVec3) -> bool {
        self.address == address && self.freshness == Freshness::Fresh
    }
}

impl ShadowMap {
    /// The page at `address`, drawn now if need be. The caller must hold no other page.
    #[inline(never)]
    pub(super) fn page<S: Lanes>(
        &self,
        simd: S,
        address: IVec3,
        context: &Context<'_>,
        caster: &mut Caster<'_>,
    ) -> RwLockReadGuard<'_, Page> {
        let place = address.rem_euclid(SLOTS);
        let slot = &self.pages.0[((place.z * SLOTS.y + place.y) * SLOTS.x + place.x) as usize];
        if let Some(page) = slot.read().ok().filter(|page| page.holds(address)) {
            return page;
        }
        let mut page = slot.write().unwrap_or_else(PoisonError::into_inner);
        if !page.holds(address) {
            caster.log.lap(Phase::Shade);
            self.draw(simd, &mut page, address, context, caster.coverer);
            caster.log.counters.shadow_pages += 1;
            caster.log.lap(Phase::Shadow);
        }
        RwLockWriteGuard::downgrade(page)
    }

    fn projector(&self, address: IVec3) -> Projector {
        let scale = f64::from(1 << address.z);
        let center = (address.truncate().as_dvec2() * PAGE_STEP.as_dvec2()
            + TILE_SIZE.as_dvec2() / 2.0)
            * scale;
        let page_from_texels = DMat4::from_scale(DVec3::new(1.0 / scale, 1.0 / scale, 1.0))
            * DMat4::from_translation(-center.extend(0.0));
        let (origin, depth_range) = match self.frame.apex {
            Some(apex) => (apex, [0.0, 1.0]),
            None => (
                self.frame
                    .texels_from_world
                    .inverse()
                    .transform_point3(center.extend(0.0)),
                [-1e30, 1e30],
            ),
        };
        Projector::from_matrix(
            page_from_texels * self.frame.texels_from_world,
            origin.as_vec3(),
            TILE_SIZE,
            depth_range,
        )
    }

    fn draw<S: Lanes>(
        &self,
        simd: S,
        page: &mut Page,
        address: IVec3,
        viewer: &Context<'_>,
        coverer: &mut Coverer,
    ) {
        let Settings {
            filter,
            mipmap,
            anisotropy,
            ..
        } = *viewer.settings;
        let (settings, projector) = (
            Settings {
                filter,
                mipmap,
                anisotropy,
                ..Settings::default()
            },
            self.projector(address),
        );
        let context = |moved: bool| Context {
            settings: &settings,
            projector: &projector,
            purpose: Purpose::Shadow { moved },
            ..*viewer
        };
        let keeps_still = page.address == address && page.freshness == Freshness::StillOnly;

        coverer.begin(simd, &context(false), Rect::of_size(TILE_SIZE));
        if keeps_still {
            if page.still.is_empty() {
                page.still.extend((0..BLOCKS).map(|block| {
                    Row(std::array::from_fn(|lane| {
                        page.depth[texel_of(block, lane)]
                    }))
                }));
            }
            coverer.coverage.visibility.layers[0]
                .depth
                .copy_from_slice(&page.still);
        } else {
            enqueue_groups(simd, &context(false), coverer);
            coverer.draw(simd, &context(false), &[]);
            page.still.clear();
        }
        if enqueue_groups(simd, &context(true), coverer) {
            if page.still.is_empty() {
                page.still
                    .extend_from_slice(&coverer.coverage.visibility.layers[0].depth);
            }
            coverer.draw(simd, &context(true), &[]);
        }

        page.depth.resize(BLOCKS * LANES, 0.0);
        for (block, depths) in coverer.coverage.visibility.layers[0]
            .depth
            .iter()
            .enumerate()
        {
            for (row, four) in depths.0.as_chunks::<4>().0.iter().enumerate() {
                page.depth[texel_of(block, row * 4)..][..4].copy_from_slice(four);
            }
        }
        (page.address, page.freshness) = (address, Freshness::Fresh);
    }
}

fn texel_of(block: usize, lane: usize) -> usize {
    let origin = block_origin(block);
    (origin.y as usize + lane / 4) * TILE_SIZE.x as usize + origin.x as usize + lane % 4
}

/// Queues the groups that reach the page and have members of the wanted kind; says whether there were any.
#[simd]
fn enqueue_groups<S: Lanes>(simd: S, context: &Context<'_>, coverer: &mut Coverer) -> bool {
    let (
        Context {
            stage,
            projector,
            purpose,
            ..
        },
        mut any,
    ) = (*context, false);
    for (row, boxes) in stage.groups.boxes.iter().enumerate() {
        for index in set_bits(
            boxes
                .against(simd, projector.origin, &projector.frustum)
                .touching,
        )
        .map(|lane| row * LANES + lane)
        {
            if purpose.members(&stage.groups.groups[index]) != 0 {
                coverer.enqueue(Item {
                    rect: projector.viewport(),
                    nearest: f32::MAX,
                    content: Content::Group(index as u32),
                });
                any = true;
            }
        }
    }
    any
}
