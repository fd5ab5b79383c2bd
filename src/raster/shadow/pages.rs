//! The pages of a shadow map: where they are kept, and when they go stale.

use super::cells::Cell;
use super::light_space::{LightSpace, TexelBounds};
use super::walls::Walls;
use crate::raster::tiling::{BLOCK_SIDE, BLOCKS, TILE_SIZE, block_start};
use crate::simd::{LANES, Row};
use crate::stage::Change;
use glam::{DVec2, IVec2};
use std::sync::{PoisonError, RwLock};

/// The filter reads this many texels each way.
pub(super) const FILTER_SIDE: usize = 4;

/// A page is one tile. Neighbours overlap by three texels, so the filter's always lie in one page.
pub(super) const PAGE_STEP: IVec2 = IVec2::new(TILE_SIZE.x - OVERLAP, TILE_SIZE.y - OVERLAP);
const OVERLAP: i32 = FILTER_SIDE as i32 - 1;

/// A page keeps the walls within this many texels of it, since they are looked for from off its points.
pub(super) const WALL_MARGIN: i32 = 2;

/// An address wraps round a grid of this many pages, and this many levels, to find its slot. Pages
/// that share a slot are too far apart to be wanted often at the same time.
const SLOTS: IVec2 = IVec2::new(12, 24);
const SLOT_LEVELS: i32 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PageAddress {
    /// Its column and row.
    pub place: IVec2,
    pub level: i32,
}

impl PageAddress {
    /// How many of the finest texels one of its own is wide.
    pub fn scale(self) -> f64 {
        f64::from(1 << self.level)
    }

    /// Its first texel, counted in its own.
    pub fn first_texel(self) -> DVec2 {
        self.place.as_dvec2() * PAGE_STEP.as_dvec2()
    }

    /// The finest texels within its margin, and one more of its own.
    fn reach(self) -> TexelBounds {
        let margin = f64::from(WALL_MARGIN + 1);
        let first = self.first_texel() - margin;
        TexelBounds {
            min: first * self.scale(),
            max: (first + TILE_SIZE.as_dvec2() + 2.0 * margin) * self.scale(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freshness {
    Stale,
    /// The static casters are as they were drawn, but a dynamic one has crossed the page.
    StaticOnly,
    Fresh,
}

pub(super) struct Page {
    pub address: PageAddress,
    pub freshness: Freshness,
    /// Row by row.
    pub depth: Vec<f32>,
    /// Block by block.
    pub cells: Vec<Cell>,
    /// The depth of the static casters alone, in blocks. It is empty while no other has crossed the
    /// page, since `depth` is then the same.
    pub static_depth: Vec<Row>,
    pub walls: Walls,
    /// Row by row, the densities of what is see-through. It is empty if there is none.
    pub tint: Vec<u32>,
}

impl Page {
    #[inline(always)]
    pub fn holds(&self, address: PageAddress) -> bool {
        self.address == address && self.freshness == Freshness::Fresh
    }
}

/// The rasteriser works in blocks, but the filter's 4 × 4 texels can start anywhere, so a page is
/// kept in rows. This is where a block's lane lies in those.
pub(super) fn texel_index(block: usize, lane: usize) -> usize {
    let origin = block_start(block).as_usizevec2();
    (origin.y + lane / BLOCK_SIDE) * TILE_SIZE.x as usize + origin.x + lane % BLOCK_SIDE
}

/// A direct-mapped cache of pages, which all threads share.
pub(super) struct PageCache {
    slots: Vec<RwLock<Page>>,
    /// Working memory: the texels under each change, and whether it is to static casters.
    changed: Vec<(TexelBounds, bool)>,
}

impl PageCache {
    pub fn new(space: &LightSpace) -> Self {
        let levels = SLOT_LEVELS.min(space.coarsest_level() + 1);
        let mut slots = Vec::new();
        for _ in 0..SLOTS.element_product() * levels {
            let mut page = Page {
                address: PageAddress::default(),
                freshness: Freshness::Stale,
                depth: Vec::new(),
                cells: Vec::new(),
                static_depth: Vec::new(),
                walls: Walls::default(),
                tint: Vec::new(),
            };
            // A point light has thousands of slots and uses few, so it takes memory as it needs it.
            if space.cube_side.is_none() {
                page.depth.reserve(BLOCKS * LANES);
                page.cells.reserve(BLOCKS);
                page.static_depth.reserve(BLOCKS);
                page.walls.reserve();
                page.tint.reserve(BLOCKS * LANES);
            }
            slots.push(RwLock::new(page));
        }
        Self {
            slots,
            changed: Vec::new(),
        }
    }

    /// The only slot in which a page can be.
    pub fn slot(&self, address: PageAddress) -> &RwLock<Page> {
        let place = address.place.rem_euclid(SLOTS);
        let level = address.level.rem_euclid(SLOT_LEVELS);
        &self.slots[((level * SLOTS.y + place.y) * SLOTS.x + place.x) as usize]
    }

    pub fn invalidate_all(&mut self) {
        for page in self.pages() {
            page.freshness = Freshness::Stale;
        }
    }

    /// Marks the pages that the changes can have shaded, or stopped shading.
    pub fn invalidate(&mut self, space: &LightSpace, changes: &[Change]) {
        self.changed.clear();
        self.changed.reserve(changes.len());
        for change in changes.iter().filter(|change| !change.bounds.is_empty()) {
            if let Some(texels) = space.texels_under(change.bounds) {
                self.changed.push((texels, change.is_static));
            }
        }
        if self.changed.is_empty() {
            return;
        }
        let has_static = self.changed.iter().any(|&(_, is_static)| is_static);
        for slot in &mut self.slots {
            let page = slot.get_mut().unwrap_or_else(PoisonError::into_inner);
            let can_get_worse = page.freshness == Freshness::Fresh
                || (has_static && page.freshness == Freshness::StaticOnly);
            if !can_get_worse {
                continue;
            }
            let reach = page.address.reach();
            for (_, is_static) in self
                .changed
                .iter()
                .filter(|(texels, _)| texels.touches(&reach))
            {
                if *is_static {
                    page.freshness = Freshness::Stale;
                    break;
                }
                page.freshness = Freshness::StaticOnly;
                if !has_static {
                    break;
                }
            }
        }
    }

    fn pages(&mut self) -> impl Iterator<Item = &mut Page> {
        self.slots
            .iter_mut()
            .map(|slot| slot.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}
